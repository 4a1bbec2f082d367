"""Cautions that come from the project's records, and that no test of the lives could find."""

from depotrcm.life.checks.caution import Caution
from depotrcm.project.history.books import books
from depotrcm.project.history.faults import components, first_renewal, hidden_renewals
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
    return tuple(found)


def details_today(snapshot: Snapshot, component: str) -> str:
    """Return a digest that changes when a fit of the component's lives must be checked again."""
    present = components(snapshot).get(component)
    causes = ["".join([caution.kind, *caution.names]) for caution in record_cautions(snapshot, component)]
    return " ".join([present.details, *causes]) if present else ""
