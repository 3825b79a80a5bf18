"""FJSP Desktop: the window and the command line, both on top of `core`.

`app` starts the `window`, which wires one `document` to the other packages. Each of those shows the
document's project, and hands a changed one back as an undo step. `cli` does the same work on files.
"""

__version__ = "3.0.0"
