"""Runs each `console` block of the manual, and compares what it shows."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console" in page.read_text()], ids=lambda page: page.name
)
def test_examples(barq, page):
    shutil.copytree(ROOT / "samples", barq.folder / "samples")
    environment = {**os.environ, "PATH": f"{barq.path.parent}:{os.environ['PATH']}"}
    for block in re.findall(r"```console\n(.*?)```", page.read_text(), re.S):
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
            run = subprocess.run(
                command.replace("./dev run", "barq"),
                shell=True,
                cwd=barq.folder,
                env=environment,
                text=True,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
            )
            assert run.stdout == shown, command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_source_files_exist(page):
    text = page.read_text()
    targets = [page.parent / link for link in re.findall(r"\]\((?!http)([^)#]+)", text)]
    targets += [ROOT / path for path in re.findall(r"`((?:text|engine|query|frontends|tests|samples)/[\w./-]*)`", text)]
    assert [target for target in targets if not target.exists()] == []


def test_cpp_samples(barq):
    def run(name, *words, **options):
        return subprocess.check_output([barq.path.parent / "samples" / name, *words], text=True, **options)

    assert run("match_buffer") == "/1: 3\n"
    assert run("edit_buffer") == '{"port": 8443, /* main */ "tls": true}\n'
    assert run("filter_stream", input=(ROOT / "samples/events.jsonl").read_text()) == (
        "record 2: failure\nrecord 2: large\nrecord 5: failure\n"
    )
    assert (
        run("search_index", barq.folder / "s.barq", ROOT / "samples", '"B. Bar"') == "2 in the folder\n2 in the index\n"
    )
