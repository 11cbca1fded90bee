"""Small pieces that the bars and the panel share."""

import time
from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QSlider, QStyle, QToolButton, QWidget

from peaking.window.theme import icon

W = TypeVar("W", bound=QWidget)
_FOLLOW_AFTER_S = 0.5


class Ask(Protocol):
    """Has the loop perform an action."""

    def __call__(self, action: str, value: Any = None) -> None: ...


def configured(widget: W, **properties: object) -> W:
    for name, value in properties.items():
        widget.setProperty(name, value)
    return widget


def label(text: str = "", style: str = "") -> QLabel:
    """Never read as HTML, since it may hold a file's name."""
    made = configured(QLabel(text), objectName=style)
    made.setTextFormat(Qt.TextFormat.PlainText)
    return made


def tool(picture: str, text: str, tip: str, pressed: Callable[[], None] | None) -> QToolButton:
    button = configured(QToolButton(), text=text, toolTip=tip, accessibleName=text)
    button.setIcon(icon(picture))
    button.setIconSize(QSize(20, 20))
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the keys with the picture
    if pressed:
        button.clicked.connect(lambda: pressed())
    return button


class ShortLabel(QLabel):
    """Gives way to its neighbours, and then ends in an ellipsis."""

    def __init__(self, style: str = "") -> None:
        super().__init__()
        self.setObjectName(style)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideMiddle, self.width()
        )
        with QPainter(self) as painter:
            painter.setPen(self.palette().windowText().color())
            painter.drawText(self.rect(), self.alignment(), text)


class Slider(QSlider):
    """Jumps to a click. Reports lag behind the hand, so it ignores them for a moment after one."""

    def __init__(self, name: str, low: int, high: int, moved: Callable[[int], None]) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(name)
        self.setRange(low, high)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._moved_at = 0.0
        self._moved = moved
        self.valueChanged.connect(self._on_change)

    def follow(self, value: int) -> None:
        if not self.isSliderDown() and time.perf_counter() - self._moved_at > _FOLLOW_AFTER_S:
            with QSignalBlocker(self):
                self.setValue(value)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        handle = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength)
        place, span = round(event.position().x()) - handle // 2, self.width() - handle
        self.setValue(QStyle.sliderValueFromPosition(self.minimum(), self.maximum(), place, span))
        super().mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the wheel scrolls the panel, and changes nothing by accident

    def _on_change(self, value: int) -> None:
        self._moved_at = time.perf_counter()
        self._moved(value)
