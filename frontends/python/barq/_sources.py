"""The kinds of input, and running a native query on each."""
from __future__ import annotations

import io
import os
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from . import _native
from ._errors import Error
from ._events import Event, take
from ._index import Index
from ._options import AnyPath, is_path, listed
from ._values import encode, utf8

Parsed = dict[Any, Any] | list[Any] | tuple[Any, ...]
Data = str | bytes | bytearray | memoryview | Parsed
Files = AnyPath | Iterable[AnyPath] | Index | IO[bytes]
CHUNK_SIZE = 4 << 20
# A bracket, a byte-order mark, or nothing at all.
_DOCUMENT_START = re.compile(rb"\s*(?:[{\[<]|\Z)|\xef\xbb\xbf|\xff\xfe|\xfe\xff")


@dataclass
class Bytes:
    """Input that comes from Python. If it is short, it is `whole` too."""

    chunks: Iterable[bytes]
    name: bytes = b"-"
    is_text: bool = False
    whole: bytes | None = None


Input = Bytes | Index | list[bytes]


def data_input(data: Data) -> Bytes:
    if isinstance(data, (dict, list, tuple)):
        data = encode(data)
    try:
        view = memoryview(utf8(data) if isinstance(data, str) else data).cast("B")
    except TypeError:
        wanted = "str, bytes, or a parsed dict or list"
        raise TypeError(f"expected {wanted}, not {type(data).__name__}; scan() takes paths and files") from None
    chunks = (bytes(view[start : start + CHUNK_SIZE]) for start in range(0, len(view), CHUNK_SIZE))
    return Bytes(chunks, is_text=isinstance(data, str), whole=bytes(view) if len(view) <= CHUNK_SIZE else None)


def _chunks_of(file: Any) -> Iterator[bytes]:
    # From a pipe or a socket, read1 gives what has arrived.
    read = file.read1 if isinstance(file, io.BufferedReader) else file.read
    while (chunk := read(CHUNK_SIZE)) != b"":
        if not isinstance(chunk, (bytes, bytearray, memoryview)):
            raise TypeError(f"expected a blocking file in binary mode, and this one gives {type(chunk).__name__}")
        yield bytes(chunk)


def files_input(files: Any) -> Input:
    if isinstance(files, Index):
        return files
    if isinstance(files, io.TextIOBase):
        raise TypeError('expected a file in binary mode, as from open(path, "rb"), or a path')
    if hasattr(files, "read"):
        name: Any = getattr(files, "name", None)
        return Bytes(_chunks_of(files), os.fsencode(name) if name and is_path(name) else b"-")
    try:
        return listed(files)
    except TypeError as error:
        raise TypeError(f"{error}; a binary file and an Index are taken too, and finditer() takes data") from None


def any_input(source: Any) -> Input:
    """Text is a document if it starts like one and names no file, and a list is one unless it has only paths."""
    if isinstance(source, (str, bytes)):
        start = utf8(source[:1000]) if isinstance(source, str) else source[:1000]
        is_data = _DOCUMENT_START.match(start) is not None
        is_data = is_data and not (len(source) < 4096 and os.path.exists(source))
    elif isinstance(source, (list, tuple)):
        is_data = not all(map(is_path, source))
    else:
        is_data = isinstance(source, (dict, bytearray, memoryview))
    return data_input(source) if is_data else files_input(source)


def is_text(source: Input) -> bool:
    return isinstance(source, Bytes) and source.is_text


@contextmanager
def as_paths(source: Input) -> Iterator[list[bytes]]:
    """For what the library reads only from files."""
    if isinstance(source, Index):
        raise TypeError("expected paths, a binary file or data, not an Index")
    if isinstance(source, list):
        yield source
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, os.fsdecode(os.path.basename(source.name)) or "-")
        with path.open("wb") as file:
            file.writelines(source.chunks)
        try:
            yield [os.fsencode(path)]
        except Error as error:
            name = os.fsdecode(source.name)
            message = str(error).replace(str(path), name)
            raise type(error)(message, error.cause, name, error.line, error.column) from None


class Run:
    """One search, whose events are iterated over once. A bad option raises at once."""

    def __init__(self, query: _native.Query, source: Input, options: _native.SearchOptions) -> None:
        self.collector = _native.Collector()
        self.matches = 0  # Known at the end.
        if not isinstance(source, Bytes):
            native: _native.Index | list[bytes] = source._native if isinstance(source, Index) else source
            self._events = self._advance(_native.Search(query, native, self.collector, options))
        elif source.whole is None:
            self._events = self._feed(_native.Stream(query, self.collector, options, source.name), source.chunks)
        else:
            self.matches = _native.search(query, source.whole, self.collector, options).matches
            self._events = iter(take(self.collector))

    def __iter__(self) -> Iterator[Event]:
        # Its generator refers to this object, and a search that is left should end with the loop over it.
        events, self._events = self._events, iter(())
        return events

    def _advance(self, search: _native.Search) -> Iterator[Event]:
        while search.advance(self.collector):
            yield from take(self.collector)
        self.matches = search.totals().matches
        yield from take(self.collector)

    def _feed(self, stream: _native.Stream, chunks: Iterable[bytes]) -> Iterator[Event]:
        for chunk in chunks:
            goes_on = stream.feed(chunk)
            yield from take(self.collector)
            if not goes_on:
                break
        self.matches = stream.finish().matches
        yield from take(self.collector)
