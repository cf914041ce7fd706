import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from . import _native
from ._errors import OptionError
from ._values import utf8

AnyPath = str | bytes | os.PathLike[str]
Report = Literal["matches", "counts", "columns", "edited_input", "edit_diffs", "edits_in_place"]


def is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def listed(paths: AnyPath | Iterable[AnyPath]) -> list[bytes]:
    given: list[Any] = list(paths) if isinstance(paths, Iterable) and not is_path(paths) else [paths]
    for path in given:
        if not is_path(path):
            raise TypeError(f"expected a path or a list of paths, not {type(path).__name__}")
    names = [os.fsencode(path) for path in given]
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
    recover: bool = False
    unpack: Sequence[str] = ()
    all: bool = False


def read_options(reading: Reading, *, is_text: bool = False) -> _native.ReadOptions:
    if not isinstance(reading, Reading):
        raise TypeError(f"reading takes a barq.Reading, not {type(reading).__name__}")
    if reading.format not in _native.Format.__members__:
        raise OptionError(f"format must be auto, json, jsonl, json5, log or xml, not {reading.format!r}")
    return _native.ReadOptions(
        _native.Format.__members__[reading.format],
        # A str has been decoded already, whatever its XML declaration says.
        "UTF-8" if is_text else reading.encoding,
        os.fsencode(reading.dtd),
        reading.keep_space,
        reading.strict,
        reading.recover,
        [utf8(key) for key in ([reading.unpack] if isinstance(reading.unpack, str) else reading.unpack)],
    )


def search_options(
    reading: Reading,
    report: Report = "matches",
    *,
    is_text: bool = False,
    most: int | None = None,
    has_places: bool = True,
) -> _native.SearchOptions:
    return _native.SearchOptions(
        read_options(reading, is_text=is_text),
        listed(reading.globs),
        reading.all,
        whole_number("threads", reading.threads, most=2**16),
        _native.Report.__members__[report],
        most,
        has_places,
    )
