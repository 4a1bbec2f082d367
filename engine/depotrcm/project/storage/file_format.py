"""The format of the project file: its tables, its versions, and the SQL that reads and writes them."""

import re
import sqlite3
import zlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime

from depotrcm import __version__
from depotrcm.base.authors import author
from depotrcm.project.storage.documents import Changes, Contents, Stored
from depotrcm.project.storage.migrations import MIGRATIONS as MIGRATIONS

APPLICATION_ID = int.from_bytes(b"DRCM")


@dataclass(frozen=True)
class Entry:
    """A line of the project's history, with the `release` of the program that wrote it."""

    at: datetime
    label: str
    author: str = ""
    release: str = ""

    @classmethod
    def now(cls, label: str) -> "Entry":
        return cls(datetime.now(UTC), label, author(), __version__)


def version_of(database: sqlite3.Connection) -> int | None:
    """Return the file's format version, or None if it is some other program's database."""
    (application,) = database.execute("PRAGMA application_id").fetchone()
    return (
        int(database.execute("PRAGMA user_version").fetchone()[0]) if application == APPLICATION_ID else None
    )


def is_of_a_later_release(database: sqlite3.Connection, version: int) -> bool:
    """A later release may have added fields to the documents, though it kept the format."""
    if version != len(MIGRATIONS):
        return version > len(MIGRATIONS)
    releases = (release for (release,) in database.execute("SELECT DISTINCT release FROM history"))
    return any(_feature_release(release) > _feature_release(__version__) for release in releases)


def _feature_release(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)[:2]]


def migrate(database: sqlite3.Connection, version: int) -> None:
    """Bring the file up to date in one transaction."""
    with database:
        database.execute("BEGIN IMMEDIATE")
        _check_pages(database)
        for step in MIGRATIONS[version:]:
            step(database)
        database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        database.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")


def read(database: sqlite3.Connection) -> tuple[Contents, list[Entry]]:
    """Return the documents and the history. Raises DatabaseError if any part of the file is damaged."""
    with database:
        database.execute("BEGIN")
        contents = _documents(database)
        lines = database.execute("SELECT at, label, author, release FROM history ORDER BY id").fetchall()
    try:
        return contents, [Entry(datetime.fromisoformat(at), *map(str, texts)) for at, *texts in lines]
    except (TypeError, ValueError):
        raise sqlite3.DatabaseError("its history cannot be read") from None


def _check_pages(database: sqlite3.Connection) -> None:
    if database.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
        raise sqlite3.DatabaseError("its pages do not fit together")


def _documents(database: sqlite3.Connection) -> Contents:
    contents: dict[str, dict[str, Stored]] = defaultdict(dict)
    _check_pages(database)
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
    lines = (
        (
            line.at.isoformat(timespec="seconds"),
            line.label.encode(errors="replace").decode(),
            line.author,
            line.release,
        )
        for line in history
    )
    database.executemany("INSERT INTO history (at, label, author, release) VALUES (?, ?, ?, ?)", lines)
    # The line that last changed or removed each document, so that a reader can ask only for what is new.
    last_line = history_length(database)
    database.executemany("REPLACE INTO changes VALUES (?, ?, ?)", ((*place, last_line) for place in changes))


def _checksum(name: str, key: str, body: str) -> int:
    return zlib.crc32(f"{name}\n{key}\n{body}".encode())
