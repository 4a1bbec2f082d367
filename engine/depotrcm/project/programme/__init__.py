"""The worksheet's tasks in packages, and the revisions that have been issued."""

from depotrcm.project.programme.editions import (
    EDITION_SOURCES,
    Edition,
    PackageInForce,
    draft_edition,
    in_force,
    issued_editions,
)
from depotrcm.project.programme.items import (
    ITEMS,
    STATUTES,
    WORKSHEET,
    delete_branch,
    delete_statute,
    put_items,
    put_matrix,
    put_statute,
    worksheet,
)
from depotrcm.project.programme.packaging import PROGRAMME_SOURCES, ladder, packages, put_ladder, tasks
from depotrcm.project.programme.stored_revisions import (
    ISSUED,
    REVISIONS,
    Issued,
    Revision,
    issued,
    issued_lines,
    revisions,
)

__all__ = [
    "EDITION_SOURCES", "ISSUED", "ITEMS", "PROGRAMME_SOURCES", "REVISIONS", "STATUTES", "WORKSHEET",
    "Edition", "Issued", "PackageInForce", "Revision", "delete_branch", "delete_statute", "draft_edition",
    "in_force", "issued", "issued_editions", "issued_lines", "ladder", "packages", "put_items", "put_ladder",
    "put_matrix", "put_statute", "revisions", "tasks", "worksheet",
]  # fmt: skip
