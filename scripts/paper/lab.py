"""Runs ltve for one experiment, and reads what it wrote."""

from __future__ import annotations

import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from ltve.field_file import FieldFile
from ltve.launch import Refusal
from numpy.typing import NDArray

Array = NDArray[Any]

METRICS = {"ltve_l2": "L2", "ltve_frechet": "Fréchet", "ltve_hausdorff": "Hausdorff"}
TITLES = {**{name: f"LTVE, {metric}" for name, metric in METRICS.items()}, "ftle": "FTLE"}
ALL_FIELDS = ("--fields", ",".join(TITLES))
LEFT_DOMAIN = 2  # a bit of `status`


@dataclass(frozen=True)
class Lab:
    program: Path
    data: Path
    name: str
    inputs: Sequence[Path]
    credit: str

    @property
    def folder(self) -> Path:
        return self.data / "paper" / self.name

    def ltve(self, *words: object) -> str:
        command = [str(word) for word in (self.program, *words)]
        done = subprocess.run(
            command, capture_output=True, text=True, errors="replace", check=False
        )
        if done.returncode != 0:
            raise Refusal(done.stderr.strip() or f"{command[0]} ended with {done.returncode}")
        return done.stdout

    def make(self, output: Path, *words: object) -> Path:
        self.ltve(*words, "--quiet", "-o", output)
        return output

    def fields(self, stem: str, *words: object) -> FieldFile:
        """Keeps the output of `ltve run` as STEM.nc."""
        return FieldFile(self.make(self.folder / f"{stem}.nc", "run", *words), ())

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """Beside the products, since trajectories can be too large for /tmp."""
        with tempfile.TemporaryDirectory(prefix=".scratch-", dir=self.folder) as folder:
            yield Path(folder)

    def trajectories(self, *words: object) -> tuple[Array, Array]:
        with self.scratch() as folder:
            return read_trajectories(self.make(folder / "trajectories.nc", "integrate", *words))


def read_trajectories(path: Path) -> tuple[Array, Array]:
    """The times, and the positions as x + iy by row, column and sample."""
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        positions = file["x"][:] + 1j * file["y"][:]
        return file["time"][:], positions.reshape(file.seed_rows, file.seed_columns, -1)


def values(fields: FieldFile, name: str) -> Array:
    """NaN where there is no value."""
    return np.asarray(fields.values(name, 0, 0).filled(np.nan), float)


def seeds(fields: FieldFile) -> Array:
    """Each seed's place as x + iy."""
    x, y = (np.asarray(fields.file[axis.name][:]) for axis in (fields.x, fields.y))
    return np.asarray(x + 1j * y[:, None])


def setting(fields: FieldFile, name: str) -> float:
    return float(np.ravel(fields.file.getncattr(name))[0])
