"""Sizes past which input is refused, before anything large is allocated."""

MAX_CUSTOMERS = 20_000
