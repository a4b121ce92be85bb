"""The numbers in the report on a reader's own network."""

import csv
import io
import json
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from klepto import __version__, finite, network, wellmixed
from klepto._support.files import output_folder, spreadsheet_text, write_whole
from klepto._support.limits import Floats, check_choice
from klepto.analysis._budget import Plan, make_plan
from klepto.foraging import Foraging
from klepto.reading import Traits

SUMMARY_VERSION = 1
METHODS = {
    "individual": "the individual-based model, 2018 (9)-(11)",
    "approximate": "the approximate steady state, 2018 (19)",
    "cavity": "the cavity method",
    "exact": "the exact steady state",
}
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# What a spreadsheet rewrites: 007, 1.0, 1e3, 3-4, MAR1, TRUE. A short whole number it leaves be.
_REWRITTEN = re.compile(
    r"(?![1-9]\d{0,10}$|0$)([$£€(]?[.,]?\d[\d.,:/ -]*(e[-+]?\d+|%|\)| ?[ap]m?)?|true|false|['#].*"
    rf"|\d+[ /-]?{_MONTH}[ /\d-]*|{_MONTH}[ /-]?\d+)",
    re.IGNORECASE,
)


class Analysis:
    """Who loses food to fighting on one network, and how much.

    Parameters
    ----------
    graph
        From `klepto.read_network`, or any undirected networkx graph.
    foraging
        The rates of every animal that `traits` gives none of its own.
    traits
        From `klepto.reading.read_traits`.
    method
        "individual", "approximate", "cavity" or "exact", as for `klepto.network.steady_state`.
    weighted, divide_by_degree
        As for `klepto.network.Population`.

    Attributes
    ----------
    population, steady
        The animals, and their steady state.
    intake_alone, loss
        By animal: its intake if nobody stole, and the share of that which it loses. The share is
        negative for an animal that gains, and NaN for one that would find no food alone.
    typical
        The mean rates, for the models that take all animals to be alike.
    summary
        What ``klepto analyse --json`` prints, but for the rows by animal.
    """

    def __init__(
        self,
        graph: nx.Graph,
        foraging: Foraging,
        *,
        traits: Traits | None = None,
        method: str = "individual",
        weighted: bool = False,
        divide_by_degree: bool = False,
    ) -> None:
        check_choice("method", method, METHODS)
        self._traits = traits
        self.population = population = network.Population(
            graph,
            foraging,
            weighted=weighted,
            divide_by_degree=divide_by_degree,
            **(traits.rates if traits else {}),
        )
        if not population.food_rate.any():
            raise ValueError("No animal finds any food, so none can lose it. Raise food_rate.")
        self.steady = steady = network.steady_state(population, method)
        own = foraging.replace(
            food_rate=population.food_rate, handling_time=population.handling_time
        )
        self.intake_alone: Floats = wellmixed.holling_uptake(own)
        alone = np.where(self.intake_alone > 0, self.intake_alone, np.nan)
        # Rounded, so that equals tie and an animal with no neighbours loses exactly nothing.
        self.loss: Floats = np.round(1 - steady.uptake_rate / alone, 10) + 0.0
        self.typical = foraging.replace(
            food_rate=population.food_rate.mean(),
            handling_time=population.handling_time.mean(),
            encounter_rate=population.contest_rate.sum() / max(population.attacker.size, 1),
        )
        self.summary: dict[str, Any] = {
            "format_version": SUMMARY_VERSION,
            "klepto_version": __version__,
            "file": graph.graph.get("file"),
            "read_as": graph.graph.get("read_as"),
            "notes": list(graph.graph.get("notes", [])),
            "animals": len(population),
            "links": population.attacker.size // 2,
            "isolated": int(np.count_nonzero(population.degree == 0)),
            "method": method,
            "method_note": f"From {METHODS[method]}. {steady.note}",
            "parameters": {
                **vars(foraging),
                "weighted": weighted,
                "divide_by_degree": divide_by_degree,
            },
            "traits": traits
            and {
                "file": traits.file,
                "rates": list(traits.rates),
                "unmatched": traits.unmatched,
                "missing": list(map(str, traits.missing)),
                "notes": traits.notes,
            },
            "handling_ratio": float(steady.handling.mean()),
            "fighting_ratio": float(steady.fighting.mean()),
            "intake": float(steady.uptake_rate.mean()),
            "intake_alone": float(self.intake_alone.mean()),
            "loss": round(float(1 - steady.uptake_rate.sum() / self.intake_alone.sum()), 10) + 0.0,
            "well_mixed": self._well_mixed(),
        }

    def rows(self, most: int | None = None) -> list[dict[str, Any]]:
        """The results by animal, from the greatest loss to the least, or the first `most`."""
        population, steady = self.population, self.steady
        order = np.argsort(-self.loss, kind="stable")[:most]
        columns = {
            "degree": population.degree,
            "intake": steady.uptake_rate,
            "intake_alone": self.intake_alone,
            "loss": np.where(np.isnan(self.loss), np.array(None), self.loss),
            "searching": steady.searching,
            "handling": steady.handling,
            "fighting": steady.fighting,
            "food_rate": population.food_rate,
            "encounter_rate": population.encounter_rate,
            "handling_time": population.handling_time,
        }
        names = [str(population.animals[each]) for each in order]
        values = zip(names, *(column[order].tolist() for column in columns.values()), strict=True)
        return [dict(zip(["animal", *columns], row, strict=True)) for row in values]

    def plan(self, *, max_time: float | None = None, runs: int | None = None) -> Plan:
        """The ``times``, ``runs`` and ``long_run`` to simulate, within a fixed budget of work."""
        return make_plan(self.population, max_time, runs)

    def to_json(self) -> str:
        """The summary, with the rows as ``by_animal``."""
        # One animal to a line: easy to search, and many times faster to write than indented.
        rows = ",\n    ".join(map(json.JSONEncoder(allow_nan=False).encode, self.rows()))
        head = json.dumps(self.summary, indent=2, allow_nan=False).removesuffix("\n}")
        return f'{head},\n  "by_animal": [\n    {rows}\n  ]\n}}'

    def save(self, output_dir: str = "", *, inputs: Iterable[str] = ()) -> None:
        """Write NAME-animals.csv and NAME-summary.json, but never over any of `inputs`."""
        name = self.summary["file"] or "network"
        _, table, summary = output_paths(name, output_folder(output_dir), inputs)
        write_whole(table, self._to_csv())
        write_whole(summary, self.to_json() + "\n")

    def _well_mixed(self) -> dict[str, dict[str, float]]:
        """As many animals, all alike and all neighbours, by the same kind of method."""
        size, typical = len(self.population), self.typical
        spread = self.population.contest_rate.sum() / max(size * (size - 1), 1)
        groups = {"same_encounters": typical.replace(encounter_rate=spread), "same_rate": typical}
        results = {}
        for name, foraging in groups.items():
            if self.steady.method in ("individual", "approximate"):
                handling = float(network.regular_handling_ratio(foraging, size - 1))
            else:
                handling = float(finite.handling_ratio(foraging, size))
            loss = 1 - handling / foraging.handling_time / wellmixed.holling_uptake(foraging)
            results[name] = {"handling_ratio": handling, "loss": round(loss, 10) + 0.0}
        return results

    def _to_csv(self) -> bytes:
        rows, text = self.rows(), io.StringIO()
        other = {
            label: {str(animal): cell for animal, cell in cells.items()}
            for label, cells in (self._traits.other if self._traits else {}).items()
        }
        writer = csv.writer(text, lineterminator="\n")
        headings = [f"trait_{label}" if label in rows[0] else label for label in other]
        writer.writerow([*rows[0], *map(spreadsheet_text, headings)])
        for row in rows:
            name, *numbers = row.values()
            traits = [cells.get(name, "") for cells in other.values()]
            writer.writerow(
                [
                    f"'{name}" if _REWRITTEN.fullmatch(name) else spreadsheet_text(name),
                    *("" if number is None else f"{number:.8g}" for number in numbers),
                    *(t if re.fullmatch(r"-[\d.]+", t) else spreadsheet_text(t) for t in traits),
                ]
            )
        return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def output_paths(network_file: str, folder: Path, inputs: Iterable[str]) -> list[Path]:
    """Where the report, the table and the summary go."""
    stem = Path(network_file).stem[:60]
    paths = [folder / f"{stem}-{end}" for end in ("report.html", "animals.csv", "summary.json")]
    sources = [os.path.expanduser(each) for each in inputs if each]
    for path in paths:
        if path.is_dir() or (path.exists() and any(map(path.samefile, sources))):
            raise ValueError(
                f"{path} is an input file or a folder, and will not be replaced. "
                "Choose another place with --out (in the notebook, output_dir)."
            )
    return paths
