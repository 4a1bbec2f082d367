"""Finding a zipped workbook's parts through their relationships, and putting them where calamine looks."""

import html
import io
import posixpath
import zipfile
from xml.etree import ElementTree

from depotrcm.base.progress import Progress
from depotrcm.tables.formats.survey import linked_members, member_named, pieces

_FIXED = ("styles", "sharedStrings")
_SPACE = "http://schemas.openxmlformats.org/package/2006/relationships"


def _types(archive: zipfile.ZipFile, member: str) -> dict[str, str]:
    folder, name = posixpath.split(member.replace("\\", "/"))
    links = member_named(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
    return (
        {e.get("Id", ""): e.get("Type", "") for e in ElementTree.fromstring(archive.read(links))}
        if links
        else {}
    )


def in_usual_places(archive: zipfile.ZipFile, progress: Progress) -> bytes | None:
    """Return a copy of a workbook whose parts have unusual names, or None if it needs none."""
    main = [key for key, kind in _types(archive, "").items() if kind.endswith("/officeDocument")]
    if not (workbook := linked_members(archive, "").get(main[0]) if main else None):
        return None
    ending, types = posixpath.splitext(workbook)[1], _types(archive, workbook)
    linked = linked_members(archive, workbook) if types else {}
    moves, usual = {f"xl/workbook{ending}": workbook}, _is_at(workbook, f"xl/workbook{ending}")
    links = []
    for number, (key, member) in enumerate(linked.items(), 1):
        kind = types[key].rpartition("/")[2]
        target = f"{kind}{ending}" if kind in _FIXED else f"{kind}s/sheet{number}{ending}"
        if kind in _FIXED or kind.endswith("sheet"):
            usual &= _is_at(member, f"xl/{target}" if kind in _FIXED else f"xl/{kind}s/")
            moves[f"xl/{target}"] = member
            links.append(
                f"<Relationship Id={_quoted(key)} Type={_quoted(types[key])} Target={_quoted(target)}/>"
            )
    if usual or not any("worksheets/" in name for name in moves):
        return None
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        root = f'<Relationship Id="r" Type={_quoted(_types(archive, "")[main[0]])} Target="xl/workbook{ending}"/>'
        for name, listed in (("_rels/.rels", root), (f"xl/_rels/workbook{ending}.rels", "".join(links))):
            copy.writestr(name, f'<Relationships xmlns="{_SPACE}">{listed}</Relationships>')
        for name, member in moves.items():
            with copy.open(name, "w") as file:
                for piece in pieces(archive, member):
                    progress.check()
                    file.write(piece)
    return buffer.getvalue()


def _is_at(member: str, place: str) -> bool:
    return member.lower().replace("\\", "/").startswith(place.lower())


def _quoted(value: str) -> str:
    """Return the value of an XML attribute. The standard library's own function loads its network code."""
    return f'"{html.escape(value)}"'
