"""A PEP 517 backend that needs only CMake and the standard library, so that pip has nothing to download."""
import base64
import hashlib
import io
import os
import re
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
LAYERS = ["text", "engine", "query", "frontends"]
METADATA = f"""Metadata-Version: 2.1
Name: barq
Version: {VERSION}
Summary: Structural search for JSON and XML
License: MIT
Requires-Python: >=3.10
Provides-Extra: dask
Requires-Dist: dask[bag]; extra == "dask"
Requires-Dist: fsspec; extra == "dask"
""".encode()


def build_package() -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as build:
        subprocess.run(
            [
                "cmake",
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
        subprocess.run(["cmake", "--build", build, "--target", "barq_python", "--parallel", jobs], check=True)
        return {f"barq/{file.name}": file.read_bytes() for file in sorted(Path(build, "python", "barq").iterdir())}


def record_line(name: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(data)}\n"


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: str | None = None) -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    info = f"barq-{VERSION}.dist-info"
    files = build_package()
    files[f"{info}/METADATA"] = METADATA
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: barq\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    files[f"{info}/RECORD"] = ("".join(record_line(*file) for file in files.items()) + f"{info}/RECORD,,\n").encode()
    name = f"barq-{VERSION}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, data in files.items():
            wheel.writestr(path, data)
    return name


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    top = f"barq-{VERSION}"
    with tarfile.open(Path(sdist_directory, f"{top}.tar.gz"), "w:gz") as archive:
        for part in ["CMakeLists.txt", "LICENSE", "README.md", "pyproject.toml", *LAYERS]:
            archive.add(ROOT / part, f"{top}/{part}", filter=lambda file: None if "__pycache__" in file.name else file)
        info = tarfile.TarInfo(f"{top}/PKG-INFO")
        info.size = len(METADATA)
        archive.addfile(info, io.BytesIO(METADATA))
    return f"{top}.tar.gz"
