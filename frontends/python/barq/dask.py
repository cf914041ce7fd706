"""Searching on a Dask cluster. Needs dask and fsspec."""
from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import dask.bag
import fsspec.core
from dask.delayed import delayed
from dask.utils import parse_bytes

from . import _native
from ._errors import InputError, OptionError
from ._match import Match, matches_among
from ._options import AnyPath, Reading, listed, search_options, whole_number
from ._query import CHUNK_SIZE, Query, feed

if TYPE_CHECKING:
    from ._native import Event

__all__ = ["scan"]

# Inside a value a comma or colon stands between two others, so this line break is between records. What follows it must
# surely be JSON, or the part that starts there would take it for a banner.
_RECORD_START = rb'\s*(?:[{"\x1e]|\[\s*[\[\]{"]|\[?\s*(?:-?\d+(?:\.\d+)?|true|false|null)\s*?[,\]\n])'
_RECORD_BREAK = re.compile(rb'[\]}"0-9A-Za-z][ \t\r]*\n(?=' + _RECORD_START + rb")")


@dataclass(frozen=True)
class _Part:
    """The records of a file from the first break at or after `start` to the first at or after `end`."""

    system: Any
    path: str
    name: str
    start: int = 0
    end: int | None = None


def _files(given: str, storage_options: Mapping[str, Any]) -> Iterator[tuple[_Part, int]]:
    """Each file with its size, named and ordered as by a local search."""
    system, root = fsspec.core.url_to_fs(given, **storage_options)
    if system.isdir(root):
        for path, info in sorted(system.find(root, detail=True).items(), key=lambda item: os.fsencode(item[0])):
            inner = path[len(root) :].lstrip("/")
            is_hidden = any(step.startswith(".") for step in inner.split("/"))
            if not is_hidden and _native.format_by_extension(os.fsencode(inner)).name != "auto":
                yield _Part(system, path, given.removesuffix("/") + "/" + inner), info["size"]
    elif not system.exists(root) and (found := sorted(system.glob(root))):
        for path in found:
            if system.isfile(path):
                yield _Part(system, path, system.unstrip_protocol(path) if "://" in given else path), system.size(path)
    else:
        yield _Part(system, root, given), system.size(root) if system.exists(root) else 0


def _split(file: _Part, size: int, blocksize: int | None, reading: Reading) -> list[_Part]:
    format = _native.format_by_extension(os.fsencode(file.path)).name if reading.format == "auto" else reading.format
    if blocksize is None or size <= blocksize or format != "jsonl" or reading.encoding:
        return [file]
    with file.system.open(file.path, "rb") as stream:
        head = stream.read(256).removeprefix(b"\xef\xbb\xbf")
    # Compressed files, UTF-16, UTF-32 and logs cannot be entered in the middle.
    if b"\0" in head or not re.match(_RECORD_START, head):
        return [file]
    return [replace(file, start=start, end=start + blocksize) for start in range(0, size, blocksize)]


def _next_break(stream: Any, offset: int) -> int:
    stream.seek(offset)
    text = b""
    while more := stream.read(max(4096, len(text))):
        text += more
        if found := _RECORD_BREAK.search(text):
            return offset + found.end()
    return offset + len(text)


def _chunks(part: _Part) -> Iterator[bytes]:
    with part.system.open(part.path, "rb") as stream:
        start = _next_break(stream, part.start) if part.start > 0 else 0
        left = 2**63 if part.end is None else _next_break(stream, part.end) - start
        stream.seek(start)
        while left > 0 and (chunk := stream.read(min(left, CHUNK_SIZE))):
            left -= len(chunk)
            yield chunk


def _search(query: Query, part: _Part, reading: Reading) -> tuple[list[Event], tuple[int, int]]:
    """What the part holds, with places that count from its start, and its numbers of records and lines."""
    collector = _native.Collector()
    stream = _native.Stream(query._native, collector, search_options(reading), os.fsencode(part.name))
    events: list[Event] = []
    try:
        events.extend(feed(stream, collector, _chunks(part)))
    except (FileNotFoundError, PermissionError) as error:
        cause = error.strerror or type(error).__name__
        events.append(InputError(f"{part.name}: {cause}", cause, part.name))
    return events, (collector.records, collector.lines)


def _add(before: tuple[int, int], own: tuple[int, int]) -> tuple[int, int]:
    return before[0] + own[0], before[1] + own[1]


def _moved(event: Event, records: int, lines: int) -> Event:
    if isinstance(event, tuple):
        return event[0], event[1] + records, event[2] + lines, *event[3:]
    if event.line == 0:
        return event
    line = event.line + lines
    return type(event)(
        f"{event.file}:{line}:{event.column}: {event.cause}", event.cause, event.file, line, event.column
    )


def _place(events: list[Event], before: tuple[int, int], keeps_errors: bool) -> list[Match | InputError]:
    results: list[Match | InputError] = []
    for match in matches_among((_moved(event, *before) for event in events), results.append if keeps_errors else None):
        results.append(match)
    return results


def scan(
    query: Query,
    paths: AnyPath | Iterable[AnyPath],
    blocksize: int | str | None = "64MB",
    *,
    reading: Reading = Reading(),
    errors: Literal["raise", "keep"] = "raise",
    storage_options: Mapping[str, Any] | None = None,
) -> Any:
    """A Dask bag of the matches in files, folders, globs or fsspec URLs, in the order of a local search.

    Each file is one partition; plain JSON Lines has one for each `blocksize` bytes. With errors="keep", each
    InputError is an item of the bag.
    """
    if query.top is not None or reading.globs or errors not in ("raise", "keep"):
        raise OptionError('a cluster search takes neither top nor Reading.globs, and errors is "raise" or "keep"')
    if blocksize is not None:
        blocksize = whole_number("blocksize", parse_bytes(blocksize), least=1)
    # The cluster runs one task on each of its threads already.
    reading = replace(reading, threads=reading.threads or 1)
    # Dask would take a dataclass among the arguments apart.
    shared_query, shared_reading = delayed(query, traverse=False), delayed(reading, traverse=False)
    partitions = []
    for given in listed(paths):
        for file, size in _files(os.fsdecode(given), storage_options or {}):
            before = (0, 0)
            for part in _split(file, size, blocksize, reading):
                events, counts = delayed(_search, nout=2)(shared_query, delayed(part, traverse=False), shared_reading)
                partitions.append(delayed(_place)(events, before, errors == "keep"))
                before = delayed(_add)(before, counts)
    return dask.bag.from_delayed(partitions) if partitions else dask.bag.from_sequence([], npartitions=1)
