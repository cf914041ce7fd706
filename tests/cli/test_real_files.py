"""Files as people have them: JSON5, logs, banners, cut files, JSON in strings, and folders of all sorts."""
import json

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


@pytest.mark.parametrize("bad", ["[010]", "[0x]", "[.]", "[+]", "[1e]", "{1a: 1}", "['a\nb']", "['\\1']", "['\\01']", "['a"])
def test_bad_json5(barq, bad):
    assert barq.error("--format=json5", "_", input=bad).startswith("-:1:")


def test_large_json5_is_streamed(barq):
    data = "{items: [" + "{'k]\"': '}\\\n,', n: 0x1}, // it's\n" * 100_000 + "]}"
    assert barq.out("--format=json5", "--total", json.dumps({'k]"': "},", "n": 1}), input=data) == "100000\n"
    assert "--strict" in barq.error("--format=json5", "--strict", "_")
