"""The false ridges that a boundary draws, with particles stopped there and with the flow extended.

The flow conserves x³ + y³ − 3xy. Its one true ridge is the stable manifold of the saddle at the
origin: the loop of the folium x³ + y³ = 3xy, and the branch that comes in from the south-east.
"""

from __future__ import annotations

import numpy as np
from ltve_tools.field_file import STOPPED, FieldFile

from . import figures, report
from .lab import ALL_FIELDS, LEFT_DOMAIN, TITLES, Array, Lab, seeds, setting, values
from .measures import likeness_table, rank_correlation, shifted

FLANK = 10  # seeds from a crest to where its height is judged
TRUE_WITHIN = 0.25  # of the stable manifold
CREST_RATIO = 2


def stable_manifold() -> Array:
    angle = np.linspace(-np.pi / 4 + 0.03, np.pi / 2, 4000)
    cosine, sine = np.cos(angle), np.sin(angle)
    return np.asarray(3 * cosine * sine / (cosine**3 + sine**3) * np.exp(1j * angle))


def crests(fields: FieldFile, name: str) -> tuple[Array, Array]:
    """The places of the true and of the false crests. A crest is a peak along x or y with at least
    CREST_RATIO times the stretching of the seeds FLANK away on both sides."""
    field = values(fields, name) * setting(fields, "duration")

    def rise(rows: int, columns: int) -> Array:
        sides = np.maximum(shifted(field, rows, columns), shifted(field, -rows, -columns))
        return np.asarray(field - sides)

    peaks = [
        (rise(j, i) > 0) & (rise(FLANK * j, FLANK * i) >= np.log(CREST_RATIO))
        for j, i in ((0, 1), (1, 0))
    ]
    places, manifold = seeds(fields)[peaks[0] | peaks[1]], stable_manifold()
    true = np.array([abs(manifold - place).min() <= TRUE_WITHIN for place in places], bool)
    return places[true], places[~true]


def compare(stop: FieldFile, extend: FieldFile, name: str) -> dict[str, str]:
    stopped, extended = values(stop, name), values(extend, name)
    difference, flagged = abs(extended - stopped), stop.flagged(0, STOPPED)
    counts = [[len(places) for places in crests(fields, name)] for fields in (stop, extend)]
    return {
        "Largest difference, unflagged seeds": f"{difference[~flagged].max():.2g}",
        "Mean difference, flagged seeds": f"{np.nanmean(difference[flagged]):.2f}",
        "Rank correlation": f"{rank_correlation(stopped, extended):.2f}",
        "True crest seeds: stop, extend": f"{counts[0][0]}, {counts[1][0]}",
        "False crest seeds: stop, extend": f"{counts[0][1]}, {counts[1][1]}",
        "No value: stop, extend": f"{np.isnan(stopped).sum()}, {np.isnan(extended).sum()}",
    }


def draw(lab: Lab, runs: dict[str, FieldFile]) -> None:
    for rule, fields in runs.items():
        heading = f"Artificial-ridge flow, T = 5, --boundary {rule}"
        figure = figures.sheet(heading, figures.every_field(fields), 600, note="Grey: no value.")
        figures.save(figure, lab.folder / f"{rule}.png")
    maps = [
        figures.Map(fields, name, f"{TITLES[name]}: {rule}")
        for name in ("ltve_l2", "ftle")
        for rule, fields in runs.items()
    ]
    note = "Cyan: crests away from the true ridge. Grey: no value."
    figure = figures.sheet("Artificial-ridge flow, T = 5", maps, 360, note=note)
    for axes, shown in zip(figure.axes[::2], maps):
        _, false = crests(shown.fields, shown.name)
        axes.plot(false.real, false.imag, ",", color="cyan", scalex=False, scaley=False)
    figures.save(figure, lab.folder / "stop-and-extend.png")


def run(lab: Lab) -> str:
    runs = {
        rule: lab.fields(rule, "--flow", "artificial-ridge", "--boundary", rule, *ALL_FIELDS)
        for rule in ("stop", "extend")
    }
    draw(lab, runs)
    stop, extend = runs.values()
    left = [f"{fields.flagged(0, LEFT_DOMAIN).mean():.1%}" for fields in (stop, extend)]
    return report.paragraphs(
        "With `--boundary stop`, as in the paper:",
        likeness_table(stop),
        f"Stop against extend. {left[0]} and {left[1]} of the particles leave the domain.",
        report.comparison({title: compare(stop, extend, name) for name, title in TITLES.items()}),
    )
