"""Planners' sheets of orders, vehicles and road travel: CSV, TSV, xlsx and data frames."""
