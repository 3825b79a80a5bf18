"""What the bundle leaves out, of all that PyInstaller finds. Whatever is not named here stays in."""

import re
from pathlib import Path

Entry = tuple[str, str, str]
"""PyInstaller's: the place in the bundle, the source, and the kind."""

UNUSED_MODULES = [
    # Optional in the libraries that we use.
    *("tkinter", "matplotlib", "scipy", "pandas", "PIL", "IPython", "yaml", "rich", "openpyxl"),
    *("pytest", "hypothesis", "setuptools", "pip", "pygments", "numpy.f2py", "numba.tests"),
    # The program uses no network and no terminal editor. Without OpenSSL, Python has hashes of its own.
    *("ssl", "_ssl", "_hashlib", "readline", "curses", "sqlite3"),
    *("PySide6.QtNetwork", "PySide6.QtDBus"),
]
_UNUSED_PARTS = (
    # Qt's GTK theme would bring most of a desktop along.
    r"qgtk3",
    # For embedded screens, and for OpenGL, which the window does not draw with.
    r"eglfs|egldeviceintegrations|qvnc|qlinuxfb|qminimal|qvkkhrdisplay|qdirect2d|plugins/generic/",
    r"opengl32sw|xcbglintegrations|wayland-graphics-integration",
    r"plugins/(tls|networkinformation|styles)/|virtualkeyboard",
    r"imageformats/(lib)?q(icns|tga|wbmp|pdf)",
    # numba's parallel loops.
    r"tbbpool|omppool",
    # Windows 10 has its own.
    r"(^|/)(ucrtbase|mscms|api-ms-win-.*|icu\w*)\.dll$",
    r"(?<!qtbase_zh_CN)\.qm$",
)
_UNUSED = re.compile("|".join(_UNUSED_PARTS), re.IGNORECASE)


def is_wanted(entry: Entry, libraries: set[str]) -> bool:
    """Tells whether a data file stays. A link stays only with its target, which is one of the `libraries`."""
    place, source, kind = entry
    if kind == "SYMLINK" and ".so" in source:
        return Path(source).name in libraries
    return not _UNUSED.search(Path(place).as_posix())


def loaded_binaries(binaries: list[Entry]) -> list[Entry]:
    """Returns the binaries without the unused ones, and without the libraries that only those link to."""
    from PyInstaller.depend.bindepend import get_imports

    names = {Path(place).name.lower() for place, _source, _kind in binaries}
    links = {
        place: names & {Path(name).name.lower() for name, _path in get_imports(source)}
        for place, source, _kind in binaries
    }
    linked = set().union(*links.values())
    usable = [entry for entry in binaries if not _UNUSED.search(Path(entry[0]).as_posix())]
    # What nothing links to is loaded by name: an extension module, a plugin, or LLVM.
    needed = {name for name in names if name not in linked or name.startswith(("libpython", "python"))}
    while True:
        kept = [entry for entry in usable if Path(entry[0]).name.lower() in needed or entry[2] == "EXTENSION"]
        more = needed.union(*(links[place] for place, _source, _kind in kept))
        if more == needed:
            return kept
        needed = more
