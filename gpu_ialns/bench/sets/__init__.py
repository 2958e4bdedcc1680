"""The public sets: where they are, and their published figures."""
