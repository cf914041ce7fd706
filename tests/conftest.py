import json
import os
import pty
import re
import resource
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("BARQ_BUILD", ROOT / "build"))
PROGRESS = re.compile(r"^(\r(\d+%, )?[\d.]+ MB read in \d+ s\x1b\[K|\r\x1b\[K)+", re.MULTILINE)
PROCESSOR_FLAGS = {
    "sse2": {"sse2"},
    "avx2": {"avx2", "bmi1", "bmi2", "popcnt"},
    "avx512": {"avx512bw", "avx512_vbmi2"},
}


class Barq:
    """Runs the real binary in a folder of the test's own."""

    path = BUILD / "barq"
    root = ROOT
    is_sanitized = bool(os.environ.get("BARQ_SANITIZE"))

    def __init__(self, folder):
        self.folder = folder

    def write(self, name, data):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return name

    def __call__(self, *words, input="", env=None, limits=None, stdout=subprocess.PIPE):
        def set_limits():
            for limit, value in limits.items():
                if limit != resource.RLIMIT_AS or not self.is_sanitized:
                    resource.setrlimit(limit, (value, value))

        run = subprocess.run(
            [self.path, *words],
            input=input.encode() if isinstance(input, str) else input,
            stdout=stdout,
            stderr=subprocess.PIPE,
            cwd=self.folder,
            env={**os.environ, **(env or {})},
            preexec_fn=limits and set_limits,
            timeout=300,
        )
        run.out, run.err = (run.stdout or b"").decode(errors="surrogateescape"), run.stderr.decode()
        assert run.returncode in (0, 1, 2) and "Sanitizer" not in run.err and "runtime error" not in run.err, run.err
        return run

    def out(self, *words, **options):
        run = self(*words, **options)
        assert run.returncode != 2 and run.err == ""
        return run.out

    def error(self, *words, **options):
        run = self(*words, **options)
        assert run.returncode == 2 and run.err != ""
        return run.err

    def matches(self, *words, **options):
        return [json.loads(line) for line in self.out("--json", *words, **options).split("\n") if line]

    def failing(self, call):
        """An environment in which this system call fails."""
        library = str(BUILD / "tests/libfailing_calls.so")
        return {"LD_PRELOAD": library, "FAILING_CALL": call, "ASAN_OPTIONS": "verify_asan_link_order=0"}

    def start(self, *words, **options):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen([self.path, *words], cwd=self.folder, **{**pipes, **options})

    def on_terminal(self, *words, **options):
        """What stays on a terminal. Progress shows only on a slow machine, so it is left out where it erased itself."""
        return PROGRESS.sub("", self.sent_to_terminal(*words, **options))

    def sent_to_terminal(self, *words, env=None, until=None, stall=0):
        """With `until`, standard input stays open until that text has come. Reading stalls for `stall` seconds once."""
        ours, theirs = pty.openpty()
        environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **(env or {})}
        with self.start(*words, stdout=theirs, stderr=theirs, env=environment) as process:
            os.close(theirs)
            seen = b""
            try:
                while True:
                    if until is None or until in seen:
                        process.stdin.close()
                    is_first = not seen
                    seen += os.read(ours, 1 << 16)
                    time.sleep(stall if is_first else 0)
            except OSError:
                os.close(ours)
        return seen.decode().replace("\r\n", "\n")


@pytest.fixture
def barq(tmp_path):
    return Barq(tmp_path)


@pytest.fixture
def kernels(request):
    """The environment that chooses the instruction set which the test is given. Without that set, it is skipped."""
    flags = re.search(r"^flags.*", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    if not PROCESSOR_FLAGS[request.param] <= set(flags[0].split() if flags else []):
        pytest.skip(f"this processor cannot run the kernels for {request.param}")
    return {"BARQ_SIMD": request.param}
