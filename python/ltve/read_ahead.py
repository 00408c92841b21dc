"""Reads blocks of a lazy variable. libltve asks for one frame at a time, but dask and Zarr load
a whole chunk each time, so the frames that follow in that chunk are kept."""

from __future__ import annotations

import math
from collections import deque
from typing import Any

import numpy as np
import xarray as xr

LARGEST_BYTES = 64 << 20  # of a block that is read ahead
KEPT = 2  # blocks; a domain across the grid's seam is read in two

Block = tuple[slice, ...]


def chunk_edges(variable: xr.Variable, axis: int) -> Any:
    if variable.chunks:
        return np.cumsum([0, *variable.chunks[axis]])
    length = variable.encoding.get("preferred_chunks", {}).get(variable.dims[axis], 1)
    size = variable.shape[axis]
    return np.append(np.arange(0, size, length if isinstance(length, int) else 1), size)


class ReadAhead:
    def __init__(self, variable: xr.Variable) -> None:
        self.variable = variable
        self.asked: deque[Block] = deque(maxlen=KEPT)
        self.kept: deque[tuple[Block, Any]] = deque(maxlen=KEPT)

    def widened(self, block: Block) -> Block:
        """Along the one axis on which it has moved on from an earlier request."""
        for earlier in self.asked:
            moved = [axis for axis, part in enumerate(block) if part != earlier[axis]]
            if len(moved) != 1 or block[moved[0]].stop - block[moved[0]].start != 1:
                continue
            axis, index = moved[0], block[moved[0]].start
            edges = chunk_edges(self.variable, axis)
            chunk = np.searchsorted(edges, index, "right")
            size = self.variable.dtype.itemsize * math.prod(p.stop - p.start for p in block)
            most = max(LARGEST_BYTES // max(size, 1), 1)
            first = edges[chunk - 1] + (index - edges[chunk - 1]) // most * most
            wider = slice(int(first), int(min(edges[chunk], first + most)))
            return (*block[:axis], wider, *block[axis + 1 :])
        return block

    def read(self, block: Block) -> Any:
        holding = [
            (held, values)
            for held, values in self.kept
            if all(a.start <= b.start and b.stop <= a.stop for a, b in zip(held, block))
        ]
        if holding:
            held, values = holding[0]
        else:
            held = self.widened(block)
            values = self.variable[held].values
            if held != block:
                self.kept.append((held, values))
        self.asked.append(block)
        inside = tuple(slice(b.start - a.start, b.stop - a.start) for a, b in zip(held, block))
        return np.asarray(values[inside])
