"""Short ways to put widgets together."""

from collections.abc import Callable, Iterable, Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QBoxLayout,
    QCommandLinkButton,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from depotrcm_app.text import label

STRETCH = None
_TITLE_BAR = 32


def button(text: str, action: Callable[[], object]) -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    widget.clicked.connect(lambda: action())
    return widget


def menu_button(text: str, actions: Mapping[str, Callable[[], object]]) -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    menu = QMenu(widget)
    for title, action in actions.items():
        menu.addAction(title, action)
    widget.setMenu(menu)
    return widget


def link_button(title: str, summary: str, action: Callable[[], object]) -> QCommandLinkButton:
    """Return a large button with a line of explanation, for choosing how to start."""
    link = QCommandLinkButton(title, summary)
    link.setIcon(QIcon())
    link.setAutoDefault(True)
    link.clicked.connect(lambda: action())
    return link


def row(*parts: QWidget | None, grow: QWidget | None = None) -> QWidget:
    """Return `parts` side by side. `grow`, or a STRETCH among them, takes the spare room."""
    return _boxed(QHBoxLayout(), parts, grow)


def column(*parts: QWidget | None, grow: QWidget | None = None) -> QWidget:
    return _boxed(QVBoxLayout(), parts, grow)


def _boxed(layout: QBoxLayout, parts: tuple[QWidget | None, ...], grow: QWidget | None) -> QWidget:
    box = QWidget()
    box.setLayout(layout)
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        else:
            layout.addWidget(part, int(part is grow))
    return box


def fill(parent: QWidget, child: QWidget, margin: int = 0) -> None:
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.addWidget(child)


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    # Asking for the viewport that Qt made would load many classes of PySide, and delay the first paint.
    area.setViewport(viewport := QWidget())
    area.setWidget(content)
    # Otherwise it is a grey patch on a tab's lighter page, and a stop for the Tab key that shows nothing.
    viewport.setAutoFillBackground(False)
    content.setAutoFillBackground(False)
    area.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
    return area


class _Squeezable(QVBoxLayout):
    def hasHeightForWidth(self) -> bool:
        # A scroll area would give wrapped text, and so everything beside it, its preferred height.
        return False


def scrolling_if_cramped(content: QWidget) -> QScrollArea:
    """Return `content` filling the room there is. It scrolls only where that is less than the least it needs."""
    holder = QWidget()
    layout = _Squeezable(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(content)
    area = scrolling(holder)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


def size_within_screen(window: QWidget, width: int, height: int) -> None:
    """Give a window its usual size, or as much as the screen has once the title bar is allowed for."""
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize() - QSize(0, _TITLE_BAR)))


def split(*parts: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    """Return widgets with a handle between them, each given with its usual size in pixels."""
    splitter = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(8)
    for widget, _ in parts:
        splitter.addWidget(widget)
    splitter.setSizes([size for _, size in parts])
    return splitter


class _RoomyTabBar(QTabBar):
    def __init__(self, extra: QSize) -> None:
        super().__init__()
        self._extra = extra

    def tabSizeHint(self, index: int) -> QSize:
        return super().tabSizeHint(index) + self._extra


class Tabs(QTabWidget):
    """Tabs that are some pixels `wider` and `taller` than the style's, which cuts the tails off their letters."""

    def __init__(self, wider: int = 0, taller: int = 2) -> None:
        super().__init__()
        self.setTabBar(_RoomyTabBar(QSize(wider, taller)))


class EmptyOr(QStackedWidget):
    """Shows `content`, or while there is nothing to show, what to do next."""

    def __init__(self, content: QWidget, heading: str, advice: str, *actions: QWidget) -> None:
        super().__init__()
        texts = [label(heading, 1.4, bold=True), label(advice)]
        for text in texts:
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(column(STRETCH, *texts, row(STRETCH, *actions, STRETCH), STRETCH))
        self.addWidget(content)

    def show_content(self, shown: bool) -> None:
        self.setCurrentIndex(int(shown))


def captioned(title: str, field: QWidget, width: int = 0) -> tuple[QWidget, QWidget]:
    """Return a caption and its field, to be put side by side."""
    caption = label(title, wrap=False)
    caption.setBuddy(field)
    field.setAccessibleName(title)
    if width:
        field.setMinimumWidth(width)
    return caption, field


def form_rows(rows: Iterable[tuple[str, QWidget]]) -> QWidget:
    """Return fields one below another, each beside its title."""
    form = QWidget()
    layout = QFormLayout(form)
    layout.setContentsMargins(0, 0, 0, 0)
    for title, field in rows:
        (field.focusProxy() or field).setAccessibleName(title)
        layout.addRow(title, field)
    return form
