"""Which values are doubtful, and the veil that is drawn over them."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .field_file import MET_GAP, STOPPED, TOUCHED_LAND, FieldFile
from .stored_file import attribute, numbers


class Doubt(NamedTuple):
    label: str
    hatch: str  # matplotlib's name for the pattern
    opacity: float
    stops_lines: bool  # ridges and eddies leave these values out


AT_EDGE = Doubt("Stopped at the domain's edge", "/", 0.6, True)
AT_LAND = Doubt("Touched land or missing data", "\\", 0.45, True)
MIXED = Doubt("Flagged in some windows", "/", 0.45, False)
SPARSE = Doubt("Under half of the windows", "|", 0.45, False)
FILLED = Doubt("Crossed a filled gap", ".", 0.15, False)
DOUBTS = (AT_EDGE, AT_LAND, MIXED, SPARSE, FILLED)  # a value gets the first that applies


def classify(fields: FieldFile, name: str, window: int) -> Any:
    """For each seed, 0, or 1 more than its doubt's place in DOUBTS."""
    status = fields.status(window)
    if fields.has_mixed_flags(status):
        found = {MIXED: status > 0}
    else:
        bits = status.astype(np.int16)
        filled = MET_GAP if attribute(fields.file, "gaps") == "fill" else 0
        found = {AT_LAND: bits & (TOUCHED_LAND | MET_GAP) & ~filled, FILLED: bits & filled}
        if not name.startswith("exit_time"):  # of which stopping is the subject
            found[AT_EDGE] = bits & STOPPED
    if f"{name}_count" in fields.file.variables:
        counts = np.nan_to_num(numbers(fields.read(f"{name}_count", window)))
        found[SPARSE] = counts < counts.max() / 2
    classes = np.zeros(status.shape, np.int8)
    for number, doubt in reversed(list(enumerate(DOUBTS, 1))):
        if doubt in found:
            classes[found[doubt] != 0] = number
    return classes


def veil(classes: Any, dpi: float) -> Any:
    """An RGBA image, from the classes of its pixels."""
    rows, columns = np.ogrid[: classes.shape[0], : classes.shape[1]]
    period, thickness = max(round(dpi / 13), 4), max(round(dpi / 130), 1)
    across = {"/": columns - rows, "\\": columns + rows, "|": columns}
    image = np.zeros((*classes.shape, 4), np.uint8)
    for number, doubt in enumerate(DOUBTS, 1):
        if (covered := classes == number).any():
            if doubt.hatch in across:
                strokes = across[doubt.hatch] % period < thickness
            else:
                strokes = np.maximum(rows % period, columns % period) <= thickness
            image[covered] = (255, 255, 255, round(255 * doubt.opacity))
            image[covered & strokes] = (60, 60, 60, 150)
    return image
