"""The false ridges that a boundary draws, with particles stopped there and with the flow extended.

The flow conserves x³ + y³ − 3xy. Its one true ridge is the stable manifold of the saddle at the
origin: the loop of the folium x³ + y³ = 3xy, and the branch that comes in from the south-east.
"""

from __future__ import annotations

import numpy as np
from ltve.field_file import STOPPED, FieldFile

from . import figures, report
from .lab import ALL_FIELDS, LEFT_DOMAIN, TITLES, Array, Lab, seeds, setting, values
from .measures import likeness_table, rank_correlation, shifted

FLANK = 10  # seeds from a crest to where its height is judged
TRUE_WITHIN = 0.25  # of the stable manifold
CREST_RATIO = 2
# A stopped particle rests wherever its last step took it along the edge, which draws ripples. The
# finer step tells those from the ridges of the rule itself.
RUNS = {
    "stop": ("--boundary", "stop"),
    "stop-with-finer-step": ("--boundary", "stop", "--step", "0.0005"),
    "extend": ("--boundary", "extend"),
}


def stable_manifold() -> Array:
    angle = np.linspace(0, 3 * np.pi / 4 - 0.03, 4000)
    cosine, sine = np.cos(angle), np.sin(angle)
    return np.asarray(3 * cosine * sine / (cosine**3 + sine**3) * np.exp(1j * angle))


def crests(fields: FieldFile, name: str) -> Array:
    """Seeds that are a peak along x or y, with at least CREST_RATIO times the stretching of the
    seeds FLANK away on both sides."""
    field = values(fields, name) * setting(fields, "duration")

    def rise(rows: int, columns: int) -> Array:
        sides = np.maximum(shifted(field, rows, columns), shifted(field, -rows, -columns))
        return np.asarray(field - sides)

    along_x, along_y = (
        (rise(j, i) > 0) & (rise(FLANK * j, FLANK * i) >= np.log(CREST_RATIO))
        for j, i in ((0, 1), (1, 0))
    )
    return np.asarray(along_x | along_y)


def count_crests(fields: FieldFile) -> dict[str, str]:
    counts, manifold = {}, stable_manifold()
    for name, title in TITLES.items():
        places = seeds(fields)[crests(fields, name)]
        true = sum(abs(manifold - place).min() <= TRUE_WITHIN for place in places)
        counts[f"{title}: true, false crest seeds"] = f"{true}, {len(places) - true}"
    return {
        "Step": f"{setting(fields, 'step'):.2g}",
        "Particles that leave": f"{fields.flagged(0, LEFT_DOMAIN).mean():.1%}",
        "Seeds without an FTLE": f"{np.isnan(values(fields, 'ftle')).sum()}",
        **counts,
    }


def compare(stop: FieldFile, extend: FieldFile, name: str) -> dict[str, str]:
    stopped, extended = values(stop, name), values(extend, name)
    difference, flagged = abs(extended - stopped), stop.flagged(0, STOPPED)
    return {
        "Largest difference, unflagged seeds": f"{difference[~flagged].max():.2g}",
        "Mean difference, flagged seeds": f"{np.nanmean(difference[flagged]):.2f}",
        "Rank correlation": f"{rank_correlation(stopped, extended):.2f}",
    }


def draw(lab: Lab, runs: dict[str, FieldFile]) -> None:
    heading, note = "Artificial-ridge flow, T = 5", "White: no value."
    for stem, fields in runs.items():
        maps = figures.every_field(fields)
        figure = figures.sheet(f"{heading}: {' '.join(RUNS[stem])}", maps, 600, note=note)
        figures.save(figure, lab.folder / f"{stem}.png")
    maps = [
        figures.Map(fields, name, f"{TITLES[name]}: {stem.replace('-', ' ')}")
        for name in ("ltve_l2", "ftle")
        for stem, fields in runs.items()
    ]
    note = f"Only the loop and its tail to the south-east belong to the flow. {note}"
    figure = figures.sheet(heading, maps, 300, len(runs), note)
    figures.save(figure, lab.folder / "stop-and-extend.png", 96)


def run(lab: Lab) -> str:
    runs = {
        stem: lab.fields(stem, "--flow", "artificial-ridge", *options, *ALL_FIELDS)
        for stem, options in RUNS.items()
    }
    draw(lab, runs)
    stop, finer, extend = runs.values()
    return report.paragraphs(
        "With `--boundary stop`, as in the paper:",
        likeness_table(stop),
        "The same with a finer step:",
        likeness_table(finer),
        "Stop against extend, at the default step:",
        report.comparison({title: compare(stop, extend, name) for name, title in TITLES.items()}),
        report.comparison({stem: count_crests(fields) for stem, fields in runs.items()}),
    )
