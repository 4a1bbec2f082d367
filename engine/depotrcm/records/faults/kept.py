"""The columns that have no role, such as supplier, route or batch, kept so that lives can be compared by them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from depotrcm.base.arrays import Floats, Mask, Places
from depotrcm.records.columns import Columns, as_names, rows_at, stacked
from depotrcm.records.faults.clues import says
from depotrcm.tables import Names, Rows, key_of, numbers_or_names

# A column describes the vehicle, and not the part, where this share of the vehicles have only one value in it.
_CONSTANT = 0.95


@dataclass(frozen=True, eq=False)
class Kept:
    """`logged` has a value for each event, whose vehicle is in `assets`; `listed` has one for each of `vehicles`.

    `of_parts` marks the rows that each stand for a part. The headers in `taken_off` describe the part removed.
    """

    logged: Columns = field(default_factory=dict)
    assets: Names = field(default_factory=lambda: Names.blank(0))
    listed: Columns = field(default_factory=dict)
    vehicles: Sequence[str] = ()
    of_parts: Mask = field(default_factory=lambda: np.zeros(0, dtype=bool))
    taken_off: Sequence[str] = ()

    @classmethod
    def of(cls, rows: Rows, events: pd.DataFrame, fleet: Rows | None = None) -> "Kept":
        logged = _spare(rows)
        assets = as_names(events["asset"]) if logged and "asset" in events else Names.blank(len(events))
        listed = _spare(fleet) if fleet else {}
        vehicles = fleet.names("asset").spelt(fleet.used).tolist() if fleet and listed else []
        taken_off = [header for header in logged if says(header, "taken_off")]
        return cls(logged, assets, listed, vehicles, np.full(len(events), fleet is None), taken_off)

    @classmethod
    def joined(cls, parts: Sequence["Kept"]) -> "Kept":
        return cls(
            stacked([part.logged for part in parts], [len(part.of_parts) for part in parts]),
            stacked([{"asset": part.assets} for part in parts])["asset"],
            stacked([part.listed for part in parts], [len(part.vehicles) for part in parts]),
            [name for part in parts for name in part.vehicles],
            np.concatenate([part.of_parts for part in parts]),
            [header for part in parts for header in part.taken_off],
        )

    def of_events(self, chosen: Mask) -> "Kept":
        assets = Names(self.assets.codes[chosen], self.assets.labels)
        logged = rows_at(self.logged, chosen)
        return Kept(logged, assets, self.listed, self.vehicles, self.of_parts[chosen], self.taken_off)

    def of_lives(self, origins: pd.DataFrame) -> pd.DataFrame:
        """Return the values that describe each life: text, empty where unknown, or numbers, NaN where unknown."""
        if not self.logged and not self.listed:
            return pd.DataFrame(index=pd.RangeIndex(len(origins)))
        opened, closed = (origins[key].to_numpy(np.intp) for key in ("opened_by", "closed_by"))
        codes, assets = pd.factorize(origins["asset"])
        # In a table of parts, no row opens a life: each describes its own. In a log, that row put on the next part.
        own_row = (opened < 0) & np.append(self.of_parts, False)[closed]
        table = {}
        for header, values in self.listed.items():
            place = {key_of(name): index for index, name in enumerate(self.vehicles)}
            table[header] = _at(values, np.array([place.get(key_of(a), -1) for a in assets], np.intp)[codes])
        for header, values in self.logged.items():
            places = np.where(own_row | (header in self.taken_off), closed, opened)
            if by_vehicle := self._rows_by_vehicle[header]:
                usual = np.array([by_vehicle.get(asset, -1) for asset in assets], np.intp)[codes]
                places = np.where(np.append(_known(values), False)[places], places, usual)
            table.setdefault(header, _at(values, places))
        return pd.DataFrame(table, index=pd.RangeIndex(len(origins)))

    @cached_property
    def _rows_by_vehicle(self) -> dict[str, dict[str, int]]:
        return {header: self._row_of_each_vehicle(values) for header, values in self.logged.items()}

    def _row_of_each_vehicle(self, values: Floats | Names) -> dict[str, int]:
        """Return a row for each vehicle if the column describes vehicles, as a route does, and not parts."""
        plain = values.codes if isinstance(values, Names) else values
        table = pd.DataFrame({"asset": self.assets.codes, "value": plain})[_known(values)]
        table = table[table["asset"] > 0]
        each = table.groupby("asset")["value"].agg(["nunique", "size"])
        several = each[each["size"] > 1]
        if several.empty or (several["nunique"] == 1).mean() < _CONSTANT:
            return {}
        return {self.assets[row]: row for row in table.drop_duplicates("asset").index}


def _spare(rows: Rows) -> Columns:
    headers: dict[str, str] = {}
    for part in rows.parts:
        for column in part.sheet.unused:
            if column.titles and column.dated <= 0.5 and not column.is_running_number:
                headers.setdefault(key_of(column.header), column.header)
    return {header: numbers_or_names(rows.under(header).take(rows.used)) for header in headers.values()}


def _known(values: Floats | Names) -> Mask:
    return np.asarray(values.codes > 0 if isinstance(values, Names) else ~np.isnan(values))


def _at(values: Floats | Names, places: Places) -> "pd.Series[str] | Floats":
    if isinstance(values, Names):
        return values.take(places).series(np.arange(len(places)))
    return np.append(values, np.nan)[places]
