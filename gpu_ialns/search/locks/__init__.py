"""Searching around what a planner has locked: whole routes, and single stops."""
