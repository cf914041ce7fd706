import gzip
import http.server
import json
import os
import re
import signal
import threading
import time

import fsspec
import pandas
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


@pytest.mark.parametrize("blocksize", [None, 9770])
def test_results_that_are_worked_out_in_each_partition(folder, blocksize):
    assert barq.dask.count(QUERY, folder, blocksize).compute() == len(list(QUERY.scan(folder)))
    for template in ["{n: $n, s: .s}", "{s: .s, n: count(), mean: mean($n), all: list($n)}", "sum($n)", "line()"]:
        lines = barq.dask.emit(QUERY, template, folder, blocksize).compute(scheduler="threads")
        assert lines == list(QUERY.emit(template, folder))
        frame = barq.dask.dataframe(QUERY, folder, template, blocksize).compute().reset_index(drop=True)
        pandas.testing.assert_frame_equal(frame, QUERY.to_pandas(folder, template))


def test_partitions_without_rows_or_values(tmp_path):
    file = tmp_path / "a.jsonl"
    file.write_text('{"a":1,"b":true}\n' * 5 + "[]\n" * 50 + '{"a":2}\n' * 20)
    query = barq.compile("{a: $a, b?: $b}")
    frame = barq.dask.dataframe(query, file, blocksize=40)
    pandas.testing.assert_frame_equal(frame.compute().reset_index(drop=True), query.to_pandas(file))
    assert frame.a.sum().compute() == 45
    assert barq.dask.count(query, []).compute() == 0 and barq.dask.emit(query, "count()", []).compute() == [0]


def test_rows_that_differ_from_the_first(tmp_path):
    file = tmp_path / "a.jsonl"
    file.write_text('{"a":0.5}\n' * 1500 + '{"a":1}\n{}\n' * 500 + '{"a":1,"late":5}\n')
    query = barq.compile("{a?: $a, ...}")
    frame = barq.dask.dataframe(query, file, blocksize=4000).compute().reset_index(drop=True)
    pandas.testing.assert_frame_equal(frame, query.to_pandas(file))
    with pytest.raises(barq.OptionError, match="'late' appears only after"):
        barq.dask.dataframe(barq.compile("."), file, blocksize=4000).compute()


def test_errors_in_a_count(tmp_path):
    file = tmp_path / "a.jsonl"
    file.write_text('{"n":1,"k":0}\n' * 50 + "?\n")
    with pytest.raises(barq.InputError, match="a.jsonl:51:1: "):
        barq.dask.count(QUERY, file, 100).compute()
    with pytest.warns(barq.InputWarning, match="of the block near byte"):
        assert barq.dask.count(QUERY, file, 100, errors="warn").compute() == 50


def test_a_comment_is_no_record_break(tmp_path):
    file = tmp_path / "a.jsonl"
    file.write_text('{"k":0,"n":"//"}\n{"k": 0, // see "n"\n"n": [ // or 1\n{"a": 2}]}\n' * 3)
    for blocksize in range(1, 40, 3):
        assert barq.dask.scan(QUERY, file, blocksize).compute(scheduler="sync") == list(QUERY.scan(file))


class Server(http.server.BaseHTTPRequestHandler):
    """Serves one text in several manners, by the first step of the path."""

    text = (LINES + '{"see": "<a href=\'other.json\'> http://127.0.0.1/more.json"}\n').encode()

    def do_GET(self):
        manner, _, name = self.path[1:].partition("/")
        body = {"": b'<a href="a.jsonl">a</a>', "a.jsonl": self.text}.get(name)
        wanted = re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers["Range"] or "") if manner == "ranges" else None
        self.send_response(404 if body is None else 206 if wanted else 200)
        if body and wanted:
            self.send_header("Content-Range", f"bytes {wanted[1]}-{wanted[2]}/{len(body)}")
            body = body[int(wanted[1]) : int(wanted[2]) + 1]
        if manner != "no-length":
            self.send_header("Content-Length", str(len(body or b"")))
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(body or b"")

    do_HEAD = do_GET

    def log_message(self, *words):
        pass


@pytest.mark.parametrize("manner", ["ranges", "no-ranges", "no-length"])
def test_http(manner):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Server) as server:
        server.handle_error = lambda *request: None  # A client that has seen the headers may hang up.
        threading.Thread(target=server.serve_forever, daemon=True).start()
        folder = f"http://127.0.0.1:{server.server_port}/{manner}/"
        for url in [folder + "a.jsonl", folder, folder + "*.jsonl"]:
            bag = barq.dask.scan(QUERY, url, blocksize=50_000)
            matches = bag.compute(scheduler="threads")
            assert [match["n"] for match in matches] == list(range(0, 3000, 3))
            assert matches[0].file == folder + "a.jsonl" and (bag.npartitions > 1) == (manner == "ranges")
        with pytest.raises(barq.InputError, match="gone.jsonl"):
            barq.dask.count(QUERY, folder + "gone.jsonl").compute()
        server.shutdown()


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
