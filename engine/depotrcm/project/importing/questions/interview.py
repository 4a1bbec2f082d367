"""Which question comes next, and what each answer does to the options."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from depotrcm.base.figures import counted
from depotrcm.project.importing.kinds import importers
from depotrcm.project.importing.questions.choices import Choice, Step, WordChoice, what_follows
from depotrcm.project.importing.questions.proposals import (
    best_column,
    dates_in_parts,
    is_likely_work,
    likely_shape,
    may_hold,
    suitability,
)
from depotrcm.project.importing.questions.wording import ASKED, FIRST_QUESTION, ROWS, Asked, asked_for
from depotrcm.records.faults import likely_meaning
from depotrcm.tables import (
    SHEET_NAME,
    Cells,
    Layout,
    SheetTable,
    TableColumn,
    TableOptions,
    is_known_as,
    key_of,
    words_in,
)

_WHAT = ""
# A column with more words than this is not gone through word by word.
_MOST_WORDS = 200


@dataclass(frozen=True)
class Interview:
    """The answers so far, by the role that was asked about, and `told` in words beside each question.

    An answer that agrees with the reader changes no option, since naming a column switches off what the reader
    would do with it by itself. Once an answer disagrees, all are given to the reader, so that none can shift.
    """

    answers: Mapping[str, Choice] = field(default_factory=dict)
    told: tuple[tuple[str, str], ...] = ()
    is_ended: bool = False

    def answered(self, step: Step, choice: Choice) -> "Interview":
        return Interview({**self.answers, step.role: choice}, (*self.told, (step.question, choice.text)))

    def ended(self) -> "Interview":
        """Return the interview with no more questions, for a user who will set the reading by hand."""
        return replace(self, is_ended=True)

    def options(self, start: TableOptions) -> Any:
        if all(choice.as_read for choice in self.answers.values()):
            return start
        for choice in self.answers.values():
            columns = choice.options.get("columns", {})
            taken = set(columns.values()) - {""}
            others = {role: header for role, header in start.columns.items() if header not in taken}
            start = start.but(columns=others).answered(choice.options)
        return start

    def next_step(self, layout: Layout[Any]) -> Step | None:
        """Return the next question about a book as it is now laid out, or None after the last."""
        if self.is_ended:
            return None
        sheet = max(layout.main or layout.sheets, key=lambda own: len(own.table))
        if _WHAT not in self.answers:
            return _what_step(layout, sheet)
        taken = {
            role: header
            for choice in self.answers.values()
            for role, header in choice.options.get("columns", {}).items()
        }
        for asked in _questions(layout, sheet):
            if asked.role not in self.answers and _is_open(layout, sheet, asked, taken):
                return _column_step(layout, sheet, asked, taken)
        return None


def with_meanings(choice: Choice, meanings: Mapping[str, str]) -> Choice:
    """Return the choice of a column of words, with the meaning that the user gives each."""
    proposed = {word.word: word.meaning for word in choice.words}
    options = {**choice.options, "words": dict(meanings)}
    return replace(choice, options=options, as_read=choice.as_read and proposed == meanings)


def joined_choice(step: Step, headers: Sequence[str]) -> Choice:
    """Return the answer that several columns give a role together, as a year, a month and a day give a date."""
    header = " + ".join(headers)
    return Choice(header, "These columns are read as one.", {"columns": {step.role: header}}, tuple(headers))


def _what_step(layout: Layout[Any], sheet: SheetTable) -> Step:
    name, rows = layout.kind.name, counted(sum(len(own.table) for own in layout.main or [sheet]), "row")
    choices = []
    for kind, importer in importers().items():
        for text, options in ROWS.get(kind, {importer.kind.uses[kind]: {}}).items():
            is_shape_read = options.get("shape", layout.shape) == layout.shape and not sheet.doubt
            is_read = (
                kind == name and is_shape_read and _is_recurrent(layout) == bool(options.get("recurrent"))
            )
            choices.append(Choice(text, options=options, as_read=is_read, kind=kind))
    other = Choice("None of these", "Set the reading yourself, under More options.", ends="other")
    nothing = Choice("Nothing to import", "The project stays as it is.", ends="nothing")
    shape = likely_shape(layout, sheet) if name == "faults" else None
    if shape == "event log" and is_likely_work(sheet):
        name, shape = "work", None
    alike = [own for own in choices if own.kind == name and own.options.get("shape") == shape]
    alike.sort(key=lambda own: not own.as_read)
    first = replace(alike[0], follows=f"The file has {rows}.") if alike else nothing
    rest = [own for own in (*choices, other, nothing) if own.text != first.text]
    return Step(_WHAT, FIRST_QUESTION, [first, *rest])


def _is_recurrent(layout: Layout[Any]) -> bool:
    return bool(getattr(layout.options, "recurrent", False))


def _questions(layout: Layout[Any], sheet: SheetTable) -> Iterator[Asked]:
    """Yield the usual questions of a shape, and then one for each further role that changes the answer."""
    kind = layout.kind
    shape = getattr(layout.options, "shape", None) or layout.shape
    usual = ASKED.get(kind.name) or ASKED.get(shape or "")
    if usual is None:
        worded = [role for role, about in kind.roles.items() if about.holds == "word" and role in sheet.roles]
        usual = [
            *(asked_for(kind, role, needed=True) for role in kind.needed),
            *(asked_for(kind, r) for r in worded),
        ]
    for asked in usual:
        if not (asked.role not in sheet.roles and sheet.roles.keys() & set(asked.unless)):
            yield asked
    for role, column in sheet.roles.items():
        names_the_part = role == "asset" and shape in ("life table", "batch list")
        is_offered = role in kind.roles and kind.roles[role].offered and role != "mode"
        if is_offered and kind.decides(role) and not names_the_part and not is_known_as(kind, column, role):
            yield asked_for(kind, role)


def _is_open(layout: Layout[Any], sheet: SheetTable, asked: Asked, taken: Mapping[str, str]) -> bool:
    """A question that the file leaves no choice in is not asked."""
    role, read = asked.role, sheet.roles.get(asked.role)
    if asked.always:
        return True
    if read is not None:
        sorts_rows = role == "component" or layout.kind.roles[role].holds == "word"
        return sorts_rows or not is_known_as(layout.kind, read, role)
    free = [column for column in sheet.table.columns if column.header not in taken.values()]
    spare = [*sheet.unused, sheet.roles.get("mode"), sheet.roles.get("description")]
    if layout.kind.roles[role].is_numeric:
        return any(suitability(layout, sheet, column, role) for column in free)
    return any(
        may_hold(layout, column, role) and (column in spare or suitability(layout, sheet, column, role))
        for column in free
    )


def _column_step(layout: Layout[Any], sheet: SheetTable, asked: Asked, taken: Mapping[str, str]) -> Step:
    role, read = asked.role, sheet.roles.get(asked.role)
    # Last month's answer is a better proposal than any rule.
    is_remembered = (
        read is not None and bool(layout.options.columns.get(role)) and read.header not in taken.values()
    )
    best = read if is_remembered else best_column(layout, sheet, role, taken)
    made = [read] if read and read.sources else []
    made += dates_in_parts(sheet) if layout.kind.roles[role].holds == "date" else []
    columns = {own.header: own for own in (*sheet.table.columns, *made) if own.header not in taken.values()}
    fitting = [own for own in columns.values() if own is best or may_hold(layout, own, role)]
    fitting.sort(key=lambda own: own is not best)
    unlikely = [own for own in columns.values() if own not in fitting]
    special = list(_without_a_column(layout, sheet, asked))
    likely = [_column_choice(layout, sheet, role, own) for own in fitting]
    if not asked.without:
        advice = "The file cannot be read so. Go back, or see More options."
        special.append(Choice("None of these", advice, ends="other"))
    is_proposed = best in fitting or (bool(likely) and not asked.without and not special[0].options)
    first = [*likely, *special] if is_proposed else [*special, *likely]
    choices = [*first, *(_column_choice(layout, sheet, role, own) for own in unlikely)]
    return Step(role, asked.question, choices, layout.kind.answers_for(layout.shape))


def _without_a_column(layout: Layout[Any], sheet: SheetTable, asked: Asked) -> Iterator[Choice]:
    role, read = asked.role, sheet.roles.get(asked.role)
    alike = [own.name for own in layout.sheets if _headers(own) == _headers(sheet)]
    found = []
    if asked.without:
        is_read = read is None and sheet.shape is not None and not sheet.doubt
        found.append(Choice(asked.without, asked.follows, {"columns": {role: ""}}, as_read=is_read))
    if role in ("asset", "component"):
        follows = what_follows(Cells.of(alike), layout.kind.roles[role])
        is_read = read is not None and read.header == SHEET_NAME
        by_sheet = Choice(
            "The name of the sheet does", follows, {"columns": {role: SHEET_NAME}}, as_read=is_read
        )
        is_likely = is_read or (role == "asset" and len(alike) > 1 and not all(map(str.isdigit, alike)))
        found.insert(0 if is_likely else len(found), by_sheet)
    yield from found


def _headers(sheet: SheetTable) -> list[str]:
    return [key_of(column.header) for column in sheet.table.columns]


def _column_choice(layout: Layout[Any], sheet: SheetTable, role: str, column: TableColumn) -> Choice:
    is_read = sheet.roles.get(role) is column
    sheets = layout.main if sheet in layout.main else [sheet]
    own = [other.roles.get(role) if is_read else other.table.column(column.header) for other in sheets]
    whole = replace(column, cells=Cells.joined([found.cells for found in own if found]))
    # Only the reader can make a column such as "Actual start or else Planned start".
    can_be_named = sheet.table.column(column.header) is column or not is_read
    about = layout.kind.roles[role]
    words = _word_choices(layout, sheet, whole, is_read) if about.holds == "word" else ()
    is_understood = all(word.meaning for word in words) and (
        not words or _are_read_so(layout, sheet, whole, words)
    )
    return Choice(
        column.header,
        what_follows(whole.cells, about),
        {"columns": {role: column.header}} if can_be_named else {},
        tuple(source.header for source in column.sources or (column,)),
        as_read=is_read and is_understood and not sheet.doubt,
        words=words,
    )


def _read_meanings(
    layout: Layout[Any], sheet: SheetTable, header: str, rows: Mapping[str, int]
) -> Mapping[str, str | None]:
    return layout.kind.meanings(rows, layout.shape, header, {**sheet.words, **layout.options.words})


def _are_read_so(
    layout: Layout[Any], sheet: SheetTable, column: TableColumn, words: Sequence[WordChoice]
) -> bool:
    read = _read_meanings(layout, sheet, column.header, {word.word: word.rows for word in words})
    return all(read[word.word] == word.meaning for word in words)


def _word_choices(
    layout: Layout[Any], sheet: SheetTable, column: TableColumn, is_read: bool
) -> list[WordChoice]:
    if len(column.counts) > _MOST_WORDS:
        return []
    rows = dict(list(words_in(column).items())[:_MOST_WORDS])
    is_of_faults = layout.kind.name == "faults"
    if is_of_faults and (empty := int((~column.cells.filled).sum())):
        rows[""] = empty
    meanings = _read_meanings(layout, sheet if is_read else replace(sheet, words={}), column.header, rows)
    if is_of_faults:
        meanings = {
            word: known or likely_meaning(word, layout.shape, column.header)
            for word, known in meanings.items()
        }
    return [WordChoice(word, count, meanings[word]) for word, count in rows.items()]
