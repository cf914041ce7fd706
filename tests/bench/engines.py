"""The index, the matchers side by side, and the planner. Each function gives one Markdown table."""
import json
import subprocess

import corpus
from measure import BARQ, BUILD, CORPUS, WORKLOADS, YARDSTICKS, judged, medians, table, times_in_turns, trial


def index() -> str:
    source = sum(file.stat().st_size for file in (CORPUS / "mame").iterdir())
    rom = [BARQ, "-I", '<rom crc="ba58ed29" .../>']
    rows: list[list[object]] = []
    for name, at_most in [("full", 1.5), ("compact", 0.6)]:
        flags = ["--compact"] if name == "compact" else []
        trial([BARQ, "index", *flags, "-o", f"{name}.barq", "mame"])
        trial([*rom, f"{name}.barq"], trial([*rom, "mame"]).answer)
        size = (CORPUS / f"{name}.barq").stat().st_size
        rows.append(
            [f"mame, {name}: size over the source's", f"{size / 1e6:.0f} MB", judged(size / source, at_most), at_most]
        )
    full, compact, floor = medians([[*rom, "full.barq"], [*rom, "compact.barq"], YARDSTICKS["floor xml"]], 15)
    rows.append(["one `<rom>` in the full index, over the floor", f"{full:.4f} s", judged(full / floor, 0.03), 0.03])
    rows.append(["the same in the compact index", f"{compact:.4f} s", compact / floor, ""])

    basex = ["env", f"JAVA_ARGS=-Dorg.basex.DBPATH={CORPUS / 'basex'} -Dorg.basex.path={CORPUS / 'basex'}", "basex"]
    theirs = trial([*basex, "-c", "CREATE DB big big.xml"])
    ours = trial([BARQ, "index", "-o", "big.barq", "big.xml"])
    rows.append(
        [
            f"big.xml: time to build over BaseX's {theirs.seconds:.1f} s",
            f"{ours.seconds:.1f} s, {ours.megabytes:.0f} MB",
            judged(ours.seconds / theirs.seconds, 1 / 3),
            1 / 3,
        ]
    )
    work = WORKLOADS["xml-filter"]
    asked = trial([*basex, "-i", "big", "count(//software[year='1985' and publisher='Nintendo'])"], work.total)
    trial(work.command(paths=["big.barq"]), work.total)
    [seconds] = medians([work.command(paths=["big.barq"])])
    rows.append(
        [
            f"xml-filter on that index, over BaseX's {asked.seconds:.2f} s",
            f"{seconds:.3f} s",
            seconds / asked.seconds,
            "",
        ]
    )
    large = trial([BARQ, "index", "-o", "big.barq", *corpus.tenfold(CORPUS, "big.xml")])
    trial(work.command(paths=["big.barq"]), work.total * 10)
    rows.append(["ten times big.xml: peak GB to build", f"{large.seconds:.0f} s", judged(large.megabytes / 1024, 1), 1])
    corpus.remove_tenfold(CORPUS)
    (CORPUS / "big.barq").unlink()
    return table("what | measured | figure | target", rows)


def matchers() -> str:
    settings = {
        "150 × 500": ["random", "150", "500"],
        "500 × 150": ["random", "500", "150"],
        "500 × 150, variables": ["random", "500", "150", "variables"],
    }
    for work in [WORKLOADS[name] for name in ("json-filter", "xml-rigid", "xml-nonlinear")]:
        settings[work.name] = ["corpus", work.input, work.pattern, *work.flags]
    settings["tree top"] = ["corpus", "big.xml", '<software ...><description>...</><year>{"1985"} ...</>...</>']
    cells: dict[str, dict[str, str]] = {}
    for setting, words in settings.items():
        results = [
            json.loads(line) for line in trial([str(BUILD / "tests/bench/bench_matchers"), *words]).answer.splitlines()
        ]
        if len({result["matches"] for result in results}) != 1:
            raise SystemExit(f"the engines disagree on {setting}: {results}")
        for result in results:
            name = result["engine"]
            is_index = name in ("suffix-array", "suffix-automaton", "position-heap", "pushdown")
            shown = {name: result["later"]}
            if is_index:
                shown[f"{name}: building"] = result["prepare"]
            if name == "pushdown":
                shown[f"{name}: first time asked"] = result["first"]
            for row, seconds in shown.items():
                cells.setdefault(row, {})[setting] = (
                    f"{seconds * 1000:.3g}" if seconds < 0.1 else f"{seconds * 1000:.0f}"
                )
    return table(
        " | ".join(["engine", *settings]),
        [[name, *(row.get(setting, "") for setting in settings)] for name, row in cells.items()],
    )


def planner() -> str:
    # The indexes of a tree in memory are built anew for each record in a scan, and are always far behind.
    engines = [
        "top-down",
        "forward",
        "backward",
        "backward-prefix-ranked-bar",
        "backward-prefix-ranked",
        "tree-automaton",
        "edit-automaton",
        "edit-dp",
        "edit-assignment",
    ]
    rows = []
    for work in WORKLOADS.values():
        if not work.total or work.name.startswith("packed") or work.pattern.startswith("."):
            continue
        able = [
            name
            for name in engines
            if subprocess.run(work.command("--explain", "--engine", name), capture_output=True).returncode == 0
        ]
        for name in able:
            trial(work.command("--engine", name), work.total)
        # The engines differ by less than the noise in a median.
        times = times_in_turns([work.command("--engine", name) for name in ["auto", *able]], 7)
        automatic, *forced = [min(own) for own in times]
        chosen = trial(work.command("--explain")).answer.split("engine:")[1].split()[0]
        rows.append([work.name, chosen, able[forced.index(min(forced))], judged(automatic / min(forced), 1.2)])
    return table("workload | `auto` takes | fastest when forced | `auto` over that (target: 1.2)", rows)
