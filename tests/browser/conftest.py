"""A real Chromium, and the real book built for it to visit."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from klepto.publishing._site.pdf import find_chromium

ROOT = Path(__file__).resolve().parents[2]
SCREENS = {
    "desktop": {"viewport": {"width": 1280, "height": 900}},
    "phone": {"viewport": {"width": 360, "height": 740}, "has_touch": True},
}


@pytest.fixture(scope="session")
def chromium():
    """The path of the browser. Without one the test skips, unless that is forbidden."""
    try:
        return find_chromium()
    except ValueError as error:
        if os.environ.get("KLEPTO_TEST_REQUIRE_BROWSER"):
            pytest.fail(str(error))
        pytest.skip(str(error))


# Playwright's event loop would be in the way of other tests, so it lives for one module only.
@pytest.fixture(scope="module")
def browser(chromium):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="session")
def site(chromium):
    """The folder of the built book: $KLEPTO_TEST_SITE, else _build/html brought up to date."""
    if chosen := os.environ.get("KLEPTO_TEST_SITE"):
        return Path(chosen).resolve()
    done = subprocess.run(
        [sys.executable, "-m", "klepto", "build"],
        cwd=ROOT,
        env={**os.environ, "KLEPTO_SOURCES": str(ROOT)},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return ROOT / "_build" / "html"


@pytest.fixture(scope="module")
def tabs(browser):
    """Tabs are used again, since a new one spends a second on compiling the site's scripts."""
    return {}


@pytest.fixture
def visit(browser, tabs):
    """Open a path or URL in a tab. A script error or a stray request fails the test."""
    used = []

    def open_page(target, screen="desktop", **options):
        url = target.as_uri() if isinstance(target, Path) else target
        home = "file:" if url.startswith("file:") else "/".join(url.split("/")[:3]) + "/"
        key = repr([len(used), home, screen, options])
        if key not in tabs:
            tabs[key] = _new_tab(browser, home, SCREENS[screen] | options)
        page, _ = tabs[key]
        used.append(tabs[key])
        page.emulate_media(media="screen")  # an earlier test may have been printing
        page.goto(url)
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return page

    yield open_page
    problems = [problem for _, found in used for problem in found]
    for _, found in used:
        found.clear()
    assert not problems


def _new_tab(browser, home, options):
    # With less motion, a click need not wait for the page to finish scrolling.
    page, problems = browser.new_page(**{"reduced_motion": "reduce"} | options), []
    page.set_default_timeout(60_000)
    # An outside request is stopped before it is sent, and so counts as failed.
    outside = re.compile(f"^(?!{re.escape(home)}|data:|blob:)")
    page.route(outside, lambda route: route.abort("blockedbyclient"))
    page.on("pageerror", lambda error: problems.append(f"script error: {error}"))
    page.on("requestfailed", lambda request: _note_failure(request, problems))
    page.on("response", lambda reply: reply.status < 400 or problems.append(reply.url))
    return page, problems


def _note_failure(request, problems):
    if request.failure != "net::ERR_ABORTED":  # the page was left, or the link was a download
        problems.append(f"{request.failure}: {request.url}")
