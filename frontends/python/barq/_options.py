import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from . import _native
from ._errors import OptionError

AnyPath = str | bytes | os.PathLike[str]


def listed(paths: AnyPath | Iterable[AnyPath]) -> list[bytes]:
    names = [os.fsencode(path) for path in ([paths] if isinstance(paths, (str, bytes, os.PathLike)) else paths)]
    if any(b"\0" in name for name in names):
        raise OptionError("a path cannot hold a zero byte")
    return names


def whole_number(name: str, value: int, least: int = 0, most: int = 2**63) -> int:
    if not isinstance(value, int) or value < least:
        raise OptionError(f"{name} must be a whole number from {least} up, not {value!r}")
    return min(value, most)


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How input is read. Each field is the command line's flag of that name."""

    format: Literal["auto", "json", "jsonl", "json5", "log", "xml"] = "auto"
    encoding: str = ""
    dtd: AnyPath = ""
    keep_space: bool = False
    strict: bool = False
    globs: Sequence[str] = ()
    threads: int = 0


def search_options(
    reading: Reading, *, is_text: bool = False, counts: bool = False, most: int | None = None
) -> _native.SearchOptions:
    if reading.format not in _native.Format.__members__:
        raise OptionError(f"format must be auto, json, jsonl, json5, log or xml, not {reading.format!r}")
    # A str has been decoded already, whatever its XML declaration says.
    encoding = "UTF-8" if is_text else reading.encoding
    return _native.SearchOptions(
        _native.Format.__members__[reading.format],
        encoding,
        os.fsencode(reading.dtd),
        reading.keep_space,
        reading.strict,
        listed(reading.globs),
        whole_number("threads", reading.threads, most=2**16),
        counts,
        most,
    )
