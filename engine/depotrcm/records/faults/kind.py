"""The fault book as a kind of record."""

from collections.abc import Mapping

from depotrcm.records.faults.checks.statuses import censor_question
from depotrcm.records.faults.columns.doubts import confirm
from depotrcm.records.faults.columns.headers import roles_of, whole_header_roles
from depotrcm.records.faults.columns.proof import lack_of_proof
from depotrcm.records.faults.columns.roles import FAULT_ROLES, SHAPE_ROLES
from depotrcm.records.faults.columns.sheet_uses import use_sheets
from depotrcm.records.faults.columns.words import event_meaning, meanings_of, status_meaning
from depotrcm.records.faults.options import ImportOptions
from depotrcm.tables import HeaderWords, Layout, Meanings, RecordKind, SheetTable, Table, TableOptions

_ANSWERS = {
    "event log": {"A failure, part replaced": "failure", "A planned replacement": "replacement",
                  "An inspection": "inspection", "A repair in place": "repair", "Not an event": "ignore"},
    "recurrent table": {"A repair": "repair", "The end of observation": "end", "Not an event": "ignore"},
    "life table": {"A failure": "failure", "A suspension": "suspension", "Not a life": "ignore"},
}  # fmt: skip


class _FaultBook(RecordKind[ImportOptions]):
    def use_sheets(
        self, tables: list[Table], uses: Mapping[str, str], options: TableOptions
    ) -> list[SheetTable]:
        assert isinstance(options, ImportOptions)
        return use_sheets(tables, uses, options)

    def check(self, layout: Layout[TableOptions]) -> list[str]:
        return confirm(layout)

    def roles_named_by(self, header: str) -> set[str]:
        return whole_header_roles(header)

    def is_header_for(self, header: str, role: str) -> bool:
        alike = {"status", "event"} if role in ("status", "event") else {role}
        return bool(alike & whole_header_roles(header))

    def decides(self, role: str) -> bool:
        return role not in ("description", "cost", "downtime")

    def doubts(self, layout: Layout[TableOptions]) -> list[str]:
        found = [doubt for sheet in layout.main for doubt in lack_of_proof(sheet, layout.options)]
        asked = censor_question(layout)
        return [*found, asked.plain] if asked else found

    def answers_for(self, shape: str | None) -> Mapping[str, str]:
        return _ANSWERS.get(shape or "event log", _ANSWERS["life table"])

    def meanings(
        self, rows: Mapping[str, int], shape: str | None, header: str, chosen: Mapping[str, str]
    ) -> Meanings:
        return meanings_of(rows, shape or "event log", header, chosen)

    def assumptions(self, header: str, guessed: Meanings, shape: str) -> list[str]:
        wording = {
            "failure": "a failure",
            "replacement": "a planned replacement",
            "suspension": "a suspension",
        }
        digits = [
            f"{word} as {wording.get(meaning, meaning)}"
            for word, meaning in guessed.items()
            if word in ("0", "1") and meaning
        ]
        if shape == "event log" and not digits:
            return [
                f'{header}: "{word}" does not say why the part was replaced, and is taken as '
                f"{wording[meaning]} (--word)."
                for word, meaning in guessed.items()
                if meaning and event_meaning(word) == "replace"
            ]
        return [f"{header} is read with {' and '.join(digits)} (--word)."] if digits else []


FAULTS: RecordKind[ImportOptions] = _FaultBook(
    "faults",
    ImportOptions,
    FAULT_ROLES,
    HeaderWords(roles_of, lambda text: event_meaning(text) or status_meaning(text)),
    {
        "faults": "Faults",
        "fleet": "The fleet",
        "components": "Parts on a vehicle",
        "readings": "Odometer readings",
    },
    shapes=SHAPE_ROLES,
)
