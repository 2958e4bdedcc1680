"""The float64 judge, which shares no code with the kernels. Begin at check.py."""
