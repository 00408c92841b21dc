"""Particles that swing along rays and return, which FTLE cannot see."""

from __future__ import annotations

import numpy as np
from ltve.field_file import FieldFile

from . import figures, report
from .lab import ALL_FIELDS, METRICS, TITLES, Array, Lab, seeds, setting, values
from .measures import shifted, value_range

FLOW = ("--flow", "standing-wave")
FREQUENCY = 8 * np.pi
CASES = ((100, 1.0), (3, 0.125))  # samples and duration


def swing(start: Array) -> Array:
    """A particle's displacement is this times sin(ωt)."""
    return np.asarray(0.8 * np.cos(7 * np.angle(start)) * start)


def exact_l2(fields: FieldFile, samples: int, duration: float) -> Array:
    own = swing(seeds(fields))
    gaps = [abs(shifted(own, *offset) - own) for offset in ((0, 1), (0, -1), (1, 0), (-1, 0))]
    size = np.sqrt(np.mean(np.sin(FREQUENCY * np.linspace(0, duration, samples)) ** 2))
    stretching = size * np.nanmax(gaps, axis=0) / setting(fields, "spacing")
    return np.asarray(np.log(stretching) / duration)


def run_case(lab: Lab, samples: int, duration: float) -> str:
    stem, case = f"standing-wave-k{samples}", f"k = {samples}, T = {duration:g}"
    fields = lab.fields(stem, *FLOW, "--samples", samples, "--duration", duration, *ALL_FIELDS)
    note = "FTLE is the integrator's error alone; note its scale."
    maps = [
        figures.Map(fields, name, title, (values(fields, name).min(), values(fields, name).max()))
        for name, title in TITLES.items()
    ]
    figure = figures.sheet(f"Standing wave, {case}", maps, 300, note=note)
    figures.save(figure, lab.folder / f"{stem}.png")
    columns = {}
    for name, title in TITLES.items():
        field = values(fields, name)
        columns[title] = {
            "Range": value_range(field),
            "Median magnitude": f"{np.median(abs(field)):.3g}",
        }
        if name in METRICS:
            variation = setting(fields, "spacing") * np.exp(duration * field)
            columns[title]["Range of the LTV, δ exp(T LTVE)"] = value_range(variation)
    for name, exact in (("ltve_l2", exact_l2(fields, samples, duration)), ("ftle", 0.0)):
        error = abs(values(fields, name) - exact).max()
        columns[TITLES[name]]["Largest error against the closed form"] = f"{error:.1e}"
    return report.paragraphs(f"With {case}:", report.comparison(columns))


def check_trajectories(lab: Lab) -> str:
    """This mesh has seeds on the y axis, which is one of the still rays; 101 samples put one at
    the end of each period."""
    times, paths = lab.trajectories(*FLOW, "--spacing", "1/8", "--samples", 101)
    start = paths[..., :1]
    moved = paths - start
    errors = {
        "From the closed-form trajectory": moved - swing(start) * np.sin(FREQUENCY * times),
        "From the start, on the still ray x = 0": moved[:, moved.shape[1] // 2],
        "From the start, after each period": moved[..., ::25],
    }
    rows = ([name, f"{abs(error).max():.1e}"] for name, error in errors.items())
    return report.table(["Distance", "Largest"], rows)


def run(lab: Lab) -> str:
    return report.paragraphs(*(run_case(lab, *case) for case in CASES), check_trajectories(lab))
