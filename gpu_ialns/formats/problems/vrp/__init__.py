"""VRPLIB files, with the dialects of LKH-3 and PyVRP."""
