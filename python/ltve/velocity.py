"""A velocity that a Python function gives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable, Literal, get_args

import numpy as np

from .errors import UsageError

Space = Literal["sphere", "metres", "kilometres", "unitless"]  # in the order of ltve_space


@dataclass(frozen=True)
class Velocity:
    """`function(time, x, y)` returns u and v at the points in the arrays x and y.

    Velocity is in m/s and time in seconds since 1970, except in the unitless space. On the sphere,
    x and y are degrees east and north. A run needs a region, spacing, duration and step.
    """

    function: Callable[..., Any]
    space: Space = "sphere"

    def space_number(self) -> int:
        if self.space not in get_args(Space):
            raise UsageError(f"space must be one of {', '.join(get_args(Space))}")
        return get_args(Space).index(self.space)

    def fill(self, _context: Any, time: float, count: int, *pointers: Any) -> None:
        x, y, u, v = (np.ctypeslib.as_array(pointer, (count,)) for pointer in pointers)
        u[:], v[:] = self.function(time, x.copy(), y.copy())
