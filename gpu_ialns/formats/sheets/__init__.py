"""Reading and writing cells, whatever they are about: CSV, TSV, xlsx and data frames."""
