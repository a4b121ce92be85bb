"""What each column of a table holds, going by its heading and its values."""

from klepto.reading._request import listed
from klepto.reading._tables.table import Table


def show_columns(table: Table) -> str:
    """A line for each column, with a few of its values, to go with a question about them."""
    lines = []
    for position in range(min(table.width, 30)):
        values = [cell for cell in dict.fromkeys(table.column(position)) if cell]
        shown = f"{listed(values[:3])} ({len(values):,} different)" if values else "empty"
        lines.append(f"\n  column {table.label(position)!r}: {shown}")
    return "".join(lines) + (f"\n  and {table.width - 30:,} more" if table.width > 30 else "")
