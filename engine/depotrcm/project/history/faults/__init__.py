"""The project's faults, and the lives that they give."""

from depotrcm.project.history.faults.stored import (
    BOOKS,
    CELLS,
    COMPONENTS,
    Component,
    StoredBook,
    books,
    components,
    fault_log,
    read_books,
    summarised,
)

__all__ = [
    "BOOKS", "CELLS", "COMPONENTS", "Component", "StoredBook", "books", "components", "fault_log",
    "read_books", "summarised",
]  # fmt: skip
