# PyInstaller's recipe; `build.py` runs it. The window and the command line share one folder.
import re
import sys
from pathlib import Path

from PyInstaller.utils.hooks import copy_metadata

# Qt's GTK theme would bring most of a desktop along; the rest is for embedded screens, or optional in numba.
UNUSED = r"gtk-?3|^lib(gdk|atk|atspi|cairo|pango|epoxy|pixman|thai|datrie)|(?i:eglfs)|qvnc|qlinuxfb|tbbpool"
root = Path(SPECPATH).parent
icon = str(root / "build" / ("app.icns" if sys.platform == "darwin" else "app.ico"))
data = [
    (str(file), str("fjsp_desktop" / file.parent.relative_to(root)))
    for file in (root / "resources").rglob("*")
    if file.is_file() and file.suffix not in (".py", ".pyc")
]
analysis = Analysis(
    [str(root / "packaging" / "launcher.py")],
    pathex=[str(root)],
    datas=data + copy_metadata("fjsp-desktop"),
    excludes=["tkinter", "matplotlib", "scipy", "pandas", "PIL", "pytest", "setuptools", "IPython", "yaml", "rich"],
    # The kernels' cache is named after their source.
    module_collection_mode={"core": "pyz+py"},
)


def is_needed(entry):
    name = Path(entry[0]).name
    unused_translation = name.endswith(".qm") and not name.endswith("zh_CN.qm")
    return not unused_translation and not re.search(UNUSED, name)


archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("fjsp-desktop", False), ("fjsp", True))
]
binaries = [entry for entry in analysis.binaries if is_needed(entry)]
(root / "build" / "binaries.txt").write_text("\n".join(entry[1] for entry in binaries), "utf-8")
folder = COLLECT(*programs, binaries, [entry for entry in analysis.datas if is_needed(entry)], name="fjsp-desktop")
if sys.platform == "darwin":
    # Left to itself, the app would start the first program in sorted order, which is the command line.
    plist = {"CFBundleExecutable": "fjsp-desktop", "LSBackgroundOnly": False}
    BUNDLE(folder, name="FJSP Desktop.app", icon=icon, info_plist=plist)
