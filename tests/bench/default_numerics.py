"""What the default method, step and precision gain over release 1, and what errors they leave."""

import argparse

import numpy as np
from runs import Runner, errors, median_times, metres, table

SEEDS = ("--region", "180,230,-17,8")
REPEATS = 15
SERIES_WINDOWS = 8

# Within the folder given as --data.
DATA_SETS = {
    "OSCAR 1/3°, 5 d: Gulf Stream, 30 d": "oscar-v1/granules --region 280,310,30,45 --duration 30d",
    "GlobCurrent 1/4°, 1 d: Agulhas, 25 d": "globcurrent --duration 25d",
    "HYCOM 1/25°, 5 h: 8 d": "hycom --duration 8d",
    "HF radar 6 km, 1 h: 12 h": "hfradar --duration 12h",
    "ERA5 wind 1/4°, 1 h: 1 d": "era5 --duration 1d",
    "NEMO ORCA025, 5 d: North Sea, 20 d": "models/nemo/northsea_orca025 --duration 20d",
    "NorKyst 800 m, 1 h: 1 d": "models/projected/norkyst800_subset_16Nov2015.nc --duration 1d",
}


def release_1(run: Runner, options: argparse.Namespace) -> None:
    seeds = ("run", options.ocean, *SEEDS, "--spacing", "1/12", "--start", "2014-01-01")
    window = (*seeds, "--duration", "50d")
    series = (*seeds, "--duration", "30d", "--every", "1d", "--count", str(SERIES_WINDOWS))
    cases = {
        "Ocean case": (window, 1),
        "With Fréchet": ((*window, "--fields", "ltve_frechet"), 1),
        "With Hausdorff": ((*window, "--fields", "ltve_hausdorff"), 1),
        "Daily 30-day windows, each": (series, SERIES_WINDOWS),
    }
    rows = []
    for name, (case, windows) in cases.items():
        for level in run.levels()[:2]:
            timers = [each.timer(*case, level=level) for each in (run.release_1(), run)]
            before, now = np.array(median_times(timers, REPEATS)) / windows
            rows.append((name, level, f"{before:.3f} s", f"{now:.3f} s", f"{before / now:.2f}"))
    table("Against release 1", ("Case", "Level", "Release 1", "Now", "Speed-up"), rows)


def starts(run: Runner, options: argparse.Namespace) -> None:
    rows = []
    for day in np.datetime64("2014-01-01") + np.arange(0, 301, 30):
        case = (options.ocean, *SEEDS, "--spacing", "1/3", "--start", str(day), "--duration", "50d")
        ends, step = run.ends(*case)
        exact, _ = run.ends(*case, "--samples", "2", "--step", "1h")
        rows.append((str(day), f"{step / 60:.0f} min", *map(metres, errors(ends, exact, True))))
    table("Ocean case: end-point error", ("Start", "Step", "Median", "99th percentile"), rows)


def default_step(run: Runner, options: argparse.Namespace) -> None:
    """With two samples, so that the data alone sets the step."""
    rows: list[tuple[str, ...]] = []
    for name, arguments in DATA_SETS.items():
        folder, *rest = arguments.split()
        if not (options.data / folder).exists():
            rows.append((name, "no data", "", ""))
            continue
        case = (str(options.data / folder), *rest, "--samples", "2")
        ends, step = run.ends(*case)
        exact, _ = run.ends(*case, "--step", f"{step / 8}s")
        rows.append((name, f"{step / 60:.0f} min", *map(metres, errors(ends, exact, True))))
    table(
        "The default step: end-point error",
        ("Data and duration", "Step", "Median", "99th percentile"),
        rows,
    )
