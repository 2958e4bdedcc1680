"""The paper's chain in plain Python, to be read beside the paper. Begin at chain.py."""
