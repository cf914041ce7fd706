"""Whole searches without an index. Each function gives one Markdown table."""
import json
import random
import statistics
from pathlib import Path

import corpus
from chart import draw
from measure import BARQ, BUILD, CORPUS, FLOOR, HERE, WORKLOADS, YARDSTICKS, judged, medians, table, trial


def workloads() -> str:
    rows, bars = [], []
    for work in WORKLOADS.values():
        memory = work.checked_trial().megabytes
        both, one, yardstick = medians([work.command(), work.command("-j1"), YARDSTICKS[work.against]], 11)
        rows.append(
            [
                work.name,
                both,
                one,
                f"{memory:.0f}",
                f"{work.against}, {yardstick:.3f}",
                judged(both / yardstick, work.at_most),
                work.at_most,
            ]
        )
        bars.append((work.name, both / yardstick, work.at_most))
    (BUILD / "performance.svg").write_text(draw(bars))
    return table("workload | seconds | with `-j1` | peak MB | yardstick, seconds | ratio | target", rows)


def tenfold() -> str:
    rows = []
    counting = [work for work in WORKLOADS.values() if work.total and not work.name.startswith("packed")]
    for work in sorted(counting, key=lambda work: work.input):
        paths = corpus.tenfold(CORPUS, work.input)
        memory = trial(work.command(paths=paths), work.total * 10).megabytes
        large, usual = medians([work.command(paths=paths), work.command()], 3)
        piped = ""
        if work.name in ("json-filter", "json-one-document", "xml-filter"):
            runs = [
                trial(work.command(paths=["-"]), work.total * times, file)
                for times, file in [(1, work.input), (10, paths[0])]
            ]
            piped = ", then ".join(judged(round(run.megabytes), 128) for run in runs)
        rows.append([work.name, large, large / usual, f"{memory:.0f}", piped])
    corpus.remove_tenfold(CORPUS)
    return table(
        "workload | seconds at 10 times | time grows by | peak MB | peak MB from a pipe, at 1 and 10 times", rows
    )


def checks() -> str:
    ways = [
        ("simdjson or pugixml", "library", "avx512"),
        ("the reader alone", "own", "sse2"),
        ("with masks, AVX2", "own", "avx2"),
    ]
    # BARQ_SIMD is only a cap, so without these instructions the row would show AVX2 again.
    if "avx512_vbmi2" in Path("/proc/cpuinfo").read_text():
        ways.append(("with masks, AVX-512", "own", "avx512"))
    inputs = [("json", "big.jsonl"), ("json", "numbers.jsonl"), ("xml", "big.xml")]

    def seconds(whose: str, level: str, form: str, file: str) -> float:
        command = ["env", f"BARQ_SIMD={level}", str(BUILD / "tests/bench/bench_checks"), whose, form, file]
        return statistics.median(float(trial(command).answer) for _ in range(3))

    columns = [[seconds(whose, level, *given) for _, whose, level in ways] for given in inputs]
    rows = [[way[0], *times] for way, times in zip(ways, zip(*columns))]
    return table(" | ".join(["check", *(f"`{file}`" for _, file in inputs)]), rows)


def whole_inputs() -> str:
    cases = [
        (["repeats", "big.jsonl"], "floor json", 6),
        (["repeats", "big.xml"], "floor xml", 6),
        (["repeats", "mame"], "floor xml", 6),
        (["--like", "mame/crvision.xml", "mame"], "floor xml", 4),
    ]
    rows = []
    for words, against, at_most in cases:
        memory = trial([BARQ, *words]).megabytes
        own, floor = medians([[BARQ, *words], YARDSTICKS[against]], 3)
        rows.append([f"`barq {' '.join(words)}`", own, judged(memory, 256), judged(own / floor, at_most), at_most])
    return table("command | seconds | peak MB (target: 256) | ratio to the floor | target", rows)


def shapes() -> str:
    sample = str(HERE.parents[1] / "samples/events.jsonl")
    numbers = [FLOOR, "json", "numbers.jsonl"]
    json_floor = YARDSTICKS["floor json"]
    deprecated = "{deprecated: true, ...}"
    cases = [
        (
            "start-up on a small file (target: 2)",
            ["--total", "{level: _, ...}", sample],
            "ripgrep",
            ["rg", "-c", "level", sample],
        ),
        (
            "JSON matches written with `--json`",
            ["--json", "{shape: $s, ...}", "big.jsonl"],
            "floor",
            YARDSTICKS["floor json"],
        ),
        (
            "XML matches written with `--json`",
            ["--json", "<rom crc=$c .../>", "big.xml"],
            "floor",
            YARDSTICKS["floor xml"],
        ),
        ("json-deep in a log", ["--total", deprecated, "big.log"], "floor", json_floor),
        ("json-deep, `--recover`", ["--total", "--recover", deprecated, "big.jsonl"], "floor", json_floor),
        ("json-deep as JSON5", ["--total", "--format=json5", deprecated, "big.jsonl"], "floor", json_floor),
        ("numbers: one member", ["--total", "{t: 5, ...}", "numbers.jsonl"], "floor", numbers),
        ("numbers: each one compared", ["--total", ">999.99", "numbers.jsonl"], "floor", numbers),
        (
            "numbers: a duplicate in each list",
            ["--total", "[..., $x, ..., $x, ...]", "numbers.jsonl"],
            "floor",
            numbers,
        ),
        (
            "100,000 tiny files",
            ["--total", deprecated, "tiny"],
            "ripgrep",
            ["rg", "-c", 'deprecated":true', "tiny"],
        ),
    ]
    rows = []
    for name, words, other, command in cases:
        matches = trial([BARQ, "--total", "--engine", "top-down", *words[1:]]).answer
        trial([BARQ, "--total", *words[1:]], matches)
        own, theirs = medians([[BARQ, *words], command], 101 if name.startswith("start-up") else 5)
        rows.append([name, f"{int(matches):,}", own, other, own / theirs])
    return table("work | matches | seconds | yardstick | ratio", rows)


def distances() -> str:
    rows = []
    for work in [WORKLOADS["json-approximate"], WORKLOADS["xml-approximate"]]:
        commands = [work.command("-k", str(k)) for k in (1, 2, 4, 8)]
        answers = [int(trial(command).answer) for command in commands]
        rows.append(
            [
                work.name,
                *(f"{seconds:.2f} s, {answer:,} matches" for seconds, answer in zip(medians(commands, 3), answers)),
            ]
        )
    return table("workload | k = 1 | k = 2 | k = 4 | k = 8", rows)


def rules() -> str:
    records = [json.loads(line) for line in (CORPUS / "shapes.jsonl").read_bytes().splitlines()]
    names = sorted({(record["service"], record["name"]) for record in records})
    random.Random(1).shuffle(names)
    commands, counts = [], (10, 1000, 10_000)
    for count in counts:
        (CORPUS / f"{count}.rules").write_text(
            "".join(
                f'r{n} = {{service: "{service}", name: "{name}", ...}}\n'
                for n, (service, name) in enumerate(names[:count])
            )
        )
        chosen = set(names[:count])
        commands.append([BARQ, "--total", "-f", f"{count}.rules", "big.jsonl"])
        trial(commands[-1], 8 * sum((record["service"], record["name"]) in chosen for record in records))
    times = medians(commands)
    return table(
        "rules | seconds | times 10 rules' (target for 1,000: 3)",
        [[f"{count:,}", seconds, seconds / times[0]] for count, seconds in zip(counts, times)],
    )
