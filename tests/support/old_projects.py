"""Project files as the earlier releases wrote them."""

import hashlib
import sqlite3
from contextlib import closing

from depotrcm.project.storage.file_format import APPLICATION_ID
from depotrcm.project.storage.migrations.old_file import OldFile, to_text
from depotrcm.project.storage.migrations.to_format_1 import create_tables


def old_project(path, version, book, summary, options=None):
    """Write a project with one fault book. `summary` gives each component's counts, unit and fingerprint."""
    with closing(sqlite3.connect(path)) as database, database:
        create_tables(database)
        file = OldFile(database)
        key = hashlib.sha256(packed := book.packed()).hexdigest()
        file.put("book_cells", key, {"packed": to_text(packed)})
        stored = {"name": book.name, "cells": key, "options": options or {}, "order": 0, "fleet": 0}
        file.put("books", "book 0", stored)
        for name, values in summary.items():
            keys = ("failures", "suspensions", "repairs", "unit", "fingerprint")
            file.put("components", name, {"name": name, **dict(zip(keys, values, strict=True))})
        file.note(f"Import {book.name}")
        database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        database.execute(f"PRAGMA user_version = {version}")
    return path


def change_document(path, collection, key, change):
    """Change a document in a project file, as another release might have written it."""
    with closing(sqlite3.connect(path)) as database, database:
        file = OldFile(database)
        document = file.documents(collection)[key]
        change(document)
        file.put(collection, key, document)
