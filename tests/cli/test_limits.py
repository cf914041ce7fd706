"""Inputs that would take a naive matcher or reader for ever, or all the memory."""
import json
import resource

import pytest

CAP = {resource.RLIMIT_AS: 4 << 30}


@pytest.mark.parametrize("opener, leaf, closer", [("[", "1", "]"), ('{"a":', "1", "}"), ("<a>", "1", "</a>")])
@pytest.mark.parametrize("padding", [0, 3_000_000])
def test_deep_nesting(barq, opener, leaf, closer, padding):
    data = opener * 5000 + " " * padding + leaf + closer * 5000
    assert barq.out("--total", "**1 & $x & !!$x" if padding == 0 else "**1", input=data) == "5001\n"
    assert barq.out("--root", "_", input=data) == data.replace(" ", "") + "\n"
    assert barq.matches("1", input=data)[0]["path"].count("/") >= 5000


def entities(count, body):
    declarations = "".join(f'<!ENTITY e{n + 1} "{body.format(n)}">' for n in range(count))
    return f'<!DOCTYPE a [<!ENTITY e0 "">{declarations}]>'


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: "[" * 10_000_000, "deeper than 10000"),
        (lambda: "[\n" * 5_000_000, "deeper than 10000"),
        (lambda: "<a>" * 3_000_000, "deeper than 10000"),
        (lambda: entities(12, "&e{0};" * 10) + "<a>&e12;</a>", "expand"),
        (lambda: entities(12, "&e{0};" * 10) + '<a x="&e12;"/>', "expand"),
        (lambda: entities(1, "x" * 50_000) + "<a>" + "&e1;" * 50_000 + "</a>", "expand"),
        (lambda: entities(50_000, "&e{0};") + "<a>&e50000;</a>", "10000 entities"),
        (lambda: entities(5_000, "&e{0};") + "<a>&e5000;</a>", "100 deep"),
    ],
)
def test_bombs(barq, make, cause):
    assert cause in barq.error("1", input=make(), limits=CAP)


@pytest.mark.parametrize("opener", ["[", "(", "!", "**", "<a>", "{a:", "<a x={"])
def test_deep_patterns(barq, opener):
    assert "1000 deep" in barq.error("-f", barq.write("deep.rules", "r = " + opener * 50_000), limits=CAP)


def test_the_deepest_pattern(barq):
    pattern = "[" * 999 + "$x" + "]" * 999
    assert barq.out("--root", "-k1", "--diff", pattern, input="[" * 999 + "1,2" + "]" * 999).startswith("d=1:")


def test_long_lists(barq):
    assert barq("[" + "..., 0, " * 11 + "..., 1]", input=json.dumps([0] * 5000)).returncode == 1
    numbers = json.dumps([*range(200_000), 77_777])
    for pattern in ["[..., $x, ..., $x, ...]", "[..., $x, ..., $x]", "[..., $x, ..., _, $x, ...]"]:
        assert barq.out("--print", "$x", pattern, input=numbers) == "77777\n"
    rows = json.dumps({"ids": [{"id": n} for n in range(50_000)], "refs": [{"ref": n + 1} for n in range(50_000)]})
    assert barq.out("--print", "$r", "{refs: **{ref: $r}, ids: !**{id: $r}}", input=rows) == "50000\n"


def test_the_work_limit_gives_no_partial_answer(barq):
    run = barq("--json", "[..., $x, ..., $y, ..., $z, ...]", input=f"{list(range(3000))}\n[1,2,3]\n", limits=CAP)
    assert run.returncode == 2 and run.err.startswith("-:1:1: work limit")
    assert [json.loads(line)["record"] for line in run.out.splitlines()] == [2]


def test_the_work_limit_on_a_streamed_element_costs_only_its_attributes(barq):
    branch = "(%s)" % " | ".join(["$x"] * 20)
    pattern = " & ".join(branch.replace("x", f"v{n}") for n in range(7)) + ' & !$v0 & "slow" | '
    pattern += " & ".join(f"$v{n}" for n in range(7)) + ' & "found"'
    barq.write("a.xml", '<a x="slow"><!--' + " " * 1_500_000 + "--><b/>found</a>")
    barq.write("b.xml", "<a>found</a>")
    run = barq("-c", pattern, "a.xml", "b.xml")
    assert (run.out, run.returncode) == ("a.xml:1\nb.xml:1\n", 2) and run.err.startswith("a.xml:1:6: work limit")


@pytest.mark.parametrize("flags", [["-m1"], ["-m1", "--no-validate", "-p"], ["--no-validate", "-p"]])
def test_a_fault_in_a_streamed_value_is_named(barq, flags):
    data = '{"a":1,"b":[' + '"x",' * 400_000 + '\n"\xff"]}'
    run = barq(*flags, "{a: 1, ...}", input=data.encode("latin1"))
    assert (run.out, run.returncode) == ("", 2) and run.err.startswith("-:2:2: invalid UTF-8")


def test_output_may_be_far_larger_than_memory(barq):
    text = '"' + "x" * (1000 if barq.is_sanitized else 100_000) + '"'
    name = barq.write("deep.jsonl", ("[" * 2000 + text + "]" * 2000 + "\n") * 2)
    limits = {resource.RLIMIT_AS: 120 << 20}
    with open("/dev/null", "wb") as nowhere:
        assert "4000 matches" in barq("-j1", "--stats", "[_]", name, stdout=nowhere, limits=limits).err
    assert barq.out("repeats", "--top", "1", name, limits=limits).startswith("2 times, 2001 nodes: [[[")


def test_distances_take_no_time_that_doubles_with_each_level(barq):
    def nested(name, leaves):
        return barq.write(name, '{"a":' * 60 + leaves + ',"t":"n"}' * 60)

    [nearest] = barq.matches("--root", "--like", nested("a.json", '{"x":1,"y":2}'), nested("b.json", '{"x":3,"y":4}'))
    assert nearest["distance"] == 2


def test_the_text_of_streamed_records_does_not_pile_up(barq):
    record = '{"a":[' + '"xxxxxxxxxxxxxxxxxxxxxxxxxxxxxx",' * 80_000 + "0]}\n"
    run = barq("{id: 1, ...}", input=record * 6, limits={resource.RLIMIT_FSIZE: 6 << 20})
    assert (run.returncode, run.err) == (1, "")


def test_large_patterns(barq):
    members = {f"key{n}": n % 3 for n in range(5000)}
    changed = {**dict(reversed(members.items())), "key7": "other", "new": 1}
    for like, document in [(members, changed), (list(range(10_000)), [-1, -2, *range(9_999)])]:
        name = barq.write("like.json", json.dumps(like))
        for flags in [["-k", "3"], ["--top", "1"]]:
            [match] = barq.matches("--like", name, "--diff", *flags, input=json.dumps(document))
            assert match["distance"] == sum(edit["cost"] for edit in match["edits"]) == 3


@pytest.mark.parametrize(
    "start, item, end, pattern",
    [
        ("", '{"k":"%s"}\n', "", "{k: 1, ...}"),
        ('{"a":{"b":[', '{"k":"%s"},', "0]}}", "{a: {b: [..., {k: _}, 1]}}"),
        ('{"a":[', '{"k":"%s"},', "0]}", "$x & {k: 1, ...}"),
        ("<r><s>", "<k>%s</k>", "</s></r>", "<s>... <k>1</k> ...</s>"),
    ],
)
def test_streaming_needs_less_memory_than_the_input(barq, start, item, end, pattern):
    data = start + item % ("x" * 200) * (20_000 if barq.is_sanitized else 700_000) + end
    run = barq("-j1", "--json", pattern, input=data, limits={resource.RLIMIT_AS: 100 << 20})
    assert (run.returncode, run.err) == (1, "")


def test_running_out_of_memory(barq):
    if barq.is_sanitized:
        pytest.skip("the sanitizer needs more address space than this allows")
    run = barq(
        "-j1",
        "[$x, $x]",
        "-",
        barq.write("next.json", "[1,1]"),
        input="[[" + "1," * 20_000_000 + "1],1]",
        limits={resource.RLIMIT_AS: 200 << 20},
    )
    assert "out of memory" in run.err and run.out == "next.json:1:[1,1]\n"


def test_the_work_limit_takes_nothing_from_later_records(barq):
    data = f"{list(range(3000))}\n[1,2,3]\n"
    for flag in ["-m1", "--top=1"]:
        assert (
            json.loads(barq("--json", "-k0", flag, "[..., $x, ..., $y, ..., $z, ...]", input=data).out)["record"] == 2
        )
