"""The board in Chromium."""

from contextlib import contextmanager

import pytest

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)

TOKEN = "s3cret"
DESK = {"viewport": {"width": 1280, "height": 800}}
TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True}


@contextmanager
def opened(browser, url, screen=DESK, token=TOKEN):
    """Fails the test if a script does, or if anything is asked of another server."""
    context, faults = browser.new_context(**screen), []
    context.on("weberror", lambda found: faults.append(found.error))
    context.on("dialog", lambda dialog: faults.append(dialog.message))
    context.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
    context.on("request", lambda to: to.url.startswith((url, "blob:")) or faults.append(to.url))
    if token:
        keep = f"sessionStorage.setItem(`gpu-ialns ${{location.pathname}}`, '{token}')"
        context.add_init_script(f"if (location.host) {keep}")
    page = context.new_page()
    page.goto(url)
    try:
        yield page
    finally:
        context.close()
    assert faults == [], faults
