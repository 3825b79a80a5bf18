"""Gathers the licences of all that goes into the bundle: notices.py BINARIES.txt OUT.txt"""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib.metadata import Distribution, PackageNotFoundError, distribution
from pathlib import Path

from common import requirements

PREFACE = """FJSP Desktop is shipped with the software below, each under its own licence.

Qt, PySide6 and Shiboken are used under the GNU Lesser General Public License, version 3. They are unchanged
shared libraries in the folder _internal, and may be replaced there. Their source, and the notices of the
components within Qt, are at https://download.qt.io/official_releases/ and
https://doc.qt.io/qt-6/licenses-used-in-qt.html. The licence is at https://www.gnu.org/licenses/lgpl-3.0.txt.
"""


def add_distributions(wanted: list[str], found: dict[str, Distribution]) -> None:
    """Adds those that these requirements name to `found`, with all that they need."""
    for requirement in wanted:
        name = re.split(r"[^\w.-]", requirement)[0].lower().replace("_", "-")
        if "extra ==" not in requirement and name not in found:
            try:
                found[name] = distribution(name)
            except PackageNotFoundError:  # it is for another system
                continue
            add_distributions(found[name].requires or [], found)


def python_packages() -> Iterator[tuple[str, str]]:
    """Yields the name and the licence text of Python, and of each package in the bundle."""
    packages = {"pyinstaller": distribution("pyinstaller")}
    add_distributions(requirements(), packages)
    for _name, package in sorted(packages.items()):
        files = [
            file for file in package.files or () if re.match(r"licen[cs]e|copying|notice", file.name, re.I)
        ]
        texts = [
            Path(str(file.locate())).read_text("utf-8", "replace")
            for file in files
            if ".py" not in file.suffix
        ]
        stated = package.metadata["License-Expression"] or package.metadata["License"] or ""
        yield f"{package.name} {package.version}", "\n".join([stated, *dict.fromkeys(texts)])
    folders = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    licence = next(file for folder in folders for file in folder.glob("LICENSE*.txt"))
    yield f"Python {sys.version.split()[0]}", licence.read_text("utf-8")


def system_libraries(binaries: list[str]) -> Iterator[tuple[str, str]]:
    """Yields the name and the licence text of each system library whose package dpkg knows."""
    if not shutil.which("dpkg"):
        return
    patterns = [f"*/{Path(path).name}" for path in binaries if path.startswith(("/lib", "/usr/lib"))]
    owners = subprocess.run(["dpkg", "-S", *patterns], capture_output=True, text=True, check=False).stdout
    for package in sorted({line.split(":")[0] for line in owners.splitlines()}):
        if (notice := Path("/usr/share/doc", package, "copyright")).is_file():
            yield package, notice.read_text("utf-8", "replace")
    for name in ("LGPL-2.1", "LGPL-3", "GPL-2", "GPL-3", "Apache-2.0"):
        yield f"The text of {name}", Path("/usr/share/common-licenses", name).read_text("utf-8")


def main(binaries: Path, out: Path) -> None:
    """Writes the notices for the binaries that one file lists into the other."""
    sections = [*python_packages(), *system_libraries(binaries.read_text("utf-8").splitlines())]
    out.write_text(PREFACE + "".join(f"\n{'=' * 79}\n{name}\n\n{text}\n" for name, text in sections), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
