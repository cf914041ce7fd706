from typing import ClassVar

from ._errors import InputError, InputWarning

RawValue = tuple[bool, str]
RawMatch = tuple[str, int, int, str, int, str, RawValue, list[dict[str, RawValue]]]
Event = RawMatch | InputError | InputWarning

version: str

class Format:
    __members__: ClassVar[dict[str, Format]]
    name: str

def format_by_extension(path: bytes) -> Format: ...

class QueryOptions:
    def __init__(
        self, k: int | None, top: int, costs: str, partial: bool, root: bool, namespaces: dict[str, str], engine: str, /
    ) -> None: ...

class SearchOptions:
    def __init__(
        self,
        format: Format,
        encoding: str,
        dtd: bytes,
        keep_space: bool,
        strict: bool,
        globs: list[bytes],
        threads: int,
        counts: bool,
        most: int | None,
        /,
    ) -> None: ...

class Query:
    @staticmethod
    def compile(pattern: bytes, options: QueryOptions, /) -> Query: ...
    @staticmethod
    def compile_each(patterns: list[bytes], options: QueryOptions, names: list[str], /) -> Query: ...
    @staticmethod
    def compile_rules(rules: bytes, options: QueryOptions, file: str, /) -> Query: ...
    def variables(self) -> list[str]: ...
    def explain(self) -> str: ...

class Totals:
    matches: int

class Collector:
    records: int
    lines: int
    def take(self) -> list[Event]: ...

def search(query: Query, data: bytes, collector: Collector, options: SearchOptions, /) -> Totals: ...

class Stream:
    def __init__(self, query: Query, collector: Collector, options: SearchOptions, name: bytes, /) -> None: ...
    def feed(self, chunk: bytes, /) -> bool: ...
    def finish(self) -> Totals: ...

class Search:
    def __init__(
        self, query: Query, source: Index | list[bytes], collector: Collector, options: SearchOptions, /
    ) -> None: ...
    def advance(self, collector: Collector, /) -> bool: ...

class Index:
    @staticmethod
    def open(path: bytes, /) -> Index: ...
    @staticmethod
    def build(
        path: bytes, sources: list[bytes], collector: Collector, options: SearchOptions, compact: bool, /
    ) -> Index: ...
    @staticmethod
    def update(path: bytes, collector: Collector, /) -> Index: ...
    def verify(self) -> None: ...
    def info(self) -> tuple[int, bool, int, int, int, int, int]: ...
