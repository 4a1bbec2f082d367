"""Giving facts their ids. Those that an earlier reading had keep theirs, and those that have gone are struck out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from depotrcm.base.arrays import Places
from depotrcm.records.columns import Columns, length_of, rows_at, stacked
from depotrcm.records.facts import Facts, Stamp
from depotrcm.tables import Names, key_of, paired, text_of

_STRUCK = "struck "


class FactLine(NamedTuple):
    """A fact in words. Of one that no longer counts, `struck` says by whom and when, and `reason` why."""

    id: str
    sheet: str
    row: int
    text: str
    stamp: Stamp
    struck: str = ""
    reason: str = ""


@dataclass(frozen=True, eq=False)
class Identified:
    """The facts with their ids. `added` are places in their tables, and `struck` in those of the earlier facts."""

    facts: Facts
    added: dict[str, Places] = field(default_factory=dict)
    struck: dict[str, Places] = field(default_factory=dict)

    @property
    def changes_nothing(self) -> bool:
        return not any(map(len, (*self.added.values(), *self.struck.values())))


def identified(new: Facts, old: Facts | None, stamp: Stamp, reason: str) -> Identified:
    """Return `new` with the columns "stamp" and "serial" in each table of facts. `reason` is why any has gone."""
    stamps = list(old.about["stamps"]) if old else []
    tables = dict(new.tables)
    found = Identified(new)
    serial = 0
    for name, stated in new.about["stated"].items():
        length = length_of(tables[name])
        ids = {"stamp": np.full(length, len(stamps), np.int32), "serial": np.zeros(length, np.int32)}
        is_new = np.ones(length, bool)
        if old and name in old.about["stated"]:
            earlier = old.tables[name]
            before, after = paired(
                _digests(earlier, old.about["stated"][name]), _digests(tables[name], stated)
            )
            for key, column in ids.items():
                column[after] = earlier[key][before]
            is_new[after] = False
            found.struck[name] = np.delete(np.arange(length_of(earlier)), before)
        found.added[name] = np.flatnonzero(is_new)
        ids["serial"][is_new] = serial + np.arange(is_new.sum())
        serial += int(is_new.sum())
        tables[name] = {**tables[name], **ids}
    if old:
        for name in old.about["stated"].keys() - new.about["stated"].keys():
            found.struck[name] = np.arange(length_of(old.tables[name]))
        tables |= _struck_tables(old, found.struck, len(stamps), reason)
    if not found.changes_nothing:
        stamps.append(stamp.model_dump(mode="json"))
    return Identified(Facts({**new.about, "stamps": stamps}, tables), found.added, found.struck)


def _struck_tables(old: Facts, struck: dict[str, Places], stamp: int, reason: str) -> dict[str, Columns]:
    tables = {name: dict(table) for name, table in old.tables.items() if name.startswith(_STRUCK)}
    for name, places in struck.items():
        if len(places):
            kept = ("sheet", "row", "stamp", "serial", *old.about["stated"][name])
            gone = rows_at({key: old.tables[name][key] for key in kept}, places)
            gone["sheet"] = old.labelled(gone["sheet"], several_books=True)
            gone["struck"] = np.full(len(places), stamp, np.int32)
            gone["reason"] = Names(np.ones(len(places), np.intp), ["", reason])
            tables[_STRUCK + name] = stacked([tables.get(_STRUCK + name, {}), gone])
    return dict(tables)


def _digests(table: Columns, stated: Sequence[str]) -> NDArray[np.uint64]:
    """Return a digest of what each fact says. An empty cell adds nothing, so a new empty column changes no fact."""
    total = np.zeros(length_of(table), np.uint64)
    for name in stated:
        column = table[name]
        if isinstance(column, Names):
            digests = pd.util.hash_array(np.array([key_of(text) for text in column.labels], object))[
                column.codes
            ]
            filled = column.codes > 0
        else:
            digests = pd.util.hash_array(column)
            filled = ~np.asarray(pd.isna(column))
        total += pd.util.hash_array(digests ^ pd.util.hash_array(np.array([name], object))) * filled
    return total


def fact_ids(facts: Facts, table: str, places: Places) -> list[str]:
    stamps = [Stamp.model_validate(stamp) for stamp in facts.about["stamps"]]
    columns = facts.tables[table]
    own = zip(columns["stamp"][places].tolist(), columns["serial"][places].tolist(), strict=True)
    return [stamps[stamp].fact_id(serial) for stamp, serial in own]


def fact_lines(facts: Facts, table: str, places: Places) -> Iterator[FactLine]:
    stamps = [Stamp.model_validate(stamp) for stamp in facts.about["stamps"]]
    columns = facts.tables[table]
    unsaid = ("sheet", "row", "stamp", "serial", "struck", "reason")
    stated = facts.about["stated"].get(table) or [name for name in columns if name not in unsaid]
    for place in places.tolist():
        stamp = stamps[columns["stamp"][place]]
        text = ", ".join(filter(None, (_in_words(columns[name][place]) for name in stated)))
        sheet, row = columns["sheet"][place], int(columns["row"][place])
        line = FactLine(stamp.fact_id(columns["serial"][place]), sheet, row, text, stamp)
        if "struck" in columns:
            line = line._replace(
                struck=str(stamps[columns["struck"][place]]), reason=columns["reason"][place]
            )
        yield line


def struck_lines(facts: Facts, most: int) -> Iterator[FactLine]:
    """Yield the facts that no longer count: the latest `most` of each kind."""
    for name, table in facts.tables.items():
        if name.startswith(_STRUCK):
            yield from fact_lines(facts, name, np.arange(length_of(table))[-most:])


def _in_words(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, np.datetime64):
        return str(value.astype("datetime64[D]"))
    return text_of(value)
