"""Running notebooks and publishing what they make."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from klepto.analysis import Analysis
    from klepto.publishing._ledger import Ledger
    from klepto.publishing._record import Record

__all__ = ["Analysis", "Ledger", "Record"]

_HOMES = {
    "Analysis": "klepto.analysis",
    "Ledger": "klepto.publishing._ledger",
    "Record": "klepto.publishing._record",
}


def __getattr__(name: str) -> Any:
    # Every command imports this package, and most need none of these.
    if name in __all__:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
