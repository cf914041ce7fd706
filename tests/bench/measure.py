"""Runs commands in the corpus folder, checks their answers, and times them."""
import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
BUILD = HERE.parents[1] / "build"
CORPUS = Path(os.environ.get("BARQ_CORPUS", BUILD / "corpus"))
BARQ = str(BUILD / "barq")
FLOOR = str(BUILD / "tests/bench/bench_floor")
YARDSTICKS = {
    "floor json": [FLOOR, "json", "big.jsonl"],
    "floor xml": [FLOOR, "xml", "big.xml"],
    "ripgrep": ["rg", "--no-mmap", "-c", '"deprecated":true', "big.jsonl"],
    "igzip": ["igzip", "-dc", "big.jsonl.gz"],
    "zstd": ["zstd", "-dc", "big.jsonl.zst"],
}

Command = Sequence[str]


@dataclass(frozen=True)
class Workload:
    name: str
    flags: list[str]
    pattern: str
    input: str
    against: str
    at_most: float
    total: int = 0  # It counts this many matches,
    lines: int = 0  # or else writes this many lines.

    def command(self, *flags: str, paths: Command = ()) -> list[str]:
        counting = [] if self.lines else ["--total"]
        return [BARQ, *counting, *self.flags, *flags, self.pattern, *(paths or [self.input])]

    def checked_trial(self) -> "Trial":
        run = trial(self.command(), None if self.lines else self.total)
        written = run.answer.count("\n") + 1
        if self.lines not in (0, written):
            raise SystemExit(f"{self.name} wrote {written} lines, not {self.lines}")
        return run


WORKLOADS = {
    row["name"]: Workload(**row) for row in map(json.loads, (HERE / "workloads.jsonl").read_text().splitlines())
}


@dataclass(frozen=True)
class Trial:
    answer: str
    seconds: float
    megabytes: float


def trial(command: Command, expected: object = None, piped: str | None = None) -> Trial:
    """One run, for the answer and the peak memory. `piped` is a file to send through a pipe."""
    with tempfile.NamedTemporaryFile("r") as report:
        feeder = subprocess.Popen(["cat", piped], cwd=CORPUS, stdout=subprocess.PIPE) if piped else None
        start = time.perf_counter()
        run = subprocess.run(
            ["/usr/bin/time", "-f", "%M", "-o", report.name, *command],
            cwd=CORPUS,
            capture_output=True,
            text=True,
            stdin=feeder.stdout if feeder else subprocess.DEVNULL,
        )
        seconds = time.perf_counter() - start
        if feeder:
            feeder.communicate()
        answer = run.stdout.strip()
        if run.returncode > 1 or (expected is not None and answer != str(expected)):
            raise SystemExit(f"{command} gave {answer[:100]!r}, not {expected}: {run.stderr[:500]}")
        return Trial(answer, seconds, int(report.read().split()[-1]) / 1024)


def times_in_turns(commands: Sequence[Command], runs: int) -> list[list[float]]:
    """Whole-process wall times. The commands take turns, so that a slow moment of the machine hits them all."""
    times: list[list[float]] = [[] for _ in commands]
    for _ in range(runs):
        for command, own in zip(commands, times):
            start = time.perf_counter()
            subprocess.run(command, cwd=CORPUS, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
            own.append(time.perf_counter() - start)
    return times


def medians(commands: Sequence[Command], runs: int = 7) -> list[float]:
    return [statistics.median(own) for own in times_in_turns(commands, runs)]


def judged(figure: float, at_most: float) -> str:
    return f"{figure:.3g}" if figure <= at_most else f"**{figure:.3g} (missed)**"


def table(head: str, rows: Sequence[Sequence[object]]) -> str:
    names = head.split(" | ")
    cells = [names, ["---"] * len(names), *rows]
    return "".join(
        "| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row) + " |\n"
        for row in cells
    )
