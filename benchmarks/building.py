"""A cold build of the whole book, in a copy of its sources."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from klepto.publishing._book import SOURCES, Book
from klepto.publishing._running.cache import Cache

ROOT = Path(__file__).parents[1]


def klepto(folder: Path, *arguments: str) -> tuple[float, float, int]:
    """Run a command there. Return its seconds, the peak bytes of all its processes, its status."""
    settings = {"KLEPTO_SOURCES": str(folder), "NUMBA_CACHE_DIR": str(folder / "_numba")}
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
    if status:
        print((folder / "said.txt").read_text(encoding="utf-8", errors="replace"), file=sys.stderr)
    return time.perf_counter() - began, peak, status


def cold_build() -> dict:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        for source in SOURCES:
            copy = shutil.copytree if (ROOT / source).is_dir() else shutil.copy
            copy(ROOT / source, folder / source)
        seconds, peak, status = klepto(folder, "build")
        if status:
            sys.exit("The build failed.")
        said = (folder / "said.txt").read_text(encoding="utf-8")
        site = float(re.findall(r"Site: built in ([\d.]+) s", said)[0])
        again, disagrees = klepto(folder, "build")[0], klepto(folder, "verify")[2]
        book = Book(folder, folder / "_build")
        cache = Cache(book)
        taken = {page: cache.entry(page)["seconds"] for page in book.notebooks()}
    slowest = sorted(taken, key=taken.get, reverse=True)[:5]
    return {
        "work": "A cold build of the whole book",
        "result": seconds,
        "unit": "seconds",
        "bound": "at most",
        "target": 180,
        "aim": 60,
        "memory_gb": peak / 1e9,
        "memory_target_gb": 2,
        "method": (
            "Elapsed time of `klepto build`, once, in a fresh copy of the sources and "
            "with the simulator not yet compiled. Memory is the peak of the sum over all its "
            "processes, looked at twice a second; shared libraries count once for each."
        ),
        "measured": {
            "a second build with nothing changed, s": again,
            f"all {len(taken)} notebooks, several at a time, s": seconds - site,
            "the quickest notebook, mostly starting up, s": min(taken.values()),
            **{f"notebook {Path(page).stem}, s": taken[page] for page in slowest},
            "making the site, s": site,
        },
        "check": "The numbers it makes, against those recorded, by the status of `klepto verify`",
        "difference": disagrees,
        "tolerance": 0,
        "difference_unit": "",
    }
