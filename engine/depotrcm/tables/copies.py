"""What differs between two copies of a book, row by row, wherever the rows have moved to."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from depotrcm.base.arrays import Floats, Places
from depotrcm.base.progress import Progress
from depotrcm.tables.kind import Layout
from depotrcm.tables.names import key_of
from depotrcm.tables.options import Correction, TableOptions
from depotrcm.tables.rows import Rows
from depotrcm.tables.screening import screen

Digests = NDArray[np.uint64]
_LEAST_ROLES_TO_MATCH_BY = 4


class Copy:
    """The rows of one book as the workbook has them: without corrections, totals or repeated headers."""

    def __init__(self, layout: Layout[TableOptions], progress: Progress, use: str = "") -> None:
        """`use` is that of the sheets to take, if not the main ones."""
        use = use or layout.kind.name
        others = {sheet.name for sheet in layout.sheets if sheet.use not in (use, "skip")}
        own = {sheet.name for sheet in layout.used_for(use)}
        self.corrections = [
            fix for fix in layout.options.corrections
            if fix.sheet in own or (use == layout.kind.name and fix.sheet not in others)
        ]  # fmt: skip
        uncorrected = replace(layout, options=layout.options.but(corrections=()))
        self.rows = Rows([uncorrected], use, False, progress)
        screen(self.rows)
        self.places: Places = np.flatnonzero(self.rows.used | self.rows.doubted)
        self.roles = list(dict.fromkeys(role for part in self.rows.parts for role in part.sheet.roles))

    @cached_property
    def days(self) -> Floats:
        return self.rows.dates("date")

    def digests(self, role: str) -> Digests:
        """Return a digest of each cell's meaning, or of its text where it has none."""
        if self.rows.kind.roles[role].holds == "date":
            values = self.days if role == "date" else self.rows.dates(role)
        elif self.rows.kind.roles[role].is_numeric:
            values = self.rows.amounts(role, "optional")
        else:
            values = np.full(len(self.rows), np.nan)
        digests, worded = pd.util.hash_array(values), np.isnan(values)
        codes, texts = self.rows.cells(role).take(worded).labels()
        digests[worded] = pd.util.hash_array(np.array([key_of(text) for text in texts], dtype=object))[codes]
        return np.asarray(pd.util.hash_array(digests ^ pd.util.hash_array(np.array([role], dtype=object))))

    def described(self, place: int) -> str:
        return ", ".join(filter(None, (self.rows.text(role, place) for role in self.roles)))

    def sheet_and_row(self, place: int) -> tuple[str, int]:
        return self.rows.parts[self.rows.part_of[place]].sheet.name, int(self.rows.numbers[place])


@dataclass(frozen=True, eq=False)
class Comparison:
    """`same` and `changed` each hold places in the old rows, then the matching places in the new."""

    old: Copy
    new: Copy
    same: tuple[Places, Places]
    changed: tuple[Places, Places]
    added: Places
    removed: Places

    def difference(self, old: int, new: int) -> str:
        pairs = (
            (role, self.old.rows.text(role, old), self.new.rows.text(role, new)) for role in self.new.roles
        )
        return "; ".join(
            f"{self.new.rows.header(role)}: {was or '(empty)'} → {now or '(empty)'}"
            for role, was, now in pairs
            if key_of(was) != key_of(now) and role in self.old.roles
        )

    def moved_corrections(self) -> tuple[tuple[Correction, ...], list[Correction]]:
        """Return the corrections at their rows in the new copy, and those that have lost their purpose.

        A corrected cell that has since been changed in the workbook follows the workbook.
        """
        successor = np.full(len(self.old.rows), -1)
        for before, after in (self.same, self.changed):
            successor[before] = after
        kept, dropped = [], []
        for correction in self.old.corrections:
            places = self.old.rows.places_of(correction)
            moved = {key: (old, int(successor[old])) for key, old in places.items() if successor[old] >= 0}
            if not moved:
                dropped.append(correction)
                continue
            cells = {
                key: correction.cells[key]
                for key, (old, new) in moved.items()
                if (role := key.partition("@")[0])
                and (old in self.same[0] or self.old.rows.text(role, old) == self.new.rows.text(role, new))
            }
            sheet, row = self.new.sheet_and_row(moved[min(cells or moved)][1])
            kept += [correction.but(sheet=sheet, row=row, cells=cells)] * bool(cells or correction.leave_out)
            dropped += [correction] * (cells != correction.cells)
        return tuple(kept), dropped


def paired(old: Digests, new: Digests) -> tuple[Places, Places]:
    """Pair equal digests: the first with the first, the second with the second."""

    def numbered(digests: Digests) -> Digests:
        return np.asarray(
            digests + pd.Series(digests).groupby(digests, sort=False).cumcount().to_numpy().astype(np.uint64)
        )

    _, before, after = np.intersect1d(numbered(old), numbered(new), return_indices=True)
    return before, after


def compare(old: Copy, new: Copy, key: str = "") -> Comparison:
    """Match rows that are equal, then those that differ in one cell, then alike ones on the same line.

    Where the `key` role names each row, as on a list of vehicles, rows with the same name are matched too.
    """
    roles = [role for role in new.roles if role in old.roles]
    cells = [
        np.array([copy.digests(role) for role in roles], np.uint64).reshape(len(roles), len(copy.rows))
        for copy in (old, new)
    ]
    whole = [table.sum(axis=0, dtype=np.uint64) for table in cells]
    left = [old.places, new.places]

    def take(before: Places, after: Places) -> tuple[Places, Places]:
        pair = left[0][before], left[1][after]
        left[:] = np.delete(left[0], before), np.delete(left[1], after)
        return pair

    same = take(*paired(whole[0][left[0]], whole[1][left[1]]))
    changed = []
    if key in roles:
        names = [table[roles.index(key)] for table in cells]
        if all(
            len(set(own[copy.places].tolist())) == len(copy.places)
            for own, copy in zip(names, (old, new), strict=True)
        ):
            changed.append(take(*paired(names[0][left[0]], names[1][left[1]])))
    for index in range(len(roles)) if len(roles) >= _LEAST_ROLES_TO_MATCH_BY else ():
        changed.append(take(*paired(*((whole[side] - cells[side][index])[left[side]] for side in (0, 1)))))
    lines = [
        pd.util.hash_array(copy.rows.numbers[places] * 1000 + copy.rows.part_of[places])
        for copy, places in zip((old, new), left, strict=True)
    ]
    before, after = paired(*lines)
    alike = (cells[0][:, left[0][before]] == cells[1][:, left[1][after]]).sum(axis=0) >= len(roles) / 2
    changed.append(take(before[alike], after[alike]))
    pairs = np.concatenate([pair[0] for pair in changed]), np.concatenate([pair[1] for pair in changed])
    return Comparison(old, new, same, pairs, left[1], left[0])
