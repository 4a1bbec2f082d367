"""Reported triggers become defects, and work that named only some positions credits only those."""

import hashlib
import struct
import uuid
from collections.abc import Iterator
from datetime import date

from depotrcm.project.storage.migrations.old_file import Document, OldFile, as_json, to_bytes, to_text
from depotrcm.tables import key_of

# A row of format 2: the day, the odometer, the outcome, and the places of its scope, author, note and source.
_ROW = struct.Struct("<idB4I")
_DAY_ZERO = date(1970, 1, 1)


def triggers_as_defects(file: OldFile, stamp: Document) -> None:
    """A trigger was to be dealt with by a day, which is a deferral.

    Where its task was recorded since, there is no deferral to run out. The program then finds the defect repaired,
    or asks for it to be assessed where the day or the position leaves that in doubt.
    """
    reports = file.documents("reported_triggers")
    last_done = _last_done(file) if reports else {}
    for key, report in reports.items():
        title = report.get("title", "")
        found = {
            "vehicle": report["vehicle"],
            "found": report["reported"],
            "text": "; ".join(filter(None, (report.get("note", "").strip(), title))) or "A reported trigger",
            "position": report.get("position", ""),
            "task": report["task"],
        }
        file.put("defects", key, {"report": found, "source": "Reported", "stamp": stamp})
        if last_done.get((key_of(report["vehicle"]), report["task"]), date.min) < date.fromisoformat(
            report["reported"]
        ):
            deferral = {"verdict": "defer", "on": report["reported"], "until": report["due"]}
            file.put(
                "defect_decisions", uuid.uuid4().hex, {"defects": [key], "decision": deferral, "stamp": stamp}
            )
    file.drop("reported_triggers")


def _last_done(file: OldFile) -> dict[tuple[str, str], date]:
    scopes, found = file.documents("work_scopes"), dict[tuple[str, str], date]()
    for page in file.documents("work_pages").values():
        for row, (day, _, _, scope, *_) in enumerate(_ROW.iter_unpack(to_bytes(page["packed"]))):
            if scope and str(row) not in page.get("struck", {}):
                for task in scopes[page["texts"][scope]]["tasks"]:
                    key = key_of(page["vehicle"]), task
                    found[key] = max(date.fromordinal(_DAY_ZERO.toordinal() + day), found.get(key, date.min))
    return found


def credit_only_the_named_positions(file: OldFile) -> None:
    """Format 2 let a row for one axle credit every axle. A whole package, or a typed visit, still credits all."""
    scopes = file.documents("work_scopes")
    for key, page in file.documents("work_pages").items():
        rows, texts = bytearray(to_bytes(page["packed"])), list(page["texts"])
        for row, findings in page.get("findings", {}).items():
            day, km, outcome, place, by, note, source = _ROW.unpack_from(rows, int(row) * _ROW.size)
            scope = scopes[texts[place]]
            is_a_visit = scope["package"] and (scope["whole"] or texts[source] == "Typed")
            if is_a_visit or not (positions := dict(_named_positions(findings))):
                continue
            narrowed = scope | {"positions": positions}
            name = hashlib.sha256(as_json(narrowed).encode()).hexdigest()[:16]
            file.put("work_scopes", name, narrowed)
            if name not in texts:
                texts.append(name)
            _ROW.pack_into(rows, int(row) * _ROW.size, day, km, outcome, texts.index(name), by, note, source)
        if texts != page["texts"]:
            file.put("work_pages", key, page | {"packed": to_text(bytes(rows)), "texts": texts})


def _named_positions(findings: list[Document]) -> Iterator[tuple[str, list[str]]]:
    for task in dict.fromkeys(finding["task"] for finding in findings):
        positions = [finding.get("position", "") for finding in findings if finding["task"] == task]
        if all(positions):
            yield task, list(dict.fromkeys(positions))
