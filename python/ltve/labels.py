"""The words on a picture."""

from __future__ import annotations

import calendar
import re
import textwrap
from typing import Any

from matplotlib.patheffects import withStroke

from .field_file import Axis, FieldFile
from .stored_file import StoredFile, attribute, texts

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
SEASONS = ("DJF", "MAM", "JJA", "SON")
STRUCTURES = {"forward": "Repelling structures", "backward": "Attracting structures"}


def halo(width: float = 2, colour: str = "white") -> list[Any]:
    """Sets a line or a word off from whatever lies beneath."""
    return [withStroke(linewidth=width, foreground=colour)]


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
    if isinstance(moments[0], float):
        return [f"{moment:g}" for moment in moments]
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


def window_length(source: StoredFile) -> str:
    """Such as "10-day backward windows", as far as the file says."""
    length = ""
    if source.direction() and attribute(source.file, "time_unit") == "s":
        hours = abs(float(attribute(source.file, "duration"))) / 3600
        length = f"{hours / 24:.4g}-day " if hours >= 48 else f"{hours:.4g}-hour "
    return f"{length}{source.direction()} windows" if source.direction() else ""


def period(fields: FieldFile, window: int) -> str:
    """What a statistic was taken over."""
    if not fields.dated:
        if fields.along not in fields.file.variables:
            return f"{fields.along} {window}" if fields.count > 1 else ""
        return plain(f"{fields.along} {texts(fields.file[fields.along])[window]}", 40)
    start, end = fields.span(window)
    if fields.cdo_statistic.startswith(("yseas", "ymon")) and not isinstance(start, float):
        month = int(fields.moment(fields.times[window]).month)
        by_season = fields.cdo_statistic.startswith("yseas")
        return SEASONS[month % 12 // 3] if by_season else calendar.month_name[month]
    return " to ".join(dict.fromkeys(dates(start, end)))


def heading(source: StoredFile, window: int | None, stretching: bool) -> str:
    """Of one window, or with None, of them all."""
    direction, parts = source.direction(), [window_length(source)]
    if window is not None and isinstance(source, FieldFile):
        if source.is_statistic:
            parts.append(period(source, window))
        else:
            start, end = source.span(window)
            if start != end:
                direction = "forward" if end > start else "backward"
            parts = [*parts * (start == end and stretching), window_title(start, end)]
    structures = STRUCTURES.get(direction, "") if stretching else ""
    return ", ".join(filter(None, [structures, *parts]))


def field_title(source: StoredFile, name: str, width: int, period: str = "") -> str:
    title = attribute(source.file[name], "long_name")
    title = title[:1].upper() + title[1:] or name
    title += f" ({source.cdo_statistic})" if source.cdo_statistic else ""
    title = plain(title, max(width - len(period), 20), 2)
    return f"{title}, {period}" if period else title


def line_key(fields: FieldFile, kind: str, traced: list[str]) -> str:
    """Names a traced field as its panel does, since its ridges lie on the other panels too."""
    if kind == "eddies":
        return "Coherent eddies"
    known = fields.file.variables
    titles = [
        attribute(known[name], "long_name", name) if name in known else name for name in traced
    ]
    return plain(f"Ridges of {' and '.join(titles)}" if titles else "Ridges", 80)


def credit(source: StoredFile, width: int) -> str:
    """One line: the data's title and producer. The file keeps the whole credit."""
    if flow := attribute(source.file, "flow"):
        return plain(f"Analytic flow: {flow}", width)
    lines = [line.partition(": ") for line in attribute(source.file, "input_credit").splitlines()]
    stated = {key: value.strip().rstrip(".") for key, _, value in reversed(lines)}
    parts = [
        next((stated[key] for key in keys if stated.get(key)), "")
        for keys in (
            ("title", "description", "source"),
            ("institution", "company", "creator_name"),
            ("doi",),
        )
    ]
    text = ". ".join(dict.fromkeys(filter(None, parts)))
    if not text and (files := attribute(source.file, "input_files").splitlines()):
        text = files[0] + (" and others" if len(files) > 1 else "")
    return plain(f"Data: {text}", width) if text else ""
