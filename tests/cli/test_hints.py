"""Why nothing matched."""
import pytest

EVENT = """{"id": 1}
{"level": "error", "user": {"name": "Ada", "age": "36"}, "tags": ["a", "b"], "body": "{\\"n\\": 1}", "l": [{"n": "5"}]}
"""
BOOK = """<shelf xmlns:dc="u">
<book year="2004"><title>Trees and Strings</title><dc:by>B</dc:by></book></shelf>"""


@pytest.mark.parametrize(
    "words, text, said",
    [
        (['{level: "error"}'], EVENT, 'match with -p, or with ... added, as this object also has the key "user"'),
        (['{levle: "error", ...}'], EVENT, 'the key "levle" is absent, but the key "level" is there'),
        (["{user: {age: >30, ...}, ...}"], EVENT, '"36" is a string, not a number, and JSON strings are ordered'),
        (["{user: {age: 36, ...}, ...}"], EVENT, "not a number; write it in quotes"),
        (['{level: "$x", ...}'], EVENT, 'a quoted "$x" is literal text; write $x'),
        (['{level: "ERROR", ...}'], EVENT, 'the text is "error"'),
        (['{level: "warning", ...}'], EVENT, 'has "error" in the place of "warning"'),
        (['{tags: "a", ...}'], EVENT, 'write [..., "a", ...]'),
        (['{tags: ["b", "a"], ...}'], EVENT, "in another order"),
        (["{body: {n: _}, ...}"], EVENT, "--unpack body"),
        (["{level: _, name: _, ...}"], EVENT, "is further down"),
        (["{level: _, !tags: _, ...}"], EVENT, "rules out"),
        (["{level: $x, body: $x, ...}"], EVENT, "no choice for the variables"),
        (["--root", '{name: "Ada", ...}'], EVENT, "--root or --at"),
        ([".user.Name"], EVENT, 'the key "Name" is absent, but the key "name" is there'),
        ([".l.n"], EVENT, "write .l[].n"),
        ([".age"], EVENT, "write ..age"),
        ([".tags[2]"], EVENT, "has 2 items"),
        ([".l[?@.n > 1]"], EVENT, '"5" is a string, not a number'),
        (['$[?@.level == "error"]'], EVENT, "a filter tests the children"),
        ([".[].level"], EVENT, "write .level"),
        ([".l[?search(@.n, '\\\\d')]"], EVENT, "no I-Regexp"),
        ([".user[?match(@, 'A')]"], EVENT, "search() finds a part"),
        (["--at", ".usr", "_"], EVENT, '"user" is there'),
        (["-e", "{levle: _, ...}", "-e", "{q: _, r: _}"], EVENT, "rule 1: the key"),
        (["<title>/Trees/</title>"], BOOK, "write {/Trees/}"),
        (['<book year=">2000" ...>...</book>'], BOOK, "write {>2000}"),
        (["-p", "<book><year/></book>"], BOOK, "which has the attribute year"),
        (["-p", "<boook/>"], BOOK, "<boook> is absent, but <book> is there"),
        (["-x", "//by"], BOOK, "<by> is absent, but <dc:by> is there"),
        (["-x", "//book[year or title]/year"], BOOK, "the attribute @year is there"),
        (["-x", "//*[not(isbn)]/shelf/title"], BOOK, "<title> is in no <shelf> directly, but in <book>"),
        (["-p", "-e", "<boook/>", "-x", "title"], BOOK, "<book> is there"),
    ],
)
def test_the_likeliest_cause(barq, words, text, said):
    run = barq("--why", *words, input=text)
    assert (run.returncode, run.out) == (1, "")
    assert run.err.startswith("-:2: hint: ") and said in run.err.split("\n")[0] and run.err.count("\n") <= 3
    assert barq.out(*words, input=text) == ""


@pytest.mark.parametrize(
    "words, said",
    [
        (["-x", "//book[0]"], "start at 1"),
        (["-x", "//book[title=Trees]"], "in quotes"),
        (["-x", "/book"], "the root element is <shelf>"),
        (["-p", "-e", "<book/>", "-x", "book/title"], "each <book> is the root"),
    ],
)
def test_slips_in_xpath(barq, words, said):
    assert said in barq("--why", *words, input=BOOK).err


def test_the_other_format(barq):
    assert "input is XML" in barq("--why", "{a: 1}", input=BOOK).err
    assert "input is JSON" in barq("--why", "<a/>", input=EVENT).err
    assert "use a path" in barq("-x", "/a", input=EVENT).err
    assert barq.out(".id", barq.write("a.json", EVENT), barq.write("a.xml", BOOK)) == "a.json:1:1\n"


@pytest.mark.parametrize("query", ["{id: _, mail: _, ...}", ".mail"])
def test_near_misses_are_counted_beside_matches(barq, query):
    text = '{"id":1,"mail":"a"}\n{"id":2}\n{"id":3,"x":{"y":1}}\n'
    run = barq("--why", query, input=text)
    assert (run.returncode, run.out) == (0, barq.out(query, input=text))
    assert run.err.startswith("-:2: hint: 2 values failed for only one part") and '"mail"' in run.err
    assert "hint" not in barq.on_terminal(query, barq.write("a.jsonl", text))


@pytest.mark.parametrize("start, end", [("", ""), ('{"rows":[', "0]}")])
def test_hints_come_from_the_start_of_a_large_pipe_or_index(barq, start, end):
    text = start + ('{"userName":"' + "x" * 1000 + ('"},\n' if start else '"}\n')) * 17_000 + end
    barq.out("index", "-o", "a.barq", barq.write("a.json", text))
    for path in ["-", "a.barq"]:
        said = barq("--why", "{username: _}", path, input=text if path == "-" else "").err
        assert ":1: hint: " in said and '"userName" is there (judging by the first 16 MB)' in said


def test_like_notes_when_nothing_is_alike(barq):
    barq.write("one.json", '{"name":"Ada","age":36,"city":"Brno"}')
    assert "almost nothing" in barq("--why", "--like", "one.json", input='{"sku":"A1","n":2}').err
    assert barq.out("--why", "--like", "one.json", input='{"name":"Ada","age":3,"city":"Cork"}').startswith("d=2:")
