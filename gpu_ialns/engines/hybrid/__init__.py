"""What `auto` runs where a GPU and the CPU kernel both work: one batch, split between them."""
