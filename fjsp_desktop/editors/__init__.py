"""The tables in which a shop is typed.

`sheets` turn an instance into rows of text, and an edit into a new instance. `changes` has the edits that
reach further than a cell, and the warnings about them. `grid` is the widget that shows a sheet, `pages` has a
page for each tab, and `tables` holds the pages. The dialogs for overtime and lots serve the Plan menu too.
"""
