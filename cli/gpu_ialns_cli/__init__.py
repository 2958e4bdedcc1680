"""The gpu-ialns command line."""
