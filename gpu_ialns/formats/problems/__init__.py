"""Problems in files: benchmark dialects, our JSON, and sheets of orders."""
