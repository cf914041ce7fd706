from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ._values import decode

if TYPE_CHECKING:
    from ._native import RawValue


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
        return decode(self._value)

    @cached_property
    def bindings(self) -> list[dict[str, Any]]:
        return [{name: decode(raw) for name, raw in binding.items()} for binding in self._bindings]

    def __getitem__(self, name: str) -> Any:
        return (self.bindings or [{}])[0][name]
