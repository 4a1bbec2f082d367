"""The documents of a file that is being migrated, as plain JSON values."""

import base64
import json
import sqlite3
import zlib
from datetime import UTC, datetime
from typing import Any

Document = dict[str, Any]


class OldFile:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def documents(self, collection: str) -> dict[str, Document]:
        """Return a collection by key. Damage is raised, so that it is never stored again under a new checksum."""
        query = "SELECT key, checksum, body FROM documents WHERE collection = ? ORDER BY rowid"
        found = {}
        for key, checksum, body in self._database.execute(query, (collection,)).fetchall():
            if checksum != _checksum(collection, key, body):
                raise sqlite3.DatabaseError(f"one of its {collection} is not as it was written")
            found[key] = json.loads(body)
        return found

    def put(self, collection: str, key: str, document: Document) -> None:
        body = as_json(document)
        self._database.execute(
            "INSERT INTO documents (collection, key, checksum, body) VALUES (?, ?, ?, ?)"
            " ON CONFLICT (collection, key) DO UPDATE SET checksum = excluded.checksum, body = excluded.body",
            (collection, key, _checksum(collection, key, body), body),
        )

    def drop(self, collection: str) -> None:
        self._database.execute("DELETE FROM documents WHERE collection = ?", (collection,))

    def note(self, label: str) -> None:
        """Add a line to the project's history."""
        now = datetime.now(UTC).isoformat(timespec="seconds")
        self._database.execute("INSERT INTO history (at, label) VALUES (?, ?)", (now, label))


def as_json(document: Document) -> str:
    return json.dumps(document, ensure_ascii=False, separators=(",", ":"))


def to_text(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).decode()


def to_bytes(text: str) -> bytes:
    return base64.urlsafe_b64decode(text)


def _checksum(collection: str, key: str, body: str) -> int:
    return zlib.crc32(f"{collection}\n{key}\n{body}".encode())
