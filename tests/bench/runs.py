"""Running ltve for the benchmark: whole-process times, peak memory and end points."""

import json
import os
import subprocess
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
LEVELS = ("avx512", "avx2", "scalar")
METRES_PER_DEGREE = 6371e3 * np.pi / 180


@dataclass
class Runner:
    build: Path
    scratch: Path
    threads: int

    def release_1(self) -> "Runner":
        return replace(self, build=self.build / "release-1" / "build")

    def command(self, *arguments: str, threads: int = 0) -> list[str]:
        threads = threads or self.threads
        return [str(self.build / "ltve"), *arguments, "--quiet", "--threads", str(threads)]

    def levels(self) -> Sequence[str]:
        version = subprocess.check_output([self.build / "ltve", "--version"], text=True)
        return LEVELS[LEVELS.index(version.split("(")[1].strip(")\n")) :]

    def timer(
        self, *arguments: str, level: str = "", threads: int = 0, output: str = "fields.nc"
    ) -> Callable[[], float]:
        """A function that times the whole process, writing a file that is not there yet."""
        path = self.scratch / output
        command = self.command(*arguments, "-o", str(path), threads=threads)

        def timed() -> float:
            path.unlink(missing_ok=True)
            began = perf_counter()
            subprocess.run(command, env={**os.environ, "LTVE_SIMD": level}, check=True)
            return perf_counter() - began

        return timed

    def time_and_memory(self, *arguments: str) -> tuple[float, float]:
        """Seconds and peak megabytes, by GNU time: a child would count this process's memory."""
        command = self.command(*arguments, "-o", str(self.scratch / "fields.nc"))
        result = subprocess.run(["time", "-f", "%e %M", *command], check=True, capture_output=True)
        seconds, kibibytes = map(float, result.stderr.split())
        return seconds, kibibytes * 1024 / 1e6

    def peak_megabytes(self, *arguments: str) -> float:
        return self.time_and_memory(*arguments)[1]

    def ends(self, *arguments: str) -> tuple[Array, float]:
        """End points as [row, column, axis], NaN for seeds on land or stopped; and the step."""
        path = self.scratch / "ends.nc"
        subprocess.run(self.command("integrate", *arguments, "-o", str(path)), check=True)
        with netCDF4.Dataset(path) as file:
            names = ("lon", "lat") if "lon" in file.variables else ("x", "y")
            last = -1 if file.duration > 0 else 0
            ends = np.stack([file[name][:, last].filled(np.nan) for name in names], axis=-1)
            ends[file["status"][:] & 3 != 0] = np.nan
            return ends.reshape(file.seed_rows, file.seed_columns, 2), float(file.step)

    def kernel_results(self, program: str) -> list[dict[str, Any]]:
        lines = subprocess.check_output([self.build / program], text=True).splitlines()
        return [json.loads(line) for line in lines]


def table(title: str, heads: Iterable[str], rows: Iterable[Iterable[str]]) -> None:
    heads = list(heads)
    print(f"\n{title}\n\n| {' | '.join(heads)} |\n|{'---|' * len(heads)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def metres(length: float) -> str:
    return f"{length:.2g} m" if length < 10 else f"{length:.0f} m"


def median_times(timers: Sequence[Callable[[], float]], repeats: int) -> list[float]:
    """The timers take turns, so that a change in the machine's speed affects them alike."""
    rounds = [[timer() for timer in timers] for _ in range(repeats)]
    return [median(times) for times in zip(*rounds)]


def errors(ends: Array, exact: Array, on_sphere: bool) -> Array:
    """The median and 99th percentile of the distances: in metres on the sphere."""
    apart = ends - exact
    if on_sphere:
        apart *= METRES_PER_DEGREE
        apart[..., 0] *= np.cos(np.radians(exact[..., 1]))
    return np.asarray(np.nanpercentile(np.hypot(apart[..., 0], apart[..., 1]), [50, 99]))
