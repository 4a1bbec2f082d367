"""The format of the project file: its tables, its versions, and the SQL that reads and writes them."""

import sqlite3
import zlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from depotrcm.project.storage.documents import Changes, Contents, Stored
from depotrcm.project.storage.migrations import MIGRATIONS as MIGRATIONS

APPLICATION_ID = int.from_bytes(b"DRCM")


@dataclass(frozen=True)
class Entry:
    """A line of the project's history."""

    at: datetime
    label: str


def version_of(database: sqlite3.Connection) -> int | None:
    """Return the file's format version, or None if it is some other program's database."""
    (application,) = database.execute("PRAGMA application_id").fetchone()
    return (
        int(database.execute("PRAGMA user_version").fetchone()[0]) if application == APPLICATION_ID else None
    )


def migrate(database: sqlite3.Connection, version: int) -> None:
    """Bring the file up to date in one transaction."""
    with database:
        database.execute("BEGIN IMMEDIATE")
        for step in MIGRATIONS[version:]:
            step(database)
        database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        database.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")


def read(database: sqlite3.Connection) -> tuple[Contents, list[Entry]]:
    """Return the documents and the history. Raises DatabaseError if any part of the file is damaged."""
    with database:
        database.execute("BEGIN")
        contents = _documents(database)
        lines = database.execute("SELECT at, label FROM history ORDER BY id").fetchall()
    try:
        return contents, [Entry(datetime.fromisoformat(at), str(label)) for at, label in lines]
    except (TypeError, ValueError):
        raise sqlite3.DatabaseError("its history cannot be read") from None


def _documents(database: sqlite3.Connection) -> Contents:
    contents: dict[str, dict[str, Stored]] = defaultdict(dict)
    if database.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
        raise sqlite3.DatabaseError("its pages do not fit together")
    query = "SELECT collection, key, checksum, body FROM documents ORDER BY rowid"
    for name, key, checksum, body in database.execute(query):
        # SQLite notices damage to its own structure, but not a changed digit inside a value.
        if checksum != _checksum(name, key, body):
            raise sqlite3.DatabaseError(f"one of its {name} is not as it was written")
        contents[name][key] = Stored(body)
    return dict(contents)


def history_length(database: sqlite3.Connection) -> int:
    return int(database.execute("SELECT coalesce(max(id), 0) FROM history").fetchone()[0])


def write(database: sqlite3.Connection, changes: Changes, history: Iterable[Entry]) -> None:
    """Store changes within the caller's transaction."""
    gone = (place for place, stored in changes.items() if stored is None)
    database.executemany("DELETE FROM documents WHERE collection = ? AND key = ?", gone)
    database.executemany(
        "INSERT INTO documents VALUES (?, ?, ?, ?) ON CONFLICT (collection, key)"
        " DO UPDATE SET checksum = excluded.checksum, body = excluded.body",
        (
            (name, key, _checksum(name, key, new.text), new.text)
            for (name, key), new in changes.items()
            if new
        ),
    )
    # A file name in a label may hold bytes that are not text.
    lines = ((e.at.isoformat(timespec="seconds"), e.label.encode(errors="replace").decode()) for e in history)
    database.executemany("INSERT INTO history (at, label) VALUES (?, ?)", lines)


def _checksum(name: str, key: str, body: str) -> int:
    return zlib.crc32(f"{name}\n{key}\n{body}".encode())
