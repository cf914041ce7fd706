"""The Python package beside the ways that its users had, each measured in a process of its own."""
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections import deque
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import Any

from measure import BUILD, WORKLOADS, judged, table, trial

ROWS = WORKLOADS["write-csv"]
SMALL = '{"time": "2024-05-01T10:00:00Z", "level": "error", "user": {"id": 12, "name": "bo"}, "amount": 250}'


def seconds_in_turns(works: list[Callable[[], int]], runs: int = 5) -> list[float]:
    """Each work gives its number of rows."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(runs):
        for work, own in zip(works, times):
            start = time.perf_counter()
            rows = work()
            own.append(time.perf_counter() - start)
            if rows != ROWS.lines - 1:
                raise SystemExit(f"a table has {rows} rows, not {ROWS.lines - 1}")
    return [statistics.median(own) for own in times]


def rows_query() -> Any:
    import barq

    return barq.compile(ROWS.pattern, partial=True, root=True)


def by_to_pandas() -> int:
    return len(rows_query().to_pandas(ROWS.input))


def by_read_csv() -> int:
    import pandas

    with subprocess.Popen(ROWS.command(), stdout=subprocess.PIPE) as program:
        return len(pandas.read_csv(program.stdout))


def by_program() -> int:
    flags = [flag for flag in ROWS.command("--total") if flag != "--csv"]
    return int(subprocess.check_output(flags))


def microseconds_beside_loads(query: Any, texts: list[str], matches: int) -> list[float]:
    if sum(query.search(text) is not None for text in texts) != matches:
        raise SystemExit(f"{query} does not match {matches} of the texts")
    works = [partial(deque, map(work, texts), 0) for _ in range(9) for work in (query.search, json.loads)]
    times = [timeit.timeit(work, number=1) / len(texts) * 1e6 for work in works]
    return [statistics.median(times[0::2]), statistics.median(times[1::2])]


def small_searches() -> list[list[float]]:
    import barq

    hit, miss = (barq.compile(f'{{level: "{level}", user: {{id: $id}}}}', partial=True) for level in ("error", "info"))
    with open(ROWS.input) as file:
        records = [line for line in islice(file, 20_000) if len(line) < 4096]
    with_type = sum("type" in json.loads(record).get("shape", {}) for record in records)
    return [
        microseconds_beside_loads(hit, [SMALL] * 20_000, 20_000),
        microseconds_beside_loads(miss, [SMALL] * 20_000, 0),
        microseconds_beside_loads(rows_query(), records, with_type),
    ]


def on_cluster() -> list[float]:
    import barq.dask
    from distributed import Client

    query = rows_query()
    with tempfile.TemporaryDirectory() as folder:
        options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": folder}
        with Client(n_workers=2, threads_per_worker=1, **options):
            return seconds_in_turns([
                lambda: int(barq.dask.count(query, ROWS.input).compute()),
                by_program,
                lambda: len(barq.dask.dataframe(query, ROWS.input).compute()),
                by_to_pandas,
            ])


def tables() -> list[float]:
    return seconds_in_turns([by_to_pandas, by_read_csv])


def python() -> str:
    def apart(work: Callable[[], object]) -> Any:
        path = os.pathsep.join([str(BUILD / "python"), os.path.dirname(__file__)])
        code = f"import json, python_api; print(json.dumps(python_api.{work.__name__}()))"
        return trial(["env", f"PYTHONPATH={path}", sys.executable, "-B", "-c", code])

    def row(what: str, figures: list[float], unit: str, at_most: float) -> list[object]:
        own, other = figures
        return [what, f"{own:.3g} {unit}", f"{other:.3g} {unit}", judged(own / other, at_most), at_most]

    times = json.loads(apart(tables).answer)
    memory = [apart(by_to_pandas).megabytes, apart(by_read_csv).megabytes]
    hit, miss, records = json.loads(apart(small_searches).answer)
    cluster = json.loads(apart(on_cluster).answer)
    rows = [
        row("`to_pandas`, over `--csv` into `read_csv`", times, "s", 1),
        row("the same, peak memory", memory, "MB", 1),
        row(f"`search` of {len(SMALL)} characters with a match, over `json.loads`", hit, "µs", 1.5),
        row("the same without a match", miss, "µs", 1.5),
        row("the same on records of `big.jsonl` under 4 kB", records, "µs", 1.5),
        row("`barq.dask.count`, over the program", cluster[:2], "s", 3),
        row("`barq.dask.dataframe`, over `to_pandas`", cluster[2:], "s", 2),
    ]
    return table("what | own | other | ratio | target", rows)
