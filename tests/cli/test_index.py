import json
import resource
import shutil

import pytest


@pytest.fixture(params=[[], ["--compact"]], ids=["full", "compact"])
def index(barq, request):
    shutil.copytree(barq.root / "samples", barq.folder / "s")
    barq.out("index", *request.param, "-o", "s.barq", "s")
    return "s.barq"


@pytest.mark.parametrize(
    "words",
    [
        ["_"],
        ["--json", "-p", "{user: {id: $i}}"],
        ["-c", ">50"],
        ["-l", "/Bar/"],
        ["-v", "{level: _, ...}"],
        ["-m1", "number"],
        ["--csv", "<title>$t</title>"],
        ["--like", "s/one-user.json", "--diff"],
        ["-f", "s/alerts.rules"],
        ["-g", "*.xml", "_"],
    ],
)
def test_it_prints_what_a_scan_prints(barq, index, words):
    assert barq.out(*words, index) == barq.out(*words, "s") != ""


def test_changed_and_missing_sources(barq, index):
    barq.write("s/new.json", '"fresh"')
    (barq.folder / "s/events.jsonl").unlink()
    run = barq('"fresh"', index)
    assert run.returncode == 1 and "out of date: s/new.json is new and 1 more" in run.err
    barq.out("index", "--update", index)
    scanned = barq.out("_", "s")
    shutil.rmtree(barq.folder / "s")
    assert barq.out("_", index) == scanned
    assert "none of its sources" in barq.error("index", "--update", index)


def test_options_that_are_fixed(barq, index):
    assert "--keep-space is fixed" in barq.error("--keep-space", "_", index)
    barq.out("index", "--keep-space", "-o", index, "s")
    assert "--keep-space is fixed" in barq.error("_", index)
    assert barq.out("--keep-space", "string", index) == barq.out("--keep-space", "string", "s")


def test_nothing_good_is_overwritten(barq, index):
    before = {file: file.read_bytes() for file in barq.folder.rglob("*") if file.is_file()}
    assert "not an index" in barq.error("index", "-o", "s/events.jsonl", "s")
    assert "No such file" in barq.error("index", "-o", index, "typo")
    assert "cannot write" in barq.error("index", "-o", index, "s", limits={resource.RLIMIT_FSIZE: 1000})
    with barq.start("index", "-o", index, "-") as writer:
        # More than a pipe holds, so the writer is at work when this returns.
        writer.stdin.write(b"[1]\n" * 1_000_000)
        assert "another process" in barq.error("index", "--update", index)
        writer.kill()
    assert {file: file.read_bytes() for file in barq.folder.rglob("*") if file.is_file()} == before
    assert barq.out("index", "--verify", index) == "s.barq: ok\n"


@pytest.mark.parametrize("call, cause", [("flock", "cannot lock it: No locks"), ("close", "cannot write: Disk quota")])
def test_a_failed_lock_or_close_leaves_the_old_index(barq, index, call, cause):
    before = (barq.folder / index).read_bytes()
    barq.write("s/new.json", "1")
    assert cause in barq.error("index", "--update", index, env=barq.failing(call))
    assert (barq.folder / index).read_bytes() == before
    assert sorted(file.name for file in barq.folder.iterdir()) == ["s", index]


def test_newer_and_piped_indexes(barq, index):
    data = (barq.folder / index).read_bytes()
    assert "newer barq" in barq.error("_", barq.write("new.barq", data[:8] + b"\3" + data[9:]))
    assert "this is an index" in barq.error("_", input=data)
    assert barq.out("_", barq.write("other-name", data)) == barq.out("_", index)


@pytest.mark.parametrize("kind", ["full", "compact"])
@pytest.mark.parametrize(
    "words",
    [
        ["--json", "$x"],
        ["--total", "-p", "{_: $x, _: [$x]}"],
        ["--total", "<a b={>0}>...</a>"],
        ["--total", "/more/"],
        ["--total", "<a ...>... <p:c/></a>"],
        ["-k1", "[1, 2, {a: 1}]"],
    ],
)
def test_version_1_still_opens(barq, kind, words):
    shutil.copytree(barq.root / "tests/fixtures", barq.folder, dirs_exist_ok=True)
    indexed, scanned = barq(*words, f"v1-{kind}.barq"), barq(*words, "sources")
    assert (indexed.out, indexed.err) == (scanned.out, scanned.err) and indexed.out not in ("", "0\n")
    assert f"kind:            {kind}" in barq.out("index", "--info", f"v1-{kind}.barq")


def test_version_1_keeps_its_rules_until_it_is_updated(barq):
    index = barq.write("a.barq", (barq.root / "tests/fixtures/v1-faults.barq").read_bytes())
    run = barq("-n", "{a: _} | <a>...</a>", index)
    found = [line.split(":", 1)[1] for line in run.out.splitlines()]
    assert found == ['2:{"a":5}', '1:{"a":1}', '1:{"a":2}', '4:{"a":4}']
    places = [line.split(": ")[0] for line in run.err.splitlines()]
    assert places == ["old/banner.json:1:1", "old/bare.xml:1:6", "old/records.jsonl:2:8", "old/records.jsonl:3:1"]
    assert barq.out("index", "--verify", index) == "a.barq: ok\n"
    # This index looks for its sources in the working folder.
    shutil.copytree(barq.root / "tests/fixtures/old", barq.folder / "old")
    assert " and 2 more differ" in barq("_", index).err
    assert barq("index", "--update", index).returncode == 0
    assert "format version:  2" in barq.out("index", "--info", index)
    assert barq("-n", "_", index).out == barq("-n", "_", "old").out


@pytest.mark.parametrize("kind", ["full", "compact"])
@pytest.mark.parametrize("words", [["--json", "_"], ["--total", "{a: _, ...}"], ["--total", "/é/ | 16"]])
def test_version_2_still_opens(barq, kind, words):
    shutil.copytree(barq.root / "tests/fixtures", barq.folder, dirs_exist_ok=True)
    indexed = barq(*words, f"v2-{kind}.barq")
    scanned = barq("--all", "--recover", "--unpack=ab", *words, "v2-sources")
    assert (indexed.out, indexed.err) == (scanned.out, scanned.err) and indexed.out not in ("", "0\n")


def test_repeats(barq):
    barq.write("d/a.json", '[{"x":1,"y":[2]},\n{"y":[2.0],"x":1},{"x":1,"y":[3]}]')
    barq.write("d/b.jsonl", '{"x":1,"y":[2]}\n[3]\n')
    barq.out("index", "-o", "d.barq", "d")
    for source in ["d", "d.barq"]:
        found = [json.loads(line) for line in barq.out("repeats", "--json", "--min-size", "2", source).splitlines()]
        assert [(repeat["count"], repeat["size"]) for repeat in found] == [(3, 6), (3, 2), (2, 2)]
        assert [(place["file"], place["line"], place["path"]) for place in found[0]["places"]] == [
            ("d/a.json", 1, "/0"),
            ("d/a.json", 2, "/1"),
            ("d/b.jsonl", 1, ""),
        ]
    assert barq("repeats", "--min-size", "7", "d").returncode == 1
