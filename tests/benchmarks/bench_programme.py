"""The Programme tab with 5,000 failure modes, and the workbook writer beside openpyxl's own."""

import tempfile
import time
from datetime import date
from pathlib import Path

from openpyxl import Workbook
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from depotrcm.base.exhibits import Column, Section, Table
from depotrcm.base.progress import Progress
from depotrcm.project.programme import put_items, worksheet
from depotrcm.reports.workbook import write_workbook
from measuring import Row, best_time, stall, stall_row
from support.driver import fresh_window
from support.projects import put_item
from support.worksheets import large_worksheet


def steps(user):
    """Yield what an engineer does in the tab, as (name, action)."""
    yield "opening the tab", lambda: user.tab("programme")
    tab = user.tab("programme")
    for index in [*range(1, tab.pages.count()), 0]:
        yield f"turning to {tab.pages.tabText(index)}", lambda index=index: tab.pages.setCurrentIndex(index)
    page = tab.page("Tasks")
    for text in ("part 4", ""):
        yield "filtering", lambda text=text: page.findChild(QLineEdit).setText(text)
    yield "sorting", lambda: page.table.sortByColumn(5, Qt.SortOrder.DescendingOrder)
    part = next(item for item in worksheet(user.workspace.snapshot).walk() if item.functions)
    yield "editing an item", lambda: user.workspace.apply(put_item(part.but(name="Renamed"), "Rename"))
    yield "turning to Packages", lambda: tab.page("Packages")
    cells = tab.page("Packages").grid.view.model()
    yield "editing the ladder", lambda: cells.setData(cells.index(1, 1), "4000")
    yield "undoing", user.undo
    yield "starting to issue", tab.issue_button.click
    tab.dialog.author.setText("Author")
    tab.dialog.reason.setPlainText("Reason")
    yield "issuing", tab.dialog.accept
    yield "comparing", lambda: tab.page("Revisions")
    yield "exporting", lambda: user.click(tab.page("Revisions").export_button, file=user.folder / "out.xlsx")


def stalls(units, items, clock=time.perf_counter):
    # The one mode in fifty that is unanswered would stop a revision being issued.
    complete = [
        item.but(functions=[f.but(modes=[mode for mode in f.modes if mode.tasks]) for f in item.functions])
        for item in large_worksheet(units, items, 5)
    ]
    with tempfile.TemporaryDirectory() as folder:
        user = fresh_window(Path(folder))
        user.open(put_items(complete, "A large worksheet"))
        found = [(stall(user, action, clock), name) for name, action in steps(user)]
        user.window.close()
    return found


def writers(folder):
    rows = [(f"Tram {n % 500}", n * 1.1, date(2027, 1, 1 + n % 28), n, "Pit road") for n in range(50_000)]

    def streamed_by_openpyxl():
        book = Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        book.save(folder / "theirs.xlsx")

    section = Section("Visits", [Table("Visits", [Column(title) for title in "ABCDE"], rows)])
    return best_time(lambda: write_workbook([section], folder / "ours.xlsx", Progress())), best_time(
        streamed_by_openpyxl
    )


def measure():
    with tempfile.TemporaryDirectory() as temporary:
        small, large = (list(map(min, stalls(*shape), stalls(*shape))) for shape in ((2, 5), (20, 50)))
        yield stall_row("Programme tab, 5,000 failure modes", small, large)
        ours, theirs = writers(Path(temporary))
        yield Row(
            "A formatted sheet of 50,000 rows, speed against openpyxl's unformatted write-only mode",
            theirs / ours, at_least=1, detail=f"{ours:.2f} s, {theirs:.2f} s",
        )  # fmt: skip
