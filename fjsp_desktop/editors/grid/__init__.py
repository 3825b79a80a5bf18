"""The spreadsheet-like widget that shows any sheet.

A `pane` puts a toolbar and messages around a `view`, whose `model` hands each edit to the document as an undo
step. The other modules each do one job for the view: editing a cell, painting, sizing, finding and pasting.
"""
