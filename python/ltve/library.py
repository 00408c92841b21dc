"""Loads libltve, and declares what include/ltve/ltve.h declares."""

from __future__ import annotations

import ctypes
import functools
import importlib.util
import os
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any

from .errors import BY_STATUS, Error

PACKAGE = Path(__file__).resolve().parent
SONAME = "libltve.so.1"
BUILT_IN_AUTHORITIES = "/etc/ssl/certs/ca-certificates.crt"  # where Debian's libcurl looks

Sizes, Doubles = POINTER(c_size_t), POINTER(c_double)
ProgressFunction = CFUNCTYPE(c_int, c_void_p, c_char_p, c_double)
NoteFunction = CFUNCTYPE(None, c_void_p, c_char_p)
ReadFunction = CFUNCTYPE(c_int, c_void_p, c_size_t, Sizes, Sizes, c_int, c_void_p)
VelocityFunction = CFUNCTYPE(c_int, c_void_p, c_double, c_size_t, *[Doubles] * 4)
LockFunction = CFUNCTYPE(None, c_int)


class Failure(ctypes.Structure):
    _fields_ = (("status", c_int), ("message", ctypes.c_char * 2048))


class Setting(ctypes.Structure):
    TEXTS = ("name", "kind", "placeholder", "help", "default_value", "default_in_words")
    _fields_ = (("size", c_size_t), *((name, c_char_p) for name in TEXTS))


Handle, NewHandle = c_void_p, POINTER(c_void_p)
# These return a status, and take an ltve_error last.
FALLIBLE: dict[str, tuple[Any, ...]] = {
    "job_create": (c_char_p, NewHandle),
    "job_set": (Handle, c_char_p, c_char_p),
    "job_add_input": (Handle, c_char_p),
    "job_use_velocity": (Handle, Handle),
    "job_run": (Handle,),
    "velocity_from_function": (c_int, VelocityFunction, c_void_p, NewHandle),
    "dataset_create": (ReadFunction, c_void_p, NewHandle),
    "dataset_add_variable": (Handle, c_char_p, c_int, c_size_t, POINTER(c_char_p), Sizes),
    "dataset_set_attribute": (Handle, c_char_p, c_char_p, c_int, c_size_t, c_char_p),
}
# The result, and then the arguments.
OTHERS: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "command_name": (c_char_p, c_size_t),
    "command_description": (c_char_p, c_char_p),
    "command_setting": (c_int, c_char_p, c_size_t, POINTER(Setting)),
    "job_watch": (None, Handle, ProgressFunction, NoteFunction, c_void_p),
    "job_report": (c_char_p, Handle),
    "job_free": (None, Handle),
    "velocity_free": (None, Handle),
    "dataset_path": (c_char_p, Handle),
    "dataset_free": (None, Handle),
    "share_netcdf": (None, LockFunction),
}


def point_to_carried_files() -> None:
    """The libraries in a wheel would look for their files where the build's machine had them."""
    units = PACKAGE / "udunits" / "udunits2.xml"
    if not units.exists():
        return
    os.environ.setdefault("UDUNITS2_XML_PATH", str(units))
    certifi = importlib.util.find_spec("certifi")
    if certifi and certifi.origin and not os.path.exists(BUILT_IN_AUTHORITIES):
        os.environ.setdefault("SSL_CERT_FILE", str(Path(certifi.origin).with_name("cacert.pem")))


def built(name: str) -> str:
    """The package's own copy; in a checkout, the one that make built; or else the system's."""
    folders = (PACKAGE, PACKAGE.parents[1] / os.environ.get("LTVE_BUILD", "build"))
    return next((str(folder / name) for folder in folders if (folder / name).is_file()), name)


@functools.cache
def load() -> ctypes.CDLL:
    point_to_carried_files()
    try:
        library = ctypes.CDLL(built(SONAME))
    except OSError as error:
        raise ImportError(f"cannot load libltve: {error}") from error
    checked = {name: (c_int, *types, POINTER(Failure)) for name, types in FALLIBLE.items()}
    for name, (result, *arguments) in {**checked, **OTHERS}.items():
        function = getattr(library, f"ltve_{name}")
        function.restype, function.argtypes = result, arguments
    return library


def call(name: str, *arguments: Any) -> None:
    """Calls a function of FALLIBLE, without the interpreter's lock, and raises its failure."""
    failure = Failure()
    if status := getattr(load(), f"ltve_{name}")(*arguments, failure):
        raise BY_STATUS.get(status, Error)(failure.message.decode(errors="backslashreplace"))


def create(name: str, *arguments: Any) -> c_void_p:
    handle = c_void_p()
    call(name, *arguments, handle)
    return handle
