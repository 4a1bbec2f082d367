"""What a table of faults must show, beyond known headers, before it counts as recognised."""

from collections.abc import Iterator

from depotrcm.records.faults.clues import says
from depotrcm.tables import PART_OF, SheetTable, TableOptions, comes_again, measure_of

# With one of these, a dated row says that something went wrong. A component alone does not: it may have been
# inspected, or replaced as planned.
_TELL_OF_FAULTS = {"event", "status", "mode"}


def lack_of_proof(sheet: SheetTable, options: TableOptions) -> Iterator[str]:
    """Yield what is not shown: that the rows are failures, and that numbers or two dates are lives."""
    roles = sheet.roles
    titles = (sheet.name, *(column.header for column in sheet.table.columns))
    said_to_fail = any(says(title, "failure", "failures", "malfunction") for title in titles)
    if sheet.shape == "event log":
        if not (roles.keys() & _TELL_OF_FAULTS or said_to_fail):
            yield f"Nothing says that the rows are failures.{meter_remark(sheet)}"
        if not comes_again(roles["asset"]):
            yield f"No {roles['asset'].header} comes twice, so it may not name vehicles."
    # A bare "Start", or "Hours" with no status beside it, may as well belong to a repair.
    for role in ("commissioned",) if "status" in roles else ("commissioned", "life"):
        column = roles.get(role)
        if column and not options.columns.get(role) and column.roles.get(role, 0) <= PART_OF:
            yield f"Nothing says for certain that {column.header} tells how long a part lasted."


def meter_remark(sheet: SheetTable) -> str:
    """Say what rows with nothing but a date, a vehicle and a meter may be. It is empty for other rows."""
    meter = sheet.roles.get("odometer")
    if meter is None or sheet.roles.keys() != {"date", "asset", "odometer"}:
        return ""
    if measure_of(meter.header).unit == "hour":
        return f" The rows may be readings of an hour meter, {meter.header}, which the due list cannot use."
    return f" The rows may be readings of {meter.header}."
