"""Builds the benchmark corpus, about 2.8 GB, from two Debian packages.

aws/           botocore's API models, pretty-printed JSON files
mame/          MAME's software lists, XML files
shapes.jsonl   one record for each API shape and operation; big.jsonl is it eight times
big.jsonl.gz, big.jsonl.zst    it compressed, at the usual levels
big.json       the records of big.jsonl as one document, {"records": [...]}
big.log        the lines of big.jsonl, each after a time stamp and a name
big.xml        every <software> of mame/, four times, under one root
numbers.jsonl  generated records of forty numbers each
tiny/          100,000 files of one record each
"""
import json
import random
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

# What stands before and after the repeated part of each large file, and between two copies of it.
FRAMES = {
    "big.jsonl": (b"", b"", b""),
    "big.json": (b'{"records":[', b"]}\n", b","),
    "big.xml": (b'<?xml version="1.0" encoding="UTF-8"?>\n<all>\n', b"\n</all>\n", b""),
}


def unpack(package: str, source: str, suffix: str, target: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(f"apt-get download -qq {package} && dpkg-deb -x *.deb x", shell=True, cwd=folder, check=True)
        root = Path(folder, "x", source)
        for file in root.rglob(f"*.{suffix}"):
            (target / file.relative_to(root)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target / file.relative_to(root))


def api_records(aws: Path) -> Iterator[bytes]:
    for file in sorted(aws.rglob("service-2.json")):
        model = json.loads(file.read_bytes())
        for section, kind in [("operations", "operation"), ("shapes", "shape")]:
            for name, body in model[section].items():
                record = {"service": file.parts[-3], "version": file.parts[-2], "name": name, kind: body}
                yield json.dumps(record, separators=(",", ":"), ensure_ascii=False).encode()


def write_repeated(path: Path, name: str, body: bytes, times: int) -> None:
    start, end, joint = FRAMES[name]
    with path.open("wb") as file:
        file.writelines([start, *[body + joint] * (times - 1), body, end])


def build(out: Path) -> None:
    if (out / "complete").exists() and (out / "big.jsonl.zst").exists():
        return
    unpack("python3-botocore", "usr/lib/python3/dist-packages/botocore/data", "json", out / "aws")
    unpack("mame-data", "usr/share/games/mame/hash", "xml", out / "mame")
    records = list(api_records(out / "aws"))
    (out / "shapes.jsonl").write_bytes(lines := b"\n".join(records) + b"\n")
    write_repeated(out / "big.jsonl", "big.jsonl", lines, 8)
    for tool in ["gzip", "zstd"]:
        subprocess.run([tool, "--keep", "--force", "--quiet", out / "big.jsonl"], check=True)
    write_repeated(out / "big.json", "big.json", b",".join(records), 8)
    stamped = b"".join(b"2024-05-01T10:00:00.000Z [api] INFO " + record + b"\n" for record in records)
    (out / "big.log").write_bytes(stamped * 8)
    lists = (re.sub(rb"(?s)<!--.*?-->", b"", file.read_bytes()) for file in sorted((out / "mame").glob("*.xml")))
    software = b"\n".join(found[0] for text in lists for found in re.finditer(rb"(?s)<software\s.*?</software>", text))
    write_repeated(out / "big.xml", "big.xml", software, 4)

    chance = random.Random(1)
    rows = (
        {
            "t": n,
            "v": [round(chance.uniform(-1e3, 1e3), 4) for _ in range(20)],
            "c": [chance.randrange(100_000) for _ in range(20)],
        }
        for n in range(100_000)
    )
    (out / "numbers.jsonl").write_text("".join(json.dumps(row, separators=(",", ":")) + "\n" for row in rows) * 6)
    for n in range(100_000):
        (out / f"tiny/{n // 1000}").mkdir(parents=True, exist_ok=True)
        (out / f"tiny/{n // 1000}/{n}.json").write_bytes(records[n % len(records)])
    (out / "complete").touch()


def tenfold(out: Path, name: str) -> list[str]:
    """The paths of an input at ten times its size. A folder is named ten times; a file goes to tenfold.EXTENSION."""
    if name not in FRAMES:
        return [name] * 10
    start, end, _ = FRAMES[name]
    target = (out / "tenfold").with_suffix(Path(name).suffix)
    if not target.exists():
        remove_tenfold(out)
        write_repeated(target, name, (out / name).read_bytes().removeprefix(start).removesuffix(end), 10)
    return [target.name]


def remove_tenfold(out: Path) -> None:
    for file in out.glob("tenfold.*"):
        file.unlink()
