"""Flags that several commands share, singly and in groups."""
