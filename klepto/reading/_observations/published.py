"""This project's fits to six published experiments."""

import json
from typing import Any

from klepto._support.sources import find_sources, installed_sources


def experiment_fits() -> dict[str, dict[str, Any]]:
    """For each kind of animal: the study, its file's hash, and the fits of the four models.

    The data are not part of the project. ``benchmarks/experiments.py`` makes these results again
    from a download of them.
    """
    own, installed = (
        each / "data/experiments.json" for each in (find_sources(), installed_sources())
    )
    return json.loads((own if own.is_file() else installed).read_text(encoding="utf-8"))["studies"]
