"""No flag of the command line reaches the page."""

import ast
import re

import pytest

from gpu_ialns.server.board.sheets import in_page_words
from tests.paths import ROOT

# The rest of the package says nothing to the page.
FOLDERS = ("formats", "judge", "model", "places", "planning", "roads", "search", "server/board")
FLAG = re.compile(r"(?<![\w-])--[a-z]")


def messages_in(node):
    """Yield the strings in the code, but for docstrings, with a word in each gap."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(
            part.value if isinstance(part, ast.Constant) else "it" for part in node.values
        )
    elif isinstance(node, ast.Constant):
        yield str(node.value)
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from messages_in(child)


@pytest.mark.slow
def test_every_flag_that_a_message_can_name_has_words():
    paths = [path for folder in FOLDERS for path in (ROOT / "gpu_ialns" / folder).rglob("*.py")]
    sources = [p.read_text() for p in paths if p.name not in ("words.py", "messages.py")]
    trees = [ast.parse(source) for source in sources if FLAG.search(source)]
    messages = [text for tree in trees for text in messages_in(tree) if FLAG.search(text)]
    assert len(messages) > 50
    said = map(in_page_words, messages)
    assert [text for text in said if FLAG.search(text) or re.search("HEADING|URL|`", text)] == []


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ("give --speed in km/h, or road times with --roads or --matrix", "fill in “Speed” in km/h"),
        ("name it with --column due=HEADING", "set it to “latest time”"),
        ("late_cost: '--speed late_cost' is odd", "late cost: '--speed late_cost' is odd"),
        ("the van's lat and lon aren't there", "the van's latitude and longitude aren't there"),
    ],
)
def test_the_users_own_text_is_kept_and_saying_it_twice_changes_nothing(message, words):
    assert in_page_words(message) == words == in_page_words(words)
