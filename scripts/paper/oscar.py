"""The ocean case: as published (pipeline paper-oscar), and with room to travel (line-islands)."""

from __future__ import annotations

import shlex
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from ltve import labels
from ltve.field_file import STOPPED, FieldFile
from ltve.launch import Refusal

from . import figures, report
from .lab import ALL_FIELDS, LEFT_DOMAIN, TITLES, Array, Lab, values
from .measures import likeness_table, near, ridge

HOME = Path(__file__).resolve().parents[2]
WINDOW, SEEDS = ("START", "DURATION"), ("REGION", "SPACING")
MAP_WIDTH, COLOURS = 601, 52  # these maps compress poorly
ADVICE = (
    "Run `make PIPELINE=line-islands fetch` and then `make paper` again, "
    "or name your own OSCAR files with `make paper INPUT=PATH`."
)


def planned(lab: Lab, pipeline: str) -> dict[str, str]:
    """The options in the commands of a pipeline; -o is the first one's, the folder of downloads."""
    asked = [
        "--make",
        "plan",
        "B",
        HOME,
        "",
        "trajectories",
        f"PIPELINE={HOME}/pipelines/{pipeline}",
    ]
    command = [str(word) for word in (lab.program, *asked)]
    answer = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    words = shlex.split(answer.replace("%n", "\n"))
    return dict(reversed(list(zip(words, words[1:]))))


def options(lab: Lab, pipeline: str, *names: str) -> list[str]:
    found = planned(lab, pipeline)
    return [word for name in names for word in (f"--{name.lower()}", found[f"--{name.lower()}"])]


def fetched(lab: Lab) -> list[Path]:
    """The folder where either pipeline keeps its downloads; the wider one serves both."""
    for pipeline in ("line-islands", "paper-oscar"):
        folder = lab.data / "raw" / Path(planned(lab, pipeline)["-o"]).name
        if any(folder.glob("[!.]*.nc*")):
            return [folder]
    return []


def direct(lab: Lab, pipeline: str, inputs: Sequence[Path]) -> FieldFile:
    chosen = options(lab, pipeline, "DOMAIN", *WINDOW, *SEEDS)
    return lab.fields(pipeline, *inputs, *chosen, *ALL_FIELDS)


def refined(lab: Lab, inputs: Sequence[Path]) -> FieldFile:
    """The paper's route, through velocity stored on a finer grid."""
    with lab.scratch() as folder:
        finer = options(lab, "paper-oscar", "DOMAIN", *WINDOW, "RESOLUTION", "INTERVAL")
        velocity = lab.make(folder / "velocity.nc", "interpolate", *inputs, *finer)
        chosen = options(lab, "paper-oscar", *WINDOW, *SEEDS)
        return lab.fields("refined", velocity, *chosen, *ALL_FIELDS)


def draw(lab: Lab, stem: str, heading: str, maps: Sequence[figures.Map]) -> None:
    fields = maps[0].fields
    heading = f"{heading}, {labels.window_title(*fields.span(0))}"
    credit = labels.credit(fields, 1000).replace(r"\$", "$")  # the sheet escapes it again
    figure = figures.sheet(heading, maps, MAP_WIDTH, note=lab.credit or credit)
    figures.save(figure, lab.folder / f"{stem}.png", COLOURS)


def differences(first: FieldFile, second: FieldFile, name: str, flagged: Array) -> dict[str, str]:
    difference = abs(values(first, name) - values(second, name))
    return {
        f"Difference at {kind} seeds: median, 99th percentile": "{:.1e}, {:.1e}".format(
            *np.nanpercentile(difference[among], (50, 99))
        )
        for kind, among in (("unflagged", ~flagged), ("flagged", flagged))
        if among.any()
    }


def as_published(lab: Lab, inputs: Sequence[Path], plain: FieldFile) -> str:
    fields = refined(lab, inputs)
    draw(lab, "paper-oscar", "As published: stopped at the edge", figures.every_field(fields))
    flagged = fields.flagged(0, STOPPED) | plain.flagged(0, STOPPED)
    return report.paragraphs(
        f"As published; {fields.flagged(0, LEFT_DOMAIN).mean():.1%} of the particles stop at the "
        "edge. Values are per day.",
        likeness_table(fields),
        "Against the spline itself, without refining:",
        report.comparison(
            {title: differences(fields, plain, name, flagged) for name, title in TITLES.items()}
        ),
    )


def with_room(lab: Lab, inputs: Sequence[Path], boxed: FieldFile) -> str:
    fields = direct(lab, "line-islands", inputs)
    if np.array_equal(fields.file.domain, boxed.file.domain):
        fields.path.unlink()
        return left_out("The wider run is left out, since the data ends where the seeds do.")
    draw(lab, "line-islands-all", "With room to travel", figures.every_field(fields))
    pair = [figures.Map(fields, name, TITLES[name]) for name in ("ftle", "ltve_l2")]
    draw(lab, "line-islands", "Where currents pull water apart around the Line Islands", pair)
    flagged, columns = boxed.flagged(0, STOPPED), {}
    for name, title in TITLES.items():
        drawn = ridge(values(boxed, name))
        false = drawn & ~near(ridge(values(fields, name)))
        columns[title] = {
            **differences(fields, boxed, name, flagged),
            "Ridge seeds there that are not near a ridge here": f"{false[drawn].mean():.1%}",
        }
    return report.paragraphs(
        f"With room to travel; {fields.flagged(0, LEFT_DOMAIN).mean():.1%} of the particles stop.",
        likeness_table(fields),
        "Against the run that stops particles at the edge of the seeds:",
        report.comparison(columns),
    )


def left_out(reason: str) -> str:
    print(f"  {reason}\n  {ADVICE}", file=sys.stderr)
    return report.paragraphs(f"{reason} {ADVICE}")


def run(lab: Lab) -> str:
    inputs = lab.inputs or fetched(lab)
    if not inputs:
        return left_out("Left out, since there is no OSCAR data here.")
    try:
        plain = direct(lab, "paper-oscar", inputs)
    except Refusal as cause:
        if lab.inputs:
            raise
        return left_out(f"Left out, since the fetched files will not do ({cause}).")
    return report.paragraphs(as_published(lab, inputs, plain), with_room(lab, inputs, plain))
