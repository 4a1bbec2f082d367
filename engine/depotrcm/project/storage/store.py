"""The project file on its drive: who may write to it, and what each failure means for the user."""

import logging
import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

from depotrcm.base.errors import InputError
from depotrcm.base.files import cause_of, check_name, patiently, replacing, sync_folder
from depotrcm.project.storage import file_format
from depotrcm.project.storage.backups import (
    back_up_daily,
    back_up_file,
    backup_folder,
    backup_path,
    is_backup,
)
from depotrcm.project.storage.documents import Changes, Contents
from depotrcm.project.storage.file_format import Entry
from depotrcm.project.storage.lock import Foreign, Held, Lock

_CAUSES = {
    sqlite3.SQLITE_FULL: "the disk is full",
    sqlite3.SQLITE_IOERR: "the drive does not answer, or is full",
    sqlite3.SQLITE_CANTOPEN: "the file or its drive cannot be reached",
    sqlite3.SQLITE_READONLY: "the file or its folder is read-only",
    sqlite3.SQLITE_PERM: "access is denied",
    sqlite3.SQLITE_BUSY: "another program is using the file",
    sqlite3.SQLITE_TOOBIG: "it is more than the file can hold",
}


class NotStored(InputError):
    """A change could not be written. The project is as it was, on the drive and in memory."""


class Store:
    """The file is open only during a transaction, so work goes on when a lost drive comes back.

    A new project's file is made by its first write, so that work which fails leaves nothing behind.
    """

    def __init__(self, path: Path) -> None:
        check_name(path, "a project")
        self.path = Path(os.path.realpath(path))
        self.backup_warning: str | None = None
        self.read_only: str | None = None
        self.history: list[Entry] = []
        self._lock: Lock | None = None

    def load(self) -> Contents:
        """Read an existing project, taking the right to change it if that is free."""
        try:
            patiently(lambda: self.path.open("rb")).close()
        except OSError as error:
            raise InputError(f"{self.path} cannot be opened: {cause_of(error)}.") from error
        self.read_only = self._take_lock()
        try:
            contents, self.history = self._read()
        except BaseException:
            self.close()
            raise
        return contents

    def write(self, changes: Changes, label: str) -> None:
        """Store changes in one transaction, which is on the drive when this returns."""
        if self.read_only:
            raise NotStored(f"The change was not made. {self.read_only}")
        entry = Entry.now(label)
        if self._lock:
            self._append(changes, entry)
        else:
            self._create(changes, entry)
        self.history.append(entry)

    def write_copy(self, path: Path, contents: Contents) -> None:
        """Write the project to another file from memory, which works even when its own drive has gone."""
        copy = Store(path)
        if copy.path == self.path:
            raise InputError(f"{path} is the project itself. Choose another name for the copy.")
        if reason := copy._take_lock():
            raise InputError(f"The copy was not saved. {reason}")
        with closing(copy):
            _write_whole(copy.path, _everything(contents), self.history[:])

    def write_backup(self, contents: Contents) -> Path:
        path = backup_path(self.path)
        _write_whole(path, _everything(contents), self.history[:], is_backup=True)
        self.backup_warning = None
        return path

    def close(self) -> None:
        if self._lock:
            self._lock.release()
        self._lock, self.read_only = None, self.read_only or f"{self.path.name} has been closed."

    def _take_lock(self) -> str | None:
        """Return why the project cannot be changed, or None once the lock is held."""
        name = self.path.name
        if is_backup(self.path):
            return f"{name} is a backup, so it is read-only. Save a copy to work on it."
        if self.path.exists() and not os.access(self.path, os.W_OK):
            return f"{name} is a read-only file. Save a copy to work on it."
        try:
            self._lock = Lock(self.path)
        except Held as holder:
            by = f" by {holder}" if str(holder) else ""
            return f"{name} is already open{by}, so it is read-only here. Close it there, or save a copy."
        except Foreign as lock:
            return (
                f"{name} is read-only here, because {lock} is another user's and can be neither read nor removed. "
                "If nobody has the project open, have that file deleted."
            )
        except OSError as error:
            return f"Nothing can be written in {self.path.parent}: {cause_of(error)}."
        return None

    def _read(self) -> tuple[Contents, list[Entry]]:
        try:
            with _connected(self.path, "rw") as database:
                version = file_format.version_of(database)
                if version is None:
                    raise InputError(f"{self.path} is not a Depot RCM project.{self._way_back()}")
                if file_format.is_of_a_later_release(database, version):
                    raise InputError(
                        f"{self.path} was written by a newer release of Depot RCM, and has been left "
                        "untouched. Install that release to open it."
                    )
                if version == len(file_format.MIGRATIONS):
                    return file_format.read(database)
                self.read_only = self.read_only or self._upgrade(database, version)
                if not self.read_only:
                    return file_format.read(database)
                with closing(sqlite3.connect(":memory:", isolation_level=None)) as copy:
                    database.backup(copy)
                    file_format.migrate(copy, version)
                    return file_format.read(copy)
        except (sqlite3.Error, UnicodeError) as error:
            if cause := _cause(error):
                raise InputError(f"{self.path} cannot be opened: {cause}.") from error
            raise InputError(
                f"{self.path} is damaged, or is not a Depot RCM project ({error}). "
                f"It has been left untouched.{self._way_back()}"
            ) from error

    def _upgrade(self, database: sqlite3.Connection, version: int) -> str | None:
        """Back the file up and migrate it. Return why the drive did not allow that, if it did not."""
        try:
            back_up_file(self.path)
            file_format.migrate(database, version)
        except InputError as error:
            reason = str(error)
        except sqlite3.Error as error:
            if (cause := _cause(error)) is None:
                raise
            reason = f"It could not be written: {cause}."
        else:
            sync_folder(self.path.parent)
            return None
        self.close()
        return (
            f"{self.path.name} is from an earlier release, and could not be brought up to date on its drive, "
            f"so it is read-only. {reason} Save a copy to work on it."
        )

    def _way_back(self) -> str:
        folder = backup_folder(self.path)
        return f" There are dated backups in {folder}." if folder.is_dir() else ""

    def _create(self, changes: Changes, entry: Entry) -> None:
        if reason := self._take_lock():
            raise NotStored(f"{self.path.name} was not created. {reason}")
        try:
            refuse_existing(self.path)
            _write_whole(self.path, changes, [entry])
        except BaseException:
            self.close()
            self.read_only = None
            raise

    def _append(self, changes: Changes, entry: Entry) -> None:
        backup_fault = self._back_up_daily()
        try:
            with _connected(self.path, "rw") as database, database:
                database.execute("BEGIN IMMEDIATE")
                if file_format.history_length(database) != len(self.history):
                    raise NotStored(
                        f"The change was not made, because another program has changed {self.path}. "
                        "Open it again, or save a copy."
                    )
                file_format.write(database, changes, [entry])
        except sqlite3.Error as error:
            raise NotStored(
                f"The change was not stored in {self.path}: {_cause(error) or error}. Nothing earlier is "
                "lost. Put that right and make the change again, or save a copy elsewhere."
            ) from error
        # Removing the journal is what commits. SQLite syncs the folder after it, but not on Windows.
        sync_folder(self.path.parent)
        if backup_fault:
            self.backup_warning = f"The change is stored, but today's backup was not made. {backup_fault}"
            logging.getLogger("depotrcm").warning(self.backup_warning)

    def _back_up_daily(self) -> str | None:
        """Return why it failed. A disk too full for the backup may still hold the change, which matters more."""
        try:
            back_up_daily(self.path)
        except InputError as error:
            return str(error)
        except OSError as error:
            return f"{error.filename or self.path} cannot be read: {cause_of(error)}."
        return None


def refuse_existing(path: Path) -> None:
    check_name(path, "a project")
    if os.path.lexists(path):
        raise InputError(f"{path} already exists. Choose another name.")


def _everything(contents: Contents) -> Changes:
    return {(name, key): stored for name, documents in contents.items() for key, stored in documents.items()}


def _write_whole(path: Path, changes: Changes, history: Sequence[Entry], is_backup: bool = False) -> None:
    with replacing(path, is_backup) as temporary:
        try:
            with _connected(temporary, "rwc") as database:
                # The rename is what makes this atomic, so a journal would only be one more file to leave behind.
                database.execute("PRAGMA journal_mode = MEMORY")
                file_format.migrate(database, 0)
                with database:
                    database.execute("BEGIN")
                    file_format.write(database, changes, history)
        except sqlite3.Error as error:
            raise NotStored(f"{path} cannot be written: {_cause(error) or error}.") from error
        # The journal of an earlier file of this name would be played into the new one.
        patiently(lambda: path.with_name(f"{path.name}-journal").unlink(missing_ok=True))


@contextmanager
def _connected(path: Path, mode: str) -> Iterator[sqlite3.Connection]:
    """Connect with SQLite's default rollback journal, which is safe on a network share where WAL is not."""
    # `Path.as_uri` would put a share's server in the authority, which SQLite refuses.
    location = quote(os.fsencode(path.as_posix()), safe="/:")
    address = f"file://{'' if location.startswith('/') else '/'}{location}?mode={mode}"
    with closing(sqlite3.connect(address, uri=True, isolation_level=None, timeout=3)) as database:
        database.execute("PRAGMA synchronous = EXTRA")
        # Room for a large edit, which would otherwise be spilled and synced part by part.
        database.execute("PRAGMA cache_size = -64000")
        yield database


def _cause(error: Exception) -> str | None:
    return _CAUSES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
