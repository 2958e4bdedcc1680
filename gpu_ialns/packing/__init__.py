"""From a problem to the integers that engines work on, and its first plan. Begin at pack.py."""
