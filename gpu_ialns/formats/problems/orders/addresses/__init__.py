"""Sheets that have addresses instead of coordinates.

`locating.py` fills in the table's coordinates before anything else is read, so the other readers
know no addresses. `doubts.py` then says which of those places are unsure, or were not found.
"""
