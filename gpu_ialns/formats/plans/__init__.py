"""Plans in files: .sol, our JSON, sheets and GeoJSON."""
