import os
from collections.abc import Iterable
from typing import Any, NamedTuple

from . import _native
from ._events import OnError, report_problems, take
from ._options import AnyPath, Reading, listed, search_options


class IndexInfo(NamedTuple):
    version: int
    compact: bool
    files: int
    segments: int
    nodes: int
    source_bytes: int
    index_bytes: int


class Index:
    """An open index file, to pass to `Query.scan`. It pickles as its path."""

    def __init__(self, path: AnyPath) -> None:
        self.path = os.fsdecode(os.path.abspath(listed(path)[0]))
        self._native = _native.Index.open(os.fsencode(path))

    @classmethod
    def build(
        cls,
        path: AnyPath,
        sources: AnyPath | Iterable[AnyPath],
        *,
        compact: bool = False,
        reading: Reading = Reading(),
        on_error: OnError = None
    ) -> "Index":
        """Faults in the sources are raised, or passed to `on_error`, after the index is written."""
        collector = _native.Collector()
        _native.Index.build(listed(path)[0], listed(sources), collector, search_options(reading), compact)
        report_problems(take(collector), on_error)
        return cls(path)

    def update(self, *, on_error: OnError = None) -> None:
        """Takes in new, changed and deleted files."""
        collector = _native.Collector()
        self._native = _native.Index.update(os.fsencode(self.path), collector)
        report_problems(take(collector), on_error)

    def verify(self) -> None:
        """Raises IndexFileError at the first damage."""
        self._native.verify()

    def info(self) -> IndexInfo:
        return IndexInfo(*self._native.info())

    def __reduce__(self) -> tuple[Any, ...]:
        return Index, (self.path,)
