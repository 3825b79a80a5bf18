"""One hash of the source that can affect a kernel. It names the cache's folder.

numba by itself would go on running a kernel whose callee, in another file, has changed.
"""

from functools import cache
from hashlib import sha256
from pathlib import Path

from core.model.calendar import OFF, ON
from core.model.fleet_run import Activity
from core.model.floor import LOW_CHARGE
from core.model.ticks import TICKS_PER_UNIT
from core.problem.data import NEVER, NONE, NOT_PINNED

SOURCES = (
    "solver/compiler/cache.py",
    "solver/compiler/simd.py",
    "solver/dispatch/*.py",
    "solver/fleet/*.py",
    "solver/genetic/*.py",
    "solver/graph/*.py",
    "solver/insertion/*.py",
    "solver/local/*.py",
    "solver/relaxation/sweep.py",
    "solver/relaxation/tables.py",
)
"""Within `core`: the compiled code, and the modules that define its constants."""
OUTSIDE_CONSTANTS = {
    "OFF": OFF,
    "ON": ON,
    "LOW_CHARGE": LOW_CHARGE,
    "Activity": list(Activity),
    "NEVER": NEVER,
    "NONE": NONE,
    "NOT_PINNED": NOT_PINNED,
    "TICKS_PER_UNIT": TICKS_PER_UNIT,
}
"""What it takes from other modules. Only the values count, so other edits there compile nothing."""


@cache
def source_digest() -> str:
    """Hashes the compiled source, or raises OSError if that is not there.

    It is found from this module's own file, which in a bundle, unlike a function's file, is a real path.
    """
    root = Path(__file__).parents[2]
    digest = sha256(repr(OUTSIDE_CONSTANTS).encode())
    for pattern in SOURCES:
        files = sorted(root.glob(pattern))
        if not files:
            raise FileNotFoundError(root / pattern)
        for file in files:
            digest.update(file.relative_to(root).as_posix().encode())
            digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
