"""Times ltve against NumbaCS and against itself, and prints the tables of docs/performance.md."""

import argparse
import os
import resource
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from archives import deep_chunks, many_files
from default_numerics import default_step, release_1, starts
from globe import global_region, global_series
from in_memory import in_memory
from lavd import lavd
from model_grids import model_grids, parcels
from runs import Runner, errors, median_times, metres, table
from series import ranks, series

WINDOW = ("--start", "2014-01-01", "--duration", "50d")
SEEDS = ("--region", "180,230,-17,8", *WINDOW)
GYRE = ("--flow", "double-gyre")
REPEATS = 9
ERROR_STRIDE = 4  # errors are taken at every fourth seed each way: convergence is slow to reach


def ocean_case(options: argparse.Namespace, spacing: str = "1/12") -> tuple[str, ...]:
    return (options.ocean, *SEEDS, "--spacing", spacing)


def against_peer(
    run: Runner, title: str, case: tuple[str, ...], fields: str, peer_timer: Callable[[], float]
) -> None:
    timers = [run.timer("run", *case, "--fields", fields, level=level) for level in run.levels()]
    rounds = [[peer_timer(), *median_times(timers, 3)] for _ in range(REPEATS)]
    peer_time, *times = np.median(rounds, axis=0)
    rows = [("NumbaCS, warm", f"{peer_time:.2f} s", "1")]
    rows += [
        (f"ltve, {level}", f"{time:.3f} s", f"{peer_time / time:.1f}")
        for level, time in zip(run.levels(), times)
    ]
    table(title, ("Program", "Time", "Speed-up"), rows)


def ocean(run: Runner, options: argparse.Namespace) -> None:
    import peer

    velocity = run.scratch / "velocity.nc"
    subprocess.run(
        run.command("interpolate", options.ocean, *WINDOW, "-o", str(velocity)), check=True
    )
    theirs = peer.ocean(velocity)
    against_peer(run, "Ocean case", ocean_case(options), "ftle,ltve_l2", theirs.warm_timer())
    peer_memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    sparse = ocean_case(options, f"{ERROR_STRIDE}/12")
    exact, _ = run.ends(*sparse, "--step", "15min")
    their_exact = theirs.flow_map(ERROR_STRIDE, 1e-12)
    found = {
        "ltve": (
            errors(run.ends(*sparse)[0], exact, True),
            f"{run.peak_megabytes('run', *ocean_case(options)):.0f} MB",
        ),
        "NumbaCS": (
            errors(theirs.flow_map(ERROR_STRIDE), their_exact, True),
            f"{peer_memory:.0f} MB",
        ),
        "The two converged solutions": (errors(exact, their_exact, True), ""),
    }
    rows = [(name, *(metres(e) for e in both), memory) for name, (both, memory) in found.items()]
    table("Ocean case: end-point error", ("", "Median", "99th percentile", "Peak memory"), rows)


def gyre(run: Runner, _: argparse.Namespace) -> None:
    import peer

    theirs = peer.double_gyre()
    against_peer(run, "Double gyre, FTLE", GYRE, "ftle", theirs.warm_timer())
    exact = theirs.flow_map(ERROR_STRIDE, 1e-13)
    ours, _step = run.ends(*GYRE, "--spacing", f"{ERROR_STRIDE}/249")
    found = {"ltve": ours, "NumbaCS": theirs.flow_map(ERROR_STRIDE)}
    rows = [
        (name, *(f"{e:.1e}" for e in errors(ends, exact, False))) for name, ends in found.items()
    ]
    table("Double gyre: end-point error", ("", "Median", "99th percentile"), rows)


def metrics(run: Runner, options: argparse.Namespace) -> None:
    fields = ("ltve_l2", "ltve_frechet", "ltve_hausdorff")
    rows = []
    for name, case in (("Double gyre", GYRE), ("Ocean", ocean_case(options))):
        for level in run.levels()[:1]:
            l2, *others = median_times(
                [run.timer("run", *case, "--fields", f, level=level) for f in fields], REPEATS
            )
            rows.append((name, level, f"{l2:.3f} s", *(f"{time / l2:.2f}" for time in others)))
    table(
        "Whole runs with one metric",
        ("Case", "Level", "L2", "Fréchet / L2", "Hausdorff / L2"),
        rows,
    )


def textbook(run: Runner, _: argparse.Namespace) -> None:
    rows = [
        (
            r["field"],
            r["level"],
            f"{r['textbook']:.1f} s",
            f"{r['kernel']:.3f} s",
            f"{r['textbook'] / r['kernel']:.0f}",
            f"{r['difference']:.0e}",
        )
        for r in run.kernel_results("bench_metrics")
    ]
    table(
        "Metrics on one thread",
        ("Field", "Level", "Textbook", "ltve", "Speed-up", "Largest difference"),
        rows,
    )


def spline(run: Runner, _: argparse.Namespace) -> None:
    rows = [
        (r["level"], f"{r['seconds'] * 1e9:.2f} ns", f"{r['seconds'] * r['clock']:.1f}")
        for r in run.kernel_results("bench_spline")
    ]
    table("One (u, v) evaluation", ("Level", "Time", "Cycles"), rows)


def threads(run: Runner, options: argparse.Namespace) -> None:
    cases = {
        "Ocean, 601 × 301": ocean_case(options),
        "Ocean, 2001 × 1001": ocean_case(options, "1/40"),
        "Double gyre, three metrics": (*GYRE, "--fields", "ltve_l2,ltve_frechet,ltve_hausdorff"),
    }
    rows = []
    for name, case in cases.items():
        one, two = median_times([run.timer("run", *case, threads=n) for n in (1, 2)], REPEATS)
        rows.append((name, f"{one:.3f} s", f"{two:.3f} s", f"{one / two:.2f}"))
    table("Threads", ("Case", "One", "Two", "Speed-up"), rows)


def rows_of_seeds(run: Runner, options: argparse.Namespace) -> None:
    cases = {
        name: (
            "run",
            options.ocean,
            *WINDOW,
            "--spacing",
            "1/40",
            "--region",
            f"180,230,-17,{north}",
        )
        for name, north in (("2001 × 101", "-14.5"), ("2001 × 1001", "8"))
    }
    times = median_times([run.timer(*case) for case in cases.values()], REPEATS)
    rows = [
        (name, f"{time:.2f} s", f"{time / times[0]:.1f}", f"{run.peak_megabytes(*case):.0f} MB")
        for (name, case), time in zip(cases.items(), times)
    ]
    table("Rows", ("Seeds", "Time", "Ratio", "Peak memory"), rows)


def staged(run: Runner, options: argparse.Namespace) -> None:
    rows = []
    for level in run.levels()[:1]:
        timers = [
            run.timer("run", *ocean_case(options), level=level),
            run.timer("integrate", *ocean_case(options), level=level, output="store.nc"),
            run.timer("fields", str(run.scratch / "store.nc"), level=level),
        ]
        times = median_times(timers, REPEATS)
        rows.append(
            (level, *(f"{time:.3f} s" for time in times), f"{sum(times[1:]) / times[0]:.2f}")
        )
    table("Through the store", ("Level", "run", "integrate", "fields", "Ratio"), rows)


SECTIONS = {
    f.__name__: f
    for f in (
        ocean,
        release_1,
        starts,
        global_region,
        global_series,
        gyre,
        lavd,
        metrics,
        textbook,
        threads,
        rows_of_seeds,
        staged,
        default_step,
        spline,
        model_grids,
        parcels,
        deep_chunks,
        many_files,
        in_memory,
        series,
        ranks,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"default: all of {', '.join(SECTIONS)}")
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--data", type=Path, required=True, help="a folder of real data sets")
    parser.add_argument("--ocean", required=True, help="OSCAR round the Line Islands, early 2014")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"unknown section {unknown.pop()}; choose from {', '.join(SECTIONS)}")
    if not Path(options.ocean).exists():
        parser.error(
            f"{options.ocean} is missing; set BENCH_OCEAN, as docs/performance.md explains"
        )
    cores = sorted(os.sched_getaffinity(0))[:2]  # both programs get the same two
    os.sched_setaffinity(0, cores)
    os.environ["NUMBA_NUM_THREADS"] = str(len(cores))
    with tempfile.TemporaryDirectory(dir=options.build) as scratch:
        for name in options.sections or SECTIONS:
            SECTIONS[name](Runner(options.build, Path(scratch), len(cores)), options)


if __name__ == "__main__":
    main()
