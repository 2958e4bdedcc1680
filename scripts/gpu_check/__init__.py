"""`make gpu-check`: build, test and time the cuda engine with no network, and write one report."""
