"""Numbers for what the paper judges by eye."""

from __future__ import annotations

import numpy as np
from ltve.field_file import FieldFile

from . import report
from .lab import TITLES, Array, values

RIDGE_PERCENTILE = 95
NEAR = 2  # seeds


def shifted(field: Array, rows: int, columns: int, beyond: float = np.nan) -> Array:
    """At each seed, the value that many rows and columns further on."""
    margin = max(abs(rows), abs(columns))
    padded = np.pad(field, margin, constant_values=beyond)
    top, left = margin + rows, margin + columns
    return padded[top : top + field.shape[0], left : left + field.shape[1]]


def ridge_level(field: Array) -> float:
    return float(np.nanpercentile(field, RIDGE_PERCENTILE))


def ridge(field: Array) -> Array:
    return field > ridge_level(field)


def near(chosen: Array) -> Array:
    reach = range(-NEAR, NEAR + 1)
    return np.asarray(np.any([shifted(chosen, j, i, False) for j in reach for i in reach], axis=0))


def rank_correlation(first: Array, second: Array) -> float:
    both = np.isfinite(first + second)
    ranks = [field[both].argsort().argsort() for field in (first, second)]
    return float(np.corrcoef(ranks)[0, 1])


def bright_share(field: Array) -> float:
    """The share of seeds nearer the maximum than the median. Thin ridges make it small."""
    known = field[np.isfinite(field)]
    return float(np.mean(known > (np.median(known) + known.max()) / 2))


def value_range(field: Array) -> str:
    return f"{np.nanmin(field):.3g} to {np.nanmax(field):.3g}"


def likeness(field: Array, ftle: Array) -> dict[str, str]:
    return {
        "Range": value_range(field),
        "Rank correlation with FTLE": f"{rank_correlation(field, ftle):.2f}",
        "FTLE ridge seeds near its ridge": f"{near(ridge(field))[ridge(ftle)].mean():.0%}",
        "Its ridge seeds near FTLE's ridge": f"{near(ridge(ftle))[ridge(field)].mean():.0%}",
        "Bright share": f"{bright_share(field):.1%}",
    }


def likeness_table(fields: FieldFile) -> str:
    ftle = values(fields, "ftle")
    return report.comparison(
        {title: likeness(values(fields, name), ftle) for name, title in TITLES.items()}
    )


def tail(fields: FieldFile) -> Array:
    """The part of FTLE's ridge that the Fréchet distance shows and L2 misses."""
    ftle, frechet, l2 = (
        ridge(values(fields, name)) for name in ("ftle", "ltve_frechet", "ltve_l2")
    )
    return np.asarray(ftle & frechet & ~near(l2))
