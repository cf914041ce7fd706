import json
import math
import subprocess
import sys
from decimal import Decimal

import pytest

import barq


def test_a_row_for_each_row():
    query = barq.compile("{id: $i, paid?: [$p]}", partial=True)
    data = '{"id":"a","paid":[5,5]} {"id":"b"}'
    assert query.columns(data) == {"i": ["a", "a", "b"], "p": [5, 5, None]}
    assert query.columns(data, "{id: $i, all: [$p...]}") == {"id": ["a", "b"], "all": [[5, 5], []]}
    assert query.columns(data, "{id: $i, sum: sum($p)}") == {"id": ["a", "b"], "sum": [10, 0]}
    assert query.columns(data, "[$i]") == {"value": [["a"], ["b"]]}
    assert query.columns("[]") == {"i": [], "p": []} and list(query.to_pandas("[]").columns) == ["i", "p"]


def test_keys_that_come_and_go():
    assert barq.compile(".[]").columns([{"a": 1}, {}, {"b": "<"}, 7]) == {
        "a": [1, None, None, None],
        "b": [None, None, "<", None],
        "value": [None, None, None, 7],
    }
    rules = barq.compile_rules({"x": "{a: $a}", "y": "<b>$b</b>"})
    assert rules.columns("<b><i/></b>") == {"rule": ["y"], "a": [None], "b": ["<i/>"]}
    assert barq.compile("[$x]", top=1).columns("[1,2] [3]") == {"x": [3]}


def test_equal_containers_are_not_one_object():
    first, second = barq.compile("{a: $a}").columns('{"a":[]} {"a":[]}')["a"]
    assert first == second and first is not second


@pytest.mark.parametrize(
    "texts, dtype, expected",
    [
        ("1 -2 9007199254740993", "int64", [1, -2, 9007199254740993]),
        ("1 null", "Int64", [1, None]),
        ("1 0.5 1e2 null -Infinity", "float64", [1.0, 0.5, 100.0, None, -math.inf]),
        ("true false", "bool", [True, False]),
        ("true null", "boolean", [True, None]),
        ('"007" null "\\ud800"', "object", ["007", None, "\ud800"]),
        ("0.5 9007199254740993", "object", [0.5, 9007199254740993]),
        ("1 18446744073709551616 1e400 1e-400", "object", [1, 2**64, Decimal("1e400"), Decimal("1e-400")]),
        ('1 "1" true [1] {"a":1}', "object", [1, "1", True, [1], {"a": 1}]),
        ("null", "object", [None]),
    ],
)
def test_types(texts, dtype, expected):
    query = barq.compile("{x: $x}", root=True)
    data = "".join(f'{{"x":{text}}}' for text in texts.split())
    column = query.to_pandas(data)["x"]
    assert column.dtype == dtype
    assert [None if missing else value for value, missing in zip(column, column.isna())] == expected
    assert query.columns(data) == {"x": expected}


def test_many_pieces_keep_their_order(tmp_path):
    records = [{"n": n, "s": f"s{n % 150_000}", **({"late": True} if n > 200_000 else {})} for n in range(250_000)]
    (tmp_path / "a.json").write_text(json.dumps(records))
    columns = barq.compile(".[]").columns(tmp_path, reading=barq.Reading(threads=4))
    assert columns == {key: [record.get(key) for record in records] for key in ["n", "s", "late"]}


def test_errors_come_as_in_a_search():
    errors = []
    assert barq.compile("[$x]").columns("[1]\n[\n[3]\n", on_error=errors.append) == {"x": [1, 3]} and len(errors) == 1
    with pytest.raises(barq.InputError):
        barq.compile("[$x]").to_pandas("[1")


def test_pandas_is_optional():
    script = "import sys; sys.modules['pandas'] = None; import barq; q = barq.compile('[$x]'); print(q.columns([1]))"
    run = subprocess.run([sys.executable, "-c", script + "; q.to_pandas([1])"], capture_output=True, text=True)
    assert run.stdout == "{'x': [1]}\n" and "needs pandas" in run.stderr


def test_a_variable_named_rule():
    assert barq.compile_rules({"r": "[$rule]"}).columns("[1]") == {"rule": ["r"], "$rule": [1]}


@pytest.mark.parametrize("data", ["\ufeff[1]", "[1]".encode("utf-8-sig"), "[1]".encode("utf-16")])
def test_a_byte_order_mark_starts_data(data):
    assert barq.compile("[$x]").columns(data) == {"x": [1]}
