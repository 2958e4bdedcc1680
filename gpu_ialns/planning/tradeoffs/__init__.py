"""Vehicles against distance."""
