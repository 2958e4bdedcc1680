"""The host's side of the search: packing, cooling, the population step and solve()."""
