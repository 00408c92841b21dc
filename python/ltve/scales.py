"""A colour scale that suits each kind of field."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .field_file import LAND, STOPPED, FieldFile

PERCENTILES = (1, 50, 99.5)  # so that a few extreme seeds do not wash out the rest
SAMPLED_WINDOWS = 12
SIGNED = ("dilation", "path_vorticity", "u", "v")
ANGULAR = ("stretch_angle", "theta_max")


class Scale(NamedTuple):
    colormap: str
    low: float
    high: float
    extend: str = "both"
    ridge_sign: int = 0  # whether its filaments are its highs or its lows; 0 if it has none


def is_stretching(name: str) -> bool:
    return name.startswith(("ftle", "ltve_", "fsle")) and not name.endswith(("_std", "_count"))


def sampled_windows(fields: FieldFile) -> Any:
    return np.unique(np.linspace(0, fields.count - 1, SAMPLED_WINDOWS).astype(int))


def sample(fields: FieldFile, name: str, hidden_bits: int) -> Any:
    """From the whole series, so that the frames of an animation can be compared."""
    windows = sampled_windows(fields)
    stride = 1 + fields.x.count * fields.y.count // 1_000_000
    return np.concatenate(
        [fields.values(name, window, hidden_bits).compressed()[::stride] for window in windows]
    )


def usual_range(values: Any) -> tuple[float, float]:
    if values.size == 0:
        return 0, 1
    low, middle, high = np.percentile(values, PERCENTILES)
    low = max(low, middle - 1.5 * (high - middle))  # LTVE falls without bound in calm water
    if low == high:
        low, high = values.min(), values.max()
    margin = 0 if low < high else (abs(low) or 1) / 10
    return float(low - margin), float(high + margin)


def scale_for(fields: FieldFile, name: str) -> Scale:
    if name in ANGULAR:
        return Scale("twilight", -90, 90, "neither")
    values, sound = sample(fields, name, LAND), sample(fields, name, LAND | STOPPED)
    if sound.size > values.size / 4:  # false ridges do not set the scale
        values = sound
    if name in SIGNED:
        reach = usual_range(abs(values))[1]
        return Scale("coolwarm", -reach, reach)
    if name.startswith("fsle_max") and is_stretching(name) and (values < 0).any():
        return Scale("viridis_r", -usual_range(-values)[1], 0, "min", -1)
    low, high = usual_range(values)
    if not is_stretching(name):
        return Scale("viridis", low, high)
    mostly_positive = values.size and np.median(values) > 0
    return Scale("viridis", max(low, 0) if mostly_positive else low, high, ridge_sign=1)
