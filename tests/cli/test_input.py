import bz2
import gzip
import json
import lzma
import os
import resource
import subprocess

import pytest

RECORDS = '{"a":"é"}\n{"a":"é"}\n'


def zstd(data):
    return subprocess.check_output(["zstd", "-c"], input=data)


@pytest.mark.parametrize(
    "data",
    [
        *(
            (mark + RECORDS).encode(code)
            for mark in ["", "\ufeff"]
            for code in ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
        ),
        RECORDS.replace("\n", "\r\n"),
        RECORDS.replace("\n", "\r"),
        RECORDS.replace("\n", "\n\n \n"),
        RECORDS.replace("\n", ""),
        RECORDS.replace("{", "\x1e{"),
        RECORDS.replace("{", "\ufeff{"),
        '// c\n{"a":/*\n{"a":1}\n*/"é",}\n[{"a":"\\u00e9"},]',
        gzip.compress(RECORDS[:13].encode()) + gzip.compress(RECORDS[13:].encode()),
        gzip.compress(RECORDS.encode("utf-16")),
        zstd(RECORDS[:5].encode()) + zstd(RECORDS[5:].encode()),
        bz2.compress(RECORDS[:5].encode()) + bz2.compress(RECORDS[5:].encode()),
        lzma.compress(RECORDS[:5].encode()) + bytes(4) + lzma.compress(RECORDS[5:].encode()),
        *(bytes([kind]) + b"\x2a\x4d\x18\1\0\0\0x" + zstd(RECORDS.encode()) for kind in [0x50, 0x5B, 0x5F]),
    ],
)
def test_json_forms(barq, data):
    barq.write("d/a.jsonl.gz", data)
    assert barq.out("{a: _}", input=data) == barq.out("-I", "{a: _}", "d") == RECORDS


def test_json_values(barq):
    assert barq.out("_", input='1 "a" null\n-0.0E+00 1' + "0" * 400) == '1\n"a"\nnull\n-0.0E+00\n1' + "0" * 400 + "\n"
    assert barq("_", barq.write("empty.json", "")).returncode == 1
    assert barq.out('"\\ud800"', input='["\\uD800","\\ud801","\\ufffd"]') == '"\\ud800"\n'
    assert barq.out("{a: 1, a: 2}", input='{"a":2,"a":1}') == '{"a":2,"a":1}\n'
    special = "[NaN,Infinity,-Infinity,NaN]"
    assert barq.out(">1e999", input=special) == "Infinity\n"
    assert barq.matches("[$x, ..., $x]", input=special)[0]["node"] == ["NaN", "Infinity", "-Infinity", "NaN"]


def test_encodings_are_never_guessed(barq):
    data = RECORDS.encode("cp1252")
    assert "-:1:7: invalid UTF-8" in barq.error("1", input=data) and "--encoding" in barq.error("1", input=data)
    assert barq.out("--encoding", "windows-1252", "{...}", input=data) == RECORDS
    assert "-:2:" in barq.error("_", input=RECORDS.encode("utf-16")[:-5])


@pytest.mark.parametrize(
    "line, place",
    [
        ('{"a":', "2:6"),
        ('{"a":"cut', "2:10"),
        ('{"a":1,', "2:8"),
        ("[1 2]", "2:4"),
        ('"a":1}', "2:4"),
        ("2024-01-01", "2:5"),
        ('{"a":"\\x"}', "2:7"),
        ('{"a":01}', "2:6"),
        ("{'a':1}", "2:2"),
        ("\1", "2:1"),
        ('{\n "b": ?,\n "a": {"a":9}\n}', "3:7"),
    ],
)
def test_a_bad_line_costs_only_itself(barq, line, place):
    run = barq("--json", "{a: _}", input=f'{{"a":1}}\n{line}\n{{"a":3}}\n')
    assert [(match["record"], match["node"]["a"]) for match in map(json.loads, run.out.splitlines())] == [
        (1, 1),
        (3, 3),
    ]
    assert run.returncode == 2 and run.err.startswith(f"-:{place}: ") and run.err.count("\n") == 1


def test_a_bad_first_line_and_a_bad_document(barq):
    for first in ['a":1}', '{"a":', '{"a":"x']:
        assert barq("{a: _}", input=first + '\n{"a":2}\n{"a":3}\n').out == '{"a":2}\n{"a":3}\n'
    run = barq("{a: _}", input='[\n{"a":1}\n{"a":2}\n]')
    assert (run.out, run.err) == ("", "-:3:1: expected ',' or ']' (the rest of the file is not searched)\n")


@pytest.mark.parametrize(
    "data",
    [
        "[1,]",
        '{"a":1,}',
        "[1]//",
        "/**/1",
        "NaN",
        "-Infinity",
        "\ufeff1",
        "1 ".encode("utf-16"),
        "",
        " <?xml version='1.0'?><a/>",
        "<a/><a/>",
        "<?xml version='1.0' encoding='UTF-16'?><a/>",
    ],
)
def test_strict(barq, data):
    assert barq("_", "-", input=data).err == ""
    barq.error("--strict", "_", input=data)


@pytest.mark.parametrize(
    "declared, code, text",
    [
        ("utf8", "utf-8", "é"),
        ("ISO-8859-1", "latin-1", "é"),
        ("latin-1", "latin-1", "é"),
        ("windows-1252", "cp1252", "€"),
        ("Shift_JIS", "shift_jis", "表示"),
        ("ISO-2022-JP", "iso2022_jp", "表示"),
        ("KOI8-R", "koi8-r", "я"),
        ("UTF-16", "utf-16", "😀"),
        ("UTF-16", "utf-8", "é"),
        ("UTF-32", "utf-32-be", "é"),
        ("IBM037", "cp037", "é"),
    ],
)
def test_xml_encodings(barq, declared, code, text):
    data = f'<?xml version="1.0" encoding="{declared}"?>\n<a>{text}</a>\n'.encode(code)
    assert barq.out("<a>_</a>", input=data) == f"<a>{text}</a>\n"
    assert barq("--select", "<a>_</a>", input=data).stdout.strip(b"\n") in data


def test_xml_streams_and_dtds(barq):
    dtd = '<!DOCTYPE r [<!ENTITY e "<b>&#38;amp;&f;</b>"><!ENTITY f "é"><!ATTLIST b x CDATA "1" y NMTOKENS #IMPLIED>]>'
    data = f"\n <?xml version='1.0'?>{dtd}\n<r>&e;\n<b y=' p  q '/></r>\n<?xml version='1.0'?><b/>"
    assert [(match["record"], match["line"], match["node"]) for match in barq.matches("-p", "<b/>", input=data)] == [
        (1, 3, '<b x="1">&amp;é</b>'),
        (1, 4, '<b y="p q" x="1"/>'),
        (2, 5, "<b/>"),
    ]
    assert barq.out("--keep-space", "string", input="<a> x\r\n<b/> </a>") == '" x\\n"\n" "\n'
    assert barq.out("-p", "<p:a/>", input="<r><p:a/><a/></r>") == "<p:a/>\n"


def test_external_entities_are_not_opened(barq):
    barq.write("own.dtd", '<!ENTITY e "read"><!ATTLIST a x CDATA "1">')
    data = '<!DOCTYPE a SYSTEM "own.dtd" [<!ENTITY s SYSTEM "own.dtd">]><a>&e;&s;&e;</a>'
    run = barq("-p", "<a/>", input=data)
    assert (run.returncode, run.out, run.err.count("warning")) == (0, "<a>&amp;e;&amp;s;&amp;e;</a>\n", 1)
    assert barq("--dtd", "own.dtd", "-p", "<a/>", input=data).out == '<a x="1">read&amp;s;read</a>\n'
    assert barq.out("--dtd", "own.dtd", '"read"', input="<a>&e;</a>") == '"read"\n'


@pytest.mark.parametrize(
    "data, cause",
    [
        ('<a x="1" x="2"/>', "duplicate"),
        ('<a xmlns:p="u" xmlns:q="u" p:x="" q:x=""/>', "duplicate"),
        (b"<a>\xe9</a>", "UTF-8"),
        ("<a>&nosuch;</a>", "undefined entity"),
        ("<a>&#xD83D;</a>", "character reference"),
        ("<a>&#99999999999;</a>", "character reference"),
        ("<a>\0</a>", "does not allow"),
        ("<a/>text", "outside the root"),
        ("<a><b>cut", "cut off"),
        ("<a></b>", "expected </a>"),
        ("<?xml version='1.0' encoding='nope'?><a/>", "unknown encoding"),
        ("<!-- -->", "no root"),
        (
            b"<?xml version='1.0' encoding='latin1'?><a/><?xml version='1.0' encoding='UTF-8'?><a>\xc3\xa9</a>",
            "declares",
        ),
    ],
)
def test_bad_xml(barq, data, cause):
    for pattern in ["_", "<absent/>"]:
        assert cause in barq.error(pattern, input=data)


@pytest.mark.parametrize("compress", [gzip.compress, zstd, lambda data: bz2.compress(data, 1), lzma.compress])
def test_damaged_archives(barq, compress):
    data = compress("".join(f"[{n}]\n" for n in range(100_000)).encode())
    run = barq("--total", "[_]", input=data[: len(data) * 3 // 4])
    assert "cut off" in run.err and run.returncode == 2 and int(run.out) > 0
    assert "damaged" in barq.error("1", input=data[:-3] + b"xyz")


def test_a_zstd_window_that_does_not_fit_is_not_called_damage(barq):
    if barq.is_sanitized:
        pytest.skip("the sanitizer needs more address space than this allows")
    data = subprocess.check_output(["zstd", "-c", "--long=30"], input=b"[1]")
    assert "out of memory" in barq.error("1", input=data, limits={resource.RLIMIT_AS: 200 << 20})


def test_no_validate(barq):
    data = '{"a":?}\n{"k":1}\n{"\\u006b":2}\n{\n"k":\n3}\n'
    assert barq("{k: _}", input=data).returncode == 2
    assert (
        barq.out("--no-validate", "-n", "--format=jsonl", "{k: _}", input=data)
        == '-:2:{"k":1}\n-:3:{"k":2}\n-:4:{"k":3}\n'
    )


def test_links(barq):
    barq.write("d/a.json", "1")
    os.symlink(".", barq.folder / "d/up")
    os.symlink("loop.json", barq.folder / "d/loop.json")
    os.mkfifo(barq.folder / "d/pipe.json")
    run = barq("1", "d")
    assert run.out == "d/a.json:1:1\n" and run.err.startswith("d/loop.json: Too many levels")


def test_a_large_record_may_span_lines(barq):
    for joint in [",\n", ",\n\n", "\n,", ", // note\n\n", ',"y":\n[1]\n,']:
        data = '{"x":1}\n{"data":"' + "a" * 3_000_000 + '"' + joint + '"x":1}\n{"x":1}\n'
        assert barq.out("--total", "{x: 1, ...}", input=data) == "3\n"


def test_stray_comment_openers_cost_only_their_lines(barq):
    run = barq("--total", "[1]", input="[1]\nrm: /tmp/*: busy\n[1]\n" + "[ /*\n[1]\n" * 20_000)
    assert (run.out, run.err.count("\n")) == ("20002\n", 20_001)


@pytest.mark.parametrize("start", ["", '{"x":[' + "1," * 1_000_000], ids=["alone", "streamed"])
@pytest.mark.parametrize("last", ['{"a":"*/*"}', '{"a":3}'])
def test_a_stray_comment_opener_is_not_closed_by_a_later_record(barq, start, last):
    run = barq("--total", "{a: _}", input='{"a":1}\n' + start + '/* x\n{"a":2}\n' + last + "\n")
    assert (run.out, run.err) == ("3\n", f"-:2:{len(start) + 1}: the comment has no end\n")


@pytest.mark.parametrize(
    "bad, errors", [("[" * 10_001 + "\n", 1), ('{"a":{"b":[1\n' * 4000, 4000)], ids=["deep", "many"]
)
def test_deep_or_cut_lines_cost_only_themselves_beside_a_comment(barq, bad, errors):
    run = barq("--total", "--format=jsonl", "{n: _}", input='/* c */\n{"n":1}\n' + bad + '{"n":2}\n')
    assert (run.out, run.err.count("\n")) == ("2\n", errors)


def test_an_encoding_that_holds_characters_back(barq):
    assert barq.out("--encoding", "CP1258", "{a: 1}", input='{"a":1}') == '{"a":1}\n'


@pytest.mark.parametrize("line", ['{"a":[', '{"a":1, /* x'])
@pytest.mark.parametrize("count", [3, 200_000])
def test_indented_records_after_a_bad_line(barq, line, count):
    run = barq("--total", "{id: _}", input=f'{{"id":0}}\n{line}\n' + ' {"id":1}\n' * count)
    assert run.out == f"{count + 1}\n" and run.err.startswith("-:2:") and run.err.count("\n") == 1


@pytest.mark.parametrize("code, bad", [("cp1252", b"\x81"), ("utf-16-le", b"\0\xd8")])
def test_a_bad_character_in_any_encoding_costs_one_line(barq, code, bad):
    good, broken = "[1]\n".encode(code), '["'.encode(code) + bad + '"]\n'.encode(code)
    run = barq("--encoding", code.replace("-le", "le"), "--select", "--rejects", "bad", "1", input=good + broken + good)
    assert (run.stdout, (barq.folder / "bad").read_bytes()) == (good * 2, broken) and "-:2:3: invalid" in run.err


def test_a_document_with_crlf_matches_itself(barq):
    assert barq.out("--total", "<a x='1\r\n2'>1\r\n2</a>", input="<a x='1\r\n2'>1\r\n2</a>") == "1\n"


def test_a_streamed_record_keeps_its_bytes(barq):
    record = b"[" + b'"\xed\x40",' * 1_200_000 + b"1]\n"
    assert barq("--encoding", "cp932", "--select", "1", input=record + b"[2]\n" + record).stdout == record * 2


@pytest.mark.parametrize("end", ["\r", "\r\n", "\n"])
def test_lines_end_in_any_way(barq, end):
    run = barq("-n", "--format=jsonl", "2", input=end.join(["[1]", "[2]", "[?]", "[2]", ""]))
    assert (run.out, run.err) == ("-:2:2\n-:4:2\n", "-:3:2: expected a value\n")
    assert barq.out("-n", "<b/>", input=f"<a>{end}" + f"<c/>{end}" * 400_000 + "<b/></a>") == "-:400002:<b/>\n"


def test_names_of_one_encoding_are_the_same(barq):
    first, second = (f"<?xml version='1.0' encoding='{name}'?><a>é</a>" for name in ["latin1", "ISO-8859-1"])
    assert barq.out("string", input=(first + second).encode("latin1")) == '"é"\n' * 2
    assert barq.out("--strict", "--encoding=l1", "string", input=second.encode("latin1")) == '"é"\n'
    assert "declares" in barq.error("--strict", "--encoding=cp1252", "string", input=second.encode("latin1"))


@pytest.mark.parametrize("size", [1, 20_000])
def test_a_declaration_after_a_comment_counts(barq, size):
    data = f"<!--{'c' * size}-->\n<?xml version='1.0' encoding='latin1'?><a>Ã©</a>"
    assert barq.out("string", input=data.encode("latin1")) == '"Ã©"\n'


@pytest.mark.parametrize("declared, status", [("UTF-16", 0), ("UTF-16LE", 0), ("UTF-16BE", 2), ("UTF-32", 2)])
def test_strict_compares_width_and_byte_order(barq, declared, status):
    data = f"\ufeff<?xml version='1.0' encoding='{declared}'?><a/>".encode("utf-16-le")
    assert (barq("_", input=data).returncode, barq("--strict", "_", input=data).returncode) == (0, status)


def test_shift_jis_and_cp949_keep_their_bytes(barq):
    record = '["表\\n~ソ"]\n'.encode("cp932")
    assert barq("--encoding=shift_jis", "--select", '"表\\n~ソ"', input=record * 2).stdout == record * 2
    bad = b'["\xb0\xa1\xa2\xe8"]\n'
    run = barq("--encoding=cp949", "--rejects=bad", "string", input=b'["\xb0\xa1"]\n' + bad + b'["a"]\n')
    assert (run.out, run.returncode, (barq.folder / "bad").read_bytes()) == ('"가"\n"a"\n', 2, bad)


@pytest.mark.parametrize(
    "line, text",
    [
        ('"a\tb"', "a\tb"),
        (r'"\x22\x5Cq"', '"\\q'),
        (r'"caf\xC3\xA9 \xF0\x9F\x98\x80"', "café 😀"),
        (r'"caf\xE9\xC3"', "caféÃ"),
        ('\0\0\0\0"x"\0', "x"),
    ],
)
def test_json_whose_meaning_is_plain(barq, line, text):
    data = '"first"\n' + f"{line}\n" * 3
    for flags in [[], ["--no-validate"]]:
        run = barq(*flags, "--total", json.dumps(text), input=data)
        assert (run.out, run.returncode, run.err.count("\n")) == ("3\n", 0, 1) and run.err.startswith("-:2:")
    assert "strict JSON" in barq.error("--strict", "_", input=data)


def test_a_crash_costs_only_the_record_that_it_cut(barq):
    run = barq("--root", "_", input='[1]\n{"a":"cu\0\0\0[2]\n12\0\0[3]\n' + "\0" * 3_000_000 + "[4]")
    assert run.out == "[1]\n[2]\n[3]\n[4]\n" and run.err.count("warning") == 1 and run.err.count("\n") == 3


@pytest.mark.parametrize("padding", [0, 400_000])
def test_a_sequence_goes_by_its_separators(barq, padding):
    cut = '\x1e[\n{"id":0},\n' + '"pad",\n' * padding + '{"id":0}\n'
    run = barq("--root", "--rejects=bad", "{id: _} | number", input=cut + '\x1e{"id":1}\n\x1e12\x1e34\n\x1e5')
    assert (run.out, run.err.count("cut off")) == ('{"id":1}\n34\n5\n', 2)
    assert (barq.folder / "bad").read_text() == cut + "\x1e12\n"


@pytest.mark.parametrize(
    "written, text, refusal",
    [
        ("a&nbsp;b", "a\xa0b", "undefined entity"),
        ("x&period;y&NotEqualTilde;", "x.y\u2242\u0338", "undefined entity"),
        ("a&#0;&#x1B;", "a\0\x1b", "character reference"),
        ("a\1b", "a\1b", "does not allow"),
        ("a&#xD83D;&#xDE00;", "a😀", "character reference"),
        ("x & y &#z &copy=1&", "x & y &#z &copy=1&", "&amp;"),
    ],
)
@pytest.mark.parametrize("padding", [0, 300_000])
def test_xml_whose_meaning_is_plain(barq, written, text, refusal, padding):
    data = f'<r x="{written}">\n' + "<p/>" * padding + f'<a y="{written}">{written}</a></r>'
    run = barq("--total", json.dumps(text), input=data)
    assert (run.out, run.returncode, run.err.count("\n")) == ("3\n", 0, 1) and run.err.startswith("-:1:")
    for pattern in ["_", "<absent/>"]:
        assert refusal in barq.error("--strict", pattern, input=data)


def test_xml_versions(barq):
    body = "<a x='1\x852'>1\r\x852\u20283\x85</a>"
    assert barq.out("string", input="<?xml version='1.1'?>" + body) == '"1 2"\n"1\\n2\\n3"\n'
    assert barq.out("--total", '"1\\u00852"', input="<?xml version='1.0'?>" + body) == "1\n"
    assert barq.out("_", input="<?xml version='2.0'?><a/>") == "<a/>\n"
    assert "version 2.0" in barq.error("--strict", "_", input="<?xml version='2.0'?><a/>")


def test_a_dtd_has_the_names_of_the_fifth_edition(barq):
    dtd = "<!DOCTYPE \u1200 [<!ENTITY \U00010000\u203f '一000041一&#x4E00;'>"
    dtd += "<!ATTLIST \u1200 \u0132 CDATA '&\U00010000\u203f;'>]>"
    shown = '<\u1200 \u0132="一000041一一">一000041一一</\u1200>\n'
    assert barq.out("--strict", "--root", "_", input=dtd + "<\u1200>&\U00010000\u203f;</\u1200>") == shown
    assert barq.error("_", input="<!DOCTYPE \u1200 [<!ELEMENT \u203fa ANY>]><a/>").startswith("-:1:26: in the prolog")


@pytest.mark.parametrize(
    "data, text",
    [
        ('<!DOCTYPE a [<!ENTITY % p "">%p;]><a>&x;</a>', "&x;"),
        ('<!DOCTYPE a SYSTEM "a" [<!ENTITY e "1&u;"><!ATTLIST a x CDATA "&e;&l;"><!ENTITY l "">]><a/>', "1&u;&l;"),
    ],
)
def test_an_entity_that_may_be_declared_elsewhere_stays(barq, data, text):
    run = barq("--strict", "string", input=data)
    assert (json.loads(run.out), run.returncode) == (text, 0) and "stays as written" in run.err


def test_a_dtd_file_may_be_large_and_in_any_encoding(barq):
    dtd = "<?xml encoding='windows-1252'?>" + "<!-- padding -->\n" * 550_000 + "<!ENTITY e '€'>"
    assert barq.out("--dtd", barq.write("a.dtd", dtd.encode("cp1252")), "string", input="<a>&e;</a>") == '"€"\n'


@pytest.mark.parametrize(
    "data, ending",
    [
        ("[1,", "it is cut off; --recover keeps all the matches before this"),
        ("<a><b/>", "it is cut off; --recover keeps all the matches before this"),
        ("[" + "1," * 600_000, "it is cut off; --recover keeps all the matches before this"),
        ("[" + "1," * 600_000 + "[" * 11_000 + "1," * 100_000, "the nesting is deeper than 10000 levels"),
        ("{a: 1}", "expected a key in double quotes; --format json5 reads this"),
        ("[0x1]", "expected ',' or ']'; --format json5 reads this"),
        ("[1, +1]", "expected a value; --format json5 reads this"),
        ("[1, a]", "expected a value"),
    ],
    ids=["json", "xml", "streamed", "too deep", "key", "comma", "value", "no advice"],
)
def test_the_advice_suits_the_kind_of_fault(barq, data, ending):
    assert barq.error("-c", "null", input=data).removesuffix("\n").endswith(ending)


def test_advice_says_when_strict_stands_in_its_way(barq):
    assert barq.error("--strict", "null", input="{a: 1}").endswith("--format json5 reads this, without --strict\n")
    assert barq.error("--strict", "--format", "json", "null", input="<a/>").endswith("--format xml reads XML\n")
