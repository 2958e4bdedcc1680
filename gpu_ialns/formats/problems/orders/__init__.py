"""Planners' sheets of orders and of vehicles."""
