"""From the columns that a native collector has gathered to lists, or to a DataFrame."""
from typing import Any

from . import _native
from ._values import decode, utf8


def _names(query: _native.Query, collector: _native.Collector) -> list[str]:
    return list(dict.fromkeys(query.columns() + collector.column_names()))


def _list(collector: _native.Collector, name: str) -> list[Any]:
    values, has_raw = collector.take_list(utf8(name))
    return [decode((True, value[1])) if isinstance(value, tuple) else value for value in values] if has_raw else values


def as_lists(query: _native.Query, collector: _native.Collector) -> dict[str, list[Any]]:
    return {name: _list(collector, name) for name in _names(query, collector)}


def require_pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("this needs pandas; columns() gives a dict of lists without it") from error
    return pandas


def _array(collector: _native.Collector, name: str) -> Any:
    import numpy

    pandas = require_pandas()
    typed = collector.take_array(utf8(name))
    if typed is None:
        return pandas.Series(numpy.fromiter(_list(collector, name), object, collector.rows), dtype=object, copy=False)
    dtype, items, mask = typed
    array = numpy.frombuffer(items, dtype)
    if mask is None:
        return array
    missing = numpy.frombuffer(mask, bool)
    if dtype != "float64":
        return (pandas.arrays.IntegerArray if dtype == "int64" else pandas.arrays.BooleanArray)(array, missing)
    array[missing] = numpy.nan
    return array


def as_frame(query: _native.Query, collector: _native.Collector) -> Any:
    pandas = require_pandas()
    arrays = {name: _array(collector, name) for name in _names(query, collector)}
    return pandas.DataFrame(arrays, index=pandas.RangeIndex(collector.rows), copy=False)
