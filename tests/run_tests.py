"""Runs cmocka programs and then pytest, and adds up their results.

Usage: run_tests.py PROGRAM... -- PYTEST_ARGUMENT...
If LTVE_TEST_COUNTS names a file, the numbers passed, failed and skipped are written to it.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

PROGRAM_SECONDS = 600


def run_program(path: str) -> Counter[str]:
    result = subprocess.run(
        ["timeout", str(PROGRAM_SECONDS), path],
        env={**os.environ, "CMOCKA_MESSAGE_OUTPUT": "TAP"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        check=False,
    )
    counts: Counter[str] = Counter()
    for line in result.stdout.splitlines():
        if line.startswith(("ok ", "not ok ")):
            counts["skipped" if "# SKIP" in line else "passed" if line[0] == "o" else "failed"] += 1
    if result.returncode != 0 or not counts:  # a crash or a leak is reported by the status alone
        counts["failed"] = max(counts["failed"], 1)
    if counts["failed"]:
        print(result.stdout)
    print(f"{path}: {'FAILED' if counts['failed'] else 'ok'} ({sum(counts.values())})", flush=True)
    return counts


def run_pytest(arguments: list[str]) -> Counter[str]:
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.xml")
        command = [sys.executable, "-m", "pytest", "-q", "-n", "auto", "--maxprocesses", "8"]
        # Tests run side by side, so a thread that spins while it waits slows all the others.
        environment = {"OMP_WAIT_POLICY": "passive", "OPENBLAS_NUM_THREADS": "1", **os.environ}
        command += [f"--junitxml={report}", *arguments]
        status = subprocess.run(command, env=environment, check=False).returncode
        for case in ElementTree.parse(report).iter("testcase") if report.exists() else ():
            tags = {child.tag for child in case}
            failed = tags & {"failure", "error"}
            counts["failed" if failed else "skipped" if "skipped" in tags else "passed"] += 1
    if status != 0:
        counts["failed"] = max(counts["failed"], 1)
    return counts


def main() -> int:
    divider = sys.argv.index("--")
    counts_file = os.environ.pop("LTVE_TEST_COUNTS", None)
    counts = sum(map(run_program, sys.argv[1:divider]), Counter[str]())
    counts += run_pytest(sys.argv[divider + 1 :])
    passed, failed, skipped = counts["passed"], counts["failed"], counts["skipped"]
    if counts_file:
        Path(counts_file).write_text(f"{passed} {failed} {skipped}\n")
    else:
        print(f"{passed} passed, {failed} failed" + (f", {skipped} skipped" if skipped else ""))
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
