"""The double gyre under the three metrics and FTLE."""

from __future__ import annotations

from ltve.field_file import FieldFile

from . import figures
from .lab import ALL_FIELDS, Lab
from .measures import likeness_table

FLOW = ("--flow", "double-gyre")
MAP_WIDTH = 499


def compute(lab: Lab) -> FieldFile:
    return lab.fields("fields", *FLOW, *ALL_FIELDS)


def run(lab: Lab) -> str:
    fields = compute(lab)
    figure = figures.sheet("Double gyre, T = 15", figures.every_field(fields), MAP_WIDTH)
    figures.save(figure, lab.folder / "double-gyre.png")
    return likeness_table(fields)
