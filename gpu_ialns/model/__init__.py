"""Problems, plans and results: data and its validation only."""
