"""The projects opened lately, and where new ones go unless the user says."""

from itertools import count
from pathlib import Path

from PySide6.QtCore import QSettings

from depotrcm.base.errors import InputError
from depotrcm.base.files import cause_of
from depotrcm_app.widgets.files import documents_folder

_KEPT = 8


def recent_projects() -> list[Path]:
    return [Path(line) for line in str(QSettings().value("recent", "")).splitlines()]


def remember(project: Path) -> None:
    paths = dict.fromkeys([project.absolute(), *recent_projects()])
    QSettings().setValue("recent", "\n".join(map(str, list(paths)[:_KEPT])))


def unused_project_path(name: str) -> Path:
    folder = documents_folder() / "Depot RCM"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be made: {cause_of(error)}.") from error
    paths = (folder / f"{name}{f' {number}' * (number > 1)}.depot" for number in count(1))
    return next(path for path in paths if not path.exists())


def _tabs_left_on() -> dict[str, str]:
    lines = str(QSettings().value("tabs left on", "")).splitlines()
    return {path: tab for tab, _, path in (line.partition(" ") for line in lines)}


def tab_left_on(path: Path) -> str:
    """It is the user's own habit, so it is kept with their settings and not in the project."""
    return _tabs_left_on().get(str(path), "")


def remember_tab(path: Path, tab: str) -> None:
    others = [f"{name} {other}" for other, name in _tabs_left_on().items() if other != str(path)]
    QSettings().setValue("tabs left on", "\n".join([f"{tab} {path}", *others[:_KEPT]]))
