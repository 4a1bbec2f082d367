"""What each sheet of a book is for: faults, the fleet, the components, or odometer readings."""

from collections.abc import Iterable, Mapping

from depotrcm.records.faults.checks.reconsidering import reconsidered
from depotrcm.records.faults.columns.companions import find_companions, uses_by_name, with_grids_unpivoted
from depotrcm.records.faults.columns.roles import Known
from depotrcm.records.faults.columns.shapes import shape_of
from depotrcm.records.faults.options import ROLES, ImportOptions
from depotrcm.tables import MAYBE, NO_VEHICLE, SHEET_NAME, SheetTable, Table, key_of


def use_sheets(tables: list[Table], uses: Mapping[str, str], options: ImportOptions) -> list[SheetTable]:
    """Return the use of each sheet. Where no table has a known shape, the likeliest is given for the user to map."""
    chosen = options.columns
    tables = with_grids_unpivoted(tables, uses, chosen)
    companions = find_companions(tables, uses, chosen)
    known = Known(
        *(
            _listed(companions.values(), use, role)
            for use, role in (("fleet", "asset"), ("components", "component"))
        )
    )
    candidates = _read_alike(
        [_candidate(t, options, known) for t in tables if t not in companions], options, known
    )
    faults = _fault_sheets(candidates, uses, bool(options.sheets))
    if not any(sheet.shape or "date" in sheet.roles for sheet in faults):
        # What looked like a companion may be the table itself, as a log of dates and odometers is.
        candidates += [
            _candidate(t, options, known)
            for t, found in companions.items()
            if t.sheet.name not in uses and found.use == "readings" and "readings" not in uses_by_name(t)
        ]
        faults = _fault_sheets(candidates, uses, bool(options.sheets))
    found_for = {sheet.table: SheetTable(sheet.table, "skip", sheet.roles) for sheet in candidates}
    if not faults or faults[0].shape in ("event log", "fitting list", None):
        found_for |= companions
    found_for |= {sheet.table: sheet for sheet in faults}
    return [found_for.get(table, SheetTable(table, "skip")) for table in tables]


def _listed(sheets: Iterable[SheetTable], use: str, role: str) -> set[str]:
    columns = [sheet.roles[role] for sheet in sheets if sheet.use == use and role in sheet.roles]
    return {key_of(text) for column in columns for text in column.cells.labels()[1] if text}


def _candidate(table: Table, options: ImportOptions, known: Known) -> SheetTable:
    chosen = options.columns
    shape, roles = shape_of(table, chosen, known)
    for role, listed in (("asset", known.assets), ("component", known.components)):
        if role not in {*roles, *chosen} and key_of(table.sheet.name) in listed:
            shape, roles = shape_of(table, chosen | {role: SHEET_NAME}, known)
    if chosen.get("asset") == "" and "date" in roles and (options.shape or shape) in (None, "event log"):
        options = options.but(columns=chosen | {"asset": NO_VEHICLE})
        shape, roles = shape_of(table, options.columns, known)
    first = SheetTable(table, "faults", roles, shape)
    return reconsidered(first, options, known)


def _read_alike(sheets: list[SheetTable], options: ImportOptions, known: Known) -> list[SheetTable]:
    """Give sheets with the same headers the shape of the longest, since a short one shows too little to judge by."""
    longest: dict[tuple[str, ...], SheetTable] = {}
    found = {}
    for sheet in sorted(sheets, key=lambda sheet: -len(sheet.table)):
        lead = longest.setdefault(tuple(column.header for column in sheet.table.columns), sheet)
        if lead.shape and lead.shape != sheet.shape and lead.table.header_row and len(sheet.table):
            own = {role: c.header for role, c in lead.roles.items() if c.index >= 0 and role in ROLES}
            found[sheet] = _candidate(
                sheet.table, options.but(shape=lead.shape, columns=own | options.columns), known
            )
    return [found.get(sheet, sheet) for sheet in sheets]


def _fault_sheets(candidates: list[SheetTable], uses: Mapping[str, str], only: bool) -> list[SheetTable]:
    forced = [sheet for sheet in candidates if uses.get(sheet.name) == "faults"]
    free = [] if only else [sheet for sheet in candidates if sheet.name not in uses]

    def weight(sheet: SheetTable) -> tuple[bool, bool, int, int]:
        headed = any(column.roles for column in sheet.roles.values())
        return (
            sheet.shape is not None and (headed or len(sheet.table) > 2),
            len(sheet.table) > 0,
            len(sheet.table) * len(sheet.roles),
            len(sheet.table.columns),
        )

    if not forced and not free:
        return []
    lead = max(forced if any(sheet.shape for sheet in forced) or not free else forced + free, key=weight)
    logs = [sheet for sheet in free if sheet.shape is None and "date" in sheet.roles and len(sheet.roles) > 2]
    if (
        not forced
        and lead.shape == "life table"
        and not lead.roles.get("life", lead.table.columns[0]).roles
        and logs
    ):
        lead = max(logs, key=weight)

    def alike(sheet: SheetTable) -> bool:
        # A summary or a list of notes may happen to have the shape, but not most of the columns.
        shared = len(sheet.roles.keys() & lead.roles.keys())
        same = [column.header for column in sheet.roles.values()] == [
            column.header for column in lead.roles.values()
        ]
        named = (
            lead.shape != "life table"
            or same
            or any(c.roles.get("life", 0) >= MAYBE for c in sheet.roles.values())
        )
        kinds = ("component" in sheet.roles) == ("component" in lead.roles) or lead.shape != "event log"
        return (
            lead.shape is not None
            and sheet.shape == lead.shape
            and shared > len(lead.roles) / 2
            and named
            and kinds
        )

    return [
        sheet for sheet in candidates if sheet in forced or sheet is lead or (sheet in free and alike(sheet))
    ]
