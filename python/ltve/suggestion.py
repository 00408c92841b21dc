"""Guesses what a mistyped name was meant to be."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence


def nearest(name: str, choices: Sequence[str]) -> str | None:
    by_folded = {choice.casefold(): choice for choice in sorted(choices)}
    folded = name.casefold()
    close = difflib.get_close_matches(folded, by_folded, n=1, cutoff=0.7)
    longer = [choice for choice in by_folded if re.match(re.escape(folded) + "[-_]", choice)]
    return by_folded[(close + longer)[0]] if close or longer else None
