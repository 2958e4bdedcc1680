"""Timetables under travel times that change with the hour. Begin at `timetable.py`."""
