from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from . import _native
from ._errors import OptionError
from ._events import MATCH_MAKER, OnError, report_problems, results_among
from ._match import Match
from ._options import Reading, Report, read_options, search_options, whole_number
from ._sources import Bytes, Data, Files, Input, Run, any_input, as_paths, data_input, files_input, is_text
from ._tables import as_frame, as_lists, require_pandas
from ._values import decode, decode_keeping, encode, utf8

Edited = TypeVar("Edited", bound=Data)
USUAL = Reading()


@dataclass(frozen=True, kw_only=True)
class Extras:
    """What a query is made from, beyond its pattern and the options of matching."""

    at: str = ""
    xpath: str = ""
    arguments: dict[str, bytes] = field(default_factory=dict)
    delete: bool = False
    replace: str = ""
    like: tuple[bytes, Reading] | None = None  # With it, the pattern is only that document's name.


class Query:
    """From `compile`, `compile_rules`, `xpath` or `like`. It pickles, and threads may share it."""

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
        extras: Extras = Extras(),
    ) -> None:
        self.pattern = pattern
        self.top = top
        self._is_rule_set = is_rule_set
        self._matching = (k, partial, root, top, dict(costs or {}), dict(namespaces or {}), engine)
        self._extras = extras
        self._native = self._compile("")
        most = None if top else 1
        for_bytes, for_text = (search_options(USUAL, is_text=text, most=most) for text in (False, True))
        self._search_quickly = _native.QuickSearch(self._native, for_bytes, for_text, MATCH_MAKER).first

    def _compile(self, template: str) -> _native.Query:
        k, partial, root, top, costs, namespaces, engine = self._matching
        extras = self._extras
        texts = [*self.pattern.values()] if isinstance(self.pattern, dict) else [self.pattern]
        for text in [*texts, template, extras.at, extras.xpath, extras.replace]:
            if not isinstance(text, str):
                raise TypeError(f"a pattern, path or template is a str, not {type(text).__name__}")
        options = _native.QueryOptions(
            whole_number("k", k) or None,
            0 if top is None else whole_number("top", top, least=1),
            ",".join(f"{name}={cost}" for name, cost in costs.items()),
            partial,
            root,
            namespaces,
            engine,
        )
        options.at, options.xpath, options.arguments = utf8(extras.at), utf8(extras.xpath), extras.arguments
        options.emit, options.remove, options.replace = utf8(template), extras.delete, utf8(extras.replace)
        if isinstance(self.pattern, dict):
            return _native.Query.compile_each([utf8(text) for text in self.pattern.values()], options, [*self.pattern])
        if extras.like is not None:
            with as_paths(Bytes([extras.like[0]], utf8(self.pattern))) as [path]:
                return _native.Query.like(path, options, read_options(extras.like[1]))
        if self._is_rule_set:
            return _native.Query.compile_rules(utf8(self.pattern), options, "")
        return _native.Query.compile(utf8(self.pattern), options)

    def _for_lines(self, template: str) -> _native.Query:
        if template == "":
            raise OptionError("the template is empty")
        return self._compile(template)

    def _for_table(self, template: str | None) -> _native.Query:
        keys = {"rule": '"$$rule"'} if self._is_rule_set else {}
        by_variable = ", ".join(f"{keys.get(name, name)}: ${name}" for name in self.variables)
        return self._for_lines(template if template is not None else "{" + by_variable + "}" if by_variable else ".")

    def __reduce__(self) -> tuple[Any, ...]:
        return Query, (self.pattern, self._is_rule_set, *self._matching, self._extras)

    def __repr__(self) -> str:
        return f"<barq.Query {self._extras.xpath or self.pattern!r:.200}>"

    @property
    def variables(self) -> list[str]:
        return self._native.variables()

    def explain(self) -> str:
        return self._native.explain()

    def _run(self, source: Input, reading: Reading, report: Report = "matches", most: int | None = None) -> Run:
        return Run(self._native, source, search_options(reading, report, is_text=is_text(source), most=most))

    def search(self, data: Data, *, reading: Reading = USUAL, on_error: OnError = None) -> Match | None:
        """The first match, or None."""
        if reading is USUAL and (found := self._search_quickly(data)) is not False:
            return found
        return next(results_among(self._run(data_input(data), reading, most=None if self.top else 1), on_error), None)

    def finditer(self, data: Data, *, reading: Reading = USUAL, on_error: OnError = None) -> Iterator[Match]:
        return results_among(self._run(data_input(data), reading), on_error)

    def count(self, data: Data, *, reading: Reading = USUAL, on_error: OnError = None) -> int:
        run = self._run(data_input(data), reading, "counts")
        report_problems(run, on_error)
        return run.matches

    def scan(self, paths: Files, *, reading: Reading = USUAL, on_error: OnError = None) -> Iterator[Match]:
        """Searches files, folders, indexes or one binary file object, no further ahead than a few pieces."""
        return results_among(self._run(files_input(paths), reading), on_error)

    def emit(
        self, template: str, source: Files | Data, *, reading: Reading = USUAL, on_error: OnError = None
    ) -> Iterator[Any]:
        """The value of each line of the template. With aggregates, they come after all the input."""
        given = any_input(source)
        run = Run(self._for_lines(template), given, search_options(reading, is_text=is_text(given), has_places=False))
        return (decode(line._value) for line in results_among(run, on_error))

    def _gather(
        self, source: Files | Data, template: str | None, reading: Reading, on_error: OnError
    ) -> tuple[_native.Query, _native.Collector]:
        query, given = self._for_table(template), any_input(source)
        run = Run(query, given, search_options(reading, "columns", is_text=is_text(given)))
        report_problems(run, on_error)
        return query, run.collector

    def columns(
        self, source: Files | Data, template: str | None = None, *, reading: Reading = USUAL, on_error: OnError = None
    ) -> dict[str, list[Any]]:
        """A list for each variable, or for each key of the template or the matches, with an item for each row."""
        return as_lists(*self._gather(source, template, reading, on_error))

    def to_pandas(
        self, source: Files | Data, template: str | None = None, *, reading: Reading = USUAL, on_error: OnError = None
    ) -> Any:
        """The same as a DataFrame."""
        require_pandas()
        return as_frame(*self._gather(source, template, reading, on_error))

    def sub(self, data: Edited, count: int = 0, *, reading: Reading = USUAL, on_error: OnError = None) -> Edited:
        """The data with the query's edits made, at the first `count` matches unless that is 0."""
        decimals: set[str] = set()
        given = data_input(encode(data, decimals) if isinstance(data, (dict, list, tuple)) else data)
        run = self._run(given, reading, "edited_input", whole_number("count", count) or None)
        edited: Any = b"".join(results_among(run, on_error))
        if isinstance(data, (dict, list, tuple)):
            edited = decode_keeping(edited.decode() or "null", decimals)
        elif isinstance(data, str):
            edited = edited.decode(errors="surrogatepass")
        result: Edited = edited
        return result

    def edit_files(self, paths: Files, *, reading: Reading = USUAL, on_error: OnError = None) -> int:
        """Makes the query's edits in place, and gives the number of matches."""
        run = self._run(files_input(paths), reading, "edits_in_place")
        report_problems(run, on_error)
        return run.matches

    def diff(self, source: Files | Data, *, reading: Reading = USUAL, on_error: OnError = None) -> bytes:
        """What the query's edits would change, as a unified diff."""
        return b"".join(results_among(self._run(any_input(source), reading, "edit_diffs"), on_error))
