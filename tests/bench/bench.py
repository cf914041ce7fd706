"""Builds the corpus and runs the benchmarks. All of them take about half an hour and 12 GB of disk."""
import argparse
import re
import shutil

import corpus
import engines
import extremes
import paths
import python_api
import rivals
import scans
from measure import BUILD, CORPUS, HERE

PARTS = {
    part.__name__: part
    for part in [
        scans.workloads,
        rivals.rivals,
        scans.checks,
        scans.shapes,
        scans.whole_inputs,
        extremes.extremes,
        paths.paths,
        paths.xpaths,
        python_api.python,
        scans.distances,
        scans.rules,
        scans.tenfold,
        engines.index,
        engines.matchers,
        engines.planner,
    ]
}


def write_to_docs(name: str, text: str) -> None:
    page = HERE.parents[1] / "docs" / ("architecture.md" if name == "checks" else "performance.md")
    page.write_text(re.sub(rf"(<!-- {name} -->\n)(\|.*\n)*", lambda found: found[1] + text, page.read_text()))
    if name == "workloads":
        shutil.copyfile(BUILD / "performance.svg", page.with_suffix(".svg"))


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; all by default")
    parser.add_argument("--write", action="store_true", help="also put the figures and the chart into docs/")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    corpus.build(CORPUS)
    for name in arguments.parts or PARTS:
        text = PARTS[name]()
        print(f"## {name}\n\n{text}", flush=True)
        if arguments.write:
            write_to_docs(name, text)


if __name__ == "__main__":
    main()
