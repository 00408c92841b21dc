"""Fixtures shared by the end-to-end tests."""

import os
import resource
import signal
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("LTVE_BUILD", "build")
SANITIZED = bool(os.environ.get("LTVE_SANITIZED"))
REFUSAL_MEMORY = 2 << 30  # bytes of address space
REFUSAL_SECONDS = 30
os.environ["LTVE_CACHE"] = ""  # nothing is written to the user's cache
# A test that starts no stand-in must still never reach a live service.
os.environ.update(dict.fromkeys(("LTVE_ERDDAP_URL", "LTVE_CMR_URL"), "http://127.0.0.1:1"))
# A background job or nohup ignores some signals. Children inherit that, but not a handler.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)
for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1):
    if signal.getsignal(number) == signal.SIG_IGN:
        signal.signal(number, lambda *_: None)


class Program:
    """Runs the built program in a test's own folder."""

    def __init__(self, folder):
        self.path = BUILD / "ltve"
        self.folder = folder

    def attempt(self, *arguments, env=None, timeout=240, **options):
        return subprocess.run(
            [str(self.path), *map(str, arguments)],
            cwd=self.folder,
            env={**os.environ, **(env or {})},
            capture_output=True,
            text=True,
            errors="replace",
            timeout=timeout,
            check=False,
            **options,
        )

    def __call__(self, *arguments, **options):
        result = self.attempt(*arguments, **options)
        assert result.returncode == 0, result.stderr
        return result

    def refuses(self, *arguments, status=1, env=None):
        """Returns the one-line error of a command that must fail and leave no file behind."""
        before = set(self.folder.rglob("*"))
        result = self.attempt(
            *arguments, "--quiet", env=env, timeout=REFUSAL_SECONDS, preexec_fn=cap_memory
        )
        assert result.returncode == status, result.stderr
        assert len(result.stderr.splitlines()) == 1, result.stderr
        assert [path for path in set(self.folder.rglob("*")) - before if path.is_file()] == []
        return result.stderr


def cap_memory():
    if not SANITIZED:  # AddressSanitizer reserves terabytes of address space
        resource.setrlimit(resource.RLIMIT_AS, (REFUSAL_MEMORY, REFUSAL_MEMORY))


@pytest.fixture
def ltve(tmp_path):
    return Program(tmp_path)


@pytest.fixture(scope="session")
def shared():
    """Real currents and reference results, which are kept outside the project."""
    folder = Path(os.environ.get("LTVE_SHARED", ROOT.parent / "shared"))
    if not (folder / "data").is_dir():
        pytest.skip("the real data and reference results in ../shared are absent")
    return folder
