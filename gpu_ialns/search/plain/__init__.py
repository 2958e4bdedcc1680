"""The plain anneal, which a short budget gets: it cools once, and needs no work of the host."""
