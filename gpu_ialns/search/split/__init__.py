"""Split orders: cut them into pieces, search as usual, join the pieces, and cut again."""
