"""``klepto analyse``: a report on the reader's own network."""

import argparse
import gc
import warnings
from pathlib import Path
from typing import Any

from klepto._support.limits import check_one
from klepto.cli._reading import READING, TRAITS
from klepto.foraging import Foraging

RATES = {
    "food_rate": "rate at which a searcher finds food",
    "encounter_rate": "rate at which a searcher finds one given neighbour with food",
    "handling_time": "mean time to eat an item",
    "fight_time": "mean length of a fight",
    "win_probability": "chance that the attacker wins",
}


def add_parser(commands: Any) -> None:
    """Add the command."""
    parser = commands.add_parser(
        "analyse",
        aliases=["analyze"],
        usage="%(prog)s FILE [options]",
        help="report who loses food to fighting in your own network",
        description="Say who loses food to fighting in a network, and how much. "
        "Writes an HTML report, a CSV with a row for each animal, and the numbers as JSON.",
    )
    parser.set_defaults(handler=_analyse)
    parser.add_argument("file", metavar="FILE", help="edge list, matrix, sightings or graph file")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--out", metavar="DIR", help="where to write (default: klepto-output)")
    output.add_argument("--json", action="store_true", help="print the numbers; write no files")

    add = parser.add_argument_group("the model (defaults: 2018's Fig. 4)").add_argument
    for name, default in vars(Foraging()).items():
        text = f"{RATES[name]} (default: {default:g})"
        add(_flag(name), type=float, default=default, metavar="X", help=text)
    add("--weighted", action="store_true", help="multiply encounter rates by the links' weights")
    add("--divide-by-degree", action="store_true", help="share out an animal's encounter rate")
    add(
        "--method",
        choices=["individual", "approximate", "cavity", "exact"],
        default="individual",
        help="for the steady state (default: individual, 2018's equations 9 to 11)",
    )
    add = parser.add_argument_group("the report's simulation").add_argument
    add("--runs", type=int, metavar="N", help="default: up to 10,000, fewer on a large network")
    add("--max-time", type=float, metavar="T", help="default: long enough to settle")
    add("--seed", type=int, default=0, metavar="N", help="default: 0")

    add = parser.add_argument_group("reading FILE (columns go by name or number)").add_argument
    for name, settings in READING.items():
        add(_flag(name), **settings)
    add = parser.add_argument_group("each animal's own rates").add_argument
    add("--traits", metavar="FILE", help="names with food_rate, encounter_rate or handling_time")
    for name, settings in TRAITS.items():
        add(_flag(f"traits_{name}"), **settings)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _analyse(options: argparse.Namespace) -> None:
    parameters = _parameters(options)
    if options.json:
        gc.disable()  # it would search a large graph for cycles over and over, and find none
        try:
            print(_numbers(**parameters))
        finally:
            gc.enable()
        return
    from klepto._support.files import output_folder
    from klepto.analysis._network import output_paths
    from klepto.publishing._report import write_report

    simulation = {name: getattr(options, name) for name in ("runs", "max_time", "seed")}
    inputs = [options.file, options.traits or ""]
    paths = output_paths(options.file, output_folder(options.out or ""), inputs)
    title = f"Who loses food to fighting: {Path(options.file).name}"
    _tell(write_report("own-network", parameters | simulation, title, paths), paths)


def _parameters(options: argparse.Namespace) -> dict[str, Any]:
    """The notebook's parameters, checked as far as they can be without reading a file."""
    given = {name: value for name, value in vars(options).items() if value is not None}
    for name in given.keys() & {*RATES, "runs", "max_time", "seed"}:
        check_one(name, given[name])
    for name in given.keys() & {"file", "traits"}:
        if not Path(given[name]).expanduser().is_file():
            raise ValueError(f"There is no file at {given[name]!r}. Check the name and the folder.")
    traits = {name: given[f"traits_{name}"] for name in TRAITS if f"traits_{name}" in given}
    if traits and not options.traits:
        raise ValueError(f"{_flag(f'traits_{next(iter(traits))}')} needs --traits FILE.")
    if not all("=" in pair for pair in traits.get("rates", [])):
        raise ValueError("Write --traits-rates as RATE=COLUMN, such as food_rate=pecks.")
    if "rates" in traits:
        traits["rates"] = dict(pair.split("=", 1) for pair in traits["rates"])
    return {
        "network_file": options.file,
        "network_options": {name: given[name] for name in READING if name in given},
        "traits_file": options.traits or "",
        "traits_options": traits | {"ignore_case": options.ignore_case},
        **{name: given[name] for name in (*RATES, "weighted", "divide_by_degree", "method")},
    }


def _numbers(
    network_file: str,
    network_options: dict[str, Any],
    traits_file: str,
    traits_options: dict[str, Any],
    **model: Any,
) -> str:
    from klepto.analysis import Analysis
    from klepto.network import UnbalancedWarning
    from klepto.reading import read_network, read_traits

    foraging = Foraging(**{name: model.pop(name) for name in RATES})
    graph = read_network(network_file, weighted=model["weighted"], **network_options)
    traits = read_traits(traits_file, graph, **traits_options) if traits_file else None
    with warnings.catch_warnings(action="ignore", category=UnbalancedWarning):  # in method_note
        return Analysis(graph, foraging, traits=traits, **model).to_json()


def _tell(summary: dict[str, Any], paths: list[Path]) -> None:
    print(
        f"Read {summary['file']} as {summary['read_as']}. "
        f"Animals: {summary['animals']:,}. Links: {summary['links']:,}."
    )
    for note in summary["notes"]:
        print(f"  - {note}")
    if traits := summary["traits"]:
        print(f"Read traits from {traits['file']}.")
        for note in traits["notes"]:
            print(f"  - {note}")
    print(f"\nShare of intake lost to fighting\n  {summary['loss']:6.1%}  the whole group")
    for row in summary["by_animal"][:5]:
        if row["loss"]:
            print(f"  {row['loss']:6.1%}  {row['animal']} (degree {row['degree']:,})")
    print(summary["method_note"], "", *(f"Wrote {path}" for path in paths), sep="\n")
