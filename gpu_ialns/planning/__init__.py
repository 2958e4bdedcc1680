"""Questions that take more than one plain search: re-planning and trade-offs."""
