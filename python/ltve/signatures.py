"""The functions' keywords, defaults and docstrings, from libltve's table of settings.

Run as a module, it prints the stub from which editors complete them. Each build does that.
"""

from __future__ import annotations

import ctypes
import functools
import itertools
import re
import textwrap
from collections.abc import Iterator
from inspect import Parameter, Signature
from typing import NamedTuple

from . import library

# The annotation for each kind of setting. The names are those of arguments.py.
TYPES = {
    "switch": "bool",
    "text": "Text",
    "list": "Texts",
    "count": "int | str",
    "number": "Number",
    "box": "Box",
    "duration": "Duration",
    "distance": "Number",
    "date": "Date",
}
RESULTS = {".nc": "Dataset", ".geojson": "Lines"}
STUB_HEAD = """from pathlib import Path
from typing import Literal

from pandas import DataFrame
from xarray import Dataset

from .arguments import Box, Date, Duration, Input, Inputs, Number, Text, Texts
from .errors import DownloadError as DownloadError
from .errors import Error as Error
from .errors import FileError as FileError
from .errors import InputError as InputError
from .errors import TooLargeError as TooLargeError
from .errors import UsageError as UsageError
from .figure import plot as plot
from .results import Lines as Lines
from .results import Report as Report
from .velocity import Velocity as Velocity

__version__: str
"""


class Setting(NamedTuple):
    name: str
    kind: str
    placeholder: str
    help: str
    default: str
    default_in_words: str


class Command(NamedTuple):
    name: str
    description: str
    settings: dict[str, Setting]

    @property
    def usual_output(self) -> str:
        return self.settings["output"].default if "output" in self.settings else ""


class Source(str):
    """An annotation that shows as its own text."""

    __repr__ = str.__str__


def settings_of(name: bytes) -> Iterator[Setting]:
    about = library.Setting(ctypes.sizeof(library.Setting))
    for index in itertools.count():
        if not library.load().ltve_command_setting(name, index, about):
            return
        yield Setting(*((getattr(about, text) or b"").decode() for text in about.TEXTS))


@functools.cache
def commands() -> dict[str, Command]:
    """By their names in Python."""
    loaded = library.load()
    listed = itertools.takewhile(bool, map(loaded.ltve_command_name, itertools.count()))
    return {
        name.decode().replace("-", "_"): Command(
            name.decode(),
            loaded.ltve_command_description(name).decode(),
            {setting.name: setting for setting in settings_of(name)},
        )
        for name in (*listed, b"synthetic-ocean")
    }


def respell(message: str) -> str:
    """From `--fsle-ratio` to `fsle_ratio`, and from `--duration 30d` to `duration="30d"`."""
    known = {name: row for found in commands().values() for name, row in found.settings.items()}

    def in_python(match: re.Match[str]) -> str:
        row = known.get("output" if match[1] == "-o" else match[1][2:].replace("-", "_"))
        value = match[2] or ""
        if not row:
            return match[0]
        is_choice = row.kind == "choice" and value.strip() in row.placeholder.split("|")
        if is_choice or (row.kind != "switch" and re.match(r" -?\d", value)):
            return f'{row.name}="{value.strip()}"'
        return row.name + ("=True" if row.kind == "switch" else "") + value

    option = r"(?<![^\s(])(--[a-z][a-z-]*|-o)(?![\w/]|\.\w)( (?:-?\d(?:[\w/:,.-]*\w)?|[a-z]+\b))?"
    return re.sub(r"`ltve (\w+)`", r"`ltve.\1`", re.sub(option, in_python, message))


def keyword(setting: Setting) -> Parameter:
    annotation = TYPES.get(setting.kind, "Text")
    if setting.kind == "choice":
        annotation = f"Literal{setting.placeholder.split('|')}"
    elif setting.placeholder == "PATH" and setting.name != "output":
        annotation = "Inputs" if setting.kind == "list" else "Input"
    elif setting.placeholder == "FILE":
        annotation = "Text | DataFrame"
    elif setting.placeholder == "LIST":
        annotation = "Texts"
    default: object = setting.default if setting.default and setting.name != "output" else None
    if setting.kind == "switch":
        default = False
    elif setting.kind in ("count", "number") and setting.default.isdecimal():
        default = int(setting.default)
    source = Source(annotation if setting.kind == "switch" else f"{annotation} | None")
    return Parameter(setting.name, Parameter.KEYWORD_ONLY, default=default, annotation=source)


def signature(command: Command) -> Signature:
    inputs = Parameter("inputs", Parameter.VAR_POSITIONAL, annotation=Source("Inputs"))
    ending = "." + command.usual_output.rpartition(".")[2]
    result = RESULTS.get(ending, "Path | Report" if "output" in command.settings else "Report")
    keywords = map(keyword, command.settings.values())
    return Signature([inputs, *keywords], return_annotation=Source(result))


def docstring(command: Command) -> str:
    lines = [textwrap.fill(respell(" ".join(command.description.split())), 88)]
    lines += ["", "Parameters", "----------"]
    for setting in command.settings.values():
        default = setting.default or setting.default_in_words
        if setting.name == "output" and default:
            default = "none, and the result is only in memory"
        text = respell(setting.help + (f" (default: {default})" if default else ""))
        lines += [setting.name, textwrap.indent(textwrap.fill(text, 84), "    ")]
    return "\n".join(lines)


def stub() -> str:
    functions = (
        f'\ndef {name}{signature(command)}:\n    r"""'
        f'{textwrap.indent(docstring(command), "    ").lstrip()}\n    """\n'
        for name, command in commands().items()
    )
    return STUB_HEAD + "".join(functions)


if __name__ == "__main__":
    print(stub(), end="")
