"""Sections of the benchmark on series, which print the tables of docs/scaling.md."""

import argparse
import os
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter

import numpy as np
from archives import create
from runs import Runner, table

LINE_ISLANDS = ("--region", "180,230,-17,8", "--spacing", "1/12", "--start", "2014-01-01")
DAILY = ("--duration", "30d", "--every", "1d")
SHORT = ("--duration", "4d", "--samples", "5", "--every", "1d")


def measure(run: Runner, command: Sequence[str]) -> tuple[float, float, float]:
    """Seconds, peak memory in MB, and the output's size in MB."""
    folder = run.scratch / "series"
    began = perf_counter()
    timed = ["time", "-f", "%M", *command, "-o", str(folder / "out")]
    result = subprocess.run(timed, check=True, capture_output=True)
    seconds = perf_counter() - began
    size = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
    shutil.rmtree(folder)
    return seconds, int(result.stderr.split()[-1]) * 1024 / 1e6, size / 1e6


def costs(run: Runner, title: str, cases: Sequence[tuple[str, int, Sequence[str]]]) -> None:
    rows = []
    for name, windows, options in cases:
        seconds, memory, size = measure(run, run.command("run", *options, "--count", str(windows)))
        each = f"{1000 * seconds / windows:.1f} ms"
        rows.append((name, str(windows), each, f"{memory:.0f} MB", f"{size:.1f} MB"))
    table(title, ("Run", "Windows", "Time for each", "Peak memory", "Output"), rows)


def write_long_record(path: Path, frames: int) -> None:
    with create(path, np.arange(frames, dtype=float), 16, (1, 16, 16)) as file:
        for name in "uv":
            file[name][:] = np.random.default_rng(0).normal(0, 0.02, (frames, 16, 16))


def series(run: Runner, options: argparse.Namespace) -> None:
    ocean = (options.ocean, *LINE_ISLANDS, *DAILY)
    cases = [
        ("Line Islands", 9, ocean),
        ("Line Islands", 90, ocean),
        ("With --average month", 90, (*ocean, "--average", "month")),
        ("With --split month", 90, (*ocean, "--split", "month")),
    ]
    for windows in (300, 3_000):
        path = run.scratch / f"long-{windows}.nc"
        write_long_record(path, windows + 5)
        cases.append(("16 x 16 seeds", windows, (str(path), *SHORT)))
    costs(run, "Series", cases)


def ranks(run: Runner, options: argparse.Namespace) -> None:
    program = run.build / "ltve-mpi"
    if not (program.exists() and shutil.which("mpirun")):
        print("\nRanks: skipped, since it needs `make packages-mpi mpi`")
        return
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    case = ["run", options.ocean, *LINE_ISLANDS, *DAILY, "--count", "59", "--threads", "1", "-q"]
    rows = []
    for more in ("", "--split month", "--average month"):
        one, two = (
            measure(run, ["mpirun", "-n", count, str(program), *case, *more.split()])[0]
            for count in "12"
        )
        rows.append((more or "One file", f"{one:.1f} s", f"{two:.1f} s", f"{50 * one / two:.0f}%"))
    table("Two ranks against one", ("59 windows", "One", "Two", "Efficiency"), rows)
