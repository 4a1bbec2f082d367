"""From a workbook to lives, beside pandas and python-calamine only reading it; and the window meanwhile."""

import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from itertools import pairwise
from pathlib import Path

from measuring import Row, best_time
from support.fault_books import FITTED, HEADER, save, simulated_log

DESCRIPTIONS = ["worn to limit", "flange worn thin", "flashover", "bearing noise", "nothing found"]
SHARED_TYPE = (
    b'<Override PartName="/xl/sharedStrings.xml" '
    b'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"/></Types>'
)
READ = """
import json, re, sys, time
from depotrcm.records import read_fault_log
start = time.perf_counter()
log = read_fault_log(sys.argv[1])
seconds = time.perf_counter() - start
if sys.platform == "linux":
    peak = 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
else:
    peak = None
print(json.dumps([seconds, peak, len(log.events)]))
"""
STORE = """
import json, sys, tempfile, time
from pathlib import Path
from depotrcm.base.progress import Progress
from depotrcm.project.importing import importer_for
from depotrcm.project.storage import Project
from depotrcm.tables import read_book
with tempfile.TemporaryDirectory() as folder, Project.create(Path(folder, "a.depot")) as project:
    start = time.perf_counter()
    book, now = read_book(Path(sys.argv[1])), project.snapshot
    importer = importer_for(now, book)
    planned = importer.plan(now, book, importer.options_for(now, book), Progress(), None)
    project.apply(planned.edit)
    print(json.dumps([time.perf_counter() - start, None, len(planned.log.events)]))
"""
CALAMINE = """
import json, sys, time
from python_calamine import CalamineWorkbook
start = time.perf_counter()
workbook = CalamineWorkbook.from_path(sys.argv[1])
sheets = [workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names]
print(json.dumps([time.perf_counter() - start, None, len(sheets[0]) - 1]))
"""


def write_log(path, rows):
    """Write a simulated log with shared strings, as Excel does. openpyxl would take minutes over the rows."""
    faults, fleet = simulated_log(rows // 500, rows, seed=1)
    header = [*HEADER, "Description"]
    texts = [*header, *DESCRIPTIONS, "Tyre", "Motor", "Failure", "Planned replacement", "Inspection"]
    place = {text: index for index, text in enumerate(texts)}
    frame = save(path.with_name("frame.xlsx"), Faults=[header], Fleet=fleet, Components=FITTED)

    def cell(letter, number, value):
        if isinstance(value, str):
            return f'<c r="{letter}{number}" t="s"><v>{place[value]}</v></c>'
        if isinstance(value, int):
            return f'<c r="{letter}{number}"><v>{value}</v></c>'
        return f'<c r="{letter}{number}" s="1"><v>{value.toordinal() - 693594}</v></c>'

    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    with (
        zipfile.ZipFile(frame) as old,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in set(old.namelist()) - {"xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"}:
            part = old.read(name)
            new.writestr(name, part if b"sharedStrings" in part else part.replace(b"</Types>", SHARED_TYPE))
        shared = old.read("xl/sharedStrings.xml").decode() if "xl/sharedStrings.xml" in old.namelist() else ""
        place = {text: index + shared.count("<si>") for text, index in place.items()}
        more = "".join(f"<si><t>{text}</t></si>" for text in texts)
        new.writestr(
            "xl/sharedStrings.xml", (shared or f"<sst {space}></sst>").replace("</sst>", f"{more}</sst>")
        )
        with new.open("xl/worksheets/sheet1.xml", "w") as sheet:
            sheet.write(f'<worksheet {space}><dimension ref="A1:G{rows + 1}"/><sheetData>'.encode())
            for number, row in enumerate([header, *faults], 1):
                values = zip("ABCDEFG", [*row, DESCRIPTIONS[number % 5]], strict=False)
                cells = "".join(cell(letter, number, value) for letter, value in values)
                sheet.write(f'<row r="{number}">{cells}</row>'.encode())
            sheet.write(b"</sheetData></worksheet>")
    return path


def read_alone(path, rows, script=READ):
    done = subprocess.run([sys.executable, "-c", script, path], check=True, capture_output=True)
    seconds, peak, used = json.loads(done.stdout)
    assert used == rows
    return seconds, peak


def in_the_window(path, folder):
    """Return the longest pause and the whole time of an import, then of a sort and a filter."""
    from PySide6.QtCore import Qt, QTimer
    from PySide6.QtWidgets import QApplication

    from support.driver import fresh_window

    user = fresh_window(folder)
    user.open_example("catenary")
    tab, beats, timer = user.tab("faults"), [], QTimer(interval=5)
    timer.timeout.connect(lambda: beats.append(time.perf_counter()))
    timer.start()

    def watched(work):
        beats[:] = [time.perf_counter()]
        work()
        beats.append(time.perf_counter())
        return max(after - before for before, after in pairwise(beats)), beats[-1] - beats[0]

    def bring():
        tab.importing.read(path)
        user.settle(600)
        user.click(tab.dialog.import_button)

    def arrange():
        tab.show_page("Events")
        for change in (
            lambda: tab.events.sortByColumn(7, Qt.SortOrder.DescendingOrder),
            lambda: tab.events.filter_box.setText("flange"),
        ):
            change()
            while tab.events.cells.busy:
                QApplication.processEvents()

    found = watched(bring), watched(arrange)
    timer.stop()
    user.window.close()
    return found


def wordy_row(folder):
    """A book full of sentences must not be slower than a plain one. Each is imported by a fresh process."""
    wordy = Path(os.environ["DEPOTRCM_TEST_DATA"], "guessed", "19_wordy.xlsx")
    faults, _ = simulated_log(5, 250, seed=1)
    clean = save(folder / "clean.xlsx", Faults=[HEADER, *faults])

    def seconds(book):
        def run():
            (project := folder / "wordy.depot").unlink(missing_ok=True)
            command = [sys.executable, "-m", "depotrcm_app", "import", book, project]
            subprocess.run(command, check=True, capture_output=True)

        return best_time(run)

    ours, plain = seconds(wordy), seconds(clean)
    title = "Importing 250 rows of free text, against 250 plain rows"
    return Row(title, ours / plain, at_most=2, detail=f"{ours:.2f} s, {plain:.2f} s")


def measure():
    import pandas as pd

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if "DEPOTRCM_TEST_DATA" in os.environ:
            yield wordy_row(folder)
        small, large = (write_log(folder / f"{rows}.xlsx", rows) for rows in (100_000, 1_000_000))
        theirs = best_time(lambda: pd.read_excel(small, sheet_name=None, engine="openpyxl"), 2)
        ours = min(read_alone(small, 100_000)[0] for _ in range(3))
        yield Row(
            "100,000 rows to lives, against pandas with openpyxl reading them",
            ours / theirs,
            at_most=0.5,
            detail=f"{ours:.1f} s, {theirs:.1f} s",
        )
        floor = min(read_alone(small, 100_000, CALAMINE)[0] for _ in range(3))
        yield Row(
            "100,000 rows to lives, against python-calamine reading them",
            ours / floor,
            at_most=2,
            detail=f"{ours:.2f} s, {floor:.2f} s",
        )
        stored = min(read_alone(small, 100_000, STORE)[0] for _ in range(3))
        yield Row(
            "100,000 rows imported and stored, against python-calamine reading them",
            stored / floor,
            at_most=3.5,
            detail=f"{stored:.2f} s, {floor:.2f} s",
        )
        longer, peak = min(read_alone(large, 1_000_000) for _ in range(2))
        yield Row(
            "1,000,000 rows, against 100,000",
            longer / ours,
            at_most=12,
            detail=f"{longer:.1f} s, {ours:.1f} s",
        )
        if peak:
            yield Row("Peak memory for 1,000,000 rows", peak / 1e9, at_most=2, unit=" GB")
        for what, (pause, whole) in zip(
            ("importing", "sorting and filtering"), in_the_window(large, folder), strict=True
        ):
            title = f"Longest pause of the window while {what} 1,000,000 rows, as a share of that work"
            yield Row(
                title, 100 * pause / whole, at_most=10, unit="%", detail=f"{pause:.2f} s of {whole:.1f} s"
            )
