"""The three relaxation orders on the double gyre, with the paper's divisor and with ours."""

from __future__ import annotations

import numpy as np
from ltve.field_file import FieldFile

from . import double_gyre, figures, report
from .lab import Lab, values
from .measures import bright_share, near, rank_correlation, ridge, ridge_level, tail

ORDERS = (1, 2, 3)
DIVISORS = {"spacing": "δ, as in the paper", "separation": "each neighbour's own separation"}


def describe(fields: FieldFile, usual: FieldFile) -> dict[str, str]:
    field, first = values(fields, "ltve_l2"), values(usual, "ltve_l2")
    above, in_tail = field > ridge_level(first), tail(usual)
    return {
        "Least rise over order 1": f"{np.min(field - first):.4f}",
        "Mean rise": f"{np.mean(field - first):.4f}",
        "Rank correlation with order 1": f"{rank_correlation(field, first):.3f}",
        "Rank correlation with Fréchet": (
            f"{rank_correlation(field, values(usual, 'ltve_frechet')):.3f}"
        ),
        "Bright share": f"{bright_share(field):.1%}",
        "Seeds above order 1's ridge level": f"{above.mean():.1%}",
        "Tail seeds near those": f"{near(above)[in_tail].mean():.0%}",
        "Tail seeds near its own ridge": f"{near(ridge(field))[in_tail].mean():.0%}",
    }


def compare(lab: Lab, usual: FieldFile, divisor: str) -> str:
    options = (*double_gyre.FLOW, "--fields", "ltve_l2", "--normalize", divisor)
    runs = {n: lab.fields(f"{divisor}-order{n}", *options, "--order", n) for n in ORDERS}
    limits = (0.0, float(values(runs[ORDERS[-1]], "ltve_l2").max()))
    maps = [figures.Map(runs[n], "ltve_l2", f"LTVE, L2, order {n}", limits) for n in ORDERS]
    maps.append(figures.Map(usual, "ftle", "FTLE", limits))
    heading = f"Double gyre, T = 15: distances divided by {DIVISORS[divisor]}"
    figure = figures.sheet(heading, maps, double_gyre.MAP_WIDTH)
    figures.save(figure, lab.folder / f"orders-{divisor}.png")
    return report.paragraphs(
        f"Distances divided by {DIVISORS[divisor]} (`--normalize {divisor}`):",
        report.comparison({f"Order {n}": describe(runs[n], usual) for n in ORDERS}),
    )


def run(lab: Lab) -> str:
    usual = double_gyre.compute(lab)
    return report.paragraphs(*(compare(lab, usual, divisor) for divisor in DIVISORS))
