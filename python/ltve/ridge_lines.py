"""Reads the GeoJSON of `ltve ridges` or `ltve eddies`, and gives each window its lines."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .field_file import FieldFile
from .launch import Refusal
from .view import View

NESTING = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}


class Traced(NamedTuple):
    fields: list[str]  # the names of those that were traced
    windows: list[list[Any]]  # the lines of each window, in the axes' coordinates
    skips_flagged: bool


def time_key(moment: Any) -> Any:
    """The same for a window's start and for the time that was written with its lines."""
    if isinstance(moment, (int, float)):
        return f"{moment:.7g}"
    text = moment if isinstance(moment, str) else moment.isoformat()
    return (*map(int, re.findall(r"\d+", text)), 0, 0, 0)[:6]


def parts_of(geometry: Any) -> list[Any]:
    parts = [geometry["coordinates"]]
    for _ in range(NESTING[geometry["type"]]):
        parts = [inner for outer in parts for inner in outer]
    return [np.array(part, float)[:, :2] for part in parts]


def load(path: Path, fields: FieldFile, view: View, command: str = "ridges") -> Traced:
    """Lines are matched to windows by time, which holds for another run's too."""
    starts = fields.times if fields.dated else []
    window_at = {time_key(fields.moment(time)): index for index, time in enumerate(starts)}
    windows: list[list[Any]] = [[] for _ in fields.times]
    try:
        collection = json.loads(path.read_bytes())
        features = collection["features"]
        for feature in features:
            about = feature["properties"]
            timeless = about["time"] is None
            window = (
                about.get("time_index", 0) if timeless else window_at.get(time_key(about["time"]))
            )
            if window is not None:
                windows[window] += view.lines(parts_of(feature["geometry"]))
        traced = sorted({str(feature["properties"].get("field", "")) for feature in features})
        keeps_flagged = collection.get("ltve", {}).get("keep_flagged", True)
    except (ValueError, LookupError, TypeError, OverflowError, AttributeError) as error:
        raise Refusal(f"{path}: not the GeoJSON lines that `ltve {command}` writes") from error
    if features and not any(windows):
        raise Refusal(f"{path}: none of its {command} lies at the place and time of {fields.path}")
    return Traced(list(filter(None, traced)), windows, not keeps_flagged)
