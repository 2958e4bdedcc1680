"""The places that a customer list knows."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from gpu_ialns.places.address import Address, is_among, is_number, words
from gpu_ialns.places.candidates import APART_KM
from gpu_ialns.places.match import Match, Quality, first_of

Entry = tuple[Address, Match]


class CustomerList:
    def __init__(self, entries: Iterable[Entry]) -> None:
        self._at: dict[tuple[str, ...], list[Entry]] = defaultdict(list)
        self._of: dict[str, list[Entry]] = defaultdict(list)  # by number, and by name
        for address, match in entries:
            if normal := _normalised(address):
                self._at[normal].append((address, match))
            for name in _names(address):
                self._of[name].append((address, match))

    def match(self, address: Address, has_others: bool) -> Match | None:
        """Return what the list knows. `has_others` says that the sheet has it elsewhere too."""
        named = (entry for name in _names(address) for entry in self._of.get(name, ()))
        own = [entry for entry in dict.fromkeys(named) if _is_same_customer(entry[0], address)]
        if not address.parts:
            return _one_of(own)
        there = [entry for entry in own if _agree(entry[0], address)]
        there = there or self._at.get(_normalised(address), [])
        there = there or [entry for entry in own if not (entry[0].parts or has_others)]
        if there or not own:
            return _one_of(there)
        return replace(own[0][1], quality=Quality.DIFFERENT)


def _one_of(entries: list[Entry]) -> Match | None:
    return first_of([match for _, match in entries], APART_KM[Quality.HOUSE]) if entries else None


def _names(address: Address) -> list[str]:
    return list(filter(None, (address.customer.casefold(), " ".join(words(address.name)))))


def _is_same_customer(first: Address, second: Address) -> bool:
    """Return whether two that share a name or a number are one. Numbers decide if both have one."""
    numbers = first.customer.casefold(), second.customer.casefold()
    return not all(numbers) or numbers[0] == numbers[1]


def _normalised(address: Address) -> tuple[str, ...]:
    """Return the words, whether the number comes before the street or after it."""
    typed = address.words
    return (*filter(is_number, typed), *(word for word in typed if not is_number(word)))


def _agree(first: Address, second: Address) -> bool:
    """Return whether one address is the other, perhaps shortened or with less of its town."""
    shorter, longer = sorted((first.words, second.words), key=len)
    return bool(shorter) and all(is_among(word, longer) for word in shorter)
