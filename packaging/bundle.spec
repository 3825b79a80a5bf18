# PyInstaller's recipe; `build.py` runs it. The window and the command line share one folder.
import sys
from pathlib import Path

sys.path.insert(0, SPECPATH)
from contents import UNUSED_MODULES, is_wanted, loaded_binaries
from common import ROOT, VERSION

work = Path(workpath).parent
icon = str(work / ("app.icns" if sys.platform == "darwin" else "app.ico"))
data = [
    (str(file), str("fjsp_desktop" / file.parent.relative_to(ROOT)))
    for file in (ROOT / "resources").rglob("*")
    if file.is_file() and file.suffix not in (".py", ".pyc")
]
analysis = Analysis(
    [str(ROOT / "packaging" / "launcher.py")],
    pathex=[str(ROOT)],
    datas=[*data, (str(work / "kernels"), "core/solver/compiler/shipped")],
    # `fjsp` imports a command's module by its name.
    hiddenimports=[f"fjsp_desktop.cli.{file.stem}" for file in ROOT.glob("fjsp_desktop/cli/[!_]*.py")],
    excludes=UNUSED_MODULES,
    # A compiled kernel is named after its source.
    module_collection_mode={"core": "pyz+py"},
)


def version_resource():
    """Windows shows a program by this description, as in "Open with"."""
    if sys.platform != "win32":
        return None
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0)
    texts = {"FileDescription": "FJSP Desktop", "ProductName": "FJSP Desktop", "ProductVersion": VERSION}
    # US English, in Unicode.
    table = info.StringTable("040904B0", [info.StringStruct(*text) for text in texts.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [0x0409, 0x04B0])])
    return info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([table]), language])


archive = PYZ(analysis.pure)
common = {"exclude_binaries": True, "icon": icon, "version": version_resource(), "upx": False}
programs = [
    EXE(archive, analysis.scripts, name="fjsp-desktop", console=False, **common),
    EXE(archive, analysis.scripts, name="fjsp", console=True, **common),
]
binaries = loaded_binaries(analysis.binaries)
(work / "binaries.txt").write_text("\n".join(entry[1] for entry in binaries), "utf-8")
kept = {Path(entry[0]).name for entry in binaries}
files = [entry for entry in analysis.datas if is_wanted(entry, kept)]
folder = COLLECT(*programs, binaries, files, name="fjsp-desktop", upx=False)
if sys.platform == "darwin":
    # Left to itself, the app would start the first program in sorted order, which is the command line.
    plist = {"CFBundleExecutable": "fjsp-desktop", "LSBackgroundOnly": False}
    BUNDLE(folder, name="FJSP Desktop.app", icon=icon, version=VERSION, info_plist=plist)
