from typing import Any, ClassVar, Literal

from ._match import Match

RawValue = tuple[bool, str]
RawProblem = tuple[bool, tuple[str, str, str, int, int]]

version: str

class Format:
    __members__: ClassVar[dict[str, Format]]
    name: str

class Report:
    __members__: ClassVar[dict[str, Report]]

def format_by_extension(path: bytes) -> Format: ...

class QueryOptions:
    at: bytes
    xpath: bytes
    arguments: dict[str, bytes]
    emit: bytes
    remove: bool
    replace: bytes
    def __init__(
        self, k: int | None, top: int, costs: str, partial: bool, root: bool, namespaces: dict[str, str], engine: str, /
    ) -> None: ...

class ReadOptions:
    def __init__(
        self,
        format: Format,
        encoding: str,
        dtd: bytes,
        keep_space: bool,
        strict: bool,
        recover: bool,
        unpack: list[bytes],
        /,
    ) -> None: ...

class SearchOptions:
    defers_aggregates: bool
    def __init__(
        self,
        read: ReadOptions,
        globs: list[bytes],
        all_files: bool,
        threads: int,
        report: Report,
        most: int | None,
        has_places: bool,
        /,
    ) -> None: ...

class Query:
    @staticmethod
    def compile(pattern: bytes, options: QueryOptions, /) -> Query: ...
    @staticmethod
    def compile_each(patterns: list[bytes], options: QueryOptions, names: list[str], /) -> Query: ...
    @staticmethod
    def compile_rules(rules: bytes, options: QueryOptions, file: str, /) -> Query: ...
    @staticmethod
    def like(path: bytes, options: QueryOptions, read: ReadOptions, /) -> Query: ...
    def variables(self) -> list[str]: ...
    def has_aggregates(self) -> bool: ...
    def columns(self) -> list[str]: ...
    def explain(self) -> str: ...

class Totals:
    matches: int

class MatchMaker:
    def __init__(self, type: type[Match], /) -> None: ...

class Collector:
    records: int
    lines: int
    rows: int
    def take(self, maker: MatchMaker, /) -> list[Match | bytes | RawProblem]: ...
    def column_names(self) -> list[str]: ...
    def take_list(self, name: bytes, /) -> tuple[list[Any], bool]: ...
    def take_array(self, name: bytes, /) -> tuple[str, bytearray, bytearray | None] | None: ...

def search(query: Query, data: bytes, collector: Collector, options: SearchOptions, /) -> Totals: ...
def merge_aggregates(query: Query, parts: list[bytes], collector: Collector, options: SearchOptions, /) -> None: ...
def find_shape(
    paths: list[bytes], collector: Collector, options: SearchOptions, /
) -> list[tuple[str, int, int, float, RawValue]]: ...

class QuickSearch:
    def __init__(
        self, query: Query, for_bytes: SearchOptions, for_text: SearchOptions, maker: MatchMaker, /
    ) -> None: ...
    def first(self, data: object, /) -> Match | None | Literal[False]: ...

class Stream:
    def __init__(self, query: Query, collector: Collector, options: SearchOptions, name: bytes, /) -> None: ...
    def feed(self, chunk: bytes, /) -> bool: ...
    def finish(self) -> Totals: ...

class Search:
    def __init__(
        self, query: Query, source: Index | list[bytes], collector: Collector, options: SearchOptions, /
    ) -> None: ...
    def advance(self, collector: Collector, /) -> bool: ...
    def totals(self) -> Totals: ...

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
