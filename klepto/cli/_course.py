"""``klepto course``: the packs for teaching."""

import argparse
from pathlib import Path
from typing import Any


def add_parser(subparsers: Any) -> None:
    about = "write the course's student and instructor packs"
    course = subparsers.add_parser("course", help=about, description=about)
    course.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="where student/ and instructor/ go"
    )
    course.add_argument(
        "--variants",
        type=int,
        metavar="N",
        help="also write N versions of the take-home assignment, and one answer key",
    )
    course.add_argument(
        "--seed", type=int, metavar="S", help="a whole number that fixes the versions"
    )
    course.add_argument("--force", action="store_true", help="replace files that were edited")
    course.set_defaults(handler=_course)


def _course(options: argparse.Namespace) -> None:
    from klepto.course._packs import write_course

    write_course(
        options.out, print, variants=options.variants, seed=options.seed, force=options.force
    )
