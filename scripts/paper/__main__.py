"""Runs the paper's experiments, each into a folder of DATA/paper, and gathers their results."""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path

import matplotlib
from ltve.launch import Refusal, describe

from . import (
    artificial_ridge,
    bound,
    circular,
    disagreement,
    double_gyre,
    orders,
    oscar,
    run_time,
    standing_wave,
)
from .lab import Lab
from .report import RESULTS, write

# Each gives its results as Markdown.
EXPERIMENTS: dict[str, tuple[str, Callable[[Lab], str]]] = {
    "circular": ("Circular flow (section 4.1)", circular.run),
    "standing-wave": ("Standing wave (sections 4.2 and 4.3)", standing_wave.run),
    "double-gyre": ("Double gyre (section 4.4)", double_gyre.run),
    "disagreement": ("Where the metrics disagree (section 4.4)", disagreement.run),
    "bound": ("The bound on |LTVE − FTLE| (sections 3.2 and 4.4)", bound.run),
    "orders": ("Relaxation orders (section 4.5)", orders.run),
    "run-time": ("Run times (section 4.6)", run_time.run),
    "artificial-ridge": ("Artificial ridge (section 4.7)", artificial_ridge.run),
    "oscar": ("OSCAR (section 4.8)", oscar.run),
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="paper", description=__doc__)
    add = parser.add_argument
    add("inputs", nargs="*", type=Path, metavar="INPUT", help="OSCAR files or folders")
    add("--program", type=Path, default=Path("build/ltve"), help="the ltve to run")
    add("--data", type=Path, default=Path("data"), help="the folder for downloads and products")
    add("--only", default="", metavar="LIST", help=f"of {', '.join(EXPERIMENTS)} (all)")
    add("--credit", default="", help="the small print of the OSCAR figures (from the files)")
    return parser.parse_args()


def choose(text: str) -> list[str]:
    names = text.replace(",", " ").split()
    for name in names:
        if name not in EXPERIMENTS:
            raise Refusal(f"there is no experiment '{name}' (there are {', '.join(EXPERIMENTS)})")
    return names or list(EXPERIMENTS)


def gather(folder: Path) -> None:
    """Experiments that were not chosen this time keep their earlier results."""
    sections = [
        f"## {title}\n\n{(folder / name / RESULTS).read_text('utf-8')}"
        for name, (title, _) in EXPERIMENTS.items()
        if (folder / name / RESULTS).is_file()
    ]
    introduction = "# The paper's experiments\n\ndocs/validation.md explains each measure.\n"
    write(folder / RESULTS, "\n".join([introduction, *sections]))


def main() -> None:
    arguments = parse_arguments()
    matplotlib.rcdefaults()
    arguments.data = arguments.data.expanduser()
    folder = arguments.data / "paper"
    for name in choose(arguments.only):
        title, experiment = EXPERIMENTS[name]
        print(title, file=sys.stderr)
        began = time.monotonic()
        lab = Lab(arguments.program, arguments.data, name, arguments.inputs, arguments.credit)
        lab.folder.mkdir(parents=True, exist_ok=True)
        write(lab.folder / RESULTS, experiment(lab))
        gather(folder)
        print(f"  {lab.folder} ({time.monotonic() - began:.0f} s)", file=sys.stderr)
    print(f"Wrote {folder / RESULTS}", file=sys.stderr)


if __name__ == "__main__":
    try:
        main()
    except (Refusal, OSError) as error:
        sys.exit(f"paper: {describe(error)}")
    except KeyboardInterrupt:
        sys.exit(130)
