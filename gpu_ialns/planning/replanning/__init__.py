"""Planning the rest of a day that has begun. Begin at replan.py."""
