"""Whole runs side by side: in processes on this machine, or as tasks on a Ray cluster."""
