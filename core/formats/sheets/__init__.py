"""Files as grids of cells: workbooks and delimited text, in and out."""
