"""``klepto fit``: the models fitted to a reader's own observations."""

from typing import Any


def add_parser(commands: Any) -> None:
    """Add the command."""
