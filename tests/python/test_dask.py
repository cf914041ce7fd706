import gzip
import json
import os
import signal
import time

import fsspec
import pytest
from distributed import Client, LocalCluster

import barq
import barq.dask

QUERY = barq.compile("{n: $n, k: 0, ...}")
LINES = "".join(
    json.dumps({"n": n, "k": n % 3, "s": "é" * (n % 40)}, indent=1 if n % 50 == 0 else None) + "\n\r\n"[: 1 + n % 2 * 2]
    for n in range(3000)
)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "d/.hidden").mkdir(parents=True)
    for name, data in {
        "a.jsonl": LINES.encode(),
        "b.jsonl.gz": gzip.compress(LINES.encode()),
        "c.jsonl": LINES.encode("utf-16"),
        "e.json": f"[{{\"n\":1,\"k\":0}}{' ' * 9000}]".encode(),
        "f.txt": b"?",
        ".hidden/g.json": b"?",
    }.items():
        (tmp_path / "d" / name).write_bytes(data)
    return tmp_path / "d"


@pytest.mark.parametrize("blocksize", [None, 977, "20kB"])
def test_same_matches_and_places_as_a_local_run(folder, blocksize):
    bag = barq.dask.scan(QUERY, folder, blocksize=blocksize)
    assert bag.compute(scheduler="threads") == list(QUERY.scan(folder))
    assert (bag.npartitions == 4) == (blocksize is None)


def test_blocks_smaller_than_a_record_and_errors(tmp_path):
    file = tmp_path / "a.jsonl"
    file.write_text('{"n":1,"k":0}\n{"n":\n{"n":3,"k":0}\n?\n{"n":5,"k":0}')
    errors = []
    expected = list(QUERY.scan(file, on_error=errors.append))
    results = barq.dask.scan(QUERY, file, blocksize=3, errors="keep").compute(scheduler="sync")
    assert [result for result in results if isinstance(result, barq.Match)] == expected
    assert [str(result) for result in results if isinstance(result, barq.InputError)] == [
        str(error) for error in errors
    ]
    for source in [file, tmp_path / "missing.json"]:
        with pytest.raises(barq.InputError):
            barq.dask.scan(QUERY, source).compute(scheduler="sync")


def test_other_file_systems():
    fsspec.filesystem("memory").pipe("/data/a.jsonl", LINES.encode())
    matches = barq.dask.scan(QUERY, "memory://data/*.jsonl", blocksize=10_000).compute(scheduler="sync")
    assert [match["n"] for match in matches] == list(range(0, 3000, 3))


def test_a_worker_is_killed_in_mid_run(folder, tmp_path):
    marker = tmp_path / "killed"

    def die_once(matches):
        time.sleep(0.01)
        if any(match["n"] == 1500 for match in matches):
            try:
                marker.touch(exist_ok=False)
            except FileExistsError:
                return matches
            os.kill(os.getpid(), signal.SIGKILL)
        return matches

    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path,
    ) as cluster:
        with Client(cluster) as client:
            before = set(client.run(os.getpid).values())
            results = barq.dask.scan(QUERY, folder, blocksize=10_000).map_partitions(die_once).compute()
            assert len(before) == 2 and marker.exists() and set(client.run(os.getpid).values()) != before
    assert results == list(QUERY.scan(folder))
