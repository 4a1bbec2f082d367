"""Cautions that come from the project's records, and that no test of the lives could find."""

from datetime import date

from depotrcm.base.figures import day
from depotrcm.life.checks.caution import Caution
from depotrcm.life.checks.condition import condition_caution
from depotrcm.project.history.books import book_facts, books
from depotrcm.project.history.faults import components, first_renewal, hidden_renewals
from depotrcm.project.history.fleet import date_of
from depotrcm.project.storage import Snapshot


def record_cautions(snapshot: Snapshot, component: str) -> tuple[Caution, ...]:
    present, found = components(snapshot).get(component), []
    if unconfirmed := [book.unconfirmed for book in books(snapshot).values() if book.unconfirmed]:
        found.append(Caution(kind="reading", headline="The reading is to be confirmed", text=unconfirmed[0]))
    if present and present.unsettled:
        text = " ".join(present.unsettled)
        # An answer is for these very events, and does not cover others that come later.
        found.append(
            Caution(
                kind="unsettled",
                headline="Some events are not settled",
                text=text,
                names=(present.unsettled_digest,),
            )
        )
    if present and not present.repairs and (reason := hidden_renewals(snapshot, component)):
        text = f"{reason} Import the earlier work, or fit only the parts that were put on since the record began."
        since = first_renewal(snapshot, component)
        found.append(
            Caution(kind="renewals", headline="Earlier lives may hide renewals", text=text, since=since)
        )
    if present and not present.repairs and (first_row := _late_first_row(snapshot, component)):
        text = (
            f"The book has no row before {day(first_row)}, though its later rows show that parts must have been "
            "changed in the years before. So the first lives are too long. Fit only the parts since that day, or "
            "say when records begin under “How it is read…” in Fault data."
        )
        found.append(
            Caution(kind="late", headline="The book starts after the fleet did", text=text, since=first_row)
        )
    return tuple(found)


def _late_first_row(snapshot: Snapshot, component: str) -> date | None:
    """Only a book that an earlier release read still counts the silent years before its first row."""
    logs = [facts.about["observed"] for facts in book_facts(snapshot) if "observed" in facts.about]
    days = [log["doubted until"] for log in logs if component in log["parts"] and log.get("doubted until")]
    return date_of(max(days)) if days else None


def cautions_today(snapshot: Snapshot, component: str) -> tuple[Caution, ...]:
    """Return the cautions that hold for a component's lives before any fit of them is checked. It may be slow."""
    present = components(snapshot).get(component)
    worn = [condition_caution(present.maybe_worn)] if present and present.maybe_worn else []
    return (*record_cautions(snapshot, component), *worn)


def details_today(snapshot: Snapshot, component: str) -> str:
    """Return a digest that changes when a fit of the component's lives must be checked again."""
    present = components(snapshot).get(component)
    causes = ["".join([caution.kind, *caution.names]) for caution in cautions_today(snapshot, component)]
    return " ".join([present.details, *causes]) if present else ""
