"""Messages in the page's words. They are written for the command line, and name its flags."""

import re
from collections.abc import Callable

from gpu_ialns.model import FIELDS
from gpu_ialns.server.board.sheets.titles import title_of

# The form's boxes, by the flags that they stand for.
BOXES = {
    "--speed": "Speed",
    "--traffic": "Rush hours",
    "--margin": "Minutes to spare",
    "--preference-cost": "Price of a missed preference",
    "--balance": "Even out the drivers' work",
    "--split": "Let several visits share an order",
    "--depot-at": "Depot's position",
    "--depot": "Depot's id",
    "--day": "Day",
    "--sheet": "Tab",
    "--times": "Plain numbers are",
    "--encoding": "Text encoding",
}
_OTHERS = {
    "--fleet": "your list of vehicles",
    "--capacity": "“Capacity”",
    "--vehicles": "“How many”",
    "--column": "the list beside the column",
    "--ignore": "“only shown”",
    "--roads": "the road server",
    "--geocoder": "the address server",
    "--geocoder-rate": "the rate of look-ups",
    "--places": "the customer list",
    "--profile": "kind of roads",
    "--distances": "road distances",
    "--durations": "road times",
    "--matrix": "a table of roads",
    "--round": "rounding",
}
_FLAG = re.compile(r"(?<![\w-])--[a-z]+(?:-[a-z]+)*")
QUOTED = r"""(?<!\w)(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")(?!\w)"""
_HOLE = re.compile(r"\0(\d+)\0")
_KEYWORDS = "|".join(field.name for field in FIELDS if "_" in field.name)

Phrase = str | Callable[[re.Match[str]], str]
# These come first, in this order, since a flag's name alone would not make a sentence of them.
_PHRASES: dict[str, Phrase] = {
    r"(, or|\. Or give) road (times|travel) with --.*? or --matrix|, or else --.*? or --matrix": "",
    r"(\. Look them up with|;( give)?) --geocoder URL.*? FILE( finds it by its address)?": (
        ", and this server looks up no addresses"
    ),
    r"`gpu-ialns locate` shows": "The sheet with coordinates shows",
    r"[.;] [Tt]he headings are .*": "",
    r"Name other headings like --column \S+=HEADING": "Choose them beside their columns",
    r"(?:name it with|give) --column (\w+)=HEADING": lambda m: f"set it to “{title_of(m[1])}”",
    r", or choose with --column FIELD=HEADING": "",
    r"; rename one$": "; choose what each one holds",
    r"call it, say, .*": "choose that beside it",
    r"(?:use|say so with) --ignore": "set it to “only shown”",
    r"--ignore the second": "set the second to “only shown”",
    r"give the depot with --depot-at .*? or as": "fill in --depot-at or --depot, or add",
    r"--times (\w+) or --times (\w+) says which": r"Choose \1 or \2 under --times",
    r"--times clock": "choosing clock times under --times",
    r"--times minutes": "choosing minutes under --times",
    r"choose with --sheet": "choose under --sheet",
    r"with --encoding": "under --encoding",
    r", such as --encoding": " under --encoding, such as",
    r"give (--speed|--traffic)": r"fill in \1",
    r"Give --traffic": "Fill in --traffic",
    r"give --split": "tick --split",
    r"--split, or `split` on its row, lets several visits share it": "--split would allow it",
    r"`split` on its row": "mark its row as one that may be shared",
    r"No --profile or --roads gives": "The server has no roads that give",
    r"give the plan as \.json, .* --old-orders": "plan the routes again",
    r"name an OSRM server with --roads, or ": "",
    r"--split lets every order be split": "Every order may be shared",
    r"^Not read: .*, sheet (\S+)\.": r"The tab \1 is not read.",
    r"(is a depot, and .*; mend it, or) give .*": r"\1 tick “Start from another place”",
    r"; add --roads \S+": "",
    r"with --fleet .*?, ": "with --fleet, ",
    r"leave out --fleet": "remove --fleet",
    r"^--fleet": "Your list of vehicles",
    r"(?<=workbook) \(\w+\(.*\);": ";",
    r"(?<= )lat\b": "latitude",
    r"(?<= )lon\b": "longitude",
    r"\bready and due\b": "the times",
    r"\bready time\b": "earliest time",
    rf"\b(?:{_KEYWORDS}|depot_at|time_limit)\b(?!\.\w)": lambda m: m[0].replace("_", " "),
    r"`(\w[\w ]*)`": r"“\1”",
}


def in_page_words(message: str) -> str:
    """Return a message of the library as the page says it. What it quotes stays as it is."""
    return outside_quotes(message, _reworded)


def as_sentence(text: str) -> str:
    """Return the text with a full stop, and a capital unless it begins with a file or a URL."""
    first = text[:1] if re.match(r"https?:|[^:,]*\.\w+[:,]", text) else text[:1].upper()
    return first + text[1:] + ("" if text.endswith((".", "?")) else ".")


def flag_of(box: str) -> str:
    return "--" + box.replace("_", "-")


def flags_in(message: str) -> list[str]:
    plain = re.sub(QUOTED, "", message)
    return _FLAG.findall(plain) + ["--encoding"] * ("not a known encoding" in plain)


def outside_quotes(message: str, change: Callable[[str], str]) -> str:
    """Return the message changed, but for the user's own text, which is in quotation marks."""
    quoted: list[str] = []

    def hide(found: re.Match[str]) -> str:
        quoted.append(found[0])
        return f"\0{len(quoted) - 1}\0"

    changed = change(re.sub(QUOTED, hide, message.replace("\0", "")))
    return _HOLE.sub(lambda hole: quoted[int(hole[1])], changed)


def _reworded(text: str) -> str:
    for pattern, phrase in _PHRASES.items():
        text = re.sub(pattern, phrase, text, flags=re.MULTILINE)
    return _FLAG.sub(lambda flag: _name(flag[0]), text)


def _name(flag: str) -> str:
    return f"“{BOXES[flag]}”" if flag in BOXES else _OTHERS.get(flag, flag)
