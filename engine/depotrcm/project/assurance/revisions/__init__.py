"""The programme with its evidence, as a draft and as issued."""

from depotrcm.project.assurance.revisions.draft import Planned, Programme, doubts, record_doubts, review
from depotrcm.project.assurance.revisions.issuing import Issue, lines_of, next_revision, put_revision

__all__ = [
    "Issue", "Planned", "Programme", "doubts", "lines_of", "next_revision", "put_revision", "record_doubts",
    "review",
]  # fmt: skip
