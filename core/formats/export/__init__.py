"""Writing for other programs: a shop as a workbook or FJSPLIB, and a plan as lists.

`losses` says beforehand what a format cannot hold.
"""
