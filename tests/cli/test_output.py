"""-r, --pretty, --csv without variables, and long matches on a terminal."""
import json


def test_raw_text(barq):
    text = '["a\\u001b\\tb\\n\\"", "\\ud800", {"k": "v"}, null]'
    assert barq.out("-r", ".[]", input=text) == 'a\x1b\tb\n"\n\ufffd\n{"k":"v"}\nnull\n'
    assert barq.on_terminal("-r", ".[0]", barq.write("a.json", text)) == 'a\\u001b\tb\n"\n'
    assert barq.out("-r", "--print", "$t", "<a>$t</a>", input="<a><b>x <i>y</i></b></a>") == "x y\n"


def test_pretty_json_is_as_in_jq(barq):
    value = {"a": [[], {}, [[1]], {"b": '{[,:\\"'}], "": None}
    assert barq.out("--pretty", ".", input=json.dumps(value)) == json.dumps(value, indent=2) + "\n"
    [match] = barq.matches(".", input="1")
    assert barq.out("--pretty", "--json", ".", input="1") == json.dumps(match, indent=2) + "\n"


def test_long_matches_are_cut_only_on_a_terminal(barq):
    line = json.dumps(["é" * 5000, 1], separators=(",", ":"), ensure_ascii=False)
    name = barq.write("a.jsonl", line + "\n[" + "1," * 600_000 + "1]\n[2]\n")
    shown = barq.on_terminal("--color=never", ".", name).splitlines()
    assert [len(text) for text in shown] == [160, 160, 3] and shown[0].endswith("é [cut; see --full]")
    assert barq.on_terminal(".", name).count("\x1b[0m [cut") == 2
    for flag in ["--full", "-r"]:
        assert barq.on_terminal("--color=never", flag, ".", name) == barq.out(".", name)
    assert barq.out(".", name).startswith(line + "\n")
    edits = barq.on_terminal("--color=never", "--diff", "-k1", '["a", 1]', name).splitlines()
    assert edits[1].startswith("  ~ /0: ") and len(edits[1]) == 160


def test_csv_takes_its_columns_from_the_first_object(barq):
    text = '{"a":1,"=b":"x,\\"y"}\n{"=b":[1,{"c":"}"}]}\n{"c":1}\n{"=b":"=1","a":-2}\n'
    run = barq("--csv", ".", input=text)
    assert run.out == """a,'=b\n1,"x,""y"\n,"[1,{""c"":""}""}]"\n-2,'=1\n"""
    assert run.returncode == 2 and run.err.startswith("-:3: --csv") and run.err.endswith(": c\n")
    assert barq.out("--csv", "-n", ".", input='{"line":1,"k":2,"k":3}') == "file,line,.line,k,k\n-,1,1,2,3\n"
    assert barq.out("--csv", ".[]", input='["a","",{}]') == 'value\na\n""\n{}\n'
