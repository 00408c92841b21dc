"""Reads the GeoJSON of `ltve ridges`, and lays its lines over a field's own longitudes."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .field_file import FieldFile
from .launch import Refusal


class Ridges(NamedTuple):
    traced: list[str]  # the names of the fields whose ridges these are
    windows: list[list[Any]]  # the lines of each window


def same_moment(written: Any, moment: Any) -> bool:
    if isinstance(moment, float):
        return not isinstance(written, str) and math.isclose(written, moment, rel_tol=1e-6)
    parts = [int(part) for part in re.findall(r"\d+", str(written))] + [0, 0, 0]
    return parts[:6] == list(moment.timetuple()[:6])


def placements(line: Any, fields: FieldFile) -> Iterator[Any]:
    """The line at each whole turn of longitude that brings it into view."""
    if not fields.geographic:
        yield line
        return
    first = math.ceil((fields.x.low - line[:, 0].max()) / 360)
    last = math.floor((fields.x.high - line[:, 0].min()) / 360)
    for turns in range(first, last + 1):
        yield line + (360 * turns, 0)


def lines_by_time(features: list[Any], fields: FieldFile) -> dict[Any, list[Any]]:
    by_time: dict[Any, list[Any]] = {}
    for feature in features:
        geometry = feature["geometry"]
        parts = {
            "LineString": [geometry["coordinates"]],
            "MultiLineString": geometry["coordinates"],
        }[geometry["type"]]
        lines = by_time.setdefault(feature["properties"]["time"], [])
        for part in parts:
            lines += placements(np.array(part, float)[:, :2], fields)
    return by_time


def load(path: Path, fields: FieldFile) -> Ridges:
    """Lines are matched to windows by time, which holds for another run's too."""
    starts = [fields.moment(time) for time in fields.times]
    windows: list[list[Any]] = [[] for _ in starts]
    try:
        features = json.loads(path.read_bytes())["features"]
        by_time = lines_by_time(features, fields)
        traced = sorted({str(feature["properties"].get("field", "")) for feature in features})
        for time, lines in by_time.items():
            matches = (index for index, start in enumerate(starts) if same_moment(time, start))
            if (window := next(matches, None)) is not None:
                windows[window] += lines
    except (ValueError, LookupError, TypeError, OverflowError) as error:
        raise Refusal(f"{path}: not the GeoJSON lines that `ltve ridges` writes") from error
    if by_time and not any(windows):
        raise Refusal(f"{path}: none of its ridges lies at the place and time of {fields.path}")
    return Ridges(list(filter(None, traced)), windows)
