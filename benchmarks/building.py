"""The waits of a contributor, in fresh copies of this tree and of the first release."""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

from klepto.publishing._book import SOURCES

ROOT = Path(__file__).parents[1]
RELEASE = "ab44a39"


class Run(NamedTuple):
    seconds: float
    peak_bytes: int
    status: int
    said: str


def klepto(folder: Path, *arguments: str) -> Run:
    """Run a command of the package in that folder, on the book beside it."""
    settings = {"KLEPTO_SOURCES": str(folder), "PYTHONPATH": str(folder)}
    command, began, peak = [sys.executable, "-m", "klepto", *arguments], time.perf_counter(), 0
    with (folder / "said.txt").open("wb") as said:
        process = psutil.Popen(
            command, cwd=folder, env=os.environ | settings, stdout=said, stderr=subprocess.STDOUT
        )
        while True:
            with suppress(psutil.Error):  # one may end while we look
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            with suppress(psutil.TimeoutExpired):
                status = process.wait(0.5)
                break
    seconds = time.perf_counter() - began
    return Run(seconds, peak, status, (folder / "said.txt").read_text("utf-8", "replace"))


def waits(folder: Path) -> tuple[Run, dict[str, float]]:
    cold = klepto(folder, "build")
    if cold.status:
        sys.exit(f"The build failed.\n{cold.said}")
    seconds = {
        "a cold build": cold.seconds,
        "of which making the site": float(re.findall(r"Site: built in ([\d.]+) s", cold.said)[0]),
        "a build with nothing changed": klepto(folder, "build").seconds,
        "`klepto list`": median(klepto(folder, "list").seconds for _ in range(5)),
    }
    with (folder / "klepto" / "cli" / "__init__.py").open("a", encoding="utf-8") as file:
        file.write("\n")
    return cold, seconds | {
        "a build after editing the command line": klepto(folder, "build").seconds
    }


def cold_build() -> dict:
    with tempfile.TemporaryDirectory() as name:
        ours, theirs = (Path(name).resolve() / each for each in ("now", "release"))
        archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=ROOT)
        zipfile.ZipFile(io.BytesIO(archive)).extractall(theirs)
        for source in ("klepto", *SOURCES):
            if (ROOT / source).is_dir():
                shutil.copytree(ROOT / source, ours / source, ignore=lambda *_: ["__pycache__"])
            else:
                shutil.copy(ROOT / source, ours)
        (old, before), (new, now) = waits(theirs), waits(ours)
        disagrees = klepto(ours, "verify").status
    taken = {page: float(each) for page, each in re.findall(r"/([\w-]+) +([\d.]+) s", new.said)}
    slowest = sorted(taken, key=taken.get, reverse=True)[:5]
    return {
        "work": "A cold build of the whole book, beside that of the first release",
        "result": new.seconds / old.seconds,
        "unit": "times as long",
        "bound": "at most",
        "target": 0.85,
        "aim": 0.5,
        "memory_gb": new.peak_bytes / 1e9,
        "memory_target_gb": 2,
        "method": (
            f"Elapsed time of `klepto build`, once for commit {RELEASE} and then once for this "
            f"book of {len(taken)} notebooks, each in a fresh copy and with the simulator not yet "
            "compiled. Memory is the peak of the sum over all its processes, looked at twice a "
            "second, so memory that they share counts once for each."
        ),
        "measured": {
            **{
                f"{work}, {which}, s": seconds[work]
                for work in now
                for which, seconds in (("now", now), ("first release", before))
            },
            **{f"notebook {page}, with two others running, s": taken[page] for page in slowest},
        },
        "check": "The numbers it makes, against those recorded, by the status of `klepto verify`",
        "difference": disagrees,
        "tolerance": 0,
        "difference_unit": "",
    }
