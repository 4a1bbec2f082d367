"""Make the manual's pictures from the real window: `xvfb-run .venv/bin/python docs/screenshots.py`."""

import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path[:0] = [str(ROOT / folder) for folder in ("app", "engine", "resources", "tests")]

# For each example, the pictures taken in it: the tab, and the study, item, measure or page.
PICTURES = {
    "tram": {
        "fault-data": ("faults", None),
        "life-fit": ("fits", None),
        "worksheet": ("worksheet", "Wheel tyre"),
        "fleet-plan": ("schedule", "fleet-plan"),
        "renewal": ("schedule", "traction-motor"),
        "programme": ("programme", None),
        "review": ("programme", "Review"),
        "defects": ("schedule", "defects-30.1"),
        "fleet": ("fleet", None),
    },
    "catenary": {"grouping": ("schedule", None)},
    "pantograph": {"inspection": ("schedule", None)},
    "wheelset": {"wheelset": ("schedule", None), "wear": ("fits", "Flange thickness")},
}


def main(folder):
    from PySide6.QtCore import QLocale

    from depotrcm.project.programme import ITEMS
    from support.driver import fresh_window

    QLocale.setDefault(QLocale("en_GB"))
    user = fresh_window(folder)
    user.window.resize(1366, 700)
    user.window.statusBar().hide()

    def take(name):
        user.settle()
        user.window.grab().save(str(ROOT / f"docs/images/{name}.png"))

    take("start")
    for example, pictures in PICTURES.items():
        user.open_example(example)
        items = {item.name: key for key, item in user.workspace.snapshot[ITEMS].items()}
        for name, (tab, subject) in pictures.items():
            shown = user.tab(tab, study=subject, item=items.get(subject), measure=subject)
            if tab == "programme" and subject:
                shown.page(subject)
            take(name)
    user.window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
