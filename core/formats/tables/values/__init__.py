"""Single cells as people and ERP systems write them.

The table readers hand a cell to `numbers`, `dates`, `moments`, `labels`, `lists` or `words`, and get its
value back. `time_formats` says what a column's times are measured in, and what they are for.
"""
