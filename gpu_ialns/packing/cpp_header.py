"""Reading the constants, enums and structs of a plain C++ header."""

import re
from typing import Any

import numpy as np

TYPES = {"int": "<i4", "u32": "<u4", "i64": "<i8", "double": "<f8"}
COMMENT = re.compile(r"//.*")
CONSTANT = re.compile(r"constexpr (?:int|i64) (\w+) = (\w+?)(?:LL)?(?: << (\d+))?;")
ENUM = re.compile(r"enum (\w+) \{(.*?)\};", re.DOTALL)
STRUCT = re.compile(r"struct (?:alignas\((\d+)\) )?(\w+) \{(.*?)\};", re.DOTALL)
MEMBER = re.compile(r"(int|u32|i64|double) (\w+)(?:\[(\w+)\])?")


class CppHeader:
    """What a header declares, by its C++ names. An enum's values count among the `constants`."""

    def __init__(self, source: str) -> None:
        source = COMMENT.sub("", source).replace("'", "")
        self.constants = {
            name: int(number, 0) << int(shift or 0)
            for name, number, shift in CONSTANT.findall(source)
        }
        self.enums = {name: body.replace(",", " ").split() for name, body in ENUM.findall(source)}
        for name, values in self.enums.items():
            if not all(map(str.isidentifier, values)):
                raise ValueError(f"enum {name}: only names, counted from 0, can be read")
            self.constants |= {value: number for number, value in enumerate(values)}
        self.structs = {
            name: self._dtype(name, body, int(alignment or 1))
            for alignment, name, body in STRUCT.findall(source)
        }

    def _dtype(self, struct: str, body: str, alignment: int) -> np.dtype[np.void]:
        """Return a struct's dtype. Its padding has names, since NumPy copies only named bytes."""
        members: list[tuple[Any, ...]] = []
        size = 0

        def pad_to(multiple: int) -> int:
            if words := -size % multiple // 4:
                members.append((f"padding_at_{size}", TYPES["int"], (words,) * (words > 1)))
            return 4 * words

        for declaration in map(str.strip, body.rstrip().removesuffix(";").split(";")):
            if not (member := MEMBER.fullmatch(declaration)):
                raise ValueError(f"struct {struct}: {declaration!r} is not one int, u32 or i64")
            kind, name, length = np.dtype(TYPES[member[1]]), member[2], member[3]
            count = self.constants.get(length) or int(length or 1)
            size += pad_to(kind.itemsize) + count * kind.itemsize
            members.append((name, kind, (count,) if length else ()))
            alignment = max(alignment, kind.itemsize)
        pad_to(alignment)
        return np.dtype(members)
