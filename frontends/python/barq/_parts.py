"""From paths and URLs to the parts of files that a cluster's workers read."""
from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import fsspec.asyn
import fsspec.core

from . import _native
from ._options import AnyPath, Reading, listed

# It stays in the cache while one thread works on it.
_CHUNK_SIZE = 512 << 10

# Inside a value a comma or colon stands between two others, so this line break is between records. What follows it must
# surely be JSON, or the part that starts there would take it for a banner.
_RECORD_START = rb'\s*(?:[{"\x1e]|\[\s*[\[\]{"]|\[?\s*(?:-?\d+(?:\.\d+)?|true|false|null)\s*?[,\]\n])'
_RECORD_BREAK = re.compile(rb'[\]}"0-9A-Za-z][ \t\r]*\n(?=' + _RECORD_START + rb")")
_STRING = re.compile(rb'"[^"\\]*(?:\\.[^"\\]*)*"')


def _is_http(system: Any) -> bool:
    return any(kind.__name__ == "HTTPFileSystem" for kind in type(system).__mro__)


def _next_break(stream: Any, offset: int) -> int:
    """Only a whole line shows whether it ends in a comment, so the one that the offset is in does not count."""
    stream.seek(offset)
    text = b""
    while more := stream.read(max(4096, len(text))):
        text += more
        for found in _RECORD_BREAK.finditer(text):
            line_start = text.rfind(b"\n", 0, found.start()) + 1
            if line_start > 0 and b"/" not in _STRING.sub(b"", text[line_start : found.end()]):
                return offset + found.end()
    return offset + len(text)


@dataclass(frozen=True)
class Part:
    """The records of a file from the first break after `start` to the first after `end`."""

    system: Any
    path: str
    name: str
    start: int = 0
    end: int | None = None

    def chunks(self) -> Iterator[bytes]:
        # A whole file needs no ranges, which a server may not have.
        options = {"block_size": 0} if self.end is None and _is_http(self.system) else {}
        with self.system.open(self.path, "rb", **options) as stream:
            left = 2**63
            if self.end is not None:
                start = _next_break(stream, self.start) if self.start > 0 else 0
                left = _next_break(stream, self.end) - start
                stream.seek(start)
            while left > 0 and (chunk := stream.read(min(left, _CHUNK_SIZE))):
                left -= len(chunk)
                yield chunk


def _files(given: str, storage_options: Mapping[str, Any]) -> Iterator[tuple[Part, int | None]]:
    """Each file with its size if that is known, named and ordered as by a local search."""
    system, root = fsspec.core.url_to_fs(given, **storage_options)
    # To fsspec, any page with a link in it is a folder.
    if root.endswith("/") if _is_http(system) else system.isdir(root):
        for path, info in sorted(system.find(root, detail=True).items(), key=lambda item: os.fsencode(item[0])):
            inner = path[len(root) :].lstrip("/")
            is_hidden = any(step.startswith(".") for step in inner.split("/"))
            if not is_hidden and _native.format_by_extension(os.fsencode(inner)).name != "auto":
                yield Part(system, path, given.removesuffix("/") + "/" + inner), info["size"]
    elif _is_http(system) and "*" not in root.partition("?")[0]:
        yield Part(system, root, given), None
    elif not system.exists(root) and (found := sorted(system.glob(root))):
        for path in filter(system.isfile, found):
            name = system.unstrip_protocol(path) if "://" in given and "://" not in path else path
            yield Part(system, path, name), system.size(path)
    else:
        yield Part(system, root, given), system.size(root) if system.exists(root) else 0


def _size_if_served_in_ranges(file: Part) -> int | None:
    """Where a server ignores a range, fsspec takes the start of the file for it."""

    async def ask() -> int | None:
        options = dict(file.system.kwargs)
        options["headers"] = {**options.get("headers", {}), "Range": "bytes=1-1", "Accept-Encoding": "identity"}
        async with (await file.system.set_session()).get(file.system.encode_url(file.path), **options) as reply:
            size = reply.headers.get("Content-Range", "").rpartition("/")[2]
            return int(size) if reply.status == 206 and size.isdigit() else None

    size: int | None = fsspec.asyn.sync(file.system.loop, ask)
    return size if size is not None and file.system.size(file.path) == size else None


def _split(file: Part, size: int | None, blocksize: int | None, reading: Reading) -> list[Part]:
    format = _native.format_by_extension(os.fsencode(file.path)).name if reading.format == "auto" else reading.format
    if blocksize is None or format != "jsonl" or reading.encoding:
        return [file]
    if _is_http(file.system):
        size = _size_if_served_in_ranges(file)
    if size is None or size <= blocksize:
        return [file]
    with file.system.open(file.path, "rb") as stream:
        head = stream.read(256).removeprefix(b"\xef\xbb\xbf")
    # Compressed files, UTF-16, UTF-32 and logs cannot be entered in the middle.
    if b"\0" in head or not re.match(_RECORD_START, head):
        return [file]
    return [replace(file, start=start, end=start + blocksize) for start in range(0, size, blocksize)]


def parts_of(
    paths: AnyPath | Iterable[AnyPath], blocksize: int | None, reading: Reading, storage_options: Mapping[str, Any]
) -> list[Part]:
    files = (file for given in listed(paths) for file in _files(os.fsdecode(given), storage_options))
    return [part for file, size in files for part in _split(file, size, blocksize, reading)]
