"""The wheel itself is built and installed by .ci/install-check."""
import importlib.util
import sys
import tarfile
from pathlib import Path

import pytest


@pytest.fixture
def backend():
    path = Path(__file__).parents[2] / "frontends/packaging/build_backend.py"
    spec = importlib.util.spec_from_file_location("build_backend", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def write_script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("#!/bin/sh\n" + body)
    path.chmod(0o755)
    return str(path)


def test_the_sdist_has_its_metadata(backend, tmp_path):
    with tarfile.open(tmp_path / backend.build_sdist(str(tmp_path))) as archive:
        assert archive.extractfile(f"barq-{backend.VERSION}/PKG-INFO").readline() == b"Metadata-Version: 2.2\n"


def test_a_cmake_from_pip_is_found(backend, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{tmp_path}/bin:{tmp_path}/old")
    write_script(tmp_path / "old/cmake", "echo cmake version 3.9.1")
    assert backend.get_requires_for_build_wheel() == ["cmake>=3.25"]
    on_path = write_script(tmp_path / "site/cmake/data/bin/cmake", "echo cmake version 3.31.0")
    with monkeypatch.context() as changed:
        changed.setattr(sys, "path", [str(tmp_path / "site")])
        assert backend.find_cmake() == on_path
    write_script(tmp_path / "bin/cmake", "echo No module named cmake >&2; exit 1")
    behind = write_script(tmp_path / "lib/python3.11/site-packages/cmake/data/bin/cmake", "echo cmake version 4.0.2")
    assert backend.find_cmake() == behind and backend.get_requires_for_build_wheel() == []
