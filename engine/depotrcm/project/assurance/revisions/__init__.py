"""The programme with its evidence, as a draft and as issued."""

from depotrcm.project.assurance.revisions.draft import Planned, Programme, doubts, record_doubts, review
from depotrcm.project.assurance.revisions.issuing import (
    LONGEST_BRINGING_IN,
    Issue,
    lines_of,
    next_revision,
    put_revision,
)
from depotrcm.project.assurance.revisions.preview import Preview, preview_of_issue

__all__ = [
    "LONGEST_BRINGING_IN", "Issue", "Planned", "Preview", "Programme", "doubts", "lines_of", "next_revision",
    "preview_of_issue", "put_revision", "record_doubts", "review",
]  # fmt: skip
