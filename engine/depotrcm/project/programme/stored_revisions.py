"""Issued revisions, as they are stored. None is ever changed again."""

import zlib
from datetime import date

from depotrcm.base.errors import InputError
from depotrcm.base.inputs import Count, Frozen
from depotrcm.project.storage import Collection, Snapshot
from depotrcm.rcm.revisions import Line


class Revision(Frozen):
    """Its new and shortened tasks are due by `bring_in_by`, where that is given, and else at once."""

    number: Count
    author: str
    reason: str
    issued_on: date
    bring_in_by: date | None = None


class Issued(Frozen):
    """`lines` are for comparing. `report` is everything that is exported, as it was written on the day."""

    lines: bytes
    report: bytes


REVISIONS = Collection("revisions", Revision)
ISSUED = Collection("issued", Issued)


def revisions(snapshot: Snapshot) -> list[Revision]:
    """Return the revisions, oldest first."""
    return sorted(snapshot[REVISIONS].values(), key=lambda revision: revision.number)


def issued(snapshot: Snapshot, number: int) -> Issued:
    if str(number) not in snapshot[ISSUED]:
        last = len(snapshot[REVISIONS])
        way_out = f"The last is {last}." if last else "None has been issued: issue one in the Programme tab."
        raise InputError(f"There is no revision {number}. {way_out}")
    return snapshot[ISSUED][str(number)]


def issued_lines(snapshot: Snapshot, number: int) -> list[Line]:
    try:
        return [
            Line.model_validate_json(text)
            for text in zlib.decompress(issued(snapshot, number).lines).splitlines()
        ]
    except (zlib.error, ValueError) as error:
        raise InputError(
            f"The project is damaged: revision {number} cannot be read. Open a backup."
        ) from error
