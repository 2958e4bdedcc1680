"""Who a customer is and how to reach them, from the columns that pass through."""

import re
from typing import NamedTuple

from gpu_ialns.model.problem import Problem

_NAME = re.compile(
    r"(?!.*(driver|vehicle|user|file)).*name|(customer|client|recipient|alias)$", re.I
)
_ADDRESS = re.compile(
    r"(?!.*mail).*(address|street|\bcity|town|post.?(al)?.?code|\bzip|\bstate|country)", re.I
)
_PHONE = re.compile(r".*(phone|mobile|\btel\b|\bcell\b|contact)", re.I)
_NOTE = re.compile(r".*(note|instruction|comment)", re.I)
_NUMBER = re.compile(r"\+?\(?\d[\d ().-]{4,}\d")


class Contact(NamedTuple):
    name: str
    address: str
    phones: list[tuple[str, str]]  # as written, and as dialled
    others: list[str]


def contact_of(problem: Problem, row: int) -> Contact:
    name, address, phones, others = "", [], [], []
    for heading, cells in problem.details.items():
        if not (text := cells[row]):
            continue
        if not name and _NAME.match(heading):
            name = text
        elif _PHONE.match(heading) and (number := _NUMBER.search(text.replace("(0)", ""))):
            phones.append((text, re.sub(r"[^+\d]", "", number[0])))
        elif _NOTE.match(heading):
            others.append(text)
        elif _ADDRESS.match(heading):
            address.append(text)
        else:
            others.append(f"{heading}: {text}")
    return Contact(name, ", ".join(address), phones, others)
