"""The questions that mk/settings.mk and mk/stages.mk ask. Answers and refusals go to stdout."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable
from pathlib import Path

from . import input_words, pipeline_file, stage_record
from .launch import Refusal, describe


def settings(name: str, shipped: str, known: str, typed: str) -> str:
    """Make turns line breaks in an answer into blanks, so they travel as a marker."""
    return "<line>".join(pipeline_file.load(name, Path(shipped), known.split(), typed.split()))


def source_folder(source: str, domain: str) -> str:
    name = re.sub(r"\s", "", f"{source}_{domain or 'global'}").replace(",", "_")
    return re.sub(r"[^\w.+-]|^\.", "~", name)


def url_folder(addresses: str, list_file: str) -> str:
    """Named for the addresses, so that files from an earlier list are never read with these."""
    listed = os.fsdecode(Path(list_file).read_bytes()) if list_file else ""
    return "urls_" + stage_record.digest(sorted(addresses.split() + listed.split()))


def stale(record: str, options: str, forced: str, *inputs: str) -> str:
    """Nothing if the product is current; otherwise the key to record once it has been made."""
    key = stage_record.recipe_key(options, inputs)
    return "" if forced == "no" and stage_record.is_current(Path(record), key) else key


def record(path: str, key: str, product: str) -> str:
    stage_record.save(Path(path), key, Path(product))
    return ""


QUESTIONS: dict[str, Callable[..., str]] = {
    "settings": settings,
    "inputs": input_words.shell_words,
    "source-folder": source_folder,
    "url-folder": url_folder,
    "stale": stale,
    "record": record,
}


def main() -> None:
    try:
        sys.stdout.buffer.write(os.fsencode(QUESTIONS[sys.argv[1]](*sys.argv[2:])))
    except (Refusal, OSError) as error:
        sys.stdout.buffer.write(os.fsencode(describe(error) + "\n"))
        sys.exit(1)
