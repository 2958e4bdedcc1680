"""Problems, plans and the float64 judge. Nothing here imports the rest of the package."""
