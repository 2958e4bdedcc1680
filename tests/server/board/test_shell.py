"""The page's frame, its files and its storage."""

from tests.server.board.browsing import expect


def test_the_page_opens(page):
    expect(page.get_by_role("heading", name="Plan routes")).to_be_visible()


def test_the_openapi_page_needs_no_other_server(page, server):
    page.goto(f"{server.url}/docs")
    expect(page.locator("body")).to_contain_text("/solve")
