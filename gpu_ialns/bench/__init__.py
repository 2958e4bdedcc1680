"""Benchmark suites, their data and the peers we measure against."""
