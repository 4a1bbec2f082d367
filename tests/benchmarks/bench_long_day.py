"""A long day in one window: the tram example's fault book grows, and is imported, recomputed and exported 50 times."""

import gc
import re
import sys
import tempfile
from pathlib import Path

from openpyxl import load_workbook

import depotrcm_resources
from depotrcm.base.progress import Progress
from depotrcm.project.chain import out_of_date
from depotrcm.project.importing import importers
from depotrcm.tables import read_book
from depotrcm_app.importing.dialog import ImportDialog
from depotrcm_app.places import TABS
from measuring import Row
from support.driver import fresh_window
from support.fault_books import save

ROUNDS, ROWS_A_ROUND = 50, 2
BOOK = depotrcm_resources.path("examples", "tram", "simulated_faults.xlsx")


def resident_megabytes():
    status = Path("/proc/self/status").read_text(encoding="utf-8")
    return int(re.search(r"VmRSS:\s*(\d+)", status)[1]) / 1000


def one_round(user, book):
    before = user.workspace.snapshot
    user.drop(book)
    user.click(user.window.findChild(ImportDialog).import_button)
    assert user.workspace.snapshot is not before
    user.window.recompute()
    user.settle()
    assert not out_of_date(user.workspace.snapshot)
    for name in TABS:
        user.tab(name)
    user.click(user.tab("programme").export_button, file=user.folder / "programme.xlsx")
    assert user.window.notice.text.startswith("Wrote"), user.window.notice.text


def memory_by_round(folder, rounds=ROUNDS):
    sheets = {sheet.title: list(sheet.values) for sheet in load_workbook(BOOK)}
    books = []
    for left in range(rounds + 1, 0, -1):
        (folder / str(left)).mkdir()
        faults = sheets["Faults"][: -left * ROWS_A_ROUND]
        books.append(save(folder / str(left) / BOOK.name, **{**sheets, "Faults": faults}))
        gc.collect()
    user = fresh_window(folder)
    user.open_example("tram")
    # The example's own book is the longest, so the shortest takes its place.
    faults, snapshot, first = importers()["faults"], user.workspace.snapshot, read_book(books[0])
    user.workspace.apply(
        faults.plan(snapshot, first, faults.options_for(snapshot, first), Progress(), "replace").edit
    )
    for book in books[1:]:
        one_round(user, book)
        yield resident_megabytes()
    user.window.close()


def measure():
    if sys.platform == "linux":
        with tempfile.TemporaryDirectory() as folder:
            used = list(memory_by_round(Path(folder)))
        yield Row(
            f"Memory after {ROUNDS} imports, recomputes and exports in one window, against that after the fifth",
            used[-1] / used[4],
            at_most=1.2,
            detail=f"{used[-1]:.0f} MB, {used[4]:.0f} MB",
        )
