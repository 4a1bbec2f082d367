"""What an imported book of any kind leaves in the project."""

from depotrcm.project.history.books.cells import RowChange, StoredCells, cells_of, put_cells

__all__ = [
    "RowChange", "StoredCells", "cells_of", "put_cells",
]  # fmt: skip
