"""The work on one part of a file, as a cluster's workers do it."""
from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from . import _native
from ._errors import InputError, InputWarning
from ._events import Event, report_problems, results_among, take
from ._match import Match
from ._options import Reading, Report, search_options
from ._parts import Part
from ._query import Query
from ._sources import Bytes, Run
from ._tables import as_frame

Counts = tuple[int, int]  # Of records and of lines.


def _events_of(run: Run, part: Part) -> Iterator[Event]:
    try:
        yield from run
    except (FileNotFoundError, PermissionError) as error:
        cause = error.strerror or type(error).__name__
        yield InputError(f"{part.name}: {cause}", cause, part.name)


def moved(event: Event, before: Counts) -> Event:
    """With its place counted from the start of the file, and not of its part."""
    if isinstance(event, Match):
        return replace(event, record=event.record + before[0], line=event.line + before[1])
    if isinstance(event, bytes) or event.line == 0:
        return event
    line = event.line + before[1]
    place = f"{event.file}:{line}:{event.column}" if event.column else f"{event.file}:{line}"
    return type(event)(f"{place}: {event.cause}", event.cause, event.file, line, event.column)


@dataclass(frozen=True)
class Job:
    """What all the parts of one call share."""

    query: Query
    reading: Reading
    errors: str
    template: str | None = None

    def _start(self, query: _native.Query, part: Part, report: Report) -> Run:
        options = search_options(self.reading, report, has_places=query is self.query._native)
        options.defers_aggregates = query is not self.query._native
        return Run(query, Bytes(part.chunks(), os.fsencode(part.name)), options)

    def _results(self, run: Run, part: Part) -> Iterator[Any]:
        """To tell a line's number takes reading all that is before the part, so only an error that ends it gets one."""
        for event in _events_of(run, part):
            if not isinstance(event, Exception):
                yield event
            elif isinstance(event, InputError) and self.errors == "raise":
                raise self._with_true_line(event, part)
            elif part.start == 0 or event.line == 0:
                warnings.warn(InputWarning(str(event), event.cause, event.file, event.line, event.column))
            else:
                place = f"{event.file}: line {event.line} of the block near byte {part.start}"
                warnings.warn(InputWarning(f"{place}: {event.cause}", event.cause, event.file))

    def _with_true_line(self, error: InputError, part: Part) -> Any:
        if part.start == 0:
            return error
        earlier = self._start(self.query._native, replace(part, start=0, end=part.start), "counts")
        for _ in earlier:
            pass
        return moved(error, (0, earlier.collector.lines))

    def search(self, part: Part) -> tuple[list[Event], Counts]:
        run = self._start(self.query._native, part, "matches")
        return list(_events_of(run, part)), (run.collector.records, run.collector.lines)

    def place(self, events: list[Event], before: Counts) -> list[Match | InputError]:
        results: list[Match | InputError] = []
        placed = events if before == (0, 0) else (moved(event, before) for event in events)
        for match in results_among(placed, results.append if self.errors == "keep" else None):
            results.append(match)
        return results

    def count(self, part: Part) -> int:
        run = self._start(self.query._native, part, "counts")
        report_problems(self._results(run, part), None)
        return run.matches

    def lines(self, part: Part) -> tuple[list[Any], list[bytes]]:
        """The values of the lines, and what is left to merge of the aggregates."""
        results = list(self._results(self._start(self.query._for_table(self.template), part, "matches"), part))
        values = [result.value for result in results if isinstance(result, Match)]
        return values, [result for result in results if isinstance(result, bytes)]

    def frame(self, part: Part) -> tuple[Any, list[bytes]]:
        query = self.query._for_table(self.template)
        run = self._start(query, part, "columns")
        aggregates = list(self._results(run, part))
        return as_frame(query, run.collector), aggregates

    def _merge(self, aggregates: Iterable[list[bytes]], report: Report) -> tuple[_native.Collector, list[Any]]:
        collector = _native.Collector()
        parts = [part for some in aggregates for part in some]
        options = search_options(self.reading, report)
        _native.merge_aggregates(self.query._for_table(self.template), parts, collector, options)
        return collector, [line.value for line in results_among(take(collector), None)]

    def merged_lines(self, aggregates: Iterable[list[bytes]]) -> list[Any]:
        return self._merge(aggregates, "matches")[1]

    def merged_frame(self, aggregates: Iterable[list[bytes]]) -> Any:
        return as_frame(self.query._for_table(self.template), self._merge(aggregates, "columns")[0])

    def sample_frame(self, parts: list[Part]) -> Any:
        """The rows from the start of the input: a thousand, or what its first 16 MB have."""
        query = self.query._for_table(self.template)
        collector = _native.Collector()
        options = search_options(self.reading, "columns")
        left = 16 << 20
        for part in parts[:100]:
            stream = _native.Stream(query, collector, options, os.fsencode(part.name))
            with suppress(OSError):  # Its partition will tell.
                for chunk in part.chunks():
                    left -= len(chunk)
                    if not stream.feed(chunk) or left <= 0 or collector.rows >= 1000:
                        break
            stream.finish()
            if left <= 0 or collector.rows >= 1000:
                break
        take(collector)
        return as_frame(query, collector)
