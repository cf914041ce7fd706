"""Between JSON text and Python's values, with numbers exact."""
from __future__ import annotations

import json
import math
import os
import re
from decimal import Decimal
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._native import RawValue


def utf8(text: str) -> bytes:
    """A lone surrogate goes through, to be reported with its place."""
    return text.encode(errors="surrogatepass")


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


def decode(raw: RawValue) -> Any:
    is_json, text = raw
    return _DECODER.decode(text) if is_json else text


def decode_keeping(text: str, decimals: set[str]) -> Any:
    """The numbers that are spelt as one of `decimals` become a Decimal again."""
    return json.loads(text, parse_int=_integer, parse_float=lambda n: Decimal(n) if n in decimals else _fraction(n))


def encode(value: Any, decimals: set[str] | None = None) -> bytes:
    """As by json.dumps, which has no way to write a Decimal but as a string. So those are marked, and put right.

    Their spellings are added to `decimals`.
    """
    marks: list[str] = []

    def marked(other: object) -> str:
        if not isinstance(other, Decimal):
            raise TypeError(f"JSON has no way to write a {type(other).__name__}")
        marks[:] = marks or [os.urandom(16).hex()]
        if decimals is not None:
            decimals.add(str(other))
        return marks[0] + str(other)

    text = json.dumps(value, default=marked, separators=(",", ":"))
    return (re.sub(f'"{marks[0]}(.*?)"', r"\1", text) if marks else text).encode()
