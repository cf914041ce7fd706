"""Inputs that are extreme in one way, on which a plain method takes quadratic time or memory."""
import json

from measure import BARQ, CORPUS, judged, medians, table, trial

MOST_MEGABYTES = 64
SIZES = (50_000, 200_000)


def write_inputs() -> None:
    (CORPUS / "long-list.json").write_text(json.dumps([*range(1, 4_000_001), 0]))
    (CORPUS / "deep.jsonl").write_text(("[" * 4000 + json.dumps("x" * 100_000) + "]" * 4000 + "\n") * 2)
    for size in SIZES:
        members = [(f"k{n}", n) for n in range(size)]
        (CORPUS / f"wide-{size}.json").write_text(json.dumps(dict(members)))
        (CORPUS / f"reversed-{size}.json").write_text(json.dumps(dict(reversed(members))))
    rows = [{"id": n, "name": "item", "ok": True} for n in range(600_000)]
    (CORPUS / "versioned.json").write_text(json.dumps({"version": 3, "rows": rows}, separators=(",", ":")))
    for size in SIZES:
        repeated = '"a":1,' * size + '"c":1}\n'
        (CORPUS / f"rows-{size}.json").write_text(json.dumps({"l": [{"a": n} for n in range(size)]}))
        (CORPUS / f"lines-{size}.json").write_text(json.dumps("x\n" * size))
        (CORPUS / f"repeated-key-{size}.jsonl").write_text('{"b":1,' + repeated + "{" + repeated)


def growth(name: str, commands: list[list[str]], answers: list[int]) -> list[object]:
    """The time for the larger size over that for the smaller: 4 if it is linear, and 16 if it is quadratic."""
    for command, answer in zip(commands, answers):
        trial(command, answer)
    small, large = medians(commands, 3)
    return [name, "time over that for 50,000", judged(large / small, 8), 8]


def extremes() -> str:
    write_inputs()
    count_lines = ["sh", "-c", '"$@" | wc -l', "sh"]
    rows: list[list[object]] = []
    held: list[tuple[str, list[str], int]] = [
        ("the first of 4 million items", [BARQ, "--root", "--print", "$x", "[$x, ...]", "long-list.json"], 1),
        ("the last of them", [BARQ, "--root", "--print", "$x", "[..., $x]", "long-list.json"], 0),
        ("printing each of 4,000 levels above 100 kB", [*count_lines, BARQ, "[_]", "deep.jsonl"], 8000),
        ("`barq repeats` on those levels", [*count_lines, BARQ, "repeats", "--top", "1", "deep.jsonl"], 3),
        ("one member of a 22 MB record, by a template", [BARQ, ".", "--emit", ".version", "versioned.json"], 3),
        ("its last item", [BARQ, ".", "--emit", ".rows[-1].id", "versioned.json"], 599_999),
        (
            "that member, for a pattern and from a pipe",
            ["sh", "-c", 'cat versioned.json | "$@"', "sh", BARQ, "-p", "{rows: [{id: 5}]}", "--emit", "sum(.version)"],
            3,
        ),
    ]
    for name, command, answer in held:
        rows.append([name, "peak MB", judged(round(trial(command, answer).megabytes), MOST_MEGABYTES), MOST_MEGABYTES])
    ways: list[list[str]] = [[], ["-p"]]
    for flags in ways:
        commands = [
            [BARQ, "--total", "--root", "-k0", *flags, "--like", f"wide-{size}.json", f"reversed-{size}.json"]
            for size in SIZES
        ]
        name = "an object of 200,000 members in reverse order" + (", with `-p`" if flags else "")
        rows.append(growth(name, commands, [1, 1]))
    printed: list[tuple[str, list[str], str, list[int]]] = [
        (
            "a template's path for each of 200,000 rows",
            ["-p", "{l: [{a: $a}]}", "--emit", "[$a, length(.l)]"],
            "rows-{}.json",
            list(SIZES),
        ),
        (
            "`--tally` of a CSV field of 200,000 lines",
            ["--csv", "--tally", "."],
            "lines-{}.json",
            [size + 1 for size in SIZES],
        ),
        ("`--csv` of an object with one key 200,000 times", ["--csv", "."], "repeated-key-{}.jsonl", [3, 3]),
    ]
    for name, flags, file, lines in printed:
        rows.append(growth(name, [[*count_lines, BARQ, *flags, file.format(size)] for size in SIZES], lines))
    return table("work | measured | figure | target", rows)
