from typing import Any, NamedTuple

from . import _native
from ._events import OnError, report_problems, take
from ._options import Reading, search_options
from ._sources import Data, Files, any_input, as_paths, is_text
from ._values import decode

_TYPES = ["null", "boolean", "number", "string", "object", "array", "element"]


class Field(NamedTuple):
    """One type of value at one path. `share` is that of its parents that have it, from 0 to 1."""

    path: str
    type: str
    count: int  # type: ignore[assignment]  # It hides the method of a tuple.
    share: float
    example: Any


def shape(source: Files | Data, *, reading: Reading = Reading(), on_error: OnError = None) -> list[Field]:
    """What is in the input: each path and type that occurs."""
    given = any_input(source)
    collector = _native.Collector()
    with as_paths(given) as paths:
        fields = _native.find_shape(paths, collector, search_options(reading, is_text=is_text(given)))
        report_problems(take(collector), on_error)
    return [Field(path, _TYPES[type], count, share, decode(raw)) for path, type, count, share, raw in fields]
