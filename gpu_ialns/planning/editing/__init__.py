"""Changing a plan by hand, one stop at a time."""
