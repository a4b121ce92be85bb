"""Writing files safely."""

import os
import uuid
from pathlib import Path

FORMAT_VERSION = 1
"""Stands in every result and provenance file."""


def write_whole(path: Path, content: str | bytes) -> None:
    """Write a file so that it is either complete or left as it was."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
        os.replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def spreadsheet_text(text: str) -> str:
    """Text for a CSV cell, marked with an apostrophe where it would be run as a formula."""
    risky = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if risky else text
