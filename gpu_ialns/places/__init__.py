"""Where addresses are: by a customer list, or by a Nominatim server."""
