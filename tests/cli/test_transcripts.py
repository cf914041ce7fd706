"""Shell transcripts from tests/cases/commands.

A case starts with `## name` and runs in an empty folder. Its `$ ` lines are one bash script, and its other lines are
that script's output, except `[N]`, the last exit status, and `! REGEX`, which must be found in standard error. A `!`
alone says that standard error is empty.
"""
import os
import re
import subprocess
from pathlib import Path

import pytest

CASES = [
    pytest.param(lines, id=f"{file.stem}: {name}")
    for file in sorted((Path(__file__).parents[1] / "cases/commands").glob("*.txt"))
    for case in re.split(r"^## ", file.read_text("utf-8"), flags=re.M)[1:]
    for name, *lines in [case.rstrip("\n").split("\n")]
]


@pytest.mark.parametrize("lines", CASES)
def test_transcript(barq, lines):
    script, output, messages, status = [], "", [], 0
    for line in lines:
        if line.startswith("$ "):
            script.append(line[2:])
        elif line == "!" or line.startswith("! "):
            messages.append(line[2:] or r"\A\Z")
        elif re.fullmatch(r"\[\d\]", line):
            status = int(line[1])
        else:
            output += line + "\n"
    run = subprocess.run(
        ["bash", "-c", "\n".join(script)],
        cwd=barq.folder,
        env={**os.environ, "PATH": f"{barq.path.parent}:{os.environ['PATH']}", "LC_ALL": "C.UTF-8"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=300,
    )
    said = run.stderr.decode(errors="replace")
    assert (run.stdout.decode(errors="replace"), run.returncode) == (output, status), said
    assert [message for message in messages if not re.search(message, said)] == [], said
    assert "Sanitizer" not in said and "runtime error" not in said
