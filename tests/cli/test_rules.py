import pytest

LINES = [b'{"a": 1}  \r\n', b'{"a":\n', b' {"b" : [2]}\n', b'{"a":"\xff"}\n', b'{"a": {"a":1}}\n']


def test_rules_have_names_and_options(barq):
    rules = barq.write(
        "r", "\ufeff# all\r\none = {a: 1} # exact\r\nnear [-k1 --root] =\r\n  # why\r\n  {a:\r\n\t2}\r\n"
    )
    assert barq.out("-f", rules, input='{"a":1}\n[{"a":1}]') == 'one:d=0:{"a":1}\nnear:d=1:{"a":1}\none:d=0:{"a":1}\n'
    assert [match["rule"] for match in barq.matches("-e", "1", "-e", "number", input="1")] == ["1", "2"]
    assert barq.out("--csv", "-e", "[$x]", "-e", "{a: $y}", input='[1]{"a":2}') == "rule,x,y\n1,1,\n2,,2\n"


@pytest.mark.parametrize(
    "text, start",
    [
        ("a = 1\nb = [\n  1 2]\n", "r:3:5: rule b: "),
        ("a = 1\n\na = 2\n", "r:3:1: rule a: another"),
        ("# none\n", "r:1:1: "),
        ("a [-z] = 1\n", "r:1:3: rule a: bad rule option"),
        ("a [-k x] = 1\n", "r:1:3: rule a: "),
        ("{a: 1}\n", "r:1:1: "),
    ],
)
def test_bad_rules(barq, text, start):
    assert barq.error("-f", barq.write("r", text)).startswith(start)


def test_many_rules(barq):
    rules = barq.write("r", "".join(f'r{n} = {{s: "s{n % 50}", n: "n{n}", ...}}\n' for n in range(10_000)))
    data = "".join(f'{{"n":"n{n}","x":[],"s":"s{n % 100}"}}\n' for n in range(200))
    assert [match["rule"] for match in barq.matches("-f", rules, input=data)] == [
        f"r{n}" for n in range(200) if n % 100 < 50
    ]


def test_selected_remaining_and_rejected_records_are_the_input(barq):
    name = barq.write("in.jsonl", b"".join(LINES))
    assert barq("--select", "--rejects", "bad", "{a: 1}", name).stdout == LINES[0] + LINES[4]
    assert barq("-v", "{a: 1}", name).stdout == LINES[2]
    assert (barq.folder / "bad").read_bytes() == LINES[1] + LINES[3]
    assert barq("--select", "-c", "**1", name).out == "2\n"
    for words in [["1", name], ["1", "."], ["--like", barq.write("one", "1"), "-k0", "--rejects", "one"]]:
        assert "must not name an input" in barq.error("--rejects", name, *words)


def test_large_records_are_selected_and_rejected_whole(barq):
    large = "<r>" + "<a>text</a>\n" * 200_000 + "<b/></r>\n"
    broken = large.replace("<b/>", "<b>")
    run = barq("--select", "--rejects", "bad", "<b/>", input=large + "<r/>\n" + broken + "<b/>\n")
    assert run.out == large and (barq.folder / "bad").read_text() == broken + "<b/>\n"
