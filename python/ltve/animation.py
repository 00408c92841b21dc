"""Writes frames of RGB pixels as a GIF, or through ffmpeg as an MP4."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

from PIL import Image

from .launch import Refusal

MOST_GIF_FRAMES = 500  # they are all held in memory while it is written


def save_gif(frames: Iterator[Any], path: Path, fps: float, comment: str) -> None:
    """The colour bars put every colour in the first frame; its palette keeps the rest steady."""
    first = Image.fromarray(next(frames)).quantize(256)
    rest = (Image.fromarray(frame).quantize(palette=first, dither=0) for frame in frames)
    duration = round(1000 / fps)
    first.save(
        path, "GIF", save_all=True, append_images=rest, duration=duration, loop=0, comment=comment
    )


def save_mp4(frames: Iterator[Any], path: Path, fps: float, comment: str) -> None:
    if not shutil.which("ffmpeg"):
        raise Refusal("an MP4 needs ffmpeg, which is not on PATH; a .gif does not")
    first = next(frames)
    height, width, _ = first.shape
    reading = f"-v error -y -f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {fps} -i -"
    # Most players need yuv420p, and that needs even sides.
    writing = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white -pix_fmt yuv420p -crf 18 -f mp4"
    command = ["ffmpeg", *reading.split(), *writing.split(), "-metadata", f"comment={comment}"]
    with tempfile.TemporaryFile() as log:
        with (
            suppress(BrokenPipeError),
            subprocess.Popen(
                [*command, f"file:{path}"], stdin=subprocess.PIPE, stderr=log
            ) as encoder,
        ):
            assert encoder.stdin
            for frame in chain([first], frames):
                encoder.stdin.write(frame.tobytes())
        if encoder.wait() != 0:
            log.seek(0)
            raise Refusal(f"ffmpeg failed: {log.readline().decode(errors='replace').strip()}")


WRITERS = {"gif": save_gif, "mp4": save_mp4}
