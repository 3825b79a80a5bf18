"""The open file: its undo history, checking and recovery.

Every edit passes through `document`, which tells the rest of the window. `checker` then looks for problems,
and `recovery` copies unsaved work aside. A `stamp` tells whether someone else has written the file.
"""
