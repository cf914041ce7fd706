"""A PEP 517 backend that needs only CMake and the standard library. If there is a CMake, pip downloads nothing."""
import base64
import hashlib
import io
import os
import re
import shutil
import site
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.findall(r"project\(barq VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
OLDEST_CMAKE = (3, 25)
PROGRAM = f"barq-{VERSION}.data/scripts/barq"
LAYERS = ["engine", "query", "frontends"]
METADATA = f"""Metadata-Version: 2.2
Name: barq
Version: {VERSION}
Summary: Find, extract and edit in JSON and XML
License: MIT
Requires-Python: >=3.10
Provides-Extra: pandas
Requires-Dist: pandas; extra == "pandas"
Requires-Dist: numpy>=1.23; extra == "pandas"
Provides-Extra: dask
Requires-Dist: dask[bag]; extra == "dask"
Requires-Dist: fsspec; extra == "dask"
""".encode()


def find_cmake() -> str | None:
    """The launcher of a CMake from pip does not work in pip's own isolated build, but the program behind it does."""
    folders = [sysconfig.get_path("platlib"), *sys.path, *site.getsitepackages(), site.getusersitepackages()]
    launcher = shutil.which("cmake")
    candidates = [Path(folder, "cmake/data/bin/cmake") for folder in folders]
    if launcher:
        beside = Path(launcher).resolve().parent.parent.glob("lib*/python*/*-packages/cmake/data/bin/cmake")
        candidates = [Path(launcher), *candidates, *beside]
    for candidate in [*candidates, *(Path(folder, "cmake") for folder in os.get_exec_path())]:
        if os.path.isfile(candidate) and os.access(candidate, os.X_OK):
            said = subprocess.run([candidate, "--version"], capture_output=True, text=True).stdout
            if tuple(map(int, re.findall(r"\d+", said)[:2])) >= OLDEST_CMAKE:
                return str(candidate)
    return None


def get_requires_for_build_wheel(config_settings: Any = None) -> list[str]:
    return [] if find_cmake() else ["cmake>=%d.%d" % OLDEST_CMAKE]


def build_files() -> dict[str, bytes]:
    cmake = find_cmake()
    if cmake is None:
        raise SystemExit("barq needs CMake %d.%d or later to build; pip install cmake gives one" % OLDEST_CMAKE)
    # Beside the sources, their relative paths are those of any other build, so a compiler cache can serve this one.
    with tempfile.TemporaryDirectory(prefix="build-", dir=ROOT if os.access(ROOT, os.W_OK) else None) as build:
        subprocess.run(
            [
                cmake,
                "-S",
                ROOT,
                "-B",
                build,
                "-DBARQ_PYTHON=ON",
                "-DBARQ_TESTS=OFF",
                "-DBARQ_INSTALL=OFF",
                f"-DPython_EXECUTABLE={sys.executable}",
            ],
            check=True,
        )
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count() or 1))
        subprocess.run([cmake, "--build", build, "--target", "barq_python", "barq_cli", "--parallel", jobs], check=True)
        package = {f"barq/{file.name}": file.read_bytes() for file in sorted(Path(build, "python", "barq").iterdir())}
        return {**package, PROGRAM: Path(build, "barq").read_bytes()}


def record_line(name: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(data)}\n"


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: str | None = None) -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    info = f"barq-{VERSION}.dist-info"
    files = build_files()
    files[f"{info}/METADATA"] = METADATA
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: barq\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    files[f"{info}/RECORD"] = ("".join(record_line(*file) for file in files.items()) + f"{info}/RECORD,,\n").encode()
    name = f"barq-{VERSION}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, data in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if path == PROGRAM else 0o100644) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return name


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    top = f"barq-{VERSION}"
    with tarfile.open(Path(sdist_directory, f"{top}.tar.gz"), "w:gz") as archive:
        for part in ["CMakeLists.txt", "LICENSE", "README.md", "docs", "pyproject.toml", *LAYERS]:
            archive.add(ROOT / part, f"{top}/{part}", filter=lambda file: None if "__pycache__" in file.name else file)
        info = tarfile.TarInfo(f"{top}/PKG-INFO")
        info.size = len(METADATA)
        archive.addfile(info, io.BytesIO(METADATA))
    return f"{top}.tar.gz"
