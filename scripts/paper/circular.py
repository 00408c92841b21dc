"""A ring that turns through still water."""

from __future__ import annotations

import numpy as np

from . import figures, report
from .lab import ALL_FIELDS, TITLES, Array, Lab, seeds, setting, values
from .measures import value_range

INNER, OUTER = 0.9, 1.1


def describe(field: Array, radius: Array, spacing: float) -> dict[str, str]:
    at_edge = np.minimum(abs(radius - INNER), abs(radius - OUTER)) <= spacing
    in_ring = (radius > INNER) & (radius < OUTER)
    still = field[~in_ring & ~at_edge]
    high = field > np.nanmax(field) / 2
    return {
        "Highest value": f"{np.nanmax(field):.2f}",
        "Seeds above half of that": f"{high.sum()}",
        "Those within δ of an edge of the ring": f"{at_edge[high].mean():.0%}",
        "Median inside the ring": f"{np.median(field[in_ring & ~at_edge]):.3g}",
        "Still seeds without a value": f"{np.isnan(still).sum()} of {still.size}",
        "Values of still seeds": "none" if np.isnan(still).all() else value_range(still),
    }


def run(lab: Lab) -> str:
    fields = lab.fields("fields", "--flow", "circular", *ALL_FIELDS)
    maps = figures.every_field(fields)
    figure = figures.sheet("Circular flow, T = 1", maps, 400, note="White: no value.")
    figures.save(figure, lab.folder / "circular.png")
    radius, spacing = abs(seeds(fields)), setting(fields, "spacing")
    return report.comparison(
        {title: describe(values(fields, name), radius, spacing) for name, title in TITLES.items()}
    )
