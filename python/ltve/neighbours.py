"""Living in one process with other users of netCDF and HDF5."""

from __future__ import annotations

import ctypes
import functools
import os
import threading
from pathlib import Path
from typing import Any

import netCDF4
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK

from . import library


def address(function: Any) -> int | None:
    return ctypes.cast(function, ctypes.c_void_p).value


HELD = threading.local()


class NetcdfLock:
    """xarray's lock on netCDF-C, which its holder may take again. xarray reads a file's header
    without it, so it is held round the whole of an opening, and lent for the reads within."""

    def acquire(self, blocking: bool = True) -> bool:
        lock: Any = NETCDF4_PYTHON_LOCK
        depth = getattr(HELD, "depth", 0)
        if not (depth or lock.acquire(blocking)):
            return False
        HELD.depth = depth + 1
        return True

    def release(self) -> None:
        lock: Any = NETCDF4_PYTHON_LOCK
        HELD.depth -= 1
        if not HELD.depth:
            lock.release()

    def __enter__(self) -> None:
        self.acquire()

    def __exit__(self, *_failure: object) -> None:
        self.release()


NETCDF_LOCK = NetcdfLock()


def hold_lock(take: int) -> None:
    """Not through NETCDF_LOCK: C's threads keep no local data between two callbacks."""
    lock: Any = NETCDF4_PYTHON_LOCK
    if take:
        lock.acquire()
    else:
        lock.release()


HOLD_LOCK = library.LockFunction(hold_lock)


@functools.cache
def share_netcdf() -> None:
    """Wheels each carry their own netCDF-C. Under Debian or conda there is one, which is not
    thread-safe, so libltve takes the lock that xarray takes."""
    theirs = ctypes.CDLL(netCDF4._netCDF4.__file__)
    if address(theirs.nc_open) == address(library.load().nc_open):
        with NETCDF_LOCK:
            theirs.nc_initialize()  # which keeps HDF5 quiet, but only on the thread that does it
        library.load().ltve_share_netcdf(HOLD_LOCK)


def has_abandoned_file() -> bool:
    """Whether a write failed so badly that HDF5 could not close the file."""
    try:
        links = [os.path.realpath(path) for path in Path("/proc/self/fd").iterdir()]
    except OSError:
        return True
    return any(link.endswith(".tmp (deleted)") for link in links)


def guard_exit() -> None:
    """HDF5's exit handler crashes on such a file. Handlers run last to first, after Python has
    finished, so these flush C's streams and end the process with its status before HDF5's runs."""
    system = ctypes.CDLL(None)
    if has_abandoned_file() and hasattr(system, "on_exit"):
        system.on_exit(system["_exit"], None)
        system["__cxa_atexit"](system.fflush, None, None)
