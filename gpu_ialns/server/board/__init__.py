"""The dispatcher's board. Its paths are its own, and may change."""
