"""Finds the tables on a sheet, and brings routings into one shape.

`splitting` finds tables by their `headers`. `joining` makes one of two halves, and `reshaping` gives each
operation a row.
"""
