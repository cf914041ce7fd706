"""JSONPath, XPath and barq shape from the command line."""
import json
import resource
import subprocess

import pytest


@pytest.mark.parametrize(
    "path, column, hint",
    [
        (".a | .b", 4, "write .a.b"),
        (".a?", 3, "no ? is needed"),
        (".a.0", 4, "in brackets"),
        ("$.a[]", 5, "[*]"),
        ("$.a-b", 4, "in quotes"),
        (".a[?.b == 1]", 5, "is @"),
        (".a[?@.b = 1]", 9, "=="),
        (".a[?@.* == 1]", 5, "filter of its own"),
        (".a[?size(@) == 1]", 5, "length"),
    ],
)
def test_errors_have_a_caret_and_a_hint(barq, path, column, hint):
    cause, line, caret, advice = barq.error(path, input="1").splitlines()
    assert cause.startswith("barq: bad path: ") and (line, caret) == ("  " + path, " " * (column + 1) + "^")
    assert hint in advice


@pytest.mark.parametrize("flags", [["-k1"], ["--top", "1"], ["--at", ".b"], ["--engine", "forward"], ["-x", "b", "-e"]])
def test_flags_that_do_not_go_with_a_path(barq, flags):
    assert "path" in barq.error(*flags, ".a", input="{}")


def test_rules_may_be_paths_or_have_one(barq):
    rules = "last = .l[-1]  # of the list\nbig [--at .l[] -p] = >1\nnamed [--at '.\"a]\"'] = _\nall [--root] = _\n"
    shown = barq.out("-f", barq.write("r.rules", rules), input='{"a]":0,"l":[1,2],"n":5}')
    assert shown == 'all:{"a]":0,"l":[1,2],"n":5}\nnamed:0\nlast:2\nbig:2\n'
    assert "r.rules:1:12: rule a: " in barq.error("-f", barq.write("r.rules", "a [--at .l[x]] = _"), input="1")


@pytest.mark.parametrize("start, opener", [("$", ".a"), ("$", "[?@"), ("$[?", "("), ("$[?", "length(")])
def test_deep_paths(barq, start, opener):
    assert "more than 1000" in barq.error("-f", barq.write("deep.rules", "r = " + start + opener * 50_000), input="1")


def test_the_deepest_paths(barq):
    assert barq.out("$" + "[0]" * 1000, input="[" * 1000 + "7" + "]" * 1000) == "7\n"
    assert barq.out("--total", "$" + "[?@" * 499 + "]" * 499, input="[" * 600 + "]" * 600) == "1\n"
    deep = "[" * 5000 + " " * 3_000_000 + "1" + "]" * 5000
    assert barq.out("--total", "$..[?@..*]", input=deep) == "4999\n"


def test_a_path_has_a_work_limit(barq):
    assert "work limit" in barq.error("--total", "$[?count(@" + "[0,0]" * 40 + ") > 0]", input="[" * 50 + "]" * 50)


def test_a_regular_expression_beyond_re2_is_an_error(barq):
    assert "RE2 cannot run" in barq.error("$[?match(@, 'a{1001}')]", input="[]")
    assert "-:1:7: RE2 cannot run" in barq.error("$[?match(@[0], @[1])]", input='[["a","a{1001}"]]')


@pytest.mark.parametrize(
    "words, lines",
    [
        (["-r", ".rows[].id"], 100_000),
        (["$..[?@.id > 99997 || length(@) > 9].id"], 2),
        (["$..id"], 100_001),
        ([".rows[5:50:10]"], 5),
        (["--pretty", "."], 400_005),
    ],
)
def test_one_huge_document_streams(barq, words, lines):
    text = json.dumps({"rows": [{"id": n, "text": "x" * 1000} for n in range(100_000)], "id": "last"})
    assert barq.out("-j1", *words, input=text, limits={resource.RLIMIT_AS: 96 << 20}).count("\n") == lines


DOCUMENT = """<?xml version="1.0"?>
<!-- licence --><!DOCTYPE r [<!ENTITY who "the <b>staff</b>"><!ATTLIST p kind CDATA "plain">]><?style a="b"?>
<r xmlns:n="urn:n" xml:lang="cs">
  <p id="1">Žluťoučký <i>kůň</i> &amp; &who;<!-- note -->, a&#10;b</p>
  <p id="2" kind='a "b"' n:k="v"> 12.5 </p>
  <n:q xmlns="urn:d"><s>0.1</s><s>0.2</s><t xmlns=""/></n:q>
</r>
"""


@pytest.mark.parametrize(
    "expression",
    [
        "count(//node())",
        "count(//text())",
        "count(//@*)",
        "string(/)",
        "string(//comment())",
        "name(//processing-instruction())",
        "string(//p[1]/text()[last()])",
        "normalize-space(//p[@kind='plain'])",
        "string(//p[2]/@kind)",
        "string-length(//p) + string-length('é')",
        "count(//*[string-length() = 3])",
        "substring(//p, 3, 6)",
        "translate(//i, 'ůňk', 'unK')",
        "//p[2] * 2 div 4",
        "sum(//*[local-name() = 's'])",
        "count(//*[namespace-uri() = 'urn:d']) + 10 * count(//@*[namespace-uri() = 'urn:n'])",
        "name(//i/ancestor::*[1]/following-sibling::*[last()])",
        "boolean(//i[lang('cs')])",
        "1 div 0",
    ],
)
def test_xpath_agrees_with_xmllint(barq, expression):
    name = barq.write("d.xml", DOCUMENT)
    theirs = subprocess.check_output(["xmllint", "--noent", "--dtdattr", "--xpath", expression, name], cwd=barq.folder)
    assert barq.out("-r", "-x", expression, name) == theirs.decode()


def test_xpath_matches_have_their_line_and_path(barq):
    found = barq.matches("-x", "/comment() | //p[1]/text()[3] | //p/comment() | //@n:k | //t", input=DOCUMENT)
    assert [(match["line"], match["path"], match["node"]) for match in found] == [
        (2, "/comment()[1]", " licence "),
        (4, "/r[1]/p[1]/comment()[1]", " note "),
        (4, "/r[1]/p[1]/text()[3]", ", a\nb"),
        (5, "/r[1]/p[2]/@n:k", "v"),
        (6, "/r[1]/n:q[1]/t[1]", "<t/>"),
    ]


def test_substring_among_many_characters_is_right_or_an_error(barq):
    text = "<r><a>1985</a><b>" + "".join(chr(0x4E00 + n) for n in range(300)) + "</b></r>"
    assert barq.out("-x", "concat(substring(//a, 1, 3), string-length(//b))", input=text) == '"198300"\n'
    assert "127 characters" in barq.error("-x", "substring(//b, 200, 2)", input=text)


@pytest.mark.parametrize(
    "expression, cause", [("id('a')", "id()"), ("//namespace::*", "axis"), ("//a[", "^"), ("$x", "var")]
)
def test_bad_xpath(barq, expression, cause):
    assert cause in barq.error("-x", expression, input="<a/>")
    assert barq.out("-x", "//id | //namespace | //a[@b = 'id(']", input="<a/>") == ""


@pytest.mark.parametrize(
    "path, held",
    [
        ("$..a[?@.b > 1][2:]", "nothing: it streams"),
        (".a[-1].b", "each value that [-1] applies to"),
        (".a[?@.b == $.c]", "the record"),
        (".a[?@.b[?@[0,1]]]", "what the queries in [?@.b[?@[0,1]]] need"),
        (".a[?@.b == @.c]", "what the queries in"),
    ],
)
def test_explain_says_what_a_path_holds(barq, path, held):
    assert f"holds:       {held}" in barq.out("--explain", path)


def test_shape_recovers_what_comes_before_a_fault(barq):
    run = barq("shape", "--recover", "--json", input='[{"n":1},{"n":2},{"n":3,"m')
    assert run.returncode == 2 and [json.loads(line)["count"] for line in run.out.splitlines()] == [1, 3, 3]


@pytest.mark.parametrize("kernels", ["sse2", "avx2", "avx512"], indirect=True)
def test_strings_of_every_length_are_read_or_passed_over(barq, kernels):
    texts = ["a" * size + end for size in range(200) for end in ["", '"', "\\", '\\"}', "é"]]
    records = [{"k" + text: text, "a": {"x": text, "b": text, "c" + text: [text]}, "y": text} for text in texts]
    lines = "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records)
    found = barq.out(".a.b", input=lines, env=kernels)
    assert [json.loads(line) for line in found.splitlines()] == [record["a"]["b"] for record in records]
