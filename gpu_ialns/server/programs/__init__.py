"""The paths for programs: VROOM's requests, and JSON problems."""
