"""Writes the application's icon, in each system's format, into the folder given."""

import sys
from pathlib import Path

from PySide6.QtGui import QGuiApplication, QIcon

SOURCE = Path(__file__).parents[1] / "resources" / "icons" / "app.svg"


def main(folder: Path) -> None:
    """Draws the icon at 256 pixels, and saves it for Linux, Windows and macOS."""
    application = QGuiApplication(["icons", "-platform", "offscreen"])
    image = QIcon(str(SOURCE)).pixmap(256, 256).toImage()
    for name in ("app.png", "app.ico", "app.icns"):
        if not image.save(str(folder / name)):
            sys.exit(f"could not write {name}")
    application.shutdown()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
