import csv
import io
import json
import os
import random
import select
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest


@pytest.fixture
def folder(barq):
    for name in ["d/b.JSON", "d/a/z.jsonl", "d/a.json", "d/.hidden.json", "d/.git/x.json", "d/notes.txt"]:
        barq.write(name, '{"n":1}\n{"n":1}\n')
    barq.write("d/c.svg", "<svg><n>1</n></svg>")
    barq.write("d/none.json", "{}")


def test_folders_are_walked_in_byte_order(barq, folder):
    assert barq.out("-l", "1", "d").split() == ["d/a.json", "d/a/z.jsonl", "d/b.JSON", "d/c.svg"]
    assert barq.out("-l", "1", "d/notes.txt", "d/.hidden.json").split() == ["d/notes.txt", "d/.hidden.json"]
    with barq.start("--total", "1", stdin=subprocess.DEVNULL) as process:
        assert process.stdout.read() == b"7\n"


@pytest.mark.parametrize(
    "globs, files",
    [
        (["*.txt"], "notes.txt"),
        (["!a"], "a.json b.JSON c.svg"),
        (["*.{svg,jsonl}"], "a/z.jsonl c.svg"),
        (["a/**"], "a/z.jsonl"),
        (["[!a]*.*", "!*.txt"], "a/z.jsonl b.JSON c.svg"),
        ([".hid*"], ".hidden.json"),
        ([".hid*", "*.json"], ".hidden.json a.json"),
        (["d/a.json"], ""),
        (["!d/**"], "a.json a/z.jsonl b.JSON c.svg"),
        (["**/.git/*"], ".git/x.json"),
        (["{.git,a}/*"], ".git/x.json a/z.jsonl"),
        (["*/x.json"], ""),
        (["a[.-9]z.jsonl", "a?z.jsonl", "a[/]z.jsonl"], ""),
        (["[]a].json", "[b-].JSON"], "a.json b.JSON"),
    ],
)
def test_globs(barq, folder, globs, files):
    run = barq("-l", *(f"-g{glob}" for glob in globs), "1", "d")
    assert run.out.split() == [f"d/{name}" for name in files.split()]
    assert run.err == "" if files else "no file was read" in run.err


def test_globs_count_characters_and_stray_bytes(barq):
    for name in ["é.json", "ab.json", "\udcff.json"]:
        barq.write(f"d/{name}", "1")
    assert barq.out("-l", "-g?.json", "1", "d").split() == ["d/é.json", "d/\udcff.json"]
    assert barq.out("-l", "-g[!é].json", "-g[à-ê]x", "1", "d") == barq.out("-l", "-g\udcff*", "1", "d") != ""


def test_prefixes_counts_and_limits(barq, folder):
    assert barq.out("{n: 1}", "d/a.json") == '{"n":1}\n' * 2
    assert barq.out("-n", "1", "d/a.json") == "d/a.json:1:1\nd/a.json:2:1\n"
    assert barq.out("-m1", "1", "d/a.json", "-", input="\n1") == "d/a.json:1:1\n-:2:1\n"
    assert barq.out("-Im", "1", "1", "d") == '1\n1\n1\n"1"\n'
    assert barq.out("-c", "1", "d/a.json", "d/none.json") == "d/a.json:2\n"
    assert barq.out("-c", "1", "d/a.json") == "2\n"
    assert barq.out("-c", "--top", "3", "1", "d") == "d/a.json:2\nd/a/z.jsonl:1\n"
    assert barq.out("--total", "2", "d") == barq.out("--total", "-m0", "1", "d") == "0\n"
    assert "7 matches\n5 files searched" in barq("--stats", "1", "d").err


def test_exit_status(barq, folder):
    assert [barq("-q", pattern, "d").returncode for pattern in ["1", "2", "("]] == [0, 1, 2]
    assert barq.out("-q", "1", "d") == ""
    barq.write("d/bad.json", '{\n  "n": ?\n}')
    run = barq("--total", "1", "missing", "d")
    assert (run.returncode, run.out) == (2, "7\n")
    assert run.err.startswith("missing: No such file or directory\nd/bad.json:2:8: expected a value")


@pytest.mark.parametrize(
    "words, message",
    [
        ("", "a pattern is needed"),
        ("--nope _", "unknown flag"),
        ("-1", "write -e"),
        ("-cs .", "unknown flag -cs; count(), sum() and list() in --emit"),
        ("--indent=4 .", "unknown flag --indent=4; --pretty"),
        ("_ -k", "needs a value"),
        ("-k -1 _", "whole number"),
        ("-k 1.5 _", "whole number"),
        ("--top 0 _", "from 1 up"),
        ("--root=1 _", "no value"),
        ("--cost insert=0 _", "bad cost"),
        ("--cost delete=99999999999999999999 _", "bad cost"),
        ("--cost x=1 _", "bad cost"),
        ("--format yaml _", "auto|json"),
        ("--engine x _", "unknown engine"),
        ("--engine forward /a/", "rigid part"),
        ("--engine forward -k1 [1]", "exactly"),
        ("--engine edit-dp -k1 [$x,$x]", "repeated"),
        ("--ns x _", "PREFIX=URI"),
        ("--engine level-order [1]", "tree top"),
        ("--json --csv $x", "does not go with"),
        ("--csv _", "has none"),
        ("--print $y $x", "$y"),
        ("-g [ _", "bad glob"),
        ("--encoding nope _", "unknown encoding"),
        ("--compact _", "not a flag"),
        ("--top 1 -m 1 _", "--top"),
        ("--dtd nope _", "nope: No such"),
        ("--like nope", "nope: No such"),
    ],
)
def test_bad_usage(barq, words, message):
    assert message in barq.error(*words.split(), input="1")


def test_a_huge_distance_is_no_bound(barq):
    costs = "insert=1000000,delete=1000000,relabel=1000000"
    assert barq.out("--root", "-k", "9" * 30, "--cost", costs, "[1]", input="[2,[3]]") == "d=3000000:[2,[3]]\n"


def test_json_fields(barq):
    assert barq.out("--json", "{s: $s}", input='1\n{"i":\n[{"s":1.50}]}') == (
        '{"file":"-","record":2,"line":3,"path":"/i/0","distance":0,"node":{"s":1.50},"bindings":[{"s":1.50}]}\n'
    )
    assert barq.matches("1", barq.write(os.fsdecode(b'\xff"\n.json'), "1"))[0]["file"] == '\udcff"\n.json'


def test_markup_parses_on_its_own(barq):
    document = '<r xmlns="urn:d" xmlns:p="urn:p"><a p:x="1&#10;&lt;">one <p:b/> two\nlines<c xmlns=""/></a></r>'
    line = barq.out("-p", "<a/>", input=document)
    assert line == ('<a xmlns="urn:d" xmlns:p="urn:p" p:x="1&#10;&lt;">one <p:b/> two&#10;lines<c xmlns=""/></a>\n')
    assert [element.tag for element in ElementTree.fromstring(line).iter()] == ["{urn:d}a", "{urn:p}b", "c"]


def test_print_and_csv(barq):
    data = '[{"n":"a,\\"b\\"\\n","p":-2},{"n":"=1+1","p":"-3"},{"n":"@x","p":[1,2]},{"n":"-1+1","p":" +1"}]'
    pattern = "[..., {n: $n, p: $p}, ...]"
    assert barq.out("--print", "${n}s $$$p", pattern, input=data).splitlines()[:2] == ['a,"b"\\ns $-2', "=1+1s $-3"]
    assert list(csv.reader(io.StringIO(barq.out("--csv", pattern, input=data)))) == [
        ["n", "p"],
        ['a,"b"\n', "-2"],
        ["'=1+1", "-3"],
        ["'@x", "[1,2]"],
        ["'-1+1", "' +1"],
    ]
    assert barq.out("--csv", "[$x]", input='[""]') == 'x\n""\n'


def test_csv_marks_no_negative_number_and_repeats_no_column(barq):
    cells = ["-1e3", "-.5", "-2.E-7", "-", "-1e", "-e1", "-Infinity"]
    assert barq.out("--csv", "$x & string", input=json.dumps(cells)).split() == [
        "x",
        *cells[:4],
        *(f"'{cell}" for cell in cells[4:]),
    ]
    pattern = "[$file, $line, $rule]"
    assert barq.out("--csv", pattern, input="[7,8,9]") == "file,line,rule\n7,8,9\n"
    assert barq.out("--csv", "-n", "-e", pattern, "-e", "0", input="[7,8,9]") == (
        "file,line,rule,$file,$line,$rule\n-,1,1,7,8,9\n"
    )


def test_colour_and_hint_on_a_terminal_only(barq):
    name = barq.write("a.json", '{"a":1,"b":2}')
    assert "\x1b[" in barq.on_terminal("{...}", name) and "\x1b[" in barq.out("--color=always", "{...}", name)
    assert barq.on_terminal("1", name, env={"NO_COLOR": "1"}) == barq.on_terminal("--color=never", "1", name) == "1\n"
    assert "-p" in barq.on_terminal("{a: 1}", name)
    assert barq.on_terminal("-q", "{a: 1}", name) == barq.out("{a: 1}", name) == ""


@pytest.mark.parametrize("flags", [[], ["--json"], ["--csv"], ["--print", "$x"], ["--select"], ["-k1", "--diff"]])
def test_control_characters_never_reach_a_terminal(barq, flags):
    barq.write("d/\x1b.json", '{"\\u001b":"\\u001b[2J\u009b\x7f"}\n{"a":1,"\\u001b":/*\x1b*/2}\n?\x1b')
    barq.write("d/x.xml", "<a>\u009b</a>")
    shown = barq.on_terminal("--color=never", *flags, "-p", "{a: $x} | {_: $x} | <a>$x</a>", "d")
    assert "2J" in shown and not set(shown) & set("\x1b\x9b\x7f")


@pytest.mark.parametrize("words, end", [(["--total", "1"], "0\n"), (["repeats"], ""), (["shape"], "")])
def test_progress_on_a_terminal(barq, words, end):
    shown = barq.sent_to_terminal(*words, "-", until=b"MB read")
    assert shown.endswith("\r\x1b[K" + end) and "%" not in shown


@pytest.mark.parametrize("words", [["--full", "."], ["-r", "."], ["--pretty", "."], ["2 => 3"]])
def test_progress_never_erases_output(barq, words):
    name = barq.write("a.json", json.dumps([2] + ["text" * 100] * 8000) + "\n")
    shown = barq.on_terminal("--color=never", *words, name, stall=1.1)
    assert shown.count("MB read") == 0 and len(shown) == len(barq.out(*words, name))


def test_a_message_starts_a_line_of_its_own_on_a_terminal(barq):
    shown = barq.on_terminal("--color=never", "1 => 2", barq.write("a.json", "1"), "missing.json")
    assert shown.startswith("2\nmissing.json: ")


@pytest.mark.parametrize("record", [b'{"a":1}\n', b"<r><a>1</a></r>\n", b'{\n "a": 1\n}\n'])
def test_matches_appear_as_records_arrive(barq, record):
    with barq.start("-m", "3", "1") as process:
        for _ in range(3):
            process.stdin.write(record)
            process.stdin.flush()
            assert select.select([process.stdout], [], [], 60)[0]
            assert b"1" in os.read(process.stdout.fileno(), 100)
        assert process.wait(60) == 0


def test_a_closed_pipe_is_quiet_and_a_full_disk_is_not(barq):
    name = barq.write("a.jsonl", "[1]\n" * 300_000)
    with barq.start("_", name) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
    with open("/dev/full", "wb") as full:
        assert "No space left" in barq.error("--total", "_", name, stdout=full)


def test_a_failed_close_is_an_error(barq):
    assert "standard output: Disk quota" in barq.error("1", input="1", env=barq.failing("close"))
    assert "bad: Disk quota" in barq.error("1", "--rejects", "bad", input="1", env=barq.failing("close"))


@pytest.mark.parametrize("closing", [">&-", "2>&-", "<&- >&- 2>&-"])
def test_a_closed_stream_does_not_lead_into_the_rejects(barq, closing):
    barq.write("a.jsonl", "[1]\n[?\n[1]\n")
    run = subprocess.run(f"'{barq.path}' 1 a.jsonl --rejects bad {closing}", shell=True, cwd=barq.folder)
    assert run.returncode == 2 and (barq.folder / "bad").read_text() in ("", "[?\n")


def test_the_output_file_is_not_searched(barq):
    barq.write("a.jsonl", "[1]\n" * 100_000)
    with open(barq.folder / "z.jsonl", "wb") as output:
        barq.out("-I", "[1]", ".", stdout=output)
    assert (barq.folder / "z.jsonl").stat().st_size == 400_000


@pytest.mark.parametrize("words", [["-I", "[1]"], ["tree"]])
def test_the_output_file_is_not_read_by_any_name(barq, words):
    barq.write("d/a.jsonl", "[1]\n" * 30_000)
    os.symlink("../out", barq.folder / "d/z.jsonl")
    with open(barq.folder / "out", "wb") as output:
        run = barq(*words, "d", "out", "d/z.jsonl", stdout=output)
    assert (barq.folder / "out").read_text() == barq.out(*words, "d/a.jsonl")
    assert (run.returncode, run.err.count("also the output")) == (2, 2)
    assert "must not name an input" in barq.error("1", "new.jsonl", "--rejects", "./new.jsonl")


@pytest.mark.parametrize("form", ["jsonl", "json", "xml"])
@pytest.mark.parametrize("kernels", ["avx2", "avx512"], indirect=True)
def test_damaged_files_read_the_same_with_and_without_masks(barq, form, kernels):
    record, start, end = {
        "jsonl": ('{"a":{"k":[1.5,true,"x\\\\\\""]},"b":%d}\n', "", ""),
        "json": ('{"a": {"k": [1.5, true, "x\\u00e9"]}, "b": %d},\n', '{"rows": [', "0]}"),
        "xml": ('<a k="1" l="x y"><b>%d</b><c xmlns="u"><d e="f"/></c><!-- <g h="> --></a>\n', "<r>", "</r>"),
    }[form]
    chance = random.Random(1)
    for number in range(150):
        is_streamed = number % 50 == 0
        text = start + "".join(record % (n % 9) for n in range(30_000 if is_streamed else 40)) + end
        at = len(text) - 1 - chance.randrange(1500)
        fault = chance.choice([*"<>/\"'=&:,{}[]\\ \n\t0ex", "", ' k="2"', "/**/", "<![CDATA[<]]>"])
        barq.write(f"d/{number}.{form}", text[:at] + fault + text[at + chance.randrange(2):])
    for query in [["-p", "{b: 7} | <a><b>7</b></a>"], ["--root", "-p", "{a: {m?: _}, b: 7}"], ['"absent"']]:
        runs = [barq("--json", *query, "d", env=env) for env in ({"BARQ_SIMD": "sse2"}, kernels)]
        assert len({(run.out, run.err) for run in runs}) == 1 and 20 < runs[0].err.count("\n")


@pytest.mark.parametrize("threads, kernels", [("2", "sse2"), ("3", "avx2"), ("8", "avx512")], indirect=["kernels"])
def test_same_output_for_any_threads_and_instructions(barq, threads, kernels):
    rows = [{"id": n, "s": 'x\\"/é' * (n % 30), "k": [n % 7, n % 5]} for n in range(20_000)]
    barq.write("d/a.jsonl", "".join(json.dumps(row) + "\n" for row in rows))
    barq.write("d/b.json", json.dumps({"rows": rows}, indent=1))
    barq.write("d/c.xml", "<r>" + "".join(f'<k i="{row["id"]}>">{row["k"][0]}</k>\n' for row in rows * 4) + "</r>")
    words = ["--json", "-e", "{k: [$x, $x], ...}", "-e", "<k i=_>3</k>", "d"]
    outputs = {barq.out("-j", "1", *words, env={"BARQ_SIMD": "portable"}), barq.out("-j", threads, *words, env=kernels)}
    expected = sum(2 * (row["k"][0] == row["k"][1]) + 4 * (row["k"][0] == 3) for row in rows)
    assert [output.count("\n") for output in outputs] == [expected]


def test_a_file_in_the_place_of_the_query(barq):
    assert "a query must come before it" in barq.error(barq.write("d/a.json", "1"))


def test_man_page_has_the_language(barq):
    page = barq.out("--generate", "man").replace("\\fB", "").replace("\\fR", "").replace("\\&", "")
    assert ".SH\nThe pattern language\n" in page and "](" not in page and "```" not in page
    assert ".TP\nP | Q, P & Q, !P, (P)\neither, both, not; ! binds tightest and | loosest\n" in page
    assert ".TP\nlist(T)\ngives:\nan array of the values\n.br\nover nothing:\n[]\n" in page
    assert ".IP \\(bu 2\nEdits under !, with \\-k, or on an index are errors.\n" in page


def test_manuals_name_every_flag(barq):
    flags = {
        word
        for command in [[], ["index"], ["repeats"]]
        for line in barq.out(*command, "--help").splitlines()
        for word in line.split()[:2]
        if word.startswith("--")
    }
    assert len(flags) > 40
    texts = [
        barq.out("--generate", kind).replace("\\-", "-").replace("-l ", "--") for kind in ["man", "bash", "zsh", "fish"]
    ]
    texts.append("".join(page.read_text() for page in (barq.root / "docs").glob("*.md")))
    assert [flag for flag in flags for text in texts if flag not in text] == []


@pytest.mark.parametrize(
    "words, offered",
    [
        ("--format js", "json jsonl json5"),
        ("--co", "--cost --count --color"),
        ("index --co", "--compact"),
        ("shape a.json --j", "--json"),
        ("tree --j", ""),
        ("sh", "shape"),
    ],
)
def test_completions_offer_the_flags_of_the_command(barq, words, offered):
    script = f"COMP_WORDS=(barq {words}); COMP_CWORD={len(words.split())}; _barq; echo ${{COMPREPLY[@]}}"
    assert subprocess.check_output(["bash", "-c", barq.out("--generate", "bash") + script], text=True) == offered + "\n"


@pytest.mark.parametrize("key", ["2fa", "404", "1-a_b", "007", "1e3"])
def test_a_bare_key_may_start_with_a_digit(barq, key):
    assert barq.out("--total", "{%s: _, !0: _}" % key, input='{"%s":1} {"7":1} {"1000":1}' % key) == "1\n"
