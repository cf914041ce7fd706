"""Edits, as a user meets them. tests/unit/editing_test.cpp has the random ones."""
import bz2
import gzip
import json
import lzma
import os
import resource
import subprocess

import pytest

NOTED = '{\r\n\t"a": 1, // one\r\n\t"b": [],\r\n\t"c": 3 // three\r\n}\r\n'


@pytest.mark.parametrize(
    "words, before, after",
    [
        (["--delete", ".c"], NOTED, NOTED.replace("[],", "[]").replace('"c": 3 ', "")),
        (["--delete", ".b"], NOTED, NOTED.replace('\t"b": [],\r\n', "")),
        (["-p", "{a: 1, +d: 4}"], NOTED, NOTED.replace("3 // three", '3, // three\r\n\t"d": 4')),
        (
            ["--at", ".b", "[+{k: 1}]"],
            NOTED,
            NOTED.replace("[]", '[\r\n\t\t{\r\n\t\t\t"k": 1\r\n\t\t}\r\n\t]'),
        ),
        (["--delete", "1"], "[ 1, 2, 1 ] [1,] [1, 2,] [ 1\n, 2\n, 1\n]", "[ 2 ] [] [2,] [ 2\n]"),
        (["[..., 1, +2, ...]"], "[\n  1,\n  3\n]", "[\n  1,\n  2,\n  3\n]"),
        (["[..., 1, +2, -(3)]"], "[\n  1,\n  3\n]", "[\n  1,\n  2\n]"),
        (["[+0, ..., +[1, 2]]"], '{"a": [5]}', '{"a": [0, 5, [1, 2]]}'),
        (["{+a: 0, ...}"], '{"a":1,"a":2} { }', '{"a":0,"a":0} { "a":0 }'),
        (["-p", "{v: [$k], +$k: true}"], '{"v":["x","y","x"]}', '{"v":["x","y","x"],"x":true,"y":true}'),
        (["-p", "{v: [$x] => {all: [$x...]}}"], '{"v":[1e0,2]}', '{"v":{"all":[1e0,2]}}'),
        (["{a: 1 => 2} | {b: 1 => 3}"], '[{"a":1},{"b":1}]', '[{"a":2},{"b":3}]'),
        (["{-a?: _, b: _ => 0}"], '{"a":1,"b":1}{"b":1}', '{"b":0}{"b":0}'),
        (["[..., 1 => 2, ..., 1 => 3, ...]"], "[1,1,1]", "[2,3,3]"),
        (["-p", "{a: [-$x], b: [+$x]}"], '{"a":[1,1,2],"b":[]}', '{"a":[],"b":[1,1,2]}'),
        (["{-a: $a, -b: $b, +a: [$b], +b: $a}"], '{"a":1,"b":2}', '{"a":[2],"b":1}'),
        (['{("a" => "c"): _, +c: 5, +a: 6}'], '{"a":1}', '{"c":5,"a":6}'),
        (['<a -x=_ +x="2" {"y" => "z"}=_ +y="3"/>'], '<a x="1" y="1"/>', '<a x="2" z="1" y="3"/>'),
        (["-m2", "1 => 0"], "[1,1]\n[1]\n", "[0,0]\n[1]\n"),
        (["{} => 5"], "{}{}1", "5 5 1"),
        (["--delete", "{}"], "1{}2\n{}\n// kept\n{}", "1 2\n// kept\n"),
        (["--delete", "{a: 1}"], '\x1e{"a":1}\n\x1e{"b":1}\n', '\x1e{"b":1}\n'),
        (["--delete", "{p: _}"], '10:00 a | {"p":1}\nplain\n10:01 b | {"q":2}\n', 'plain\n10:01 b | {"q":2}\n'),
        (['.p => "${line()}"'], '10:00 a | {"p":1}\n10:01 b | {"p":2}\n', '10:00 a | {"p":"1"}\n10:01 b | {"p":"2"}\n'),
        (["--format=json5", '{("a" => "k"): $a, b: _ => $a}'], "{a/**/: 'x', b: 0x10,}", """{"k"/**/: 'x', b: 'x',}"""),
        (['<a +k="1">{+"t"}</a>'], "<a\n  />", '<a k="1">t</a>'),
        (['<{"a" => "b"} +y="\'" ...>{+<c/>}</>'], "<p:a xmlns:p='u' />", "<p:b xmlns:p='u' y='&apos;'><c/></p:b>"),
        (['<a {"x" => "y"}=_ {"y" => "x"}=_/>'], '<a x="1" y="2"/>', '<a y="1" x="2"/>'),
        (
            ["-p", "<r>{+<i><j>x</j><k/></i>}</r>"],
            "<r>\n <i/> <!-- i -->\n</r>",
            "<r>\n <i/> <!-- i -->\n <i>\n  <j>x</j>\n  <k/>\n </i>\n</r>",
        ),
        (["--keep-space", "-p", "<r>{-<i/>}{+<j/>}</r>"], "<r>\n <i/>\n</r>", "<r>\n \n<j/></r>"),
        (['"x" => "<y>"'], "<a><![CDATA[ x ]]></a>", "<a><![CDATA[ <y> ]]></a>"),
        (['"x" => "]]>"'], "<a><![CDATA[ x ]]></a>", "<a>]]&gt;</a>"),
        (["--delete", "<b/>"], "<a>]]<b/>></a>", "<a>]]<!---->></a>"),
        (["<a v=$v>{$t => $v}</a>"], "<a v='&#65;'>b</a>", "<a v='&#65;'>&#65;</a>"),
        (["<a v={_ => $t}>$t</a>"], '<a v="">"\n"</a>', '<a v="&quot;&#10;&quot;">"\n"</a>'),
        (
            ["<r><s>{-$k}</s><t>{+$k}</t></r>"],
            '<r xmlns:p="1"><s xmlns:p="2"><p:k><l/></p:k></s><t xmlns="3"/></r>',
            '<r xmlns:p="1"><s xmlns:p="2"></s><t xmlns="3"><p:k xmlns="" xmlns:p="2"><l/></p:k></t></r>',
        ),
        (["--ns=q=u", '<a +q:x="1" +q:y="2"/>'], "<a/>", '<a xmlns:q="u" q:x="1" q:y="2"/>'),
        (["--ns=q=u", "<a>{+<q:b/>}</a>"], "<a/>", '<a><q:b xmlns:q="u"/></a>'),
        (["--ns=q=u", "<a>{+<q:b/>}</a>"], '<a xmlns:q="u"/>', '<a xmlns:q="u"><q:b/></a>'),
        (["--delete", "-x", "//comment() | //@b"], '<!-- 1 -->\n<a b="">x <!-- 2 -->\n</a>', "<a>x\n</a>"),
        (["--replace", '"(${.})"', "-e", "<b>_</b>", "-x", "text()"], "<b> x<![CDATA[y]]></b>", "<b>( xy)</b>"),
        (["--delete", "<a/>"], "<?xml version='1.0'?>\n<a/>\n<b/>\n", "<b/>\n"),
        (['"x" => "y"'], "<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>", "<!DOCTYPE a [<!ENTITY e 'x'>]><a>y</a>"),
    ],
)
def test_layout(barq, words, before, after):
    assert barq.out(*words, input=before) == after


@pytest.mark.parametrize(
    "words, data, cause",
    [
        (["--unpack=l", "1 => 2"], '{"l":"{\\"a\\":1}"}', "no bytes of its own"),
        (["--unpack=l", "{l: [+1]}"], '{"l":"[]"}', "no bytes of its own"),
        (["--delete", "<b/>"], "<!DOCTYPE a [<!ENTITY e '<b/>'>]><a>&e;</a>", "no bytes of its own"),
        (['<a d={_ => "2"}/>'], "<!DOCTYPE a [<!ATTLIST a d CDATA '1'>]><a/>", "no bytes of its own"),
        (['<a {"x" => "y"}=_ .../>'], '<a x="1" y="2"/>', "twice"),
        (["<{_ => $n}>$n</>"], "<a>b c</a>", "cannot be an XML name"),
        (['<a/> => "x"'], "<a/>", "only an element"),
        (["<a>{+<p:b/>}</a>"], "<a/>", "not declared"),
        (["<a>{+<€/>}</a>"], "<?xml version='1.0' encoding='latin1'?><a/>", "latin1 lacks"),
        (["--delete", "-x", "count(/a)"], "<a/>", "only a node"),
    ],
)
def test_what_cannot_be_edited_stays(barq, words, data, cause):
    run = barq(*words, input=data)
    assert (run.returncode, run.out) == (2, data) and run.err.startswith("-:1: ") and cause in run.err


@pytest.mark.parametrize(
    "words, cause",
    [
        (["[..., +1, ...]"], "no one place"),
        (["!(1 => 2)"], "under !"),
        (["{!a: 1 => 2}"], "under !"),
        (["1 => $x"], "does not bind"),
        (["1 => count()"], "aggregate"),
        (['<a +xmlns="u"/>'], "no attribute"),
        (["-k1", "1 => 2"], "exact"),
        (["--delete", "1 => 2"], "of its own"),
        (["--json", "1 => 2"], "--json"),
        (["--emit=.", "1 => 2"], "--emit"),
        (["-e", "1 => 2", "-e", "3"], "rule 2 has no edit"),
        (["-i", "/a/"], "/re/i"),
        (["-i", "1 => 2"], "standard input"),
        (["1 => 2", "."], "-i"),
        ([".a = 1"], ".a => 1"),
    ],
)
def test_refusals(barq, words, cause):
    assert cause in barq.error(*words, input="1")


def test_a_key_that_comes_to_stand_twice_gets_a_warning(barq):
    run = barq('{("a" => "b"): _, ...}', input='{"a":1}\n{"a":1,"b":2}\n')
    assert (run.returncode, run.out) == (0, '{"b":1}\n{"b":1,"b":2}\n') and run.err.startswith("-:2: warning")
    assert barq.out('{("a" => "b"): _, -b: _}', input='{"a":1,"b":2}') == '{"b":1}'


def test_many_changes_to_a_wide_object(barq):
    wide = {f"k{n}": n for n in range(40_000)}
    renamed = {"x" + key: value for key, value in wide.items()}
    for pattern in ['{($k => "x$k"): _, ...}', '{-$k: $v, +"x$k": $v, ...}']:
        assert json.loads(barq.out(pattern, input=json.dumps(wide))) == renamed


def test_an_index_is_refused(barq):
    barq.out("index", "-o", "x.barq", barq.write("a.json", "1"))
    assert "index cannot be edited" in barq.error("-i", "1 => 2", "x.barq")


def test_rules_edit_in_one_pass(barq):
    barq.write("r", "a = .a => .b # no b there\nb [--delete] = null\nc [--replace '[.]'] = true\nd = {+d: 1, ...}\n")
    run = barq("-f", "r", input='{"a":1,"b":null,"c":true}')
    assert (run.returncode, run.out) == (0, '{"a":null,"c":[true],"d":1}')
    assert run.err.startswith("-:1: warning: the new value is a path that selects nothing")


def test_counting_changes_nothing(barq):
    barq.write("a.json", "[1,1]")
    assert barq.out("-i", "-c", "1 => 2", "a.json") == "2\n" and barq.out("-l", "1 => 2", ".") == "./a.json\n"
    assert barq("-q", "3 => 2", "a.json").returncode == 1 and (barq.folder / "a.json").read_text() == "[1,1]"


@pytest.mark.parametrize("padding", [0, 1_200_000])
def test_a_bad_record_is_left_out(barq, padding):
    bad = '{"n":1,"p":[' + "0," * padding + "oops]}\n"
    run = barq("--format=jsonl", "--rejects=bad", ".n => 2", input='{"n":1}\n' + bad + '{"n":1}\n')
    assert (run.returncode, run.out, (barq.folder / "bad").read_text()) == (2, '{"n":2}\n{"n":2}\n', bad)


@pytest.mark.parametrize(
    "encoding, before, words, after",
    [
        ("cp932", b'["\xed\x40\xfa\x5c",1]', ['1 => "\\\\é"'], b'["\xed\x40\xfa\x5c","\\\\\\u00e9"]'),
        ("latin1", b"[1]", ['1 => "é😀"'], b'["\xe9\\ud83d\\ude00"]'),
        ("latin1", b"<a>1</a>", ['1 => "é€"'], b"<a>\xe9&#8364;</a>"),
        ("iso-2022-jp", "<a>日<b/>x</a>".encode("iso-2022-jp"), ["--delete", "<b/>"], "<a>日x</a>".encode("iso-2022-jp")),
        ("utf8", b"\xef\xbb\xbf[1]", ["1 => 2"], b"\xef\xbb\xbf[2]"),
        ("utf8", b"Hi \xff\n```json\n[1]\n```\nmore\n```json\n1\n```", ["1 => 2"], None),
    ],
)
def test_encodings(barq, encoding, before, words, after):
    assert barq("--encoding", encoding, *words, input=before).stdout == (after or before.replace(b"1", b"2"))


def zstd(data, *flags):
    return subprocess.check_output(["zstd", *flags], input=data)


@pytest.mark.parametrize(
    "pack, unpack",
    [
        (gzip.compress, gzip.decompress),
        (bz2.compress, bz2.decompress),
        (lzma.compress, lzma.decompress),
        (zstd, lambda data: zstd(data, "-d")),
    ],
)
def test_compression_stays(barq, pack, unpack):
    data = b"".join(b'{"n":%d}\n' % n for n in range(60_000))
    barq.write("a.jsonl.z", pack(data))
    barq.out("-i", "50000 => null", "a.jsonl.z")
    assert unpack((barq.folder / "a.jsonl.z").read_bytes()) == data.replace(b"50000", b"null")


def test_in_place_touches_only_what_changes(barq):
    for name, text in [("a.json", "[1]"), ("b.json", "[3]"), ("c.json", "[0]"), ("d.json", "[1,"), ("e.json", "[1]")]:
        barq.write(name, text)
    (barq.folder / "link.json").symlink_to("a.json")
    (barq.folder / "e.json").chmod(0o444)
    inodes = [(barq.folder / name).stat().st_ino for name in ["b.json", "c.json"]]
    errors = barq.error("-i", "-e", "$x & 1 => [$x]", "-e", "0 => 0", ".", "a.json", "link.json").splitlines()
    assert errors[0].startswith("./d.json:1") and "read-only" in errors[1] and "left as it was" in errors[2]
    texts = {path.name[0]: path.read_text() for path in barq.folder.iterdir()}
    assert texts == {"a": "[[1]]", "b": "[3]", "c": "[0]", "d": "[1,", "e": "[1]", "l": "[[1]]"}
    assert inodes == [(barq.folder / name).stat().st_ino for name in ["b.json", "c.json"]]


def test_a_hard_link_is_not_broken_in_silence(barq):
    barq.write("a.json", "1")
    os.link(barq.folder / "a.json", barq.folder / "b.json")
    run = barq("-i", "1 => 2", "a.json")
    assert run.returncode == 0 and "hard links" in run.err
    assert [(barq.folder / name).read_text() for name in ["a.json", "b.json"]] == ["2", "1"]


@pytest.mark.skipif(os.geteuid() != 0, reason="only root may give a file away")
def test_the_owner_stays(barq):
    os.chown(barq.folder / barq.write("a.json", "1"), 12, 34)
    barq.out("-i", "1 => 2", "a.json")
    status = (barq.folder / "a.json").stat()
    assert (status.st_uid, status.st_gid) == (12, 34)


@pytest.mark.parametrize("trouble", ["kill", "fsync", "close", "full", "meanwhile"])
def test_nothing_is_lost(barq, trouble):
    data = "[1]\n" * 100_000
    barq.write("a.json", data)
    if trouble == "kill":
        with barq.start("-i", "1 => 2", "a.json", env={**os.environ, **barq.failing("kill")}) as process:
            assert process.wait() == -9
    else:
        limits = {resource.RLIMIT_FSIZE: 1000} if trouble == "full" else None
        message = barq.error("-i", "1 => 2", "a.json", env=barq.failing(trouble), limits=limits)
        assert message.startswith("a.json") and ("changed" if trouble == "meanwhile" else "cannot write") in message
    assert {path.name: path.read_text() for path in barq.folder.iterdir()} == {
        "a.json": "[" if trouble == "meanwhile" else data
    }


def test_a_diff_of_a_folder(barq):
    lines = [f'{{"n":{n % 50}}}\n' for n in range(200)]
    for name in ["a b.jsonl", 'c".jsonl', "sub/d.jsonl"]:
        barq.write(name, "".join(lines).rstrip())
    barq.write("bad.jsonl", "".join(lines) + "{")
    run = barq("--diff", "--delete", "{n: 0 | 3 | 20 | 49}", ".")
    assert run.returncode == 2 and "bad.jsonl" not in run.out
    subprocess.run(["patch", "-s", "-p0"], input=run.stdout, cwd=barq.folder, check=True)
    kept = "".join(line for line in lines if json.loads(line)["n"] not in (0, 3, 20, 49))
    assert [(barq.folder / name).read_text() for name in ["a b.jsonl", 'c".jsonl', "sub/d.jsonl"]] == [kept] * 3


def test_a_terminal_is_not_driven(barq):
    shown = barq.on_terminal("--diff", "1 => 2", barq.write("a.json", '["\x9b",1]\n'))
    assert '\x1b[32m+["\\u009b",2]\x1b[0m\n' in shown


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_one_large_document_from_a_pipe(barq, encoding):
    document = {"v": 1, "rows": [{"n": n, "odd": n % 2 == 1} for n in range(150_000)], "gone": list(range(300_000))}
    barq.write("r", "a = {v: $v => [$v], +w: $v, -gone: _, rows: [..., +0], ...}\nb [--delete] = {n: _, odd: true}\n")
    run = barq("-f", "r", input=json.dumps(document, indent=1).encode(encoding))
    expected = {"v": [1], "rows": [*document["rows"][::2], 0], "w": 1}
    assert run.stdout == json.dumps(expected, indent=1).encode(encoding)


def test_duplicates_in_a_long_list(barq):
    numbers = [n * n % 5003 for n in range(20_000)]
    assert json.loads(barq.out("[..., $x, ..., -$x, ...]", input=json.dumps(numbers))) == list(dict.fromkeys(numbers))


def test_a_replacement_by_a_path_that_selects_nothing_gets_a_warning(barq):
    run = barq(".a => .b", input='{"a":1,"b":2}')
    assert run.out == '{"a":null,"b":2}' and "{a: _ => .b, ...}" in run.err and run.returncode == 0
    assert barq.out("{a: _ => .b, ...}", input='{"a":1,"b":2}') == '{"a":2,"b":2}'
    assert barq.out(".a => .b ?? null", input='{"a":1}') == '{"a":null}'
