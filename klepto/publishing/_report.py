"""The report on a reader's network: run the notebook, and make one page of what it shows."""

import json
import tempfile
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from klepto._support.files import write_whole
from klepto._support.sources import find_sources
from klepto.analysis._network import output_paths
from klepto.publishing._running.runner import NotebookError, run_notebook

if TYPE_CHECKING:
    from nbformat import NotebookNode

LEFT_OUT = "not-in-report"
"""The tag of the cells that only a reader of the notebook needs."""
PAGE = """<!DOCTYPE html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
body {{ font: 1rem/1.55 system-ui, sans-serif; color: #1a1a1a; background: #fff; margin: 0; }}
main {{ max-width: 44rem; margin: 0 auto; padding: 0.5rem 1rem 3rem; overflow-wrap: anywhere; }}
h1 {{ font-size: 1.6rem; line-height: 1.25; }}
h2 {{ font-size: 1.25rem; margin-top: 2.2rem; break-after: avoid; }}
img {{ display: block; max-width: 100%; height: auto; margin: 1rem auto; }}
table {{ border-collapse: collapse; width: 100%; font-size: 0.9rem; }}
th, td {{ padding: 0.3rem 0.35rem; border-bottom: 1px solid #ddd; text-align: right; }}
th, td + td {{ overflow-wrap: normal; font-variant-numeric: tabular-nums; }}
th:first-child, td:first-child {{ text-align: left; }}
summary {{ cursor: pointer; padding: 0.6rem 0; color: #005a8e; }}
ul {{ padding-left: 1.2rem; }}
</style>
</head>
<body>
<main>
<h1>{title}</h1>
{body}
</main>
</body>
</html>
"""


def write_report(parameters: dict[str, Any], folder: Path) -> tuple[dict[str, Any], list[Path]]:
    """Run the notebook and write its files. Return its summary, and where the files are."""
    inputs = [parameters["network_file"], parameters["traits_file"]]
    paths = output_paths(inputs[0], folder, inputs)
    source = find_sources() / "notebooks" / "own-network.ipynb"
    # The notebook writes to one side, so that a failure leaves an earlier report as it was.
    with tempfile.TemporaryDirectory(prefix="klepto-") as scratch:
        try:
            notebook = run_notebook(
                source, None, {**parameters, "output_dir": scratch}, cwd=Path.cwd()
            )
        except NotebookError as error:
            kind, _, message = error.reason.partition(": ")
            if kind == "ValueError":  # the user's file or options, and not the notebook
                raise ValueError(message) from None
            raise
        table, summary = (next(Path(scratch).glob(end)).read_bytes() for end in ("*.csv", "*.json"))
    numbers = json.loads(summary)
    title = escape(f"Who loses food to fighting: {numbers['file']}")
    page = PAGE.format(title=title, body="\n".join(_pieces(notebook)))
    for path, content in zip(paths, (page.encode(), table, summary), strict=True):
        write_whole(path, content)
    return numbers, paths


def _pieces(notebook: "NotebookNode") -> Iterator[str]:
    """The prose and the outputs. Code and printed text are left out: they hold paths."""
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    for cell in notebook.cells:
        if LEFT_OUT in cell.metadata.get("tags", []):
            continue
        if cell.cell_type == "markdown":
            yield markdown.render(cell.source)
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if "image/png" in data:
                picture = output.metadata.get("image/png", {})
                yield (
                    f'<img alt="{escape(picture.get("alt", ""))}" '
                    f'width="{picture.get("width", 600)}" '
                    f'src="data:image/png;base64,{data["image/png"]}">'
                )
            elif "text/html" in data:
                yield data["text/html"]
            elif "text/markdown" in data:
                yield markdown.render(data["text/markdown"])
