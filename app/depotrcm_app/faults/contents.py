"""What the Fault data tab shows, worked out off the GUI thread."""

from collections.abc import Sequence
from dataclasses import dataclass

from depotrcm.base.exhibits import Table
from depotrcm.base.progress import Progress
from depotrcm.project.chain import out_of_date
from depotrcm.project.history.faults import (
    FaultHistory,
    TwoAccounts,
    fault_history,
    period_text,
    struck_facts,
    two_accounts,
    waiting_faults,
)
from depotrcm.project.storage import Snapshot
from depotrcm.records.faults import FaultLog, Subject, Weight, components_table, offered, summary_of
from depotrcm.reports.faults import accounts_table, struck_table
from depotrcm.tables import SetAside
from depotrcm_app.faults.tables import EventsTables, LivesTable, lives_table

_MOST_PAIRS_LISTED = 20_000


@dataclass(frozen=True, eq=False)
class FaultContents:
    """`aside` has the log's rows that are not used, and then the rows to review on its companion sheets."""

    snapshot: Snapshot
    history: FaultHistory
    log: FaultLog
    summary: str
    period: str
    waiting: int
    events: EventsTables
    lives: LivesTable
    components: Table
    offered: tuple[list[Subject], list[Weight]]
    aside: Sequence[SetAside]
    accounts: Sequence[TwoAccounts]
    joined: Table
    struck: Table


def fault_contents(snapshot: Snapshot, _: Progress) -> FaultContents | None:
    """Return nothing where the project's only book could not be read."""
    history = fault_history(snapshot)
    if (log := history.log) is None:
        return None
    # The window asks this too. Were it still busy with it, showing the tables would take twice as long.
    out_of_date(snapshot)
    accounts = two_accounts(snapshot)[:_MOST_PAIRS_LISTED]
    return FaultContents(
        snapshot,
        history,
        log,
        summary_of(log),
        period_text(snapshot),
        waiting_faults(snapshot),
        EventsTables(log),
        lives_table(log),
        components_table(log),
        offered(log),
        [*log.set_aside, *log.beside],
        accounts,
        accounts_table(accounts),
        struck_table(struck_facts(snapshot)),
    )
