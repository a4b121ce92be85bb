"""``klepto list`` and ``run``: the commands on single figures."""

import argparse
import re
from pathlib import Path
from typing import Any

from klepto._support.limits import limit_of
from klepto.publishing._book import Book
from klepto.publishing._running.figure import rerun_figure
from klepto.publishing._running.parameters import parameters_of, title_of
from klepto.publishing._running.runner import read_notebook


def add_parser(subparsers: Any) -> None:
    about = "show the figures and their parameters"
    listing = subparsers.add_parser("list", help=about, description=about)
    listing.add_argument("name", nargs="?", metavar="NAME", help="one figure, with its limits")
    listing.set_defaults(handler=_list)

    about = "rerun one figure with other values"
    run = subparsers.add_parser("run", help=about, description=about)
    # Otherwise argparse takes -1e-3, -inf or -1,2 for a flag, and does not name the parameter.
    run._negative_number_matcher = re.compile(r"-(\d|\.\d|inf|nan)")
    run.add_argument("name", metavar="NAME", help="a figure of `klepto list`, such as 2009-fig4")
    run.add_argument(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("KEY", "VALUE"),
        help="set a parameter; write a list as 1,2,3",
    )
    run.add_argument(
        "--out",
        type=Path,
        default="klepto-output",
        metavar="DIR",
        help="the folder for the results (default: klepto-output)",
    )
    run.set_defaults(handler=_run)


def _list(options: argparse.Namespace) -> None:
    book = Book.here()
    pages = (
        [book.figure_notebook(options.name)] if options.name else book.figure_notebooks().values()
    )
    for page in pages:
        notebook = read_notebook(book.sources / page)
        print(f"{Path(page).stem}  {title_of(notebook)}")
        for name, parameter in parameters_of(notebook).items():
            print(f"    {f'{name} = {parameter.text}':36}  {parameter.help}".rstrip())
            if options.name and limit_of(name):
                print(f"        {limit_of(name)}")
        print()


def _run(options: argparse.Namespace) -> None:
    for path in rerun_figure(Book.here(), options.name, options.parameter, options.out):
        print(f"Wrote {path}")
