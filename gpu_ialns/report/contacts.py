"""Who a customer is and how to reach them, from the columns that pass through."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from gpu_ialns.report.phones import Phone, is_only_phones, phones_in

_WHOSE = (
    r"((the|customer|client|recipient|receiver|consignee|ship(ping)?|deliver|delivery|to|stop|"
    r"destination|drop ?(off)?|pick ?up|collection) )*"
)
_THIRD_PARTY = r"\b(bill(ing)?|invoice|origin|supplier|vendor|driver|vehicle|sales|rep|user)\b"
_SENDER = re.compile(r"^(origin|sender|shipper) ")
_IDENTIFYING = {"street", "name", "company", "last name"}
# The first pattern that is found in a heading's words gives its role.
_ROLES = [
    ("other", rf"{_THIRD_PARTY}|mail|\b(fax|ip|web|url|id|ref|type|status|date|time|method)\b"),
    ("note", r"\bnotes?\b|instruction|comment|remark"),
    ("phone", r"phone|mobile|telefo|\b(tele?|tél|mob|cell|handy|whats ?app)\b|téléphone"),
    ("first name", r"\b(first|given|fore|vor) ?name$|^prénom$"),
    ("last name", r"\b(last|family|sur|nach) ?name$"),
    ("contact name", r"\bcontact (name|person)$"),
    ("contact", r"\b[ck]onta[ck]t"),
    ("company", rf"^{_WHOSE}(company|business|firma?|organi[sz]ation|shop|store)( ?name)?$"),
    ("name", rf"^{_WHOSE}((full|location|site|visit|place|account) ?)?name$"),
    ("name", r"^(customer|client|recipient|consignee|kunde|alias)( ?name)?$"),
    ("house", r"\b(house|street|building|door|haus|huis) ?(no|nr|num|number|nummer|#)$|^house$"),
    ("street", r"\b(street|stra(ss|ß)e|straat|rue)\b|streetname|^road$"),
    ("street", r"\b(address|addr|adresse?|anschrift)|\b(building|house) name|^(flat|apt|suite)$"),
    ("town", r"\b(city|town|village|suburb|county|province|country|ort|stadt|ville)\b"),
    ("town", rf"post ?(al)? ?code|\bzip|\bplz\b|^{_WHOSE}state\b"),
    ("other", r"product|item|article|goods|sku|file|route|zone|area|team|depot|service|brand"),
    ("some name", r"name$"),
    ("name", r"\b(customer|client|recipient)$"),
]


class Contact(NamedTuple):
    """What a driver needs to know of a place."""

    name: str
    address: str
    phones: list[Phone]
    notes: list[str]
    others: list[str]  # all the rest, each with its heading


def contact_of(details: Mapping[str, str]) -> Contact:
    """Return the contact in one row's cells, which are given by heading."""
    roles = _roles(details)
    cells: dict[str, list[str]] = defaultdict(list)
    for heading, text in details.items():
        cells[roles[heading]].append(text)
    person = " ".join(cells["first name"] + cells["last name"])
    names = [*cells["name"], *cells["company"], person, *cells["some name"], *cells["contact name"]]
    name = next(filter(None, names), "")
    phones: dict[str, Phone] = {}
    others = [] if person in ("", name) else [person]
    for heading, text in details.items():
        role = roles[heading]
        found = phones_in(text) if role in ("phone", "contact", "contact name") else []
        phones |= {phone.dialled: phone for phone in found}
        is_shown = role in ("house", "street", "town", "note", "first name", "last name")
        if not (is_shown or text == name or (found and is_only_phones(text))):
            others.append(f"{heading}: {text}")
    address = _address([(roles[heading], text) for heading, text in details.items()])
    return Contact(name, address, list(phones.values()), cells["note"], others)


def _address(parts: list[tuple[str, str]]) -> str:
    """Return the street's lines and then the town's. A number joins the street beside it."""
    lines = [(role, text) for role, text in parts if role in ("house", "street")]
    street = lines[0][1] if lines else ""
    for index, (role, text) in enumerate(lines[1:], 1):
        is_joined = lines[index - 1][0] == "house" or (role == "house" and index == len(lines) - 1)
        street += (" " if is_joined else ", ") + text
    return ", ".join(filter(None, [street, *(text for role, text in parts if role == "town")]))


def _roles(headings: Iterable[str]) -> dict[str, str]:
    """Return each heading's role. The sender's columns count where goods are collected."""
    roles = {heading: role_of(heading) for heading in headings}
    own, senders = ({role for role, of in roles.values() if of == side} for side in (False, True))
    is_at_sender = "street" in senders - own or ("name" in senders and not own & _IDENTIFYING)
    return {h: role if is_at_sender or not of else "other" for h, (role, of) in roles.items()}


@lru_cache(1024)
def role_of(heading: str) -> tuple[str, bool]:
    """Return what the column holds, and whether that is the sender's."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", heading[:200])
    words, of_sender = _SENDER.subn("", " ".join(re.findall(r"[^\W_]+|#", spaced.casefold())))
    role = next((role for role, pattern in _ROLES if re.search(pattern, words)), "other")
    return role, bool(of_sender)
