"""Searching on a Dask cluster. Needs dask and fsspec.

Each function takes files, folders, globs or fsspec URLs, and keeps the order of a local search. Each file is one
partition; plain JSON Lines has one for each `blocksize` bytes.
"""
from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal

import dask.bag
from dask.delayed import delayed
from dask.utils import parse_bytes

from ._errors import OptionError
from ._options import AnyPath, Reading, whole_number
from ._parts import Part, parts_of
from ._query import Query
from ._tables import require_pandas
from ._tasks import Counts, Job

__all__ = ["count", "dataframe", "emit", "scan"]

Paths = AnyPath | Iterable[AnyPath]


def _plan(
    job: Job, other_errors: str, paths: Paths, blocksize: int | str | None, storage_options: Mapping[str, Any] | None
) -> tuple[Job, list[Part]]:
    if not isinstance(job.query, Query):
        raise TypeError(f"expected a query from barq.compile, not {type(job.query).__name__}")
    if job.query.top is not None or job.reading.globs or job.reading.all:
        raise OptionError("a cluster search takes neither top (which like() sets unless it has k), globs nor all")
    if job.errors not in ("raise", other_errors):
        raise OptionError(f'errors is "raise" or "{other_errors}"')
    size = None if blocksize is None else whole_number("blocksize", parse_bytes(blocksize), least=1)
    # A block does not know how many lines came before it.
    if "line(" in f"{job.template} {job.query.pattern}":
        size = None
    # The cluster runs one task on each of its threads already.
    job = replace(job, reading=replace(job.reading, threads=job.reading.threads or 1))
    return job, parts_of(paths, size, job.reading, storage_options or {})


def _whole(value: object) -> Any:
    """Dask would take a dataclass among the arguments apart."""
    return delayed(value, traverse=False)


def _counts_after(before: Counts, own: Counts) -> Counts:
    return before[0] + own[0], before[1] + own[1]


def scan(
    query: Query,
    paths: Paths,
    blocksize: int | str | None = "64MB",
    *,
    reading: Reading = Reading(),
    errors: Literal["raise", "keep"] = "raise",
    storage_options: Mapping[str, Any] | None = None,
) -> Any:
    """A Dask bag of the matches. With errors="keep", each InputError is an item of it."""
    job, parts = _plan(Job(query, reading, errors), "keep", paths, blocksize, storage_options)
    shared = _whole(job)
    partitions = []
    before = (0, 0)
    for part in parts:
        before = before if part.start > 0 else (0, 0)
        events, counts = delayed(Job.search, nout=2)(shared, _whole(part))
        partitions.append(delayed(Job.place)(shared, events, before))
        before = delayed(_counts_after)(before, counts)
    return dask.bag.from_delayed(partitions) if partitions else dask.bag.from_sequence([], npartitions=1)


def count(
    query: Query,
    paths: Paths,
    blocksize: int | str | None = "64MB",
    *,
    reading: Reading = Reading(),
    errors: Literal["raise", "warn"] = "raise",
    storage_options: Mapping[str, Any] | None = None,
) -> Any:
    """The number of matches, once it is computed."""
    job, parts = _plan(Job(query, reading, errors), "warn", paths, blocksize, storage_options)
    shared = _whole(job)
    return delayed(sum)([delayed(Job.count)(shared, _whole(part)) for part in parts])


def emit(
    query: Query,
    template: str,
    paths: Paths,
    blocksize: int | str | None = "64MB",
    *,
    reading: Reading = Reading(),
    errors: Literal["raise", "warn"] = "raise",
    storage_options: Mapping[str, Any] | None = None,
) -> Any:
    """A Dask bag of what `Query.emit` yields. Aggregates are summed up in each partition, and merged in a last one."""
    job, parts = _plan(Job(query, reading, errors, template), "warn", paths, blocksize, storage_options)
    has_aggregates = query._for_lines(template).has_aggregates()
    shared = _whole(job)
    results = [delayed(Job.lines, nout=2)(shared, _whole(part)) for part in parts]
    partitions = [lines for lines, _ in results]
    if has_aggregates or not parts:
        partitions.append(delayed(Job.merged_lines)(shared, [aggregates for _, aggregates in results]))
    return dask.bag.from_delayed(partitions)


def _fitted(frame: Any, meta: Any) -> Any:
    """With the columns of `meta`, and with its types wherever those lose nothing."""
    if late := [name for name in frame.columns if name not in meta.columns]:
        raise OptionError(f"the column {late[0]!r} appears only after the first rows; name the columns in a template")
    with_missing = {"int64": "Int64", "bool": "boolean"}
    frame = frame.reindex(columns=meta.columns, copy=False)
    for name, wanted in meta.dtypes.items():
        column, own = frame[name], str(frame[name].dtype)
        if own == str(wanted):
            continue
        if column.isna().all():
            frame[name] = column.astype(wanted if frame.empty else with_missing.get(str(wanted), wanted))
        elif with_missing.get(own) == str(wanted):
            frame[name] = column.astype(wanted)
        elif own.lower() == "int64" and wanted == "float64":
            frame[name] = column.astype(wanted if column.dropna().between(-(2**53), 2**53).all() else object)
    return frame


def _fitted_rows(job: Job, part: Part, meta: Any) -> Any:
    return _fitted(job.frame(part)[0], meta)


def dataframe(
    query: Query,
    paths: Paths,
    template: str | None = None,
    blocksize: int | str | None = "64MB",
    *,
    reading: Reading = Reading(),
    errors: Literal["raise", "warn"] = "raise",
    storage_options: Mapping[str, Any] | None = None,
) -> Any:
    """A Dask DataFrame with the rows of `Query.to_pandas`. Its columns and types are judged by the first rows."""
    require_pandas()
    import dask.dataframe

    job, parts = _plan(Job(query, reading, errors, template), "warn", paths, blocksize, storage_options)
    has_aggregates = query._for_table(template).has_aggregates()
    meta = job.sample_frame(parts).iloc[:0]
    shared, shared_meta = _whole(job), _whole(meta)
    # One task fills and fits a frame, or it might be sent to another worker in between.
    if parts and not has_aggregates:
        partitions = [delayed(_fitted_rows)(shared, _whole(part), shared_meta) for part in parts]
    else:
        results = [delayed(Job.frame, nout=2)(shared, _whole(part)) for part in parts]
        # Only in a rule set can some lines have aggregates and others not.
        frames = [frame for frame, _ in results] if query._is_rule_set else []
        frames.append(delayed(Job.merged_frame)(shared, [aggregates for _, aggregates in results]))
        partitions = [delayed(_fitted)(frame, shared_meta) for frame in frames]
    return dask.dataframe.from_delayed(partitions, meta=meta, verify_meta=False)
