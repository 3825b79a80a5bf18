"""Makes an installed copy, or the bundle, do the main job away from the checkout.

python packaging/try_install.py FOLDER_WITH_THE_TWO_PROGRAMS
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1] / "resources"
WINDOW_SECONDS = 6


def main(programs: Path) -> None:
    home = programs.parent if programs.name in ("bin", "Scripts") else programs
    resources = next(home.rglob("fjsp_desktop/resources/samples")).parent
    for file in SOURCE.rglob("*.*"):
        if file.suffix not in (".py", ".pyc") and not (resources / file.relative_to(SOURCE)).is_file():
            sys.exit(f"{file.relative_to(SOURCE)} is not installed")

    with tempfile.TemporaryDirectory() as scratch:
        environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
        environment |= {"PATH": "", "FJSP_STATE_DIR": scratch, "XDG_CONFIG_HOME": scratch}
        for arguments in (
            ["convert", str(resources / "samples" / "week.json"), "week.xlsx"],
            ["solve", "week.xlsx", "--time-limit", "1", "--out", "plan.json", "--gantt", "plan.png"],
            ["check", "week.xlsx", "plan.json"],
        ):
            subprocess.run([programs / "fjsp", *arguments], cwd=scratch, env=environment, check=True)
        if not Path(scratch, "plan.png").read_bytes().startswith(b"\x89PNG"):
            sys.exit("the chart is not a PNG")

        environment |= {"QT_QPA_PLATFORM": "offscreen", "LANGUAGE": "zh_CN"}
        window = subprocess.Popen([programs / "fjsp-desktop"], cwd=scratch, env=environment)
        try:
            sys.exit(f"the window ended by itself, with status {window.wait(WINDOW_SECONDS)}")
        except subprocess.TimeoutExpired:
            window.kill()
            window.wait()
        for log in Path(scratch).rglob("*.log"):
            if "Traceback" in (text := log.read_text("utf-8")):
                sys.exit(text)
    print("The installed copy works.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
