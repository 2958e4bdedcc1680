"""Vehicle routing with simultaneous delivery and pickup and time windows."""
