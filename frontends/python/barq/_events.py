"""What a native search hands over, and what becomes of the problems among it."""
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from . import _native
from ._errors import InputError, InputWarning
from ._match import Match

Event = Match | bytes | InputError | InputWarning
OnError = Callable[[InputError], object] | None

MATCH_MAKER = _native.MatchMaker(Match)


def _problem(is_warning: bool, arguments: tuple[str, str, str, int, int]) -> Event:
    if is_warning:
        return InputWarning(*arguments)
    return InputError(*arguments)


def take(collector: _native.Collector) -> list[Event]:
    return [_problem(*event) if isinstance(event, tuple) else event for event in collector.take(MATCH_MAKER)]


def results_among(events: Iterable[Event], on_error: OnError) -> Iterator[Any]:
    """Raises or passes on the problems in their turn. The rest are all matches, or all bytes."""
    for event in events:
        if not isinstance(event, Exception):
            yield event
        elif isinstance(event, InputWarning):
            warnings.warn(event, stacklevel=2)
        elif on_error is None:
            raise event
        else:
            on_error(event)


def report_problems(events: Iterable[Event], on_error: OnError) -> None:
    for _ in results_among(events, on_error):
        pass
