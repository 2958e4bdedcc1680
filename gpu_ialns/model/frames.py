"""Records as a pandas DataFrame. pandas is no dependency, so it is imported when asked for."""

from collections.abc import Mapping, Sequence
from typing import Any

WHOLE = ("vehicle", "vehicle_type", "order", "row")  # These stay whole where some rows lack them.


def as_frame(records: Sequence[Mapping[str, Any]], columns: Sequence[str]) -> Any:
    """Return these columns. One of tuples, as of several loads, becomes `load_1`, `load_2`, ..."""
    try:
        import pandas as pd
    except ImportError:
        raise ImportError("to_frame needs pandas. Run: pip install pandas") from None

    table = {}
    for name in columns:
        cells = [record.get(name) for record in records]
        parts = max((len(cell) for cell in cells if isinstance(cell, tuple)), default=0)
        for part in range(parts):
            table[f"{name}_{part + 1}"] = pd.Series([cell and cell[part] for cell in cells])
        if not parts:
            table[name] = pd.Series(cells, dtype="Int64" if name in WHOLE else None)
    return pd.DataFrame(table)
