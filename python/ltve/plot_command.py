"""Draws the fields in a file from `ltve fields` or `ltve run`, with a panel for each.

A series becomes an animation. Land is grey, and other seeds without a value are white.
"""

from __future__ import annotations

import argparse
import math
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

import matplotlib
from PIL import Image

from . import ridge_lines
from .field_file import FieldFile
from .launch import Refusal
from .picture import Picture, Style
from .staged_file import staged
from .suggestion import nearest

FORMATS = ("png", "gif", "pdf", "svg", "jpg")
MOST_FRAMES = 500  # a GIF's frames are all held in memory while it is written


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
    add("--hide-stopped", action="store_true", help="blank values that rest on a stopped particle")
    add("--colormap", type=colormap, default="viridis", metavar="NAME", help="(viridis)")
    add("--limits", type=limits, metavar="LOW,HIGH", help="the colour scale (from the values)")
    add("--dpi", type=int, metavar="N", help="dots per inch (150; 100 for an animation)")
    add("--fps", type=float, default=8, metavar="N", help="an animation's frames a second (8)")
    add("--comment", default="", metavar="TEXT", help="a line to store in a PNG or GIF")
    add("-q", "--quiet", action="store_true", help="print errors only")
    if "--limits" in words[:-1]:  # argparse would take -0.1,0.2 for an option
        at = words.index("--limits")
        words[at : at + 2] = [f"--limits={words[at + 1]}"]
    arguments = parser.parse_args(words)
    if arguments.output and arguments.output.suffix[1:].lower() not in FORMATS:
        parser.error(f"-o {arguments.output}: the name must end in one of {', '.join(FORMATS)}")
    if arguments.dpi is not None and not 20 <= arguments.dpi <= 1200:
        parser.error("--dpi must be from 20 to 1200")
    if not 0.1 <= arguments.fps <= 50:
        parser.error("--fps must be from 0.1 to 50")
    return arguments


def choose_windows(fields: FieldFile, index: int | None, animated: bool) -> Sequence[int]:
    count = len(fields.times)
    if index is None:
        return range(0, count, math.ceil(count / MOST_FRAMES)) if animated else [0]
    if not 0 <= index < count:
        raise Refusal(f"--time-index {index}: {fields.path} has windows 0 to {count - 1}")
    return [index]


def save_animation(frames: Iterator[Any], path: Path, fps: float, comment: str) -> None:
    """The colour bars put every colour in the first frame; its palette keeps the rest steady."""
    first = Image.fromarray(next(frames)).quantize(256)
    rest = (Image.fromarray(frame).quantize(palette=first, dither=0) for frame in frames)
    first.save(
        path,
        "GIF",
        save_all=True,
        append_images=rest,
        duration=round(1000 / fps),
        loop=0,
        comment=comment,
    )


def main() -> None:
    arguments = parse_arguments(sys.argv[1:])
    matplotlib.rcdefaults()  # a user's matplotlibrc could turn on TeX, or crop the layout
    warnings.filterwarnings("ignore", "Glyph .* missing")
    fields = FieldFile(arguments.input, arguments.fields.replace(",", " ").split())
    is_series = len(fields.times) > 1 and arguments.time_index is None
    output = arguments.output or arguments.input.with_suffix(".gif" if is_series else ".png")
    for source in filter(None, (arguments.input, arguments.ridges)):
        if output.exists() and output.samefile(source):
            raise Refusal(f"-o {output}: the output would replace an input")
    kind = output.suffix[1:].lower()
    windows = choose_windows(fields, arguments.time_index, kind == "gif")
    ridges = ridge_lines.load(arguments.ridges, fields) if arguments.ridges else None
    dpi = arguments.dpi or (100 if kind == "gif" else 150)
    style = Style(arguments.colormap, arguments.limits, arguments.hide_stopped, dpi)
    picture = Picture(fields, style, ridges)

    def turned_to(window: int) -> Picture:
        picture.show(window)
        return picture

    with staged(output) as temporary:
        if kind == "gif":
            save_animation(
                (turned_to(w).pixels() for w in windows),
                temporary,
                arguments.fps,
                arguments.comment,
            )
        else:
            more = {"metadata": {"Comment": arguments.comment or None}} if kind == "png" else {}
            turned_to(windows[0]).figure.savefig(temporary, format=kind, **more)
    if not arguments.quiet:
        share = f" ({len(windows)} of {len(fields.times)} windows)" if is_series else ""
        with suppress(OSError):  # the terminal may have closed
            os.write(2, f"Wrote {output}{share}\n".encode(errors="backslashreplace"))
