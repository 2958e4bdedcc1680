"""Engines advance a batch of chains. They know only the packed arrays."""
