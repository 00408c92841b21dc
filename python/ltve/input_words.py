"""Turns the text of INPUT into words for the shell, in which only wildcards are left active."""

from __future__ import annotations

import glob
import os
import re
import shlex

from .launch import Refusal

WILDCARD = re.compile(r"(\*|\?|\[!?[A-Za-z0-9_-]+\])")


def shell_word(name: str) -> str | None:
    """None if it names no file. Wildcards stay, since 10,000 names would not fit in a recipe."""
    path = os.path.expanduser(name)
    if path.startswith("-"):
        path = f"./{path}"
    if os.path.exists(path):
        return shlex.quote(path)
    pieces = list(enumerate(WILDCARD.split(path)))  # the odd ones are wildcards
    if not glob.glob("".join(text if i % 2 else glob.escape(text) for i, text in pieces)):
        return None
    return "".join(text if i % 2 else shlex.quote(text) for i, text in pieces if text)


def shell_words(text: str) -> str:
    """The whole text is tried as one name first, so that a path with blanks needs no quotes."""
    if whole := shell_word(text.strip()):
        return whole
    try:
        names = shlex.split(text)
    except ValueError:
        names = text.split()
    words = {name: shell_word(name) for name in names}
    missing = [name for name, word in words.items() if not word]
    if len(missing) == len(words):
        raise Refusal(f"INPUT: no file matches '{text}'")
    if missing:
        raise Refusal(f"INPUT: no file matches '{missing[0]}' (quote a name that holds blanks)")
    return " ".join(word for word in words.values() if word)
