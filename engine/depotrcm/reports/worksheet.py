"""The RCM worksheet as sheets: one to read and print, and those that are filled in and imported again."""

from collections.abc import Iterator, Sequence

from depotrcm.base.exhibits import Cell, Column, Section, Table
from depotrcm.base.figures import exact
from depotrcm.base.inputs import Frozen
from depotrcm.project.assurance.evidence import lookups
from depotrcm.project.programme import worksheet
from depotrcm.project.storage import Snapshot, about
from depotrcm.rcm.decision import Decision, decide
from depotrcm.rcm.items import DESIGNS, FailureMode, Function, Item
from depotrcm.rcm.programme import TO_BE_JUSTIFIED
from depotrcm.rcm.risk import RISKS
from depotrcm.rcm.sheet.fields import CLASS, FIELDS, NUMBER, Field, Level
from depotrcm.rcm.sheet.lines import CALCULATED, ID, MATRIX_CORNER, id_cell
from depotrcm.rcm.sheet.loose_tasks import is_stand_in, with_stand_ins
from depotrcm.rcm.sheet.values import Amount, Lookups, escaped
from depotrcm.rcm.tasks import Task
from depotrcm.rcm.worksheet import Worksheet
from depotrcm.reports.paper import EntryColumn, Report
from depotrcm.reports.worksheet_guide import guide_section

_Parts = tuple[Function | None, FailureMode | None, Task | None]
_WIDTHS = {"No.": 9, "Zone": 12, "Function": 32, "Failure mode": 32, "Task": 36, "Mandatory task": 50}
_ID = EntryColumn(ID, as_text=True, width=72)


def worksheet_sections(snapshot: Snapshot) -> list[Section]:
    sheet = worksheet(snapshot)
    if not sheet.items and not sheet.statutes:
        return []
    return [Section("Analysis", [analysis_table(sheet)])] * bool(sheet.items) + entry_sections(snapshot)


def entry_sections(snapshot: Snapshot) -> list[Section]:
    """Return the sheets that an import reads. They hold everything that was typed, on the path or off it."""
    sheet, known = worksheet(snapshot), lookups(snapshot)
    return [
        Section("Worksheet", [_entry_table(sheet, known)]),
        Section("Statutes", [_statute_table(sheet, known)]),
        Section("Risk matrix", [_matrix_table(sheet)]),
    ]


def worksheet_report(snapshot: Snapshot, to_fill_in: bool) -> Report:
    """Return the worksheet alone: to be filled in, when an empty one serves as a template, or to be printed."""
    sheet, details = worksheet(snapshot), about(snapshot)
    if to_fill_in:
        sections = [*entry_sections(snapshot), guide_section()]
    else:
        statutes = Table(
            "Statutes",
            list(map(Column, ("Statute", "Mandatory task", "At most every", "Assigned"))),
            [
                (name, statute.description, str(statute.limit), str(statute.task.assigned))
                for name, statute in sheet.statutes.items()
            ],
        )
        sections = [Section("RCM worksheet", [analysis_table(sheet), *[statutes] * bool(statutes.rows)])]
    return Report(sections, header=details.title, footer=details.source)


def analysis_table(sheet: Worksheet) -> Table:
    """Return the analysis in few enough columns to print: a row for each failure mode."""
    rows: list[Sequence[Cell]] = []
    for item in sheet.walk():
        start = (sheet.numbers[item.id], item.name)
        about_item = _said(("Operating context", item.context))
        if item.tasks:
            rows.append((*start, about_item or None, None, _carried_text(item.tasks), TO_BE_JUSTIFIED))
        elif not any(item.modes()):
            bare = None if sheet.children(item.id) else "Not analysed yet"
            rows.append((*start, about_item or None, None, None, bare))
        for function, mode in item.modes():
            decision = decide(mode)
            failure = [about_item * (not item.tasks), _failure_text(function, mode)]
            about_item = ""
            answers = [_answer_text(mode, decision, index) for index in range(len(decision.path))]
            answers.append(_carried_text(decision.carried))
            outcome = [(decision.outcome or "").capitalize(), *decision.gaps, *decision.advice]
            if decision.outcome in ("redesign", "run to failure"):
                outcome.insert(1, mode.no_task_note)
            texts = (failure, _class_lines(sheet, mode), answers, outcome)
            rows.append((*start, *("\n".join(filter(None, lines)) for lines in texts)))
    titles = {"No.": 8, "Item": 20, "Function and failure": 38, "Class": 19, "Answers": 62, "Outcome": 24}
    return Table("RCM analysis", [EntryColumn(title, width=width) for title, width in titles.items()], rows)


def _said(*facts: tuple[str, str]) -> str:
    return "\n".join(f"{title}: {text}" for title, text in facts if text)


def _failure_text(function: Function, mode: FailureMode) -> str:
    return _said(
        ("Function", function.name), ("Standard", function.standard), ("Functional failure", mode.functional_failure),
        ("Failure", mode.name), ("Cause", mode.cause), ("Effect", mode.effect),
    )  # fmt: skip


def _carried_text(tasks: Sequence[Task]) -> str:
    return _said(
        *(("Done today", f"{task.description} ({task.assigned or 'no interval'})") for task in tasks)
    )


def _class_lines(sheet: Worksheet, mode: FailureMode) -> list[str | None]:
    significance, risk = decide(mode).significance, sheet.matrix.risk(mode.severity, mode.frequency)
    design = DESIGNS[mode.design] if mode.design and significance == "SSI" else None
    return [
        significance,
        design,
        ", ".join(mode.damage),
        "Hidden" * (not mode.evident),
        risk and f"{risk} risk",
        None if mode.priority is None else f"Risk priority {exact(mode.priority)}",
    ]


def _answer_text(mode: FailureMode, decision: Decision, index: int) -> str:
    question = decision.path[index]
    answer = mode.answer(question)
    details = [answer.reason, *(task.description for task in decision.tasks if task.type == question)]
    word = {True: "yes", False: "no", None: "not answered"}[answer.yes]
    return ". ".join(filter(None, [f"{question.capitalize()}: {word}", "; ".join(filter(None, details))]))


def _column(field: Field, known: Lookups) -> Column:
    choices = tuple(map(escaped, field.kind.choices(known).values()))
    as_text = not isinstance(field.kind, Amount)
    # Widths are set, since columns that are still empty need room as well.
    width = (
        min(max(map(len, choices)) + 3, 26) if choices else _WIDTHS.get(field.title, 24 if as_text else 11)
    )
    return EntryColumn(
        field.title, percent=field.column.percent, choices=choices, as_text=as_text, width=width
    )


def _cells(level: Level, part: Frozen | None, known: Lookups) -> list[Cell]:
    if part is None:
        return [None] * len(FIELDS[level])
    cells = (field.cell(part, known) for field in FIELDS[level])
    return [escaped(cell) if isinstance(cell, str) else cell for cell in cells]


def _lines(item: Item) -> Iterator[_Parts]:
    for function in item.functions or [None]:
        for mode in (function.modes if function else None) or [None]:
            for task in (mode.tasks if mode else None) or [None]:
                yield function, mode, task


def _entry_table(sheet: Worksheet, known: Lookups) -> Table:
    """Return a row for each task. Only the first row of an item, a function or a mode has its cells."""
    rows: list[list[Cell]] = []
    for item in sheet.walk():
        above: _Parts | None = None
        for parts in _lines(with_stand_ins(item)):
            function, mode, task = parts
            first = mode if not above or mode is not above[1] else None
            first = None if mode and is_stand_in(mode.id) else first
            decision = decide(first) if first else None
            rows.append(
                [
                    sheet.numbers[item.id],
                    *_cells("item", None if above else item, known),
                    *_cells("function", function if not above or function is not above[0] else None, known),
                    *_cells("mode", first, known),
                    decision.significance if decision else None,
                    *_cells("task", task, known),
                    sheet.matrix.risk(first.severity, first.frequency) if first else None,
                    _outcome(mode, task, first is not None),
                    " ".join(decision.gaps) if decision else None,
                    id_cell(part.id for part in (item, *parts) if part),
                ]
            )
            above = parts
    fields = [NUMBER, *FIELDS["item"], *FIELDS["function"], *FIELDS["mode"], CLASS, *FIELDS["task"]]
    columns = [Column(field.title) if field is CLASS else _column(field, known) for field in fields]
    return Table("RCM worksheet", [*columns, *map(Column, CALCULATED), _ID], rows)


def _outcome(mode: FailureMode | None, task: Task | None, first: bool) -> str | None:
    if mode is None:
        return None
    decision = decide(mode)
    texts = [(decision.outcome or "").capitalize() * first]
    if is_stand_in(mode.id) or task in decision.carried:
        texts.append(TO_BE_JUSTIFIED)
    elif task is not None and task not in decision.tasks:
        texts.append("The answers leave this task out")
    return ". ".join(filter(None, texts)) or None


def _statute_table(sheet: Worksheet, known: Lookups) -> Table:
    rows = [
        [*_cells("statute", statute, known), id_cell([statute.id])] for statute in sheet.statutes.values()
    ]
    columns = [*(_column(field, known) for field in FIELDS["statute"]), EntryColumn(ID, as_text=True)]
    return Table("Statutes", columns, rows)


def _matrix_table(sheet: Worksheet) -> Table:
    matrix = sheet.matrix
    columns = [
        Column(MATRIX_CORNER),
        *(EntryColumn(escaped(name), choices=RISKS) for name in matrix.severities),
    ]
    rows = [[escaped(name), *row] for name, row in zip(matrix.frequencies, matrix.ratings, strict=True)]
    return Table("Risk matrix", columns, rows)
