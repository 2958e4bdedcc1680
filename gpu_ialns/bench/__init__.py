"""Benchmark suites, the published figures they are measured against, and the PyVRP peer."""
