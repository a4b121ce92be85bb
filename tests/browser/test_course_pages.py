"""In the built book, a lesson shows no answer until a fold is opened."""

import pytest


@pytest.mark.parametrize("number", range(1, 7))
def test_answers_are_folded_and_open(served, visit, number):
    page = visit(served + f"notebooks/course/lesson-{number}.html")
    article = page.locator("article")
    before = article.inner_text()
    assert "assert check" not in before and ": correct" not in before
    assert not page.locator(".klepto-explorer").first.is_visible()
    assert page.locator("details.klepto-solution").count() >= 3
    assert page.locator("details.klepto-solution > :not(summary):visible").count() == 0

    first, *rest = article.locator("details > summary").element_handles()
    first.click()
    for summary in rest:
        summary.press("Enter")
    assert ": correct" in article.inner_text()
    assert page.locator(".klepto-explorer svg").first.is_visible()
    assert page.locator("details.klepto-solution > :not(summary):visible").count() > 0


def test_the_assignment_is_nowhere_in_the_site(site):
    assert not list(site.rglob("assignment*")) and not list(site.rglob("guide*"))
    for path in site.rglob("*"):
        if path.suffix in (".html", ".ipynb", ".js", ".md"):
            assert "crab_food_rate" not in path.read_text(encoding="utf-8")
