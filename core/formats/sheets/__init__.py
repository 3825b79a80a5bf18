"""Files as grids of `cells`. `workbooks` and `delimited` read them, and `writing` writes them."""
