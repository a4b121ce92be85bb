import csv
import inspect
import json
import re
import subprocess
import sys
from html import escape

import pytest

from klepto import read_network
from klepto.cli import _analyse
from klepto.reading import read_traits

NAMES = ["<script>alert(1)</script>", "=1+1", "$x^$", "*a* [b](c)", "猫"]


@pytest.fixture
def flock(tmp_path):
    path = tmp_path / "my {flock} & co.csv"
    pairs = [(NAMES[0], name) for name in NAMES[1:]]
    path.write_text("from,to,n\n" + "".join(f"{a},{b},2\n" for a, b in pairs), encoding="utf-8")
    return path


def test_every_option_of_the_readers_has_a_flag():
    def options(function):
        parameters = inspect.signature(function).parameters.values()
        return {each.name for each in parameters if each.kind == each.KEYWORD_ONLY}

    assert options(read_network) == {*_analyse.READING, "weighted"}
    assert options(read_traits) == {*_analyse.TRAITS, "ignore_case"}


def test_json_needs_no_kernel_and_writes_nothing(flock):
    code = (
        "import sys; from klepto.cli import main; main(['analyze', sys.argv[1], '--json']); "
        "assert not {'numba', 'matplotlib', 'papermill', 'pandas'} & set(sys.modules)"
    )
    run = subprocess.run(
        [sys.executable, "-c", code, flock], cwd=flock.parent, capture_output=True, check=True
    )
    numbers = json.loads(run.stdout, parse_constant=pytest.fail)
    assert (numbers["format_version"], numbers["animals"], numbers["links"]) == (1, 5, 4)
    assert numbers["by_animal"][0]["animal"] == NAMES[0]
    handling = [row["handling"] for row in numbers["by_animal"]]
    assert numbers["handling_ratio"] == pytest.approx(sum(handling) / 5)
    assert list(flock.parent.iterdir()) == [flock]


def test_weights_scale_the_encounter_rate(command, flock):
    def ratio(*options):
        return json.loads(command("analyse", flock, "--json", *options).out)["handling_ratio"]

    assert ratio("--weighted") == pytest.approx(ratio("--encounter-rate", "0.6"))
    assert ratio("--weighted") < ratio() < ratio("--encounter-rate", "0") == 0.5


def test_the_report_stands_alone_and_keeps_names_as_text(command, flock, tmp_path):
    traits = tmp_path / "traits.csv"
    traits.write_text("name,pecks\n=1+1,3\n<i>stray</i>,1\n", encoding="utf-8")
    before = flock.read_bytes()
    options = ["--traits", traits, "--traits-rates", "food_rate=pecks", "--weighted"]
    result = command("analyse", flock, *options, "--runs", "50", "--out", tmp_path / "out")
    assert result.status == 0, result.error
    assert flock.read_bytes() == before
    table, page, summary = (
        path.read_text(encoding="utf-8-sig") for path in sorted((tmp_path / "out").iterdir())
    )
    assert json.loads(summary) == json.loads(command("analyse", flock, *options, "--json").out)
    rates = {row["animal"]: row["food_rate"] for row in csv.DictReader(table.splitlines())}
    assert rates["'=1+1"] == "3"

    text = re.sub("</?span[^>]*>", "", page)
    assert all(f"<td>{escape(name)}</td>" in text for name in NAMES)
    assert "&lt;i&gt;stray" in text and "<script" not in text and "<i>" not in text
    assert f"{json.loads(summary)['loss']:.1%}" in text.partition("</p>")[0]
    assert "means of 50 simulations" in text
    assert re.findall(r'(?:src|href)="(.{5})', page) == ["data:"] * 4
    assert tmp_path.name not in page + table + summary


def test_a_file_with_no_links_still_has_a_report(command, tmp_path):
    (tmp_path / "apart.csv").write_text("from,to\nAnn,\n", encoding="utf-8")
    assert command("analyse", tmp_path / "apart.csv", "--runs", "2", "--out", tmp_path).status == 0
    assert "Nobody loses" in (tmp_path / "apart-report.html").read_text(encoding="utf-8")


def test_a_doubt_is_a_message_and_leaves_an_earlier_report(command, tmp_path):
    (tmp_path / "square.txt").write_text("1 2\n2 3\n", encoding="utf-8")
    earlier = tmp_path / "square-report.html"
    earlier.write_text("earlier", encoding="utf-8")
    result = command("analyse", tmp_path / "square.txt", "--out", tmp_path)
    assert result.status == 1
    assert result.error.startswith("klepto: square.txt: ") and "--layout edges" in result.error
    assert earlier.read_text(encoding="utf-8") == "earlier"
    assert len(list(tmp_path.iterdir())) == 2


def test_an_input_is_never_replaced(command, flock):
    traits = flock.with_name(f"{flock.stem}-animals.csv")
    traits.write_text("name,food_rate\n=1+1,3\n", encoding="utf-8")
    result = command("analyse", flock, "--traits", traits, "--out", flock.parent)
    assert result.status == 1 and "will not be replaced" in result.error
    assert traits.read_text(encoding="utf-8") == "name,food_rate\n=1+1,3\n"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--fight-time", "0"], "fight_time must be"),
        (["--food-rate", "nan"], "food_rate must be"),
        (["--traits", "nowhere.csv"], "no file at 'nowhere.csv'"),
        (["--traits-sheet", "1"], "needs --traits"),
        (["--min-weight", "3"], "the largest is 2"),
    ],
)
def test_bad_options_are_refused_by_name(command, flock, options, message):
    result = command("analyse", flock, "--json", *options)
    assert (result.status, result.out) == (1, "")
    assert message in result.error
