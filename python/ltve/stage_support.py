"""The questions that mk/settings.mk and mk/stages.mk ask. Answers and refusals go to stdout."""

from __future__ import annotations

import importlib
import os
import sys

from .launch import Refusal, describe

# Make asks several questions on every run, so each loads only the module that answers it.
QUESTIONS = {
    "settings": ("pipeline_file", "load"),
    "inputs": ("input_words", "shell_words"),
    "source-folder": ("download_folder", "for_source"),
    "url-folder": ("download_folder", "for_addresses"),
    "stale": ("stage_record", "key_if_stale"),
    "record": ("stage_record", "save"),
    "resume": ("series_resume", "resume_or_restart"),
}


def main() -> None:
    module, function = QUESTIONS[sys.argv[1]]
    answer = getattr(importlib.import_module(f"ltve.{module}"), function)
    try:
        sys.stdout.buffer.write(os.fsencode(answer(*sys.argv[2:]) or ""))
    except (Refusal, OSError) as error:
        sys.stdout.buffer.write(os.fsencode(describe(error) + "\n"))
        sys.exit(1)
