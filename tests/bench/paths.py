"""JSONPath, XPath and barq shape. Each function gives one Markdown table."""
import shlex
import subprocess

from measure import BARQ, CORPUS, YARDSTICKS, judged, medians, table, trial

MOST_MEGABYTES = 64


def paths() -> str:
    count_lines = ["sh", "-c", '"$@" | wc -l', "sh", BARQ]
    # The arguments, the lines that they write, and the most times the floor that they may take.
    cases: list[tuple[list[str], int, float | None]] = [
        (["-r", ".shape.type", "big.jsonl"], 660_152, None),
        (["-r", ".records[].shape.type", "big.json"], 660_152, None),
        (["$..[?@.deprecated == true]", "big.json"], 3200, None),
        (["--pretty", ".", "big.json"], 17_128_932, None),
        (["-p", "-e", "<software/>", "-x", "count(.//rom)", "big.xml"], 533_176, None),
        (["shape", "big.jsonl"], 136, 2),
        (["shape", "big.json"], 138, 2),
        (["shape", "big.xml"], 55, 2),
    ]
    rows = []
    for words, lines, at_most in cases:
        memory = trial([*count_lines, *words], lines).megabytes
        own, floor = medians([[BARQ, *words], YARDSTICKS["floor xml" if words[-1] == "big.xml" else "floor json"]], 5)
        shown = shlex.join(words)
        ratio = own / floor if at_most is None else judged(own / floor, at_most)
        rows.append([f"`barq {shown}`", own, judged(round(memory), MOST_MEGABYTES), ratio, at_most or ""])
    return table("command | seconds | peak MB (target: 64) | ratio to the floor | target", rows)


def xpaths() -> str:
    files = sorted(str(file.relative_to(CORPUS)) for file in (CORPUS / "mame").glob("*.xml"))
    rows = []
    for expression in [
        "count(//node()) mod 1000 + count(//@*) mod 1000",
        "count(//software[year < 1990][part/dataarea/rom/@size > 65536])",
        "sum(//rom[not(starts-with(@size, '0x'))]/@size) mod 1000",
        "normalize-space(//software[last()]/preceding-sibling::software[1])",
        "string-length(/) mod 1000 + count(//comment()[contains(., 'dump')])",
        "count(//software[substring(year, 1, 3) = '198'])",
    ]:
        ours, theirs = (
            subprocess.run([*tool, expression, *files], cwd=CORPUS, capture_output=True, text=True).stdout.split("\n")
            for tool in ([BARQ, "-I", "-r", "-x"], ["xmllint", "--nocdata", "--xpath"])
        )
        if not len(ours) == len(theirs) == len(files) + 1:
            raise SystemExit(f"{expression} gave {len(ours) - 1} and {len(theirs) - 1} answers for {len(files)} files")
        same = sum(one == other for one, other in zip(ours[:-1], theirs))
        rows.append([f"`{expression}`", f"{same} of {len(files)}"])
    return table("expression | files with xmllint's answer", rows)
