"""The main window and its commands.

`main_window` wires one document to the editors, the solver and the results. `session` opens and saves that
document, `import_export` imports and exports its data, and `menus` and `docks` lay out the rest.
"""
