"""The ways to make a Query. Their options are the command line's flags."""
import dataclasses
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._errors import InputError, OptionError
from ._options import Reading
from ._query import Extras, Query
from ._sources import Bytes, Data, Files, any_input
from ._values import encode


def _arguments(args: Mapping[str, Any] | None) -> dict[str, bytes]:
    if not isinstance(args, Mapping | None) or not all(isinstance(name, str) for name in args or {}):
        raise TypeError("args takes a dict from names to values")
    return {name: encode(value) for name, value in (args or {}).items()}


def compile(
    pattern: str,
    k: int = 0,
    partial: bool = False,
    *,
    root: bool = False,
    top: int | None = None,
    costs: Mapping[str, int] | None = None,
    namespaces: Mapping[str, str] | None = None,
    engine: str = "auto",
    at: str = "",
    args: Mapping[str, Any] | None = None,
    delete: bool = False,
    replace: str = "",
) -> Query:
    """From a pattern or a JSONPath, with or without edits.

    `costs` may price "insert", "delete" and "relabel". With `top`, k=0 sets no bound on the distance.
    """
    if not isinstance(pattern, str):
        raise TypeError(f"a pattern is a str, not {type(pattern).__name__}; like() takes a document")
    extras = Extras(at=at, arguments=_arguments(args), delete=delete, replace=replace)
    return Query(pattern, False, k, partial, root, top, costs, namespaces, engine, extras)


def compile_rules(
    rules: str | Mapping[str, str],
    k: int = 0,
    partial: bool = False,
    *,
    root: bool = False,
    top: int | None = None,
    costs: Mapping[str, int] | None = None,
    namespaces: Mapping[str, str] | None = None,
    engine: str = "auto",
    at: str = "",
    args: Mapping[str, Any] | None = None,
    delete: bool = False,
    replace: str = "",
) -> Query:
    """From the text of a rule file, or from names and patterns. The options are the rules' defaults."""
    extras = Extras(at=at, arguments=_arguments(args), delete=delete, replace=replace)
    given: str | dict[str, str] = rules if isinstance(rules, str) else dict(rules)
    return Query(given, True, k, partial, root, top, costs, namespaces, engine, extras)


def xpath(
    expression: str,
    pattern: str = ".",
    partial: bool = False,
    *,
    namespaces: Mapping[str, str] | None = None,
    args: Mapping[str, Any] | None = None,
    delete: bool = False,
    replace: str = "",
) -> Query:
    """XPath 1.0 on each XML record, or on each match of the pattern."""
    if expression == "":
        raise OptionError("the expression is empty")
    extras = Extras(xpath=expression, arguments=_arguments(args), delete=delete, replace=replace)
    return Query(pattern, False, 0, partial, False, None, None, namespaces, "auto", extras)


def _document(source: Files | Data) -> Bytes:
    given = any_input(source)
    if isinstance(given, Bytes):
        return given
    if not isinstance(given, list) or len(given) != 1:
        raise TypeError("like() takes one document: its text, its parsed value, a path or a binary file")
    name = os.fsdecode(given[0])
    try:
        return Bytes([Path(name).read_bytes()], given[0])
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}", error.strerror or "", name) from None


def like(
    document: Files | Data,
    k: int = 0,
    partial: bool = False,
    *,
    root: bool = False,
    top: int | None = None,
    costs: Mapping[str, int] | None = None,
    at: str = "",
    reading: Reading = Reading(),
) -> Query:
    """The values nearest to a document: the nearest ten, unless `k` or `top` is given."""
    given = _document(document)
    reading = dataclasses.replace(reading, encoding="UTF-8") if given.is_text else reading
    extras = Extras(at=at, like=(b"".join(given.chunks), reading))
    top = 10 if top is None and k == 0 else top
    return Query(os.fsdecode(given.name), False, k, partial, root, top, costs, None, "auto", extras)
