"""The engines' iterations a second, side by side."""
