"""The tables in which a shop is typed.

`sheets` turn an instance into rows of text, and an edit into a new instance; `changes` has the edits that
reach further than a cell, and the warnings about them. `model` hands each new instance to the document as one
undo step, `view` and `pane` show it, and `tables` holds a page for each tab. The dialogs for overtime and
lots serve the Plan menu too.
"""
