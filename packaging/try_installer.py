"""Installs silently, tries the program, upgrades it and uninstalls it.

python packaging/try_installer.py dist/fjsp-desktop-VERSION-setup.exe

On Linux it does so under Wine, in a new prefix. On Windows it does so for the current user, and refuses if
the program is installed already.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import installer
import wine
from common import ROOT, VERSION, Computer
from try_install import Trial, try_programs

UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\fjsp-desktop"
OPEN_WITH_KEY = r"HKCU\Software\Classes\.xlsx\OpenWithProgids"
COMMAND_KEY = r"HKCU\Software\Classes\FJSPDesktop.Shop\shell\open\command"
SETTINGS_KEY = r"HKCU\Software\fjsp-desktop\installer-trial"
UNINSTALL_SECONDS = 60


def expect(holds: object, what: str) -> None:
    """Prints that a check has passed, or ends the script if it has not."""
    if not holds:
        sys.exit(f"FAILED: {what}")
    print(f"ok: {what}", flush=True)


class Installation:
    """The program in a user's profile."""

    def __init__(self, computer: Computer, profile: Path) -> None:
        self.computer = computer
        self.folder = profile / "AppData/Local/Programs/FJSP Desktop"
        self.shortcut = profile / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/FJSP Desktop.lnk"

    def run(self, *words: str | Path) -> subprocess.CompletedProcess[bytes]:
        """Runs a program, and keeps its output."""
        return subprocess.run(
            self.computer.command(*words), env=self.computer.environment, capture_output=True
        )

    def registry(self, key: str) -> str:
        """Returns the values of a registry key, or nothing if there is no such key."""
        done = self.run("reg", "query", key)
        return "" if done.returncode else done.stdout.decode("ascii", "replace")

    def uninstall(self) -> None:
        """Uninstalls, and waits for the registry key to go, since the uninstaller goes on in a copy of
        itself.
        """
        self.run(self.folder / "uninstall-fjsp-desktop.exe", "/S")
        deadline = time.monotonic() + UNINSTALL_SECONDS
        while self.registry(UNINSTALL_KEY) and time.monotonic() < deadline:
            time.sleep(1)


def older_installer(scratch: Path) -> Path:
    """Builds the installer of a made-up version 0.1.0, which has a file that no later one has."""
    bundle = scratch / "older"
    (bundle / "_internal").mkdir(parents=True)
    (bundle / "_internal" / "obsolete.dll").write_bytes(b"old")
    (bundle / "fjsp.exe").write_bytes(b"old")
    (scratch / "app.ico").write_bytes(next(ROOT.glob("build/*/app.ico")).read_bytes())
    installer.build(bundle, scratch, scratch / "older.exe", "0.1.0")
    return scratch / "older.exe"


def try_installer(place: Installation, setup: Path, scratch: Path) -> None:
    """Installs, upgrades and uninstalls, and ends the script at the first thing that does not work."""
    expect(not place.registry(UNINSTALL_KEY), "it is not installed yet")
    expect(place.run(older_installer(scratch), "/S").returncode == 0, "an older version installs")
    own_file = place.folder / "_internal" / "我的 车间.json"
    own_file.write_text("{}", "utf-8")
    place.run("reg", "add", SETTINGS_KEY, "/v", "theme", "/d", "dark", "/f")

    expect(place.run(setup, "/S").returncode == 0, "this version installs over it")
    expect(not (place.folder / "_internal" / "obsolete.dll").exists(), "the older files are gone")
    expect(VERSION in place.registry(UNINSTALL_KEY), "Windows lists this version")
    expect(place.shortcut.is_file(), "it is in the Start menu")
    expect("FJSPDesktop.Shop" in place.registry(OPEN_WITH_KEY), "workbooks have it under Open with")
    expect('fjsp-desktop.exe" "%1"' in place.registry(COMMAND_KEY), "that starts the window on the file")
    try_programs(place.computer, place.folder)

    window = Trial(place.computer, place.folder, scratch).open_window()
    status = place.run(setup, "/S").returncode
    window.kill()
    window.wait()
    expect(status == 2, "it is not replaced while it runs")
    expect(place.run(setup, "/S").returncode == 0, "it is replaced once it is closed")

    place.uninstall()
    left = [file for file in place.folder.rglob("*") if file.is_file()]
    expect(left == [own_file], "uninstalling leaves the user's file, and no other")
    expect("dark" in place.registry(SETTINGS_KEY), "it leaves the settings")
    expect(not place.shortcut.exists(), "it is out of the Start menu")
    expect("FJSP" not in place.registry(OPEN_WITH_KEY) + place.registry(COMMAND_KEY), "and out of Open with")
    expect(not place.registry(UNINSTALL_KEY), "Windows no longer lists it")
    own_file.unlink()
    place.run("reg", "delete", SETTINGS_KEY, "/f")


def main(setup: Path) -> None:
    """Tries the installer in this user's profile on Windows, and elsewhere in a new Wine prefix."""
    if sys.platform != "win32":
        wine.ensure_display()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        if sys.platform == "win32":
            try_installer(Installation(Computer(), Path.home()), setup, scratch)
            return
        computer = wine.Wine(scratch / "prefix")
        try:
            computer.set_up()
            try_installer(Installation(computer, computer.profile()), setup, scratch)
        finally:
            computer.shut_down()


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
