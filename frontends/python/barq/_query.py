from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._index import Index
from ._match import Match, OnError, matches_among, report_problems
from ._options import AnyPath, Reading, listed, search_options, whole_number

if TYPE_CHECKING:
    from ._native import Event

Data = str | bytes | bytearray | memoryview
CHUNK_SIZE = 4 << 20


def _utf8(text: str) -> bytes:
    """A lone surrogate goes through, to be reported with its place."""
    return text.encode(errors="surrogatepass")


def feed(stream: _native.Stream, collector: _native.Collector, chunks: Iterable[bytes]) -> Generator[Event, None, int]:
    """Yields what each chunk completes, and returns the number of matches."""
    for chunk in chunks:
        goes_on = stream.feed(chunk)
        yield from collector.take()
        if not goes_on:
            break
    total = stream.finish().matches
    yield from collector.take()
    return total


class Query:
    """A compiled pattern or rule set, from `compile` or `compile_rules`. It pickles, and threads may share it."""

    def __init__(
        self,
        pattern: str | dict[str, str],
        is_rule_set: bool,
        k: int,
        partial: bool,
        root: bool,
        top: int | None,
        costs: Mapping[str, int] | None,
        namespaces: Mapping[str, str] | None,
        engine: str,
    ) -> None:
        self.pattern = pattern
        self.top = top
        self._arguments = (
            pattern,
            is_rule_set,
            k,
            partial,
            root,
            top,
            dict(costs or {}),
            dict(namespaces or {}),
            engine,
        )
        options = _native.QueryOptions(
            whole_number("k", k) or None,
            0 if top is None else whole_number("top", top, least=1),
            ",".join(f"{name}={cost}" for name, cost in (costs or {}).items()),
            partial,
            root,
            dict(namespaces or {}),
            engine,
        )
        if isinstance(pattern, dict):
            self._native = _native.Query.compile_each([_utf8(text) for text in pattern.values()], options, [*pattern])
        elif is_rule_set:
            self._native = _native.Query.compile_rules(_utf8(pattern), options, "")
        else:
            self._native = _native.Query.compile(_utf8(pattern), options)

    def __reduce__(self) -> tuple[Any, ...]:
        return Query, self._arguments

    def __repr__(self) -> str:
        return f"<barq.Query {self.pattern!r:.200}>"

    @property
    def variables(self) -> list[str]:
        return self._native.variables()

    def explain(self) -> str:
        return self._native.explain()

    def search(self, data: Data, *, reading: Reading = Reading(), on_error: OnError = None) -> Match | None:
        """The first match, or None."""
        return next(matches_among(self._events(data, reading, most=None if self.top else 1), on_error), None)

    def finditer(self, data: Data, *, reading: Reading = Reading(), on_error: OnError = None) -> Iterator[Match]:
        return matches_among(self._events(data, reading), on_error)

    def count(self, data: Data, *, reading: Reading = Reading(), on_error: OnError = None) -> int:
        totals = []

        def events() -> Iterator[Event]:
            totals.append((yield from self._events(data, reading, counts=True)))

        report_problems(events(), on_error)
        return totals[0]

    def scan(
        self, paths: AnyPath | Iterable[AnyPath] | Index, *, reading: Reading = Reading(), on_error: OnError = None
    ) -> Iterator[Match]:
        """Searches files, folders and indexes, no further ahead than a few pieces."""
        source: _native.Index | list[bytes] = paths._native if isinstance(paths, Index) else listed(paths)
        collector = _native.Collector()
        search = _native.Search(self._native, source, collector, search_options(reading))

        def events() -> Iterator[Event]:
            while search.advance(collector):
                yield from collector.take()
            yield from collector.take()

        return matches_among(events(), on_error)

    def _events(
        self, data: Data, reading: Reading, *, counts: bool = False, most: int | None = None
    ) -> Generator[Event, None, int]:
        options = search_options(reading, is_text=isinstance(data, str), counts=counts, most=most)
        view = memoryview(_utf8(data) if isinstance(data, str) else data).cast("B")
        collector = _native.Collector()
        if len(view) > CHUNK_SIZE:
            chunks = (bytes(view[start : start + CHUNK_SIZE]) for start in range(0, len(view), CHUNK_SIZE))
            return (yield from feed(_native.Stream(self._native, collector, options, b"-"), collector, chunks))
        total = _native.search(self._native, bytes(view), collector, options).matches
        yield from collector.take()
        return total


def compile(
    pattern: str,
    k: int = 0,
    partial: bool = False,
    *,
    root: bool = False,
    top: int | None = None,
    costs: Mapping[str, int] | None = None,
    namespaces: Mapping[str, str] | None = None,
    engine: str = "auto",
) -> Query:
    """`costs` may price "insert", "delete" and "relabel". With `top`, k=0 sets no bound on the distance."""
    return Query(pattern, False, k, partial, root, top, costs, namespaces, engine)


def compile_rules(
    rules: str | Mapping[str, str],
    k: int = 0,
    partial: bool = False,
    *,
    root: bool = False,
    top: int | None = None,
    costs: Mapping[str, int] | None = None,
    namespaces: Mapping[str, str] | None = None,
    engine: str = "auto",
) -> Query:
    """From the text of a rule file, or from names and patterns. The options are the rules' defaults."""
    return Query(
        rules if isinstance(rules, str) else dict(rules), True, k, partial, root, top, costs, namespaces, engine
    )
