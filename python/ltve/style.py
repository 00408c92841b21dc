"""The choices that ltve-plot and ltve.plot share."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from .field_file import LAND, STOPPED

CHOICES = {
    "flagged": ("veil", "show", "hide"),
    "projection": ("plain", "north-polar", "south-polar", "globe"),
    "coastline": ("auto", "none", "crude", "low", "intermediate", "high", "full"),
}


@dataclass(frozen=True)
class Style:
    colormap: str | None = None
    limits: tuple[float, float] | None = None
    hide_stopped: bool = False
    dpi: int | None = None
    flagged: str = "veil"
    projection: str = "plain"
    centre: float | None = None
    coastline: str = "auto"
    ridges: Path | None = None
    eddies: Path | None = None
    tracks: Path | None = None
    stations: Path | None = None
    background: Path | None = None
    background_variable: str | None = None

    @property
    def hidden_bits(self) -> int:
        return LAND | (STOPPED if self.hide_stopped else 0)

    def files(self) -> list[Path]:
        return [value for value in vars(self).values() if isinstance(value, Path)]
