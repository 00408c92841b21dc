"""The neighbouring trajectories at the seeds of the double gyre where two metrics differ most."""

from __future__ import annotations

from typing import Any

import numpy as np
from ltve.field_file import FieldFile
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch, Rectangle

from . import double_gyre, figures, report
from .lab import METRICS, TITLES, Array, Lab, seeds, setting, values
from .measures import ridge, tail

# Each neighbour's row and column in a mesh of three by three.
NEIGHBOURS = {"west": (1, 0), "east": (1, 2), "south": (0, 1), "north": (2, 1)}
ZOOM_MARGIN = 0.05
OVERLAY_COLOURS = ("white", "#e69f00", "#56b4e9", "0.25")


def largest(field: Array, among: Array) -> tuple[int, int]:
    """Seeds on a wall are left out, since they lack a neighbour."""
    row, column = np.unravel_index(
        np.where(among, field, -np.inf)[1:-1, 1:-1].argmax(), np.subtract(field.shape, 2)
    )
    return int(row) + 1, int(column) + 1


def draw_overlay(axes: Any, fields: FieldFile, other: str, seed: complex) -> None:
    kinds = ridge(values(fields, "ltve_frechet")) + 2 * ridge(values(fields, other))
    extent = (fields.x.low, fields.x.high, fields.y.low, fields.y.high)
    colours = ListedColormap(OVERLAY_COLOURS)
    axes.imshow(kinds, colours, vmin=0, vmax=3, origin="lower", extent=extent, interpolation="none")
    axes.plot(seed.real, seed.imag, "o", ms=11, mfc="none", mec="red", mew=2, clip_on=False)
    names = ("Fréchet only", f"{METRICS[other]} only", "both")
    patches = [Patch(color=colour, label=name) for colour, name in zip(OVERLAY_COLOURS[1:], names)]
    axes.legend(handles=patches, loc=(0.2, 0.1), fontsize=8.5)
    axes.set_title("The highest 5% of each field, and the seed", loc="left")


def draw_paths(axes: Any, paths: Array) -> None:
    for name, place in {**NEIGHBOURS, "seed": (1, 1)}.items():
        path, colour = paths[place], "black" if name == "seed" else None
        axes.plot(path.real, path.imag, "-o", markevery=[-1], ms=5, lw=1, color=colour, label=name)


def draw_ends(whole: Any, close: Any, paths: Array) -> None:
    ends = np.array([paths[place][-1] for place in (*NEIGHBOURS.values(), (1, 1))])
    left, right = ends.real.min() - ZOOM_MARGIN, ends.real.max() + ZOOM_MARGIN
    bottom, top = ends.imag.min() - ZOOM_MARGIN, ends.imag.max() + ZOOM_MARGIN
    for axes in (whole, close):
        draw_paths(axes, paths)
    whole.add_patch(Rectangle((left, bottom), right - left, top - bottom, fill=False, color="red"))
    whole.plot(paths[1, 1, 0].real, paths[1, 1, 0].imag, "kx")
    whole.set(xlim=(0, 2), ylim=(0, 1), aspect="equal")
    whole.set_title("The seed and its neighbours, from the cross to the dots", loc="left")
    close.set(xlim=(left, right), ylim=(bottom, top))
    close.set_title("The red box", loc="left")
    close.legend(fontsize=8.5)


def draw_gaps(axes: Any, times: Array, gaps: Array, stretching: dict[str, float]) -> None:
    axes.semilogy(times[1:], gaps[:, 1:].T, lw=1)
    for (name, metric), style in zip(METRICS.items(), ("-", "--", ":")):
        axes.axhline(stretching[name], color="black", ls=style, lw=1, label=f"LTV / δ, {metric}")
    axes.set(xlabel="t", ylim=(0.1, None))
    axes.set_title("Distance between displacements at equal times, over δ", loc="left")
    axes.legend(fontsize=8.5, loc="lower right")


def examine(lab: Lab, fields: FieldFile, other: str, among: Array) -> dict[str, str]:
    place = largest(values(fields, "ltve_frechet") - values(fields, other), among)
    seed, spacing = complex(seeds(fields)[place]), setting(fields, "spacing")
    box = ",".join(repr(c + side * spacing) for c in (seed.real, seed.imag) for side in (-1, 1))
    times, paths = lab.trajectories(*double_gyre.FLOW, "--region", box)
    moved = paths - paths[..., :1]
    gaps = np.array([abs(moved[at] - moved[1, 1]) for at in NEIGHBOURS.values()]) / spacing
    exponents = {name: float(values(fields, name)[place]) for name in TITLES}
    stretching = {name: float(np.exp(times[-1] * exponents[name])) for name in METRICS}

    where = f"({seed.real:.3f}, {seed.imag:.3f})"
    heading = f"Double gyre: Fréchet against {METRICS[other]} at {where}"
    figure, (overlay, whole, chart, close) = figures.charts(heading, 2, 2, (11.5, 6.8))
    draw_overlay(overlay, fields, other, seed)
    draw_ends(whole, close, paths)
    draw_gaps(chart, times, gaps, stretching)
    figures.save(figure, lab.folder / f"frechet-{other.removeprefix('ltve_')}.png")
    widest = gaps.max(axis=0)
    return {
        "Seed": where,
        **{title: f"{exponents[name]:.3f}" for name, title in TITLES.items()},
        "Widest gap to a neighbour": f"{widest.max():.0f} δ",
        "Share of the time beyond half of that": f"{np.mean(widest > widest.max() / 2):.0%}",
    }


def run(lab: Lab) -> str:
    fields = double_gyre.compute(lab)
    in_tail, on_ridge = tail(fields), ridge(values(fields, "ftle"))
    variation = np.exp(setting(fields, "duration") * values(fields, "ltve_l2"))
    parts = {"Tail": in_tail, "The rest of FTLE's ridge": on_ridge & ~in_tail}
    return report.paragraphs(
        report.comparison(
            {
                "Fréchet most above L2, in the tail": examine(lab, fields, "ltve_l2", in_tail),
                "Fréchet most above Hausdorff": examine(lab, fields, "ltve_hausdorff", on_ridge),
            }
        ),
        report.comparison(
            {
                name: {
                    "Seeds": f"{part.sum()}",
                    "Median FTLE": f"{np.median(values(fields, 'ftle')[part]):.3f}",
                    "Median LTV under L2": f"{np.median(variation[part]):.0f} δ",
                }
                for name, part in parts.items()
            }
        ),
    )
