"""What the window offers while it has no source."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QPushButton, QVBoxLayout, QWidget

from peaking.live.status import Report
from peaking.window.menus import Entry
from peaking.window.widgets import Ask, label

_MOST_CAMERAS = 4  # the Source menu has all of them


class Welcome(QWidget):
    def __init__(self, ask: Ask, entries: list[Entry]) -> None:
        super().__init__()
        self._ask = ask
        self._cameras: tuple[tuple[str, str], ...] = ()
        self._camera_buttons: list[QPushButton] = []
        self._hint = label("", "muted")
        self._hint.setWordWrap(True)
        self._camera_grid, others = QGridLayout(), QGridLayout()
        for place, (text, _, run) in enumerate(entries):
            others.addWidget(_button(text, run), place // 2, place % 2)
        box = QWidget()
        box.setFixedWidth(380)
        column = QVBoxLayout(box)
        column.setSpacing(10)
        for words in (label("What shall we focus on?", "title"), self._hint):
            words.setAlignment(Qt.AlignmentFlag.AlignCenter)
            column.addWidget(words)
        column.addLayout(self._camera_grid)
        column.addLayout(others)
        QVBoxLayout(self).addWidget(box, 0, Qt.AlignmentFlag.AlignCenter)

    def present(self, report: Report) -> None:
        hint = "Choose a camera" if report.cameras else "No camera was found. Plug one in"
        self._hint.setText(report.status.notice or f"{hint}, or drop a file here.")
        if report.cameras != self._cameras:
            self._cameras = report.cameras
            while self._camera_buttons:
                self._camera_buttons.pop().deleteLater()
            for name, text in report.cameras[:_MOST_CAMERAS]:
                self._camera_buttons.append(_button(text, partial(self._ask, "open", name)))
                self._camera_grid.addWidget(self._camera_buttons[-1])


def _button(text: str, run: Callable[[], object]) -> QPushButton:
    button = QPushButton(text.replace("&", "&&"))
    button.clicked.connect(lambda: run())
    return button
