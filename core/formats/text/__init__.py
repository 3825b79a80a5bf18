"""The one reader of `numbers` and of `dates`, for files, cells, pasted text and options alike.

Each gives all the readings of a text. An import chooses among them by the text's column, or asks; for typed
text, one that has two readings is refused.
"""
