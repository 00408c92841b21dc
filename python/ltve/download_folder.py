"""Names the folders under data/raw, so that unlike downloads are never read together."""

from __future__ import annotations

import os
import re
from pathlib import Path

from .stage_record import digest


def for_source(source: str, domain: str) -> str:
    name = re.sub(r"\s", "", f"{source}_{domain or 'global'}").replace(",", "_")
    return re.sub(r"[^\w.+-]|^\.", "~", name)


def for_addresses(addresses: str, list_file: str) -> str:
    listed = os.fsdecode(Path(list_file).read_bytes()) if list_file else ""
    return "urls_" + digest(sorted(addresses.split() + listed.split()))
