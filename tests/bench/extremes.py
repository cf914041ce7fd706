"""Inputs that are extreme in one way, on which a plain method takes quadratic time or memory."""
import json

from measure import BARQ, CORPUS, judged, medians, table, trial

MOST_MEGABYTES = 64


def write_inputs() -> None:
    (CORPUS / "long-list.json").write_text(json.dumps([*range(1, 4_000_001), 0]))
    (CORPUS / "deep.jsonl").write_text(("[" * 4000 + json.dumps("x" * 100_000) + "]" * 4000 + "\n") * 2)
    for size in (50_000, 200_000):
        members = [(f"k{n}", n) for n in range(size)]
        (CORPUS / f"wide-{size}.json").write_text(json.dumps(dict(members)))
        (CORPUS / f"reversed-{size}.json").write_text(json.dumps(dict(reversed(members))))


def extremes() -> str:
    write_inputs()
    count_lines = ["sh", "-c", '"$@" | wc -l', "sh"]
    rows = []
    held: list[tuple[str, list[str], int]] = [
        ("the first of 4 million items", [BARQ, "--root", "--print", "$x", "[$x, ...]", "long-list.json"], 1),
        ("the last of them", [BARQ, "--root", "--print", "$x", "[..., $x]", "long-list.json"], 0),
        ("printing each of 4,000 levels above 100 kB", [*count_lines, BARQ, "[_]", "deep.jsonl"], 8000),
        ("`barq repeats` on those levels", [*count_lines, BARQ, "repeats", "--top", "1", "deep.jsonl"], 3),
    ]
    for name, command, answer in held:
        rows.append([name, "peak MB", judged(round(trial(command, answer).megabytes), MOST_MEGABYTES), MOST_MEGABYTES])
    ways: list[list[str]] = [[], ["-p"]]
    for flags in ways:
        commands = [
            [BARQ, "--total", "--root", "-k0", *flags, "--like", f"wide-{size}.json", f"reversed-{size}.json"]
            for size in (50_000, 200_000)
        ]
        for command in commands:
            trial(command, 1)
        narrow, wide = medians(commands, 3)
        name = "an object of 200,000 members in reverse order" + (", with `-p`" if flags else "")
        rows.append([name, "time over that for 50,000", judged(wide / narrow, 8), 8])
    return table("work | measured | figure | target", rows)
