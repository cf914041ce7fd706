"""JSONTestSuite (Nicolas Seriot), xmltest (James Clark) and the JSONPath Compliance Test Suite (VMware and
contributors), from the folder that BARQ_PUBLIC names."""
import json
import os
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest

PUBLIC = Path(os.environ.get("BARQ_PUBLIC", "")).resolve()
pytestmark = pytest.mark.skipif("BARQ_PUBLIC" not in os.environ, reason="BARQ_PUBLIC is not set")


def files(pattern, *left_out):
    found = [file for file in sorted(PUBLIC.glob(pattern)) if file.stem not in left_out]
    assert len(found) > 90
    return found


def test_json_is_read(barq):
    for file in files("json-accept/*.json"):
        assert [match["node"] for match in barq.matches("--strict", "--root", "_", file)] == [
            json.loads(file.read_bytes())
        ]


def shape(element):
    return element.tag, element.attrib, element.text, [(shape(child), child.tail) for child in element]


def test_valid_xml_gives_its_canonical_text_and_attributes(barq):
    # 012 has an attribute named ":", which the parser that this test compares with refuses.
    for file in files("xml-valid/*.xml", "012"):
        markup = barq.out("--strict", "--keep-space", "--root", "_", file)
        assert shape(ElementTree.fromstring(markup)) == shape(
            ElementTree.parse(file.parent / "out" / file.name).getroot()
        ), file


def test_strict_refuses_what_is_not_well_formed(barq):
    # The names in 140 and 141 are allowed since the fifth edition of XML 1.0.
    accepted = [
        file.name
        for file in files("xml-not-wf/*.xml", "140", "141")
        for pattern in ["_", "<absent/>"]
        if barq("--strict", pattern, file).returncode != 2
    ]
    assert accepted == []


def passes_jsonpath_test(barq, test):
    selector = test["selector"]
    # No argument can hold a NUL.
    query = ["-f", barq.write("nul.rules", f"r = {selector}")] if "\0" in selector else ["-e", selector]
    run = barq("--json", "--format=json", *query, input=json.dumps(test.get("document")))
    if test.get("invalid_selector"):
        return run.returncode == 2 and "^" in run.err
    nodes = [json.loads(line)["node"] for line in run.out.split("\n") if line]
    return run.err == "" and json.dumps(nodes) in map(json.dumps, test.get("results", [test.get("result")]))


def test_jsonpath_compliance(barq):
    tests = json.loads((PUBLIC / "jsonpath/cts.json").read_text("utf-8"))["tests"]
    assert len(tests) > 600
    assert [test["name"] for test in tests if not passes_jsonpath_test(barq, test)] == []
