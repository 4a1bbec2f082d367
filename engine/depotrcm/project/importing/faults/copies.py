"""Is a file a later copy of one of the project's books, more of the same fleet's log, or another book?"""

import numpy as np

from depotrcm.base.figures import counted
from depotrcm.project.history.books import FaultBook
from depotrcm.project.importing.planned import WhichBook
from depotrcm.tables import Comparison, Copy, Layout, TableOptions, key_of

_FEW_DELETED = 2


def _names(copy: Copy, role: str) -> set[str]:
    return set(map(key_of, copy.rows.names(role).labels[1:]))


def same_fleet(compared: Comparison, layout: Layout[TableOptions]) -> bool:
    if layout.shape != "event log":
        return False
    old, new = (
        {*_names(copy, "asset"), *_listed(copy.rows.parts[0].layout)} for copy in (compared.old, compared.new)
    )
    return bool(old & new)


def _listed(layout: Layout[TableOptions]) -> set[str]:
    columns = [sheet.roles["asset"] for sheet in layout.used_for("fleet") if "asset" in sheet.roles]
    return {key_of(text) for column in columns for text in column.cells.labels()[1] if text}


def earlier_copy(
    compared: dict[str, Comparison], held: dict[str, FaultBook], layout: Layout[TableOptions], ask: bool
) -> str | None:
    """Return the key of the book that the new one is a later copy of."""

    def recognised(key: str) -> float:
        found = compared[key]
        edits = len(found.changed[0]) if held[key].name == layout.book.name or len(found.same[0]) else 0
        return (len(found.same[0]) + edits) / max(len(found.old.places), 1)

    def likeness(key: str) -> tuple[bool, float]:
        return recognised(key) >= 0.5, len(compared[key].same[0]) + len(compared[key].changed[0])

    if (key := max(compared, key=likeness, default=None)) is None:
        return None
    found = compared[key]
    if layout.shape == "event log":
        # An export of the last twelve months lacks the oldest rows, which must stay in the project.
        began, ended = (reduce.reduce(found.new.days, initial=np.nan) for reduce in (np.fmin, np.fmax))
        lost = found.old.days[found.removed]
        outside = ((lost < began) | (lost > ended)).sum()
        partial = outside > max(
            len(found.changed[0]), len(found.removed) / 2, _FEW_DELETED * (held[key].name == layout.book.name)
        )
        return (
            key
            if recognised(key) >= 0.5 and not partial and not _two_logs(found, held[key], layout)
            else None
        )
    if recognised(key) >= 0.5 and (
        len(found.same[0]) >= len(found.old.places) / 2 or held[key].name == layout.book.name
    ):
        return key
    rivals = [key for key, other in compared.items() if _may_overlap(other)]
    if rivals and ask:
        name = held[rivals[0]].name
        raise WhichBook(
            f"{layout.book.name} has few rows in common with {name}, which the project holds. Does it "
            "list other parts, or replace it?",
            "--add or --replace",
        )
    return None


def _two_logs(found: Comparison, held: FaultBook, layout: Layout[TableOptions]) -> bool:
    """Tell whether one of two logs may be all the replacements, and the other the failures among them."""
    told = getattr(layout.options, "failures_on", None)
    if held.name == layout.book.name or told == "" or "event" in {*found.old.roles, *found.new.roles}:
        return False
    shared = found.old.days[found.same[0]]
    if len(shared) < 2:
        return False
    apart = [found.old.days[found.removed], found.new.days[found.added]]
    meanwhile = max(int(((days >= np.nanmin(shared)) & (days <= np.nanmax(shared))).sum()) for days in apart)
    return meanwhile >= max(len(shared) / 4, 3) and min(map(len, apart)) <= 0.3 * len(shared)


def _may_overlap(compared: Comparison) -> bool:
    old, new = (_names(copy, "component") for copy in (compared.old, compared.new))
    return not old or not new or bool(old & new)


def already_there(compared: Comparison) -> str:
    said = [f"{counted(len(compared.same[0]), 'row')} already there will count once."] * bool(
        len(compared.same[0])
    )
    if len(compared.same[0]) and len(compared.changed[0]):
        first = compared.new.rows.name_of(int(compared.changed[1][0]))
        said.append(
            f"{counted(len(compared.changed[0]), 'row')} nearly the same as an earlier one will count "
            f"twice, such as {first}."
        )
    return " ".join(said)
