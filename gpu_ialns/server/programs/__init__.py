"""The paths for programs.

Each kind of request has a module with two functions for the workers. `read` checks it quickly, and
asks no other server. `run` takes what was read, and returns the answer as JSON. `lane` says where
that waits for its turn. Its `REQUEST` and `ANSWER` are their schemas.
"""
