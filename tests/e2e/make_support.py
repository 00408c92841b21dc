"""Runs the stage rules as a user would, with the products in a test's own folder."""

import os
import re
import subprocess

from conftest import BUILD, ROOT

# Makes the demo small enough to run in a blink.
TINY = ("SPACING=1", "DURATION=3d", "SAMPLES=4")
STAGE = re.compile(r"(?:/ltve'? (?=\w)|scripts'?/(?=ltve-plot))([\w-]+)")


def clean_environment(**more):
    inherited = ("MAKEFLAGS", "MAKELEVEL", "MFLAGS")
    return {name: value for name, value in os.environ.items() if name not in inherited} | more


class Make:
    def __init__(self, folder):
        self.data = folder / "my data é"

    def command(self, *words):
        return [
            "make",
            "--no-print-directory",
            "-C",
            ROOT,
            f"LTVE={BUILD / 'ltve'}",
            f"DATA={self.data}",
            *words,
        ]

    def attempt(self, *words, env=None, **options):
        return subprocess.run(
            self.command(*words),
            env=clean_environment(**(env or {})),
            capture_output=True,
            text=True,
            timeout=240,
            check=False,
            **options,
        )

    def output(self, *words, **options):
        result = self.attempt(*words, **options)
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    def __call__(self, *words, **options):
        """Returns the names of the commands that make ran."""
        return STAGE.findall(self.output(*words, **options))

    def refuses(self, *words, **options):
        result = self.attempt(*words, **options)
        assert result.returncode != 0, result.stdout
        return result.stderr
