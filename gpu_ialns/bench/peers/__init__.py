"""Other solvers, run on our problems. Each is an extra, so import it late."""
