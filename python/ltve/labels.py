"""The words on a picture."""

from __future__ import annotations

import re
import textwrap
from typing import Any

from .field_file import Axis, FieldFile, attribute

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
CREDIT_LINES = 4


def plain(text: str, width: int, most_lines: int = 1) -> str:
    """Wraps a file's text, and keeps matplotlib from reading $...$ in it as mathematics."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    lines = textwrap.wrap(printable, width, max_lines=most_lines, placeholder=" …")
    return "\n".join(lines).replace("$", r"\$")


def units(text: str) -> str:
    if text == "1":
        return "dimensionless"
    return plain(
        re.sub(r"(?<=[a-z])-?\d+", lambda power: power[0].translate(SUPERSCRIPTS), text), 30
    )


def axis_title(axis: Axis) -> str:
    return axis.name if axis.units in ("", "1") else f"{axis.name} ({units(axis.units)})"


def degrees(value: float, positive: str, negative: str) -> str:
    wrapped = round((value + 180) % 360 - 180, 6)
    side = "" if abs(wrapped) in (0, 180) else positive if wrapped > 0 else negative
    return f"{abs(wrapped):.8g}°{side}"


def dates(*moments: Any) -> list[str]:
    """With only as much of the time of day as one of them needs."""
    clock = any(moment.hour or moment.minute for moment in moments)
    length = 19 if any(moment.second for moment in moments) else 16 if clock else 10
    return [moment.isoformat(" ")[:length] for moment in moments]


def window_title(start: Any, end: Any) -> str:
    direction = "forward" if end > start else "backward"
    if isinstance(start, float):
        return f"t = {start:g}" + ("" if end == start else f" to {end:g} ({direction})")
    first, last = dates(start, end)
    if end == start:
        return first
    hours = abs((end - start).total_seconds()) / 3600
    length = f"{hours / 24:.4g} days" if hours >= 48 else f"{hours:.4g} h"
    return f"{first} to {last} ({length} {direction})"


def heading(fields: FieldFile, window: int) -> str:
    start, end = fields.span(window)
    if not attribute(fields.file, "average"):
        return window_title(start, end)
    direction = "backward" if attribute(fields.file, "duration").startswith("-") else "forward"
    first, last = (f"t = {start:g}", f"{end:g}") if isinstance(start, float) else dates(start, end)
    return f"Over {direction} windows that start from {first} until {last}"


def ridge_key(fields: FieldFile, traced: list[str], width: int) -> str:
    """Names a traced field as its panel does, since its ridges lie on the other panels too."""
    known = fields.file.variables
    titles = [
        attribute(known[name], "long_name", name) if name in known else name for name in traced
    ]
    return plain(f"Ridges of {' and '.join(titles)}" if titles else "Ridges", width)


def credit(fields: FieldFile, width: int) -> str:
    if flow := attribute(fields.file, "flow"):
        return plain(f"Analytic flow: {flow}", width)
    lines = attribute(fields.file, "input_credit").splitlines()
    values = dict.fromkeys(line.split(": ", 1)[-1].strip().rstrip(".") for line in lines)
    text = ". ".join(filter(None, values)) or attribute(fields.file, "input_files")
    return plain(f"Data: {text}", width, CREDIT_LINES) if text else ""
