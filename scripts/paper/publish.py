"""Copies run times and figures from the products of `make paper` into the manual."""

from __future__ import annotations

import shutil
import sys
from pathlib import Path

from ltve.launch import Refusal, describe

from .report import RESULTS, write

BEGIN, END = "<!-- `make paper-docs` writes from here -->\n", "<!-- to here -->\n"
# The OSCAR figure is not among them, since its credit depends on whose files were read.
FIGURES = (
    "standing-wave/standing-wave-k100.png",
    "double-gyre/double-gyre.png",
    "disagreement/frechet-l2.png",
    "bound/bound.png",
    "artificial-ridge/stop-and-extend.png",
)


def publish(products: Path, docs: Path) -> None:
    times, pictures = products / "run-time" / RESULTS, [products / name for name in FIGURES]
    for path in (times, *pictures):
        if not path.is_file():
            raise Refusal(f"{path}: no such file; run `make paper` first")
    page = docs / "validation.md"
    before, _, rest = page.read_text("utf-8").partition(BEGIN)
    _, end, after = rest.partition(END)
    if not end:
        raise Refusal(f"{page}: the comments that mark the run times are gone")
    write(page, f"{before}{BEGIN}\n{times.read_text('utf-8')}\n{END}{after}")
    for picture in pictures:
        shutil.copy(picture, docs / "figures" / picture.name)


if __name__ == "__main__":
    try:
        publish(Path(sys.argv[1]).expanduser(), Path(sys.argv[2]))
    except (Refusal, OSError) as error:
        sys.exit(f"paper-docs: {describe(error)}")
