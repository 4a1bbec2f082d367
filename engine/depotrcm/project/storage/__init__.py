"""The project file: documents in collections, read by snapshots and changed by edits, with undo."""

from depotrcm.project.storage.backups import back_up_ahead, backup_folder
from depotrcm.project.storage.documents import Collection, Edit, Identical, Snapshot, derived
from depotrcm.project.storage.file_format import Entry
from depotrcm.project.storage.project import Project
from depotrcm.project.storage.title import About, about, put_about

__all__ = [
    "About", "Collection", "Edit", "Entry", "Identical", "Project", "Snapshot", "about", "back_up_ahead",
    "backup_folder", "derived", "put_about",
]  # fmt: skip
