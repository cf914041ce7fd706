"""Optional parts, arguments, rows, templates and aggregates, as a user meets them."""
import csv
import io
import json
import resource
from decimal import Decimal
from xml.etree import ElementTree

import pytest

AWKWARD = ['a"b', "<i>&amp;</i>", "]]>", "x\\y", "a\nb\tc\r", "$t ${.}", "é😀", "", " a ", "a,b", "\x7f\x85"]


@pytest.mark.parametrize("text", AWKWARD)
def test_text_stays_text(barq, text):
    def emitted(template, *flags):
        return barq.out("{t: $t}", "--emit", template, *flags, input=json.dumps({"t": text}))

    assert json.loads(emitted('{$t: [$t, "<$t>"], "k$t": text(.)}')) == {
        text: [text, f"<{text}>"],
        "k" + text: json.dumps({"t": text}, separators=(",", ":"), ensure_ascii=False)
        .replace("\x7f", "\\u007f")
        .replace("\x85", "\\u0085"),
    }
    element = ElementTree.fromstring(emitted('<a x=$t y="($t)">($t)<b>{$t}</b></a>'))
    assert (element.attrib, element.text, element[0].text or "") == ({"x": text, "y": f"({text})"}, f"({text})", text)
    if "\x7f" not in text:
        assert list(csv.reader(io.StringIO(emitted("{$t: $t, n: 1}", "--csv"), newline=""))) == [
            [text, "n"],
            [text, "1"],
        ]


@pytest.mark.parametrize(
    "template, bad, cause",
    [
        ("<$t/>", "a b", "cannot be an XML name"),
        ("<$t/>", "", "cannot be an XML name"),
        ("<$t/>", "p:a", "without a declaration"),
        ('<a $t="1"/>', "xmlns", "cannot be an XML name"),
        ('<a b="1" $t="2"/>', "b", "twice"),
        ("<a>$t</a>", "\0", "no way to write"),
        ("<a b=$t/>", "\ud800", "no way to write"),
    ],
)
def test_a_row_that_cannot_be_written_costs_only_itself(barq, template, bad, cause):
    run = barq("{t: $t}", "--emit", template, input="".join(json.dumps({"t": t}) + "\n" for t in ["ok", bad, "ok"]))
    assert run.returncode == 2 and run.err.startswith("-:2: ") and cause in run.err
    assert len(run.out.splitlines()) == 2


@pytest.mark.parametrize(
    "template, column, cause",
    [
        ("{a: $y}", 5, "does not bind"),
        ("[lenght($x)]", 2, "unknown function"),
        ("{a $x}", 4, "':'"),
        ("<a></b>", 6, "</a>"),
        ("[.a...]", 2, "has none"),
        ("sum(count())", 5, "another aggregate"),
        ("[sum($x)...]", 2, "in a list"),
        ("$x ?? sum($x)", 1, "mixes"),
        ("<p:a/>", 2, "not declared"),
        ("<a xmlns:p=$x/>", 4, "fixed URI"),
        ("<a><!-- b --></a>", 4, "no comments"),
        ("$x $x", 4, "the end of the template"),
        ("...", 1, "the end of the template"),
        ("[" * 201, 51, "200 deep"),
    ],
)
def test_bad_templates_have_a_caret(barq, template, column, cause):
    message, _, caret, *_ = barq.error("{a: $x}", "--emit", template, input="").splitlines()
    assert message.startswith("barq: bad template: ") and cause in message
    assert len(caret) - 2 - (6 if len(template) > 100 else 0) == column


def test_print_keeps_what_is_no_term(barq):
    literal = "${1} ${} ${a b} ${no()} $1 $ ${[1]} ${.a"
    assert barq.out("{a: $x}", "--print", literal + " ${x} ${.a}", input='{"a":2}') == literal + " 2 2\n"
    assert barq.out("{a: $x}", "--print", "", input='{"a":2}') == "\n"


def test_conversions(barq):
    data = '<r n="+007.50" s="x"><p>a <b>b</b></p></r>'
    template = "[number($n), number($s), text($p), length($p), length($s), $p, text(number($n))]"
    assert json.loads(barq.out("<r n=$n s=$s>$p</r>", "--emit", template, input=data)) == [
        7.5,
        None,
        "a b",
        2,
        1,
        "<p>a <b>b</b></p>",
        "7.50",
    ]
    assert barq.out(".", "--emit", "<a>{.}</a>", input='{"b": ["<"]}') == '<a>{"b":["&lt;"]}</a>\n'


def test_namespaces(barq):
    def emitted(template, *flags):
        return barq.out("<f>$a $b</f>", "--emit", template, *flags, input='<f><a/><p:b xmlns:p="u"/></f>').strip()

    assert emitted('<o xmlns="v" xmlns:p="u">$a$b</o>') == '<o xmlns="v" xmlns:p="u"><a xmlns=""/><p:b/></o>'
    assert emitted('<o>{"$a."}</o>') == "<o>.</o>"
    assert emitted("<o q:x='1'><q:i>$b</q:i></o>", "--ns=q=w") == (
        '<o q:x="1" xmlns:q="w"><q:i><p:b xmlns:p="u"/></q:i></o>'
    )


def test_a_path_has_arguments_in_its_template(barq):
    assert barq.out(".a", "--arg", "m=7", "--emit", "[., $m]", input='{"a":1}') == '[1,"7"]\n'
    assert barq.out("-x", "/a", "--argjson", "m=7", "--print", "$m", input="<a/>") == "7\n"
    assert "no variables" in barq.error(".[?@ > $m]", "--argjson", "m=7", input="[]")


def test_prefixes_and_layouts(barq):
    files = [barq.write("a.json", '{"k": "x"}'), barq.write("b.json", '\n{"k": "y"}')]
    assert barq.out(".k", "--emit", "[.]", *files) == '["x"]\n["y"]\n'
    assert barq.out(".k", "--emit", "[.]", "-n", *files) == 'a.json:1:["x"]\nb.json:2:["y"]\n'
    assert barq.out(".k", "--print", "${count()}", *files) == "2\n"
    assert barq.out(".k", "--emit", '"${file()}:${line()}"', "-r", *files) == "a.json:1\nb.json:2\n"
    assert barq.out(".k", "--emit", "{k: list(.)}", "--pretty", files[0]) == '{\n  "k": [\n    "x"\n  ]\n}\n'
    assert barq.out(".k", "--emit", "<a><b>{.}</b></a>", "--pretty", files[0]) == "<a>\n  <b>x</b>\n</a>\n"
    assert barq.out(".k", "--emit", "[., null, 1]", "--csv", *files) == "x,,1\ny,,1\n"
    assert barq.out(".k", "--emit", "[.]", "--total", *files) == "2\n"


def test_aggregates_are_exact_on_any_number_of_threads_and_from_an_index(barq):
    records = [{"k": n * n % 7, "v": f"{n % 1000}.{n % 97:02}"} for n in range(60_000)]
    barq.write("a.jsonl", "".join(f'{{"k": {record["k"]}, "v": {record["v"]}}}\n' for record in records))
    barq.write("b.json", "[" + ",".join(f'{{"k": {record["k"]}.0, "v": {record["v"]}}}' for record in records) + "]")
    groups = {}
    for record in records * 2:
        groups.setdefault(record["k"], []).append(Decimal(record["v"]))
    expected = [[key, len(values), sum(values), min(values), max(values), values] for key, values in groups.items()]
    barq.out("index", "-o", "x.barq", "a.jsonl", "b.json")
    for words in [["-j1", "a.jsonl", "b.json"], ["-j4", "a.jsonl", "b.json"], ["x.barq"]]:
        lines = barq.out("{k: $k, v: $v}", "--emit", "[$k, count(), sum($v), min($v), max($v), list($v)]", *words)
        assert [json.loads(line, parse_float=Decimal) for line in lines.splitlines()] == expected


def test_what_a_sum_cannot_take(barq):
    run = barq(".", "--emit", "[sum(.), min(.), count(.)]", input='1\n"x"\n"2"\n[]\n')
    assert (run.out, run.returncode, run.err.count("\n")) == ("[3,1,4]\n", 0, 1) and run.err.startswith("-:2: warning")
    run = barq(".", "--emit", "sum(.)", input="1\n1e999999999\n2\n")
    assert (run.out, run.returncode) == ("3\n", 2) and run.err.startswith("-:2: ") and "1000 digits" in run.err
    run = barq(".", "--emit", "sum(.[])", input="[1]\n[2,3]\n[4,5]\n")
    assert run.out == "7\n" and run.err.count("only its first value") == 1 and run.err.startswith("-:2: warning")
    assert barq.out(".", "--emit", "[min(.), max(.)]", input='"b" "a" null') == '["a","b"]\n'


def test_limits_and_distances(barq):
    data = '{"a":1,"x":0}\n{"a":2}\n{"b":4}\n{"a":8}\n'
    assert barq.out("{a: $a}", "-m1", "--emit", "sum($a)", input=data) == "2\n"
    assert barq.out("{a: $a}", "--top=3", "--root", "--emit", "[$a, line()]", input=data) == "[2,2]\n[8,4]\n[4,3]\n"
    assert barq.out("{a: $a}", "--top=3", "--root", "--emit", "sum($a)", input=data) == "14\n"
    assert barq.out("{a: $a, z?: 1}", "-k1", "--root", "--emit", "list($a)", input=data) == "[2,4,8]\n"


def test_templates_in_rules(barq):
    rules = "a [--emit '{a: $x}'] = {a: $x}\nb [-p --emit '[count()]'] = {b: _}\nc = {c: $y}\n"
    barq.write("r.rules", rules)
    data = '{"a":1} {"b":2} {"c":3} {"b":4}'
    assert barq.out("-f", "r.rules", input=data) == '{"a":1}\n{"c":3}\n[2]\n'
    assert barq.out("-f", "r.rules", "--emit", "[$x, $y]", input=data) == '{"a":1}\n[null,3]\n[2]\n'
    assert barq.out("-e", "{a: $x}", "-e", "{b: $x}", "--emit", "sum($x)", input=data) == "7\n"
    barq.write("r.rules", rules + "d [--emit '[$y]'] = 1\n")
    assert barq.error("-f", "r.rules", input=data).startswith("r.rules:4:13: rule d: ")


def test_xpath_results_fill_templates(barq):
    data = '<r><b id="1"><t>x</t><t>y</t></b></r>'
    words = ["-p", "-e", "<b id=$i/>", "-x", "t"]
    assert barq.out(*words, "--emit", "[$i, text(.), path()]", input=data) == (
        '["1","x","/r[1]/b[1]/t[1]"]\n["1","y","/r[1]/b[1]/t[2]"]\n'
    )
    assert "--emit" in barq.error(*words, "--csv", input=data)


def test_rows_in_json_and_tallies(barq):
    data = '{"m":[5,5,7]}'
    assert barq.matches("-p", "{m: [$a]}", "--each", input=data)[0]["bindings"] == [{"a": 5}, {"a": 5}, {"a": 7}]
    assert barq.matches("{m: _, z?: $z}", input=data)[0]["bindings"] == [{}]
    assert barq("-p", "{m: [$a]}", "--csv", input=data + data).err.count("--each") == 1
    assert barq.out("[..., $a, ..., $a, ...]", "--print", "$a", input="[1,1,1]") == "1\n"
    assert barq.out("-p", "{m: [$a]}", "--csv", "--tally", input=data) == "2\t5\n1\t7\n"
    assert barq.out("{a: $a}", "--csv", "--tally", input='{"a":"x\\ny"}') == '1\t"x\ny"\n'
    assert barq.out(".[]", "--tally", input='["a","b","c","b"]') == '2\t"b"\n1\t"a"\n1\t"c"\n'


@pytest.mark.parametrize(
    "words, cause",
    [
        (["--arg", "x"], "NAME=TEXT"),
        (["--arg", "a b=1"], "name"),
        (["--argjson", "x={a}"], "no JSON value"),
        (["--arg", "x=1", "--argjson", "x=1"], "both"),
        (["--emit", ""], "needs a template"),
        (["--emit", ".", "--json"], "--json"),
        (["--emit", ".", "--print", "x"], "--print"),
        (["--tally", "--select"], "--select"),
    ],
)
def test_bad_options(barq, words, cause):
    assert cause in barq.error("_", *words, input="1")


def test_optional_parts_and_lists_do_not_multiply(barq):
    """Each would go past the work limit, or the memory, if they did."""
    cap = {resource.RLIMIT_AS: 2 << 30}
    keys = [f"k{n}" for n in range(40)]
    pattern = "{" + ", ".join(f"{key}?: ${key}" for key in keys) + "}"
    record = {key: 1 for key in keys[::3] + keys[1::3]}
    row = barq.out("-p", pattern, "--csv", input=json.dumps(record), limits=cap).splitlines()[1]
    assert row == ",".join("1" if key in record else "" for key in keys)
    content = "".join(f"{{<{key}>${key}</{key}>?}}" for key in keys)
    element = "<r>" + "".join(f"<{key}>1</{key}>" for key in keys if key in record) + "</r>"
    for flags in [[], ["-p"]]:
        assert barq.out(*flags, f"<r>{content}</r>", "--csv", input=element, limits=cap).splitlines()[1] == row
    numbers = list(range(30_000))
    lists = {"a": numbers, "b": numbers}
    assert json.loads(
        barq.out("-p", "{a: [$a], b: [$b]}", "--emit", "{a: [$a...], b: [$b...]}", input=json.dumps(lists), limits=cap)
    ) == lists


def test_a_path_that_is_all_of_a_list_warns_that_it_gives_one_value(barq):
    run = barq(".", "--emit", "{n: [.a[]]}", input='{"a":[1]}\n{"a":[2,3]}\n{"a":[4,5]}\n')
    assert run.out == '{"n":[1]}\n{"n":[2]}\n{"n":[4]}\n'
    assert run.err.startswith("-:2: warning") and run.err.count("only its first value") == 1
    assert barq.out(".", "--emit", "[.a[], 0]", input='{"a":[2,3]}') == "[2,0]\n"
