from functools import cache

from depotrcm.base.progress import Progress
from depotrcm.project.examples import build_example
from depotrcm.project.programme import put_items
from depotrcm.project.storage import Snapshot


@cache
def example_contents(name):
    return build_example(name, Progress())


@cache
def example_snapshot(name):
    return Snapshot({}).after(example_contents(name).changes)


def put_item(item, label):
    return put_items([item], label)
