"""Files of road distances and travel times."""
