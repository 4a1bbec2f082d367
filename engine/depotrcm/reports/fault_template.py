"""A fault book as a workbook: a blank one for a depot that keeps none yet, or one of the project's faults."""

from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from depotrcm.base.files import replacing
from depotrcm.project.history.faults import fault_book_sheets
from depotrcm.project.storage import Snapshot
from depotrcm.records.faults import PERIOD_SHEET

_DATE, _WHOLE, _TEXT = "yyyy-mm-dd", "0", "@"
_SHEETS = {
    "Faults": (("Date", _DATE), ("Vehicle", _TEXT), ("Component", _TEXT), ("Position", _WHOLE), ("Event", _TEXT),
               ("Odometer km", _WHOLE), ("Failure mode", _TEXT), ("Downtime h", "0.0"), ("Cost", "0.00"),
               ("Description", _TEXT)),
    "Fleet": (("Vehicle", _TEXT), ("In service", _DATE), ("Withdrawn", _DATE), ("Odometer km", _WHOLE),
              ("Read on", _DATE)),
    "Components": (("Component", _TEXT), ("Per vehicle", _WHOLE)),
    "Odometers": (("Date", _DATE), ("Vehicle", _TEXT), ("Odometer km", _WHOLE)),
}  # fmt: skip
_LISTS = {
    "B": "=Fleet!$A$2:$A$5001",
    "C": "=Components!$A$2:$A$1001",
    "E": '"Failure,Planned replacement,Inspection,Repair in place"',
}
_ADVICE = (
    "How to keep this book",
    "Fleet: list every vehicle, also those that have had no fault, with its latest odometer and the day it was read.",
    "Components: list each part that you follow, and how many of it one vehicle carries.",
    "Faults: add a row whenever a part fails, is replaced, is repaired or is inspected.",
    "Position: number the places of a part on the vehicle from 1, and always in the same way.",
    "Event: Failure means that the part failed and was replaced. Repair in place means that it stayed on the vehicle.",
    "Odometers: this sheet is optional. Its readings fill in for rows of Faults that have no odometer.",
    "Import the same book again each month. Only the new rows are added.",
)


def write_template(path: Path) -> None:
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for title, columns in _SHEETS.items():
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, (header, number_format) in enumerate(columns, 1):
            dimension = sheet.column_dimensions[get_column_letter(number)]
            dimension.width = {"Description": 48, "Component": 24, "Event": 22, "Failure mode": 20}.get(
                header, 14
            )
            dimension.number_format = number_format
            cell = sheet.cell(1, number, header)
            cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="DCE6F1")
    for letter, choices in _LISTS.items():
        check = DataValidation(
            type="list", formula1=choices, allow_blank=True, showErrorMessage=True, errorStyle="warning"
        )
        check.add(f"{letter}2:{letter}100000")
        workbook["Faults"].add_data_validation(check)
    advice = workbook.create_sheet("How to")
    advice.column_dimensions["A"].width = 100
    for row, text in enumerate(_ADVICE, 1):
        line = advice.cell(row, 1, text)
        line.font, line.alignment = Font(bold=row == 1), Alignment(wrap_text=True, vertical="top")
    with replacing(path) as temporary:
        workbook.save(temporary)


def write_fault_book(snapshot: Snapshot, path: Path) -> None:
    """Write the project's faults as a book that can be kept on in Excel, and imported again."""
    workbook = Workbook(write_only=True)
    for title, rows in fault_book_sheets(snapshot).items():
        sheet = workbook.create_sheet(title)
        for number in range(1, max(map(len, rows)) + 1):
            sheet.column_dimensions[get_column_letter(number)].width = 32 if title == PERIOD_SHEET else 20
        for row in rows:
            sheet.append([_as_text(sheet, cell) if isinstance(cell, str) else cell for cell in row])
    with replacing(path) as temporary:
        workbook.save(temporary)


def _as_text(sheet: Any, text: str) -> Cell:
    """Return a cell that stays text, though it may begin as a formula does."""
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", text))
    cell.data_type = "s"
    return cell
