"""Dropping a made-up sheet of work on a depot, and seeing what it credited."""

from dataclasses import replace

from depotrcm.base.progress import Progress
from depotrcm.project.history.fleet import (
    logbooks,
)
from depotrcm.project.importing import importer_for
from depotrcm.project.importing.work import Reply, answer_questions, open_questions
from depotrcm.tables import pasted_book

DAY = "2026-12-15"
HEAD = "Vehicle;Package;Date"
TASKS = "Vehicle;Task;Date;Position;Result\n"


def named(text, name="sheet.csv"):
    return replace(pasted_book(text), name=name)


def drop(depot, book):
    book = named(book) if isinstance(book, str) else book
    importer = importer_for(depot.snapshot, book)
    planned = importer.plan(
        depot.snapshot, book, importer.options_for(depot.snapshot, book), Progress(), None
    )
    depot.apply(planned.edit)
    return planned


def entries(depot, vehicle="7001"):
    return [e.work for e in logbooks(depot.snapshot)[vehicle].history() if e.work.scope and not e.struck]


def credited(depot, vehicle="7001"):
    return {task for work in entries(depot, vehicle) for task in work.scope.tasks}


def answer(depot, *meanings):
    replies = dict(zip(open_questions(depot.snapshot), map(Reply, meanings), strict=True))
    depot.apply(answer_questions(depot.snapshot, replies, Progress()))
