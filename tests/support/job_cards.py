"""Job cards that are written to Excel, filled in as a fitter would, and read again."""

from openpyxl import load_workbook

from depotrcm.base.progress import Progress
from depotrcm.reports.fleet_shift import shift_report
from depotrcm.reports.workbook import write_report
from depotrcm.tables import read_book


def card_for(snapshot, vehicle, work, day, path):
    write_report(shift_report(snapshot, day, day, Progress(), [(vehicle, work, day)]), path, Progress())
    return path


def text_of_card(path):
    return " ".join(str(cell) for row in load_workbook(path).worksheets[-1].values for cell in row if cell)


def filled_in(path, head, *tasks):
    """`head` and each of `tasks`, in the card's order, give what is written under some headings."""
    workbook, titles, rows = load_workbook(path), {}, [head, *tasks]
    for row in workbook.worksheets[-1].iter_rows():
        key = str(row[0].value or "")
        if key == "Depot RCM job card":
            titles = {str(cell.value): place for place, cell in enumerate(row)}
        elif key.startswith("[") and rows:
            for title, value in rows.pop(0).items():
                row[titles[title]].value = value
    workbook.save(path)
    return read_book(path)
