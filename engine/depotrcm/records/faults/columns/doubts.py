"""What stands in the way of reading a fault book as it is laid out, and what to warn of."""

from collections.abc import Iterator

from depotrcm.base.errors import InputError
from depotrcm.records.faults.columns.companions import fleet_doubts
from depotrcm.records.faults.columns.roles import rivals
from depotrcm.tables import (
    MAYBE,
    NAMED,
    SHEET_NAME,
    Layout,
    Question,
    Roles,
    SheetTable,
    TableColumn,
    TableOptions,
    key_of,
    share,
)

_TWO_ANSWERS = ({"0", "1"}, {"yes", "no"}, {"true", "false"}, {"y", "n"})


def confirm(layout: Layout[TableOptions]) -> list[str]:
    """Return what to warn of, or raise what stands in the way of reading the book."""
    name, faults, shape, options = layout.book.name, layout.used_for("faults"), layout.shape, layout.options
    for sheet in faults:
        if sheet.doubt:
            raise sheet.doubt.at(f"{name}, sheet {sheet.name}" if len(layout.sheets) > 1 else name)
        if sheet.shape is None or sheet.shape != shape:
            raise _missing_columns(name, sheet)
    if shape is None:
        raise Question(f"{name}: which sheet holds the faults?", "--sheet NAME")
    warnings = [
        warning for sheet in faults for warning in (*sheet.notes, *_doubts(name, sheet, shape, options))
    ]
    unread = [
        s.name
        for s in layout.used_for("skip")
        if s.has_records and s.name not in options.sheet_uses and not s.table.sheet.hidden
    ]
    warnings += [
        f"{column.header} on sheet {sheet.name} is taken as the number of each component on one vehicle."
        for sheet in layout.used_for("components")
        if (column := sheet.roles.get("per_vehicle")) and column.roles["per_vehicle"] <= MAYBE
    ]
    warnings += [warning for sheet in layout.used_for("fleet") for warning in fleet_doubts(sheet)]
    if unread:
        warnings.append(f"These sheets hold tables that were not read: {', '.join(unread)}.")
    if len(faults) > 1 and shape == "life table" and "component" not in faults[0].roles:
        warnings.append(
            f"The lives on {len(faults)} sheets are taken as one sample. If each sheet is a different "
            f'component, take the component from the sheet\'s name (--column "component={SHEET_NAME}").'
        )
    return warnings


def _missing_columns(name: str, sheet: SheetTable) -> InputError:
    place, roles = f"{name}, sheet {sheet.name}", sheet.roles
    headers = ", ".join(column.header for column in sheet.table.columns[:20])
    if not len(sheet.table):
        return InputError(f"{place}: the table has no rows under its header. Export it again.")
    if sheet.shape:
        return Question(
            f"{place} is a {sheet.shape}, unlike the other sheets. Which should be read?", "--sheet NAME"
        )
    if "date" in roles and "asset" not in roles:
        plain = (
            f"{place} has dates, but which column names the vehicle, or says when each unit was commissioned?"
        )
        spare = [column.header for column in sorted(sheet.unused, key=_unlike_a_vehicle)[:3]]
        answers = {f"Vehicle: {header}": {"columns": {"asset": header}} for header in spare}
        answers |= _with_outcome(sheet, "Vehicle", "asset", "event", spare)
        if "odometer" in roles:
            answers[f"Lives: {roles['odometer'].header}"] = {"columns": {"life": roles["odometer"].header}}
        for column in [c for c in sheet.unused if c.numeric > 0.8 and c.roles.keys() & {"life", "age"}][:1]:
            answers[f"Lives: {column.header}"] = {"columns": {"life": column.header}}
        for dated in [column for column in sheet.unused if column.dated > 0.5][:1]:
            first, last = sorted((roles["date"], dated), key=lambda column: column.index)
            both = {"commissioned": first.header, "date": last.header}
            answers[f"Lives: {first.header} to {last.header}"] = {"columns": both}
        answers["The sheet is one vehicle"] = {"columns": {"asset": SHEET_NAME}}
        answers["No column names a vehicle"] = {"columns": {"asset": ""}}
        flags = (
            "--column asset=HEADER, --column commissioned=HEADER, --column life=HEADER, --column "
            f'"asset={SHEET_NAME}" for one vehicle a sheet, or --column asset= for no vehicle at all'
        )
        return Question(f"{plain} Its columns are: {headers}.", flags, answers)
    if "odometer" in roles or "life" in roles:
        header = (roles.get("life") or roles["odometer"]).header
        answers = {
            "Each part's life": {"columns": {"life": header}},
            "The vehicle's age": {"columns": {"age": header}},
        }
        plain = f"{place} has no dates. Is {header} each part's life, or the vehicle's age at each repair?"
        return Question(plain, f'--column "life={header}" or --column "age={header}"', answers)
    numbers = [
        column.header for column in sheet.table.columns if column.numeric > 0.8 and len(column.counts) > 2
    ]
    return Question(
        f"{place}: no table of faults was found among the columns {headers}. It needs a life column, or a date and "
        "a vehicle, or a commissioning date and a fault date. Which columns are they?",
        "--column ROLE=HEADER",
        {f"Lives: {header}": {"columns": {"life": header}} for header in numbers[:3]}
        | _with_outcome(sheet, "Lives", "life", "status", numbers),
    )


def _with_outcome(
    sheet: SheetTable, title: str, role: str, outcome: str, headers: list[str]
) -> dict[str, dict[str, dict[str, str]]]:
    """Return the answer that also names a column of two or three words, which may say which rows are failures."""
    few = [c.header for c in sheet.unused if 1 < len(c.counts) <= 3 and c.header not in headers[:1]]
    return {
        f"{title}: {header}, {outcome}: {other}": {"columns": {role: header, outcome: other}}
        for header in headers[:1]
        for other in few[-2:]
    }


def _unlike_a_vehicle(column: TableColumn) -> tuple[bool, ...]:
    once, coded = (
        len(column.counts) == len(column.sample),
        share(column, lambda text: text[-1].isdigit()) > 0.8,
    )
    return column.dated > 0.5, once, len(column.counts) < 3, not coded


def _doubts(name: str, sheet: SheetTable, shape: str, options: TableOptions) -> Iterator[str]:
    roles, spare = sheet.roles, sheet.unused
    for role in ("life", "status", "date", "asset", "component", "event", "odometer"):
        if (
            role in roles
            and role not in options.columns
            and not (roles[role].sources or sheet.words or "progress" in roles)
            and (others := rivals(sheet.table, shape, roles, role))
            and not any(
                note.startswith(f"{roles[role].header} to {others[0].header} ") for note in sheet.notes
            )
        ):
            headers = [column.header for column in (roles[role], *others)]
            if role in ("life", "status") and shape == "life table":
                answers = {header: {"columns": {role: header}} for header in headers}
                raise Question(
                    f"{name}: is the {role} in {' or '.join(headers)}?", f"--column {role}=HEADER", answers
                )
            yield (
                f"The {role} is taken from {headers[0]}, not from {' or '.join(headers[1:])} (--column "
                f"{role}=HEADER)."
            )
    if shape == "life table":
        yield from _life_table_doubts(name, roles, spare, options)


def _life_table_doubts(
    name: str, roles: Roles, spare: list[TableColumn], options: TableOptions
) -> Iterator[str]:
    """A column that is passed over may hold the suspensions or the counts, which would change every fit."""
    numeric = [column for column in spare if column.numeric > 0.5 and not column.is_running_number]
    modes = [roles["mode"]] if "mode" in roles and "mode" not in options.columns else []
    for column in (*spare, *modes) if "status" not in options.columns else ():
        if (
            not roles.keys() & {"status", "to", "suspended"}
            and set(map(key_of, column.counts)) in _TWO_ANSWERS
        ):
            no, yes = sorted({key_of(word): word for word in column.counts}.values(), key=str.casefold)
            reverse = {"columns": {"status": column.header}, "words": {yes: "suspension", no: "failure"}}
            raise Question(
                f"{name}: does {column.header} say which parts failed (1 or yes) and which did not?",
                f'--column "status={column.header}", adding --word {yes}=suspension --word {no}=failure if it is the '
                "other way round, or --column status= if it does not",
                {
                    "Yes": {"columns": {"status": column.header}},
                    f"Yes, but {no} is a failure": reverse,
                    "No": {"columns": {"status": ""}},
                },
            )
        if column in numeric and column.roles.get("status", 0) >= NAMED and column.counts.keys() - {"0", "1"}:
            raise InputError(
                f"{name}: {column.header} seems to count parts. Give failures and suspensions rows of their own, "
                "with a status and a count, or name the status column (--column status=HEADER)."
            )
    if numeric:
        headers = ", ".join(column.header for column in numeric[:12])
        yield f"These columns are not used: {headers} (--column ROLE=HEADER)."
