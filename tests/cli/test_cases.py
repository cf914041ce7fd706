"""The language's worked cases, on every engine that takes them."""
import json
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases"


def load(name):
    return [json.loads(line) for line in (CASES / f"{name}.jsonl").read_text().splitlines()]


def places(matches):
    return [(match["record"], match["path"], match["distance"]) for match in matches]


@pytest.mark.parametrize("case", load("exact") + load("approximate"), ids=lambda case: case["name"])
def test_case(barq, case):
    words = [*case["flags"], "-e", case["pattern"]]
    found = barq.matches(*words, input=case["input"])
    assert places(found) == places(case["matches"])
    for match, expected in zip(found, case["matches"]):
        if "bindings" in expected:
            assert len(match["bindings"]) == len(expected["bindings"])
            assert all(binding in match["bindings"] for binding in expected["bindings"])
    for engine in ["top-down", "forward", "backward", "edit-automaton", "edit-dp", "edit-assignment"]:
        run = barq("--json", "--engine", engine, *words, input=case["input"])
        assert "cannot run" in run.err or [json.loads(line) for line in run.out.splitlines()] == found


@pytest.mark.parametrize("case", load("refused"), ids=lambda case: case["pattern"])
def test_refused(barq, case):
    message = barq.error("-e", case["pattern"], input="{}").splitlines()
    assert message[2].strip() == "^" and message[3].startswith("hint: ")
