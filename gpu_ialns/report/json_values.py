"""Figures in JSON's own types."""

from math import isfinite
from typing import Any

import numpy as np

_PLAIN = frozenset({int, str, bool, type(None)})


def plain(value: Any) -> Any:
    """Return the value in JSON's types, with None for what is not finite, at any depth."""
    if (kind := type(value)) is float:
        return value if isfinite(value) else None
    if kind in _PLAIN:
        return value
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return None if isinstance(value, float) and not isfinite(value) else value
