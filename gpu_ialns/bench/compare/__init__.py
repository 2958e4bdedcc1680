"""Comparing the runs of solvers, paired by instance."""
