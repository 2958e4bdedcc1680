"""Two plans of one day, side by side."""
