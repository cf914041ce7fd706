import doctest
import os
import pickle
import signal
import subprocess
import sys
import threading
from decimal import Decimal
from pathlib import Path

import pytest

import barq

ROOT = Path(__file__).parents[2]


def test_matches_are_python_objects():
    big = 10**5000
    [match] = barq.compile("{a: $x, b: $y}").finditer(
        b'0\n[{"a":1' + b"0" * 5000 + b',"b":["\\ud800",1e400,0.5,null]}]'
    )
    assert (match.file, match.record, match.line, match.path, match.distance) == ("-", 2, 2, "/0", 0)
    assert match.value == {"a": big, "b": ["\ud800", Decimal("1e400"), 0.5, None]} and match["x"] == big
    assert pickle.loads(pickle.dumps(match)) == match
    element = barq.compile("<a>$t</a>").search('<?xml version="1.0" encoding="latin1"?><a>é</a>')
    assert (element.value, element.bindings) == ("<a>é</a>", [{"t": "é"}])


def test_options():
    assert barq.compile("{a: 1}").search('{"a":1,"b":2}') is None
    assert barq.compile("{a: 1}", partial=True).count(bytearray(b'{"a":1,"b":2}')) == 1
    assert barq.compile("[1]", k=5, costs={"relabel": 2}).search("[2]").distance == 2
    assert [match.text for match in barq.compile("[1, 2]", top=2).finditer("[] [1] [1,2]")] == ["[1,2]", "[1]"]
    assert barq.compile('" "').count("<a> </a>", reading=barq.Reading(keep_space=True)) == 1
    rules = pickle.loads(pickle.dumps(barq.compile_rules({"#one": "1", "list": "[\n$x]"})))
    assert [match.rule for match in rules.finditer("[1]")] == ["list", "#one"] and rules.variables == ["x"]


def test_large_data_goes_in_chunks():
    data = '{"a":"é"}\n' * 1_000_000
    assert barq.compile("{a: _}").count(data) == 1_000_000
    assert barq.compile("{b: _}").search(data + '{"b":1}').line == 1_000_001


def test_errors():
    with pytest.raises(barq.PatternError) as caught:
        barq.compile("{a 1}")
    assert pickle.loads(pickle.dumps(caught.value)).column == 4
    for options in [{"k": -1}, {"costs": {"insert": 0}}, {"engine": "nope"}]:
        with pytest.raises(barq.OptionError):
            barq.compile("_", **options)
    matches = barq.compile("[_]").finditer("[1]\n[\n[3]\n")
    assert next(matches).value == [1]
    with pytest.raises(barq.InputError, match="-:2:2: "):
        next(matches)
    errors = []
    assert barq.compile("[_]").count("[1]\n[\n[3]\n", on_error=errors.append) == 2 and errors[0].line == 2


def test_scan_and_index(tmp_path):
    file = tmp_path / "in" / os.fsdecode(b"\xff.json")
    file.parent.mkdir()
    file.write_text("[1]")
    query = barq.compile("number")
    index = pickle.loads(pickle.dumps(barq.Index.build(tmp_path / "a.barq", file.parent, compact=True)))
    assert list(query.scan(index)) == list(query.scan([file.parent])) and next(query.scan(file)).file == str(file)
    file.write_text("[1, 2]")
    with pytest.warns(barq.InputWarning, match="out of date"):
        list(query.scan(index))
    index.update()
    index.verify()
    assert index.info().nodes == 3 and len(list(query.scan(tmp_path / "a.barq"))) == 2
    with pytest.raises(barq.IndexFileError):
        barq.Index(file)


def test_scan_is_lazy_and_lets_other_threads_run():
    read, write = os.pipe()
    matches = barq.compile("[_]").scan(f"/dev/fd/{read}")
    threading.Timer(0.05, os.write, [write, b"[1]\n"]).start()
    assert next(matches).value == [1]
    os.close(write)
    assert list(matches) == []


@pytest.mark.parametrize("call", ["list(barq.compile('_').scan('-'))", "barq.Index.build('a.barq', '-')"])
def test_ctrl_c(call, tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", f"import barq; {call}"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        cwd=tmp_path,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        # More than a pipe holds, so the call is at work when this returns.
        process.stdin.write(b" " * 3_000_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in process.stderr.read()


@pytest.mark.parametrize("call", ["query.count(data)", "list(query.scan('a.jsonl'))", "query.columns('a.jsonl')"])
def test_exit_while_a_daemon_thread_searches(call, tmp_path):
    (tmp_path / "a.jsonl").write_text('{"a":[1]}\n' * 300_000)
    script = f"""
import barq, threading
query, data, started = barq.compile("{{a: $a}}"), open("a.jsonl", "rb").read(), threading.Event()
def work():
    while True:
        started.set()
        {call}
for _ in range(3):
    threading.Thread(target=work, daemon=True).start()
started.wait()
"""
    for _ in range(10):
        run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, timeout=60)
        assert (run.returncode, run.stderr) == (0, b"")


def test_an_index_that_is_copied_over(tmp_path):
    (tmp_path / "a.jsonl").write_text("".join(f"[{n}]\n" for n in range(1_500_000)))
    index = barq.Index.build(tmp_path / "a.barq", tmp_path / "a.jsonl")
    matches = barq.compile("[_]").scan(index, reading=barq.Reading(threads=1))
    assert next(matches).value == [0]
    (tmp_path / "a.barq").write_bytes(b"shorter")
    for call in [lambda: list(matches), lambda: barq.compile("7").scan(index), index.verify]:
        with pytest.raises(barq.Error, match="written over"):
            call()


def test_samples_and_docs(tmp_path, monkeypatch):
    os.symlink(ROOT / "samples", tmp_path / "samples")
    monkeypatch.chdir(tmp_path)

    def run(name, *words):
        return subprocess.check_output([sys.executable, f"samples/embed/python/{name}", *words], text=True)

    assert run("alerts.py", "samples/alerts.rules", "samples/events.jsonl").splitlines() == [
        "line 2: large-failure []",
        "line 3: self-transfer [{'account': {'iban': 'DE89'}}]",
        "line 4: repeated-item [{'sku': 'A1'}]",
    ]
    assert run("cluster.py", "samples/events.jsonl") == "[['ada', 1], ['bo', 1]]\n"
    for page in ["python.md", "dask.md"]:
        text = (ROOT / "docs" / page).read_text().replace("```", "\n")
        result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))
        assert result.failed == 0 and result.attempted > 0
    assert doctest.testmod(barq).failed == 0
