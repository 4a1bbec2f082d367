"""The worksheet of an example, from the tables of its worksheet.toml."""

from collections.abc import Iterator
from typing import Any

from depotrcm.base.inputs import parse
from depotrcm.project.assurance.evidence import propose
from depotrcm.project.programme import STATUTES, put_items
from depotrcm.project.storage import Edit, Snapshot
from depotrcm.rcm.items import Item
from depotrcm.rcm.tasks import Statute


def example_worksheet(snapshot: Snapshot, values: dict[str, Any]) -> Edit:
    """Return the statutes and the items, each task with the interval that its basis proposes."""
    edit = Edit("")
    for entry in values.get("statute", []):
        statute = parse(Statute, entry)
        edit.put(STATUTES, statute.id, statute)
    known = snapshot.after(edit.changes)
    items = (item.with_tasks(lambda t: t.but(proposed=propose(known, t))) for item in _items(values, None))
    return edit.include(put_items(items, ""))


def _items(level: dict[str, Any], parent: str | None) -> Iterator[Item]:
    for values in level.get("item", []):
        item = parse(
            Item, {key: value for key, value in values.items() if key != "item"} | {"parent": parent}
        )
        yield item
        yield from _items(values, item.id)
