"""All that the program can do beyond a plain search, and the kinds of input."""
import gzip
import io
import pickle
from decimal import Decimal

import pytest

import barq


def values(matches):
    return [match.value for match in matches]


def test_paths_places_and_arguments():
    data = {"items": [{"n": 1}, {"n": 5, "sub": {"n": 9}}]}
    assert values(barq.compile(".items[].n").finditer(data)) == [1, 5]
    query = barq.compile("{n: >$least}", partial=True, at=".items[]", args={"least": Decimal("1.5")})
    assert [match.path for match in pickle.loads(pickle.dumps(query)).finditer(data)] == ["/items/1"]
    assert barq.compile("$text", args={"text": '\ud800"'}).count(['\ud800"', 1]) == 1


def test_xpath():
    data = "<r><b><t>x</t></b><b><t>y</t><t>z</t></b></r>"
    assert values(barq.xpath("//t[last()]/text()").finditer(data)) == ["x", "z"]
    assert values(pickle.loads(pickle.dumps(barq.xpath("count(t)", "<b/>", True))).finditer(data)) == [1, 2]
    assert barq.xpath("//t[2]", delete=True).sub(data) == data.replace("<t>z</t>", "")


def test_like(tmp_path):
    data = "[1,2,3] [1,2] [9,9,9,9]"
    file = tmp_path / "one.json5"
    file.write_text("[0x1, 2]")
    queries = [barq.like(document, top=2, root=True) for document in [[1, 2], "[1,2]", file, io.BytesIO(b"[1,2]")]]
    file.unlink()
    for query in queries:
        assert [match.distance for match in pickle.loads(pickle.dumps(query)).finditer(data)] == [0, 1]
    assert barq.like([1, 2], 1).count(data) == 2 and barq.like([1]).count("[] " * 20) == 10
    with pytest.raises(barq.InputError, match="^-:1:4: "):
        barq.like("[1,")
    with pytest.raises(barq.InputError, match="one.json5"):
        barq.like(file)


def test_shape(tmp_path):
    (tmp_path / "a.jsonl").write_text('{"a": [1]}\n{}\n')
    assert barq.shape(tmp_path)[1:] == [(".a", "array", 1, 0.5, [1]), (".a[]", "number", 1, 1.0, 1)]
    assert barq.shape("<a b='c'/>")[-1].example == "c"
    with pytest.raises(barq.InputError, match="^-:1:"):
        barq.shape(b"[1,")


def test_reading_options(tmp_path):
    assert barq.compile("7").count('{"l":"[7]"}', reading=barq.Reading(unpack=["l"])) == 1
    assert barq.compile("[1]").count("[[1],", reading=barq.Reading(recover=True), on_error=[].append) == 1
    (tmp_path / "a.data").write_text("[1]")
    assert values(barq.compile("1").scan(tmp_path, reading=barq.Reading(all=True))) == [1]
    assert barq.Index.build(tmp_path / "x.barq", tmp_path, reading=barq.Reading(all=True)).info().files == 1


def test_emit(tmp_path):
    query = barq.compile("{k: $k, v: $v}")
    text = '{"k":"a","v":0.1} {"k":"b","v":2} {"k":"a","v":0.2}'
    file = tmp_path / "a.json"
    file.write_text(text)
    index = barq.Index.build(tmp_path / "x.barq", file)
    for source in [text, text.encode(), file, str(file), [file], index, io.BytesIO(text.encode())]:
        assert list(query.emit("{k: $k, sum: sum($v)}", source)) == [{"k": "a", "sum": 0.3}, {"k": "b", "sum": 2}]
    assert list(query.emit("<i k=$k/>", [{"k": "<", "v": 0}])) == ['<i k="&lt;"/>']
    with pytest.raises(barq.PatternError, match="does not bind"):
        query.emit("$x", text)


def test_sub():
    query = barq.compile('{n: 1 => "é", ...}')
    assert query.sub('{"n": 1} /* c */ {"n":1}', 1) == '{"n": "é"} /* c */ {"n":1}'
    assert query.sub('{"n":1}'.encode("utf-16")) == '{"n":"é"}'.encode("utf-16")
    assert query.sub([{"n": 1, "d": Decimal("1e400")}]) == [{"n": "é", "d": Decimal("1e400")}]
    assert barq.compile(".a", replace="[.]").sub({"a": 1}) == {"a": [1]} and query.count({"n": 1}) == 1
    large = '{"n":1}\n' * 600_000
    assert query.sub(large) == large.replace("1", '"é"')
    with pytest.raises(barq.OptionError, match="no edit"):
        barq.compile("1").sub("1")
    with pytest.raises(barq.InputError):
        query.sub("[1")


def test_editing_files(tmp_path):
    file = tmp_path / "a.json"
    file.write_text("[1]\n")
    query = barq.compile("1 => 2")
    assert query.diff(tmp_path).endswith(b"-[1]\n+[2]\n") and file.read_text() == "[1]\n"
    assert query.edit_files(tmp_path) == 1 and file.read_text() == "[2]\n"


def test_file_objects(tmp_path):
    file = tmp_path / "a.json5.gz"
    file.write_bytes(gzip.compress(b"{a: 1}\n{a: 2}"))
    for opener in [open, gzip.open]:
        with opener(file, "rb") as stream:
            assert [(match.file, match.line) for match in barq.compile("{a: 2}").scan(stream)] == [(str(file), 2)]


@pytest.mark.parametrize(
    "call, taken",
    [
        (lambda query: query.search(7), "str, bytes, or a parsed dict or list, not int"),
        (lambda query: query.finditer(io.BytesIO()), "scan"),
        (lambda query: query.count([{1, 2}]), "set"),
        (lambda query: query.scan(7), "a path or a list of paths, not int"),
        (lambda query: query.scan([{"a": 1}]), "finditer"),
        (lambda query: query.scan(io.StringIO("1")), "binary"),
        (lambda query: query.search("1", reading="json"), "barq.Reading"),
        (lambda query: query.emit({"a": "$a"}, "[]"), "a str, not dict"),
        (lambda query: barq.compile({"a": 1}), "a str, not dict"),
        (lambda query: barq.compile("1", args=["a"]), "a dict"),
    ],
)
def test_a_wrong_type_says_what_is_taken(call, taken):
    with pytest.raises(TypeError, match=taken):
        call(barq.compile("_"))


@pytest.mark.parametrize(
    "text",
    ['{"a":"é"}', '{"a":"\ud800"}', '{"a":1} x', '{"a":', '{"a":"\t"}', "<a>1</a>", "", '1:00 | {"a":1}', "[[]]"],
)
@pytest.mark.filterwarnings("error")
def test_a_short_search_is_like_any_other(text):
    def outcome(data, **options):
        try:
            return barq.compile("{a: $a} | <a>$a</a>").search(data, **options)
        except barq.Error as error:
            return type(error), str(error)

    for data in [text, text.encode(errors="surrogatepass")]:
        assert outcome(data) == outcome(data, reading=barq.Reading())


def test_sub_keeps_decimals():
    edited = barq.compile(".a => 2.5").sub({"a": 1, "price": Decimal("19.990"), "ratio": 0.1})
    assert repr(edited) == "{'a': 2.5, 'price': Decimal('19.990'), 'ratio': 0.1}"


def test_editing_files_stops_at_an_error(tmp_path):
    files = [tmp_path / f"{name}.json" for name in "abc"]
    for file, text in zip(files, ['{"a":1}', '{"a":', '{"a":1}']):
        file.write_text(text)
    with pytest.raises(barq.InputError):
        barq.compile(".a => 2").edit_files(files)
    assert [file.read_text() for file in sorted(tmp_path.iterdir())] == ['{"a":2}', '{"a":', '{"a":1}']
