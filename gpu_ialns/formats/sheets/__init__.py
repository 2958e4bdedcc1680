"""Reading and writing cells, whatever they are about: CSV, TSV, workbooks and data frames."""
