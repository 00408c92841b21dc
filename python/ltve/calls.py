"""What every command's function does: hand its arguments to an ltve_job, and open the result."""

from __future__ import annotations

import difflib
import os
import tempfile
from pathlib import Path
from typing import Any, Callable

import xarray as xr

from . import library, neighbours
from .arguments import each, option_text
from .errors import Error, FileError, UsageError
from .lending import Loan
from .results import Report, open_result
from .signatures import Command, commands, docstring, respell, signature
from .velocity import Velocity
from .worker import Worker


def as_input(name: str, item: Any) -> bytes | Loan:
    if isinstance(item, (xr.Dataset, xr.DataArray)):
        return Loan(item)
    if isinstance(item, (str, bytes, os.PathLike)):
        return option_text(name, os.path.expanduser(item))
    raise UsageError(f"{name} must be a path or a Dataset, not a {type(item).__name__}")


def as_values(command: Command, name: str, value: Any) -> list[bytes | Loan]:
    setting = command.settings[name]
    items = each(value) if setting.kind == "list" else [value]
    if setting.placeholder == "PATH" and name != "output":
        return [as_input(name, item) for item in items]
    return [option_text(name, item) for item in items]


class Job:
    def __init__(self, command: Command, inputs: list[Any], options: dict[str, Any]) -> None:
        self.command, self.report = command, ""
        self.worker = Worker(bool(options.pop("quiet", False)))  # a quiet job could not be stopped
        self.functions = [
            item if isinstance(item, Velocity) else Velocity(item)
            for item in inputs
            if isinstance(item, Velocity) or callable(item)
        ]
        if self.functions and len(inputs) > 1:
            raise UsageError("a velocity function must be the only input")
        self.inputs = [] if self.functions else [as_input("an input", item) for item in inputs]
        self.options = {name: as_values(command, name, value) for name, value in options.items()}

    def text(self, value: bytes | Loan) -> bytes:
        return value.open(self.worker) if isinstance(value, Loan) else value

    def on_note(self, _context: Any, line: bytes) -> None:
        self.worker.note(respell(line.decode(errors="backslashreplace")))

    def work(self) -> None:
        loaded, worker = library.load(), self.worker
        job = library.create("job_create", self.command.name.encode())
        worker.cleanup.callback(loaded.ltve_job_free, job)
        for value in self.inputs:
            library.call("job_add_input", job, self.text(value))
        for name, values in self.options.items():
            for value in values:
                library.call("job_set", job, name.encode(), self.text(value))
        for velocity in self.functions:
            fill = worker.callback(library.VelocityFunction, velocity.fill)
            handle = library.create("velocity_from_function", velocity.space_number(), fill, None)
            worker.cleanup.callback(loaded.ltve_velocity_free, handle)
            library.call("job_use_velocity", job, handle)
        progress = worker.callback(library.ProgressFunction, worker.on_progress)
        loaded.ltve_job_watch(
            job, progress, worker.callback(library.NoteFunction, self.on_note), None
        )
        try:
            library.call("job_run", job)
        except Error as error:
            if isinstance(error, FileError) or worker.failures:
                neighbours.guard_exit()
            raise
        self.report = loaded.ltve_job_report(job).decode(errors="backslashreplace")

    def run(self) -> None:
        neighbours.share_netcdf()
        try:
            self.worker.run(self.work)
        except Error as error:
            raise type(error)(respell(str(error))) from None


def check_keywords(function: str, command: Command, options: dict[str, Any]) -> None:
    for name in options.keys() - command.settings.keys():
        guesses = difflib.get_close_matches(name, command.settings, 1)
        advice = f"; did you mean '{guesses[0]}'?" if guesses else ""
        raise TypeError(f"{function}() got an unexpected keyword argument '{name}'{advice}")


def perform(command: Command, inputs: list[Any], options: dict[str, Any]) -> Any:
    output = options.get("output")
    if output is None and (options.get("resume") or options.get("split")):
        raise UsageError("resume and split need output, a place on the disk")
    with tempfile.TemporaryDirectory(prefix="ltve-") as folder:
        for name, value in options.items():
            if command.settings[name].placeholder == "FILE" and hasattr(value, "to_csv"):
                options[name] = Path(folder, f"{name}.csv")
                value.to_csv(options[name], index=value.index.name is not None)
        if output is not None:
            options["output"] = Path(os.fsdecode(output)).expanduser()
        elif command.usual_output:
            options["output"] = Path(folder, command.usual_output)
        path = options.get("output")
        job = Job(command, inputs, options)
        job.run()
        if job.report or not path:
            return Report(job.report)
        kind = Path(command.usual_output).suffix
        return open_result(path, kind, output is not None) if kind else path


def function_for(name: str) -> Callable[..., Any]:
    command = commands()[name]

    def function(*inputs: Any, **options: Any) -> Any:
        check_keywords(name, command, options)
        given = {key: value for key, value in options.items() if value is not None}
        return perform(command, [item for group in inputs for item in each(group)], given)

    # Pickle, and so dask's processes, find it again by these names.
    function.__module__, function.__name__, function.__qualname__ = "ltve", name, name
    function.__doc__ = docstring(command)
    function.__dict__["__signature__"] = signature(command)
    return function
