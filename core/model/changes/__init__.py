"""Changes to a shop that reach several of its tables, for the editors and the importer alike.

Each function takes an `Instance` and returns a new one.
"""
