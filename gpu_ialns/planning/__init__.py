"""Questions beyond one plain search: re-planning, offers, trade-offs, many problems."""
