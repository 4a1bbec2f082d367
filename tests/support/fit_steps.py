from depotrcm.base.progress import Progress
from depotrcm.project.importing.faults import import_book
from depotrcm.project.storage import Snapshot
from depotrcm.records import ImportOptions
from depotrcm.tables import read_book

TYRES = """component,life,status,mode
Tyre,120,failure,Flat
Tyre,340,failure,Crack
Tyre,410,failure,Flat
Tyre,700,failure,Crack
Tyre,950,failure,Flat
Tyre,1000,suspension,
"""


def book_edit(folder, text, snapshot=None):
    """Return the edit that imports `text` as a fault book in km."""
    (folder / "book.csv").write_text(text, encoding="utf-8")
    book = read_book(folder / "book.csv")
    return import_book(snapshot or Snapshot({}), book, ImportOptions(unit="km"), Progress())


def adopt_fits(user):
    for component in ("Circuit breaker", "Disconnector", "Transformer"):
        fits = user.tab("fits", component=component)
        user.choose(fits.choices.method, "Rank regression, X on Y")
        user.click(fits.adopt_button)
    assert fits.verdict.text().startswith("Wear-out. 10% fail by 0.947 years")
