"""The tables of a new file."""

import sqlite3


def create_tables(database: sqlite3.Connection) -> None:
    database.execute(
        "CREATE TABLE documents (collection TEXT NOT NULL, key TEXT NOT NULL, checksum INTEGER NOT NULL,"
        " body TEXT NOT NULL, PRIMARY KEY (collection, key))"
    )
    database.execute("CREATE TABLE history (id INTEGER PRIMARY KEY, at TEXT NOT NULL, label TEXT NOT NULL)")
