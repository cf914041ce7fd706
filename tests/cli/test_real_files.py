"""Files as people have them: JSON5, logs, banners, cut files, JSON in strings, and folders of all sorts."""
import gzip
import json
import re

import pytest


@pytest.mark.parametrize(
    "written, shown",
    [
        ("{a: 1, $_é9: 2, 'b\"': 3, \\u0061b: 4, null: 5,}", '{"a":1,"$_é9":2,"b\\"":3,"ab":4,"null":5}'),
        ("[+1, .5, -5., 5.e3, 0x10, -0XfF, 0x0]", "[1,0.5,-5,5e3,16,-255,0]"),
        ("[+Infinity, -Infinity, -NaN, 0xFFFFFFFFFFFFFFFFFF]", f"[Infinity,-Infinity,NaN,{16**18 - 1}]"),
        ("['it\\'s', \"a\\\nb\\\r\nc\", '\\xE9\\v\\0\\q\t']", '["it\'s","abc","é\\u000b\\u0000q\\t"]'),
        ("\ufeff\xa0[\v1\f,\u2028true\u3000] // end", "[1,true]"),
    ],
)
def test_json5(barq, written, shown):
    assert barq.out("--root", "_", barq.write("a.json5", written)) == shown + "\n"
    assert barq("--strict", "_", "a.json5").returncode == barq("_", input=written).returncode == 2


@pytest.mark.parametrize(
    "bad", ["[010]", "[0x]", "[.]", "[+]", "[1e]", "{1a: 1}", "['a\nb']", "['\\1']", "['\\01']", "['a"]
)
def test_bad_json5(barq, bad):
    assert barq.error("--format=json5", "_", input=bad).startswith("-:1:")


def test_large_json5_is_streamed(barq):
    data = "{items: [" + "{'k]\"': '}\\\n,', n: 0x1}, // it's\n" * 100_000 + "]}"
    assert barq.out("--format=json5", "--total", json.dumps({'k]"': "},", "n": 1}), input=data) == "100000\n"
    assert "--strict" in barq.error("--format=json5", "--strict", "_")


@pytest.mark.parametrize(
    "line, record",
    [
        ('May  1 10:00:00 host api[812]: {"n":1}', '{"n":1}'),
        ('[2024-05-01 10:00:00] [INFO] {now} [1, 2] {"a":0} then {"n":[1]} \r', '{"n":[1]}'),
        ('\x1b[32mweb-1 |\x1b[0m [{"n":1},2]', '[{"n":1},2]'),
        ('caf\udce9 "GET /{x}" {"s":"a\tb {"}', '{"s":"a\\tb {"}'),
        ("ports [80, 443]", "[80,443]"),
        ("\0\0{}", "{}"),
        ('10:02 POST "/x": {"n":2}', '{"n":2}'),
        ('user "bob", {"n":2}', '{"n":2}'),
        ('10:01 Get "http://x": dial tcp [::1]', None),
        ("12", None),
        ("done [main] {'a': [1]} [50% {x} \udcff", None),
        ('sent {"a":1} in 3 ms', None),
        ('msg="{\\"a\\":1}" body={\\"a\\":1}', None),
        ("    at run (main.js:3) {", None),
    ],
)
def test_the_record_of_a_log_line(barq, line, record):
    data = f"{line}\n{line}".encode(errors="surrogateescape")
    assert barq.out("--format=log", "--root", "_", input=data) == (f"{record}\n" * 2 if record else "")


@pytest.mark.parametrize(
    "line, cause",
    [
        ('a | {"m":{"n":2}', "cut off"),
        ('a | [1,{"n":2}', "cut off"),
        ("a | [1,2,", "cut off"),
        ("a | {", "cut off"),
        ('a | {"m":?,"o":{"n":2}}', "expected a value"),
        ('me":"x","o":{"n":2}', "a part of a record"),
        ('1},{"n":2}', "a part of a record"),
        ('me":"x","o":{"n":2}}', "a part of a record"),
        ('a | {"n":2}}', "unexpected text"),
        ('a | {"n":2},', "unexpected text"),
        ('a | {"n":2}{"n":2}', "unexpected text"),
        ('a |   "n": 2,', "a part of a record"),
        ('a | {"n":"\udcff"}', "invalid UTF-8"),
        ('a | {"n":2}\x1b[0m', "colour codes"),
    ],
)
def test_a_damaged_record_in_a_log_is_an_error(barq, line, cause):
    data = f'a | {{"n":1}}\n{line}\na | {{"n":3}}\n'.encode(errors="surrogateescape")
    run = barq("--format=log", "--rejects=bad", "--select", "{n: _}", input=data)
    assert (run.out, run.returncode) == ('a | {"n":1}\na | {"n":3}\n', 2)
    assert run.err.startswith("-:2:") and cause in run.err and run.err.count("\n") == 1
    assert (barq.folder / "bad").read_bytes() == data.splitlines(True)[1]


@pytest.mark.parametrize(
    "data, words",
    [
        ('{"n":1}\n10:00 {"n":2}\n', "--format log reads"),
        ('{"n":1}\nserver started\n', "--format log passes over"),
        ('10:00 {"a":1}\n{\n"n": 1\n}', "--format json reads"),
        ('<think>\n</think>\n{"n":1}', "--format json reads"),
        ('[10:00] app.ERROR: boom {"n":1} []\n', "--format log"),
        ("{a: 1}", "--format json5"),
        ("['a']", "--format json5"),
        ('{"a": 0x10}', "--format json5"),
        ('\x1b[1;39m{\x1b[0m\n  \x1b[34;1m"a"\x1b[0m: 1\n}', "colour codes"),
        ('<!DOCTYPE html>\n<html><meta charset="utf-8"></html>', "HTML"),
    ],
)
def test_a_refusal_names_the_way_out(barq, data, words):
    assert words in barq.error("_", input=data)


RECORD = '{"n":1}\n'


@pytest.mark.parametrize(
    "line",
    [
        "2024-05-01T10:00:00.000Z stdout F ",
        "<13>May  1 10:00:00 host app[7]: ",
        "web-1  | ",
        "[pod/api/main] ",
        "[2024-05-01 10:00:00,123] INFO ",
        "app: ",
        "[    0.123456] app ",
    ],
)
@pytest.mark.parametrize("name", ["-", "a.json", "a.jsonl"])
def test_a_log_is_told_by_itself(barq, line, name):
    data = "starting\n" + (line + RECORD + line + "plain\n") * 2
    barq.write(name, data)
    assert [(one["record"], one["line"]) for one in barq.matches("{n: 1}", name, input=data)] == [(1, 2), (2, 4)]
    assert "--format log" in barq.error("--format=jsonl", "_", input=data)
    assert barq("--strict", "_", name, input=data).returncode == 2


@pytest.mark.parametrize(
    "above",
    [
        "[WARN] old cache\n[1/3] fetching\n\n",
        'Warning: ignoring {"a": 1}\n',
        'HTTP/1.1 302 Found\r\n\r\nHTTP/2 200\r\nnel: {"max_age":1}\r\ndate: 10:00 {"a":1}\r\n\r\n',
        "* Connected\n< HTTP/2 200\n< \n{ [7 bytes data]\n",
        '│ Warning\n│ 1: resource "a" "b" {\n',
        "<=====> 100%\n[812] ready\n",
        ")]}',\n",
        ")]}'",
        "caf\udce9\r",
        pytest.param("a line of text\n" * 200_000, id="long"),
    ],
)
@pytest.mark.parametrize("document, pattern", [('{\n"n": 1\n}', "{n: 1}"), ('<a\nn="1"/>', '<a n="1"/>')])
def test_text_above_the_document(barq, above, document, pattern):
    data = (above + document).encode(errors="surrogateescape")
    line = len((above + "x").encode(errors="surrogateescape").splitlines())
    barq.write("a", data)
    assert barq("index", "-o", "a.barq", "a").returncode == 0
    for name in ["-", "a", "a.barq"]:
        run = barq("--json", pattern, name, input=data)
        assert (json.loads(run.out)["line"], run.returncode) == (line, 0)
        assert run.err.count("\n") == 1 and "passed over" in run.err
    assert barq("--strict", "_", "a").returncode == 2


def test_a_large_value_below_a_banner_is_read_again_from_its_place(barq):
    document = '{"a":[' + "1," * 1_000_000 + "2]}\n"
    assert barq("{a: _}", barq.write("a.json", "\ufeffbanner\n" + document)).out == document


def test_a_document_that_was_mistaken_has_a_way_out(barq):
    data = '10:00 WARN {"a":1}\n<r><n/></r>\n'
    assert "--format xml" in barq("<n/>", input=data).err
    assert barq("--format=xml", "<n/>", input=data).out == "<n/>\n"
    assert barq("--format=json", "1", input='<think>\n</think>\n{"n":1}').out == "1\n"


def test_markdown_fences(barq):
    data = 'Set "n": 1, as in\n```sh\n{ run; }\n```\n```JSON\n{"n":1}\n```\nor {"n":0}\n```jsonc\n{"n":\n2}\n```'
    run = barq("-n", "{n: _}", input=data)
    assert (run.out, run.returncode) == ('-:6:{"n":1}\n-:10:{"n":2}\n', 0) and "Markdown" in run.err


@pytest.mark.parametrize(
    "line",
    ['{"n":', 'alse,"m":"x"', '"n":0}', 'me":"x","o":{"n":0}}', "1,2]", "[1,?]", "[?]", '"cut', "{n: 0}", 'x {"n":0}']
)
@pytest.mark.parametrize("above", ["", "banner\n"])
def test_a_damaged_record_is_no_banner(barq, above, line):
    run = barq("{n: _}", barq.write("a.jsonl", f"{above}{line}\n" + RECORD * 2))
    assert (run.out, run.returncode) == (RECORD * 2, 2)
    assert run.err.splitlines()[-1].startswith("a.jsonl:2:" if above else "a.jsonl:1:")


@pytest.mark.parametrize(
    "data", ["ext</b>\n<b/>", "tru\n1\n", "only text\n", pytest.param("text\n" * 500_000, id="long")]
)
def test_text_that_leads_to_no_document_is_an_error(barq, data):
    assert barq("_", input=data).returncode == 2


@pytest.mark.parametrize(
    "data, words",
    [
        (b"PK\3\4rest", "zip"),
        (b"bplist00\xd1\1", "a binary plist"),
        (b"a".ljust(257, b"\0") + b"ustar\0" + b"00", "a tar archive"),
        (b"---\nname: a\n", "YAML"),
        (b'kind: Pod\nspec:\n  cfg: {"n":1}\n', "YAML"),
        (b"# note\nname: a\nports: [80]\n", "YAML"),
    ],
)
def test_another_format_is_named(barq, data, words):
    assert words in barq.error("_", input=data) and "is empty" not in barq.error("_", input=data)
    assert words in barq.error("_", barq.write("a.xml", data))


@pytest.mark.parametrize(
    "data, found",
    [
        ('{"a":[1,{"b":2},34', '1 {"b":2} 2'),
        ('{"a":[1] "b":2}', "[1] 1"),
        ('[[1],["\udcff"],[2]]', "[1] 1"),
        ('[1]\n[[2],\n[3]\n{"a":[4],"b\n', "[1] 1 [2] 2 [3] 3 [4] 4"),
        ('<a x="1"><b>t</b>cut te', '"1" <b>t</b> "t"'),
        ("<a><b/><c></a><d/>", "<b/>"),
        ('10:00 {"a":1}\n10:01 {"a":[2],"b', '{"a":1} 1 [2] 2'),
        ("2024-05-01", ""),
    ],
)
def test_recover_keeps_what_is_complete(barq, data, found):
    barq.write("a", data.encode(errors="surrogateescape"))
    assert barq("index", "--recover", "-o", "a.barq", "a").returncode == 2
    for name in ["a", "a.barq"]:
        run = barq("--recover", "_", name)
        assert (run.out.split(), run.returncode) == (found.split(), 2)
    assert barq("--recover", "--total", "_", "a.barq").out == f"{len(found.split())}\n"


@pytest.mark.parametrize("count", [50, 200_000])
def test_recover_reads_a_cut_archive_as_far_as_it_goes(barq, count):
    data = gzip.compress(("[" + '{"n":1},' * count + "123").encode())[:-8]
    run = barq("--recover", "--json", "{n: 1} | 123", input=data)
    assert (run.out.count("\n"), run.returncode) == (count, 2) and "cut off" in run.err
    assert json.loads(run.out.splitlines()[-1])["path"] == f"/{count - 1}"


def test_recover_passes_on_no_damaged_record(barq):
    assert barq("--recover", "--select", "1", input="[1]\n[1,\n[1]\n").out == "[1]\n[1]\n"


def test_unpack(barq):
    inner = {"level": "é\"rror", "body": json.dumps([{"log": json.dumps({"n": 7})}]), "other": "[1]"}
    data = json.dumps({"log": json.dumps(inner) + "\n"}) + '\n{"log":"[INFO] {x} [y]"}\n{"log":"12"}\n'
    flags = ["--unpack=log", "--unpack=body"]
    barq.write("a.jsonl", data)
    barq.out("index", *flags, "-o", "a.barq", "a.jsonl")
    for words in [[*flags, "a.jsonl"], ["a.barq"]]:
        assert [one["path"] for one in barq.matches("{n: 7}", *words)] == ["/log/body/0/log"]
        assert barq.out("--total", '"é\\"rror" | "[1]" | "12"', *words) == "3\n"
    assert barq.out(*flags, "--select", "7", "a.jsonl") == data.splitlines(True)[0]
    assert barq.out("--format=log", *flags, "--total", "7", input="10:00 " + data) == "1\n"
    assert "--unpack is fixed" in barq.error("--unpack=other", "7", "a.barq")


def test_unpack_in_a_streamed_value(barq):
    data = json.dumps({"rows": [{"log": '{"n":1}'}] * 100_000, "log": "[2]"})
    assert barq.out("--unpack=log", "--total", "{n: 1} | {rows: _, log: [2]}", input=data) == "100001\n"
    assert barq.out("--unpack=log", "{log: [2], ...}", input=data).count('{"log":{"n":1}}') == 100_000


def test_unpack_says_what_it_cannot_read(barq):
    run = barq("--unpack=log", "string", input=json.dumps({"log": '{"n":'}))
    assert (run.out, run.returncode) == ('"{\\"n\\":"\n', 0) and "stays a string" in run.err
    deep = json.dumps({"log": "[" * 10_000 + "]" * 10_000})
    assert "deeper than 10000" in barq.error("--unpack=log", "1", input=deep)
    packed = "{}"
    for _ in range(33):
        packed = '{"log":"' + packed.replace("\\", "\\u005c").replace('"', "\\u0022") + '"}'
    assert "32 times" in barq.error("--unpack=log", "1", input=packed)


TAKEN = {
    "a.TFSTATE": "{}",
    "a.json.1": "{}",
    "a.json-20240501.gz": gzip.compress(b"{}"),
    "a.jsonl.2024-05-01.3": "{}",
    "a.json5": "{a: {}}",
    "a.targets": "<p/>",
    "web.config": '\ufeff<!-- c -->\n<a x="1"><p/></a>'.encode("utf-16-le"),
    "b.config": '// c\n{"a": {}}',
    "plain-first.log": 'starting\n[main]\n{"a":{}}\nmore text\n',
    "spaced.log": 'up\nINFO { "a": {} }\n',
    "response.cfg": "HTTP/2 200\n\n{}",
    "stamped.log.1": '10:00:00 {"a":{}}\n',
}
TAKEN_WITH_ALL = {"dump": "[{}]", "x.unusual": "<p/>", "syslog.2.gz": gzip.compress(b'up\nMay 1 10:00:00 {"a":{}}\n')}
NEVER_TAKEN = {
    "ini.config": "[section]\nkey = {}\n",
    "site.conf": "<VirtualHost *:80>\n</VirtualHost>\n",
    "plain.log": "10:00:00 started [1]\n",
    "empty.log": "",
    "code.py": 'a = {"a": {}}\nb = {"a": {}}\n',
    "code.c": "/* c */\nint f()\n{}\n",
    "page.html": "<!doctype html><p/>",
    "notes.txt": "12\n",
    "a.zip": b"PK\3\4{}",
    "a.png": b"\x89PNG\r\n\x1a\n\0\0\0\r",
    ".hidden": "{}",
}


@pytest.mark.parametrize("flags, taken", [([], TAKEN), (["--all"], TAKEN | TAKEN_WITH_ALL)])
def test_which_files_of_a_folder_are_read(barq, flags, taken):
    every = TAKEN | TAKEN_WITH_ALL | NEVER_TAKEN
    for name, data in every.items():
        barq.write(f"r/{name}", data)
    assert barq("index", *flags, "-o", "r.barq", "r").returncode == barq("index", "--update", "r.barq").returncode == 0
    for words in [[*flags, "r"], ["r.barq"]]:
        run = barq("-l", "{} | <p/>", *words)
        assert run.out.split() == [f"r/{name}" for name in sorted(taken)]
        assert run.err == "r/response.cfg:3:1: warning: the text above this line is passed over\n"
    stats = barq("--stats", *flags, "_", "r").err
    assert f"\n{len(taken)} files searched\n{len(every) - len(taken)} files passed over\n" in stats
    assert f"files:           {len(taken)}\n" in barq.out("index", "--info", "r.barq")


def test_tree_and_repeats_take_all_files_too(barq):
    barq.write("r/dump", "[[1],[1]]")
    assert barq.out("tree", "--all", "r").startswith("prefix-bar: [] [] 1 | | [] 1 | | |\n")
    assert barq.out("repeats", "--all", "--min-size=2", "r").startswith("2 times, 2 nodes: [1]\n")


def test_a_file_that_is_taken_for_its_content_has_its_errors(barq):
    barq.write("r/a.config", '{"a": 1, ?')
    assert barq.error("_", "r").startswith("r/a.config:1:10:")


def test_a_cut_archive_that_is_judged_by_content_loses_nothing(barq):
    barq.write("r/a.log.gz", gzip.compress(b'10:00 {"n":1}\n' * 3)[:-4])
    barq.write("r/b.log.gz", b"\x1f\x8b\x08")
    run = barq("--total", "{n: 1}", "r")
    assert (run.out, run.returncode, run.err.count("cut off")) == ("3\n", 2, 2)


def test_reading_no_file_is_said(barq):
    barq.write("r/dump", "{}")
    for words in [["_"], ["tree"], ["repeats"], ["index", "-o", "r.barq"]]:
        assert "no file was read" in barq(*words, "r").err
    assert "the folder was not searched" in barq("_", input="").err
    assert barq.out("_", "-", input="") == ""


def test_the_manual_lists_every_extension(barq):
    source = (barq.root / "engine/sources/extensions.cpp").read_text().split("take_extension(")[0]
    extensions = {word for text in re.findall(r'" ([^"]*)"', source) for word in text.split()}
    assert len(extensions) > 90
    assert extensions <= set(re.findall(r"[\w-]+", (barq.root / "docs/input.md").read_text()))
