from __future__ import annotations

import json
import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ._errors import InputError, InputWarning

if TYPE_CHECKING:
    from ._native import Event, RawValue

OnError = Callable[[InputError], object] | None


def _integer(digits: str) -> int:
    # int() refuses very long text.
    return int(digits) if len(digits) < 600 else int(Decimal(digits))


def _fraction(digits: str) -> float | Decimal:
    number = float(digits)
    is_lost = math.isinf(number) or (number == 0 and digits.lower().partition("e")[0].strip("-0.") != "")
    try:
        return Decimal(digits) if is_lost else number
    except ArithmeticError:  # The exponent is beyond Decimal too.
        return number


_DECODER = json.JSONDecoder(parse_int=_integer, parse_float=_fraction)


def _decode(raw: RawValue) -> Any:
    is_json, text = raw
    return _DECODER.decode(text) if is_json else text


@dataclass(frozen=True)
class Match:
    """One matching value. `match["x"]` is the variable $x in the first binding."""

    file: str
    record: int
    line: int
    path: str
    distance: int
    rule: str
    _value: RawValue = field(repr=False)
    _bindings: list[dict[str, RawValue]] = field(repr=False, hash=False)

    @property
    def text(self) -> str:
        """Compact JSON with numbers as they were spelt, an element's markup, or a string's own characters."""
        return self._value[1]

    @cached_property
    def value(self) -> Any:
        """As `json.loads` gives it, with integers exact; an element is its markup."""
        return _decode(self._value)

    @cached_property
    def bindings(self) -> list[dict[str, Any]]:
        return [{name: _decode(raw) for name, raw in binding.items()} for binding in self._bindings]

    def __getitem__(self, name: str) -> Any:
        return (self.bindings or [{}])[0][name]


def matches_among(events: Iterable[Event], on_error: OnError) -> Iterator[Match]:
    """Raises or passes on the problems in their turn."""
    for event in events:
        if isinstance(event, tuple):
            yield Match(*event)
        elif isinstance(event, InputWarning):
            warnings.warn(event, stacklevel=2)
        elif on_error is None:
            raise event
        else:
            on_error(event)


def report_problems(events: Iterable[Event], on_error: OnError) -> None:
    for _ in matches_among(events, on_error):
        pass
