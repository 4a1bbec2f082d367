"""The step itself: the books become facts, the entries of work get ids, and the history gains its authors."""

import sqlite3
import struct
import uuid

from depotrcm.project.storage.migrations.old_file import Document, OldFile, to_bytes, to_text
from depotrcm.project.storage.migrations.to_format_3.books import read_fault_books, read_measurement_sheets
from depotrcm.project.storage.migrations.to_format_3.defects import (
    credit_only_the_named_positions,
    triggers_as_defects,
)

# A row of a page grows by the place of its sheet's name, its number there, its stamp's place and its serial number.
_OLD_ROW_BYTES = struct.calcsize("<idB4I")
_ROW_ENDING = struct.Struct("<4I")


def store_facts(database: sqlite3.Connection) -> None:
    file = OldFile(database)
    database.execute("ALTER TABLE history ADD COLUMN author TEXT NOT NULL DEFAULT ''")
    database.execute("ALTER TABLE history ADD COLUMN release TEXT NOT NULL DEFAULT ''")
    database.execute(
        "CREATE TABLE changes (collection TEXT NOT NULL, key TEXT NOT NULL, line INTEGER NOT NULL,"
        " PRIMARY KEY (collection, key)) WITHOUT ROWID"
    )
    triggers_as_defects(file, _unknown_author())
    credit_only_the_named_positions(file)
    _give_entries_ids(file, _unknown_author())
    notes = [*read_fault_books(file, _unknown_author), *read_measurement_sheets(file, _unknown_author)]
    # Both were copies of what the books say, and are now worked out from the facts.
    file.drop("components")
    file.drop("sheet_readings")
    for note in notes:
        file.note(note)


def _unknown_author() -> Document:
    """Return a stamp. Format 2 did not keep who recorded a fact, or when."""
    return {"id": uuid.uuid4().hex}


def _give_entries_ids(file: OldFile, stamp: Document) -> None:
    serial = 0
    for key, page in file.documents("work_pages").items():
        old, rows = to_bytes(page["packed"]), []
        for start in range(0, len(old), _OLD_ROW_BYTES):
            rows.append(old[start : start + _OLD_ROW_BYTES] + _ROW_ENDING.pack(0, 0, 0, serial))
            serial += 1
        file.put("work_pages", key, page | {"packed": to_text(b"".join(rows)), "stamps": [stamp]})
