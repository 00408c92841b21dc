"""The Python package on a Dataset in memory, against the program on the file."""

import argparse
import importlib
import os
from time import perf_counter

from runs import Runner, median_times, table

STUDY = {"region": "180,230,-17,8", "start": "2014-01-01", "duration": "50d", "spacing": "1/12"}


def in_memory(run: Runner, options: argparse.Namespace) -> None:
    import xarray

    os.environ["LTVE_BUILD"] = str(run.build.resolve())
    ltve = importlib.import_module("ltve")
    currents = xarray.load_dataset(options.ocean)

    def from_python() -> float:
        began = perf_counter()
        ltve.run(currents, **STUDY, threads=run.threads)
        return perf_counter() - began

    from_python()  # loads the modules
    words = (f"--{name}={value}" for name, value in STUDY.items())
    program, python = median_times([run.timer("run", options.ocean, *words), from_python], 11)
    row = (f"{program:.3f} s", f"{python:.3f} s", f"{python / program:.2f}")
    table("Ocean case from Python", ("File to file", "Dataset to Dataset", "Ratio"), [row])
