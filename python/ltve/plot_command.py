"""Draws the fields in a file from `ltve fields` or `ltve run`, with a panel for each.

A series becomes an animation, stations become time series, and trajectories a map of tracks.
"""

from __future__ import annotations

import argparse
import dataclasses
import math
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

import matplotlib

from .animation import MOST_GIF_FRAMES, WRITERS
from .drawing import open_source, sheet_for, side_by_side
from .field_file import FieldFile
from .launch import Refusal
from .staged_file import staged
from .style import CHOICES, Style
from .suggestion import nearest

FORMATS = ("png", "gif", "mp4", "pdf", "svg", "jpg")
ANIMATION_DPI = 100


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\n")


def limits(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(","))
    except ValueError:
        low = high = math.nan
    if not -math.inf < low < high < math.inf:
        raise argparse.ArgumentTypeError(f"'{text}' is not LOW,HIGH with LOW below HIGH")
    return low, high


def colormap(name: str) -> str:
    if name not in matplotlib.colormaps:
        guess = nearest(name, list(matplotlib.colormaps))
        advice = f" (did you mean {guess}?)" if guess else ""
        raise argparse.ArgumentTypeError(f"matplotlib has no colour map '{name}'{advice}")
    return name


def parse_arguments(words: list[str]) -> argparse.Namespace:
    parser = Parser(
        description=__doc__,
        epilog="Example: ltve-plot fields.nc --ridges ridges.geojson -o fields.png",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("input", type=Path, metavar="FIELDS.nc", help="the file to draw")
    add("-o", "--output", type=Path, metavar="PATH", help=f"a file ending in {', '.join(FORMATS)}")
    add("--fields", default="", metavar="LIST", help="the fields to draw (all)")
    add("--time-index", type=int, metavar="N", help="draw one window of a series, counted from 0")
    add("--ridges", type=Path, metavar="FILE", help="lay the lines from `ltve ridges` on top")
    add("--eddies", type=Path, metavar="FILE", help="outline those from `ltve eddies`")
    add("--tracks", type=Path, metavar="FILE", help="lay the tracks from `ltve integrate` on top")
    add("--stations", type=Path, metavar="FILE", help="mark those of a NetCDF file from --seeds")
    add("--station", action="append", default=[], metavar="NAME", help="chart only this; repeats")
    add("--background", type=Path, metavar="FILE", help="draw, say, sea temperature beneath")
    add("--background-variable", metavar="NAME", help="(its temperature, or its only variable)")
    for name, meaning in (
        ("projection", "the map's projection"),
        ("coastline", "the detail of real coasts; none draws the data's own land"),
        ("flagged", "how doubtful values are drawn"),
    ):
        usual = CHOICES[name][0]
        add(f"--{name}", choices=CHOICES[name], default=usual, help=f"{meaning} ({usual})")
    add("--centre", type=float, metavar="LON", help="the middle of a global or projected map")
    add("--hide-stopped", action="store_true", help="blank values that rest on a stopped particle")
    add("--colormap", type=colormap, metavar="NAME", help="(one that suits each field)")
    add("--limits", type=limits, metavar="LOW,HIGH", help="the colour scale (from the values)")
    add("--dpi", type=int, metavar="N", help="dots per inch (150 to 300; 100 for an animation)")
    add("--fps", type=float, default=8, metavar="N", help="an animation's frames a second (8)")
    add("--comment", default="", metavar="TEXT", help="a line to store in a PNG, GIF or MP4")
    add("-q", "--quiet", action="store_true", help="print errors only")
    if "--limits" in words[:-1]:  # argparse would take -0.1,0.2 for an option
        at = words.index("--limits")
        words[at : at + 2] = [f"--limits={words[at + 1]}"]
    arguments = parser.parse_args(words)
    if arguments.output and arguments.output.suffix[1:].lower() not in FORMATS:
        parser.error(f"-o {arguments.output}: the name must end in one of {', '.join(FORMATS)}")
    if arguments.dpi is not None and not 20 <= arguments.dpi <= 1200:
        parser.error("--dpi must be from 20 to 1200")
    if arguments.centre is not None and not -360 <= arguments.centre <= 360:
        parser.error("--centre must be from -360 to 360")
    if not 0.1 <= arguments.fps <= 50:
        parser.error("--fps must be from 0.1 to 50")
    return arguments


def choose_windows(path: Path, count: int, index: int | None, kind: str) -> Sequence[int]:
    if index is None:
        stride = math.ceil(count / MOST_GIF_FRAMES) if kind == "gif" else 1
        return range(0, count, stride) if kind in WRITERS else [0]
    if not 0 <= index < count:
        raise Refusal(f"--time-index {index}: {path} has windows 0 to {count - 1}")
    return [index]


def main() -> None:
    arguments = parse_arguments(sys.argv[1:])
    matplotlib.rcdefaults()  # a user's matplotlibrc could turn on TeX, or crop the layout
    warnings.filterwarnings("ignore", "Glyph .* missing")
    names = arguments.fields.replace(",", " ").split()
    source = open_source(arguments.input, names)
    count = source.count if isinstance(source, FieldFile) else 1
    is_series = count > 1 and arguments.time_index is None
    ending = ".gif" if is_series and not side_by_side(source) else ".png"
    output = arguments.output or arguments.input.with_suffix(ending)
    kind = output.suffix[1:].lower()
    if kind in WRITERS:
        arguments.dpi = arguments.dpi or ANIMATION_DPI
    style = Style(
        **{each.name: getattr(arguments, each.name) for each in dataclasses.fields(Style)}
    )
    for path in (arguments.input, *style.files()):
        if output.exists() and output.samefile(path):
            raise Refusal(f"-o {output}: the output would replace an input")
    windows = choose_windows(arguments.input, count, arguments.time_index, kind)
    still = is_series and kind not in WRITERS
    sheet = sheet_for(source, names, arguments.station, style, still)

    def frame(window: int) -> Any:
        sheet.show(window)
        return sheet.pixels()

    with staged(output) as temporary:
        if kind in WRITERS:
            WRITERS[kind](map(frame, windows), temporary, arguments.fps, arguments.comment)
        else:
            more = {"metadata": {"Comment": arguments.comment or None}} if kind == "png" else {}
            sheet.show(windows[0])
            sheet.figure.savefig(temporary, format=kind, **more)
    if not arguments.quiet:
        drawn = len(still and side_by_side(source) or windows)
        share = f" ({drawn} of {count} windows)" if is_series else ""
        with suppress(OSError):  # the terminal may have closed
            os.write(2, f"Wrote {output}{share}\n".encode(errors="backslashreplace"))
