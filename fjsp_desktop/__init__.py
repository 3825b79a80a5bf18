"""FJSP Desktop: the window and the command line, both on top of `core`.

`app` starts the `window`, which wires one `document` to the other packages. Each of those shows the
document's project, and hands a changed one back as an undo step. `cli` does the same work on files.
"""

import os

__version__ = "3.0.0"

# No work here is large linear algebra, and starting numpy's threads for that would slow every start.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
