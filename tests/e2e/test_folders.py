"""The folders of src/ depend one way, in the order of the table in docs/architecture.md."""

import re

from conftest import ROOT


def test_a_folder_includes_only_from_those_above_it():
    page = (ROOT / "docs" / "architecture.md").read_text()
    table = page[page.index("| Folder |") :].split("\n\n")[0]
    rows = [re.findall(r"`(\w+)[^`]*`", row.split("|")[1]) for row in table.splitlines()]
    order = list(dict.fromkeys(name for row in rows for name in row))
    source = ROOT / "src"
    assert {folder.name for folder in source.iterdir() if folder.is_dir()} <= set(order)
    upward = [
        f"{path.relative_to(source)} includes from {included}"
        for path in source.rglob("*.[ch]")
        for included in re.findall(r'#include "(\w+)/', path.read_text())
        if order.index(included) > order.index(path.relative_to(source).parts[0])
    ]
    assert upward == []
