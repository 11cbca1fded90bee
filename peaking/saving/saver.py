"""Snapshots and recordings, kept off the loop's thread."""

import logging
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from peaking.errors import PeakingError
from peaking.saving.files import fresh_name
from peaking.saving.images import save_snapshot
from peaking.view.composer import Composer
from peaking.view.scene import Scene

if TYPE_CHECKING:
    from peaking.saving.recorder import Recorder

_log = logging.getLogger(__name__)
_MOST_WAITING_SNAPSHOTS = 4


class Saver:
    """A failure here is reported, and the preview goes on."""

    def __init__(self, folder: Path, *, highlights: bool = False) -> None:
        self.recorder: Recorder | None = None
        self.recorded_seconds = 0.0
        self.source_time = 0.0
        self.news: deque[str] = deque(maxlen=8)  # for the loop to show
        self.results: list[str] = []  # for the summary
        self.failed = False
        self._folder = folder
        self._highlights = highlights
        self._composer = Composer()
        self._worker = ThreadPoolExecutor(1, "saver")
        self._jobs: list[Future[None]] = []
        self._has_frames = False

    @property
    def busy(self) -> bool:
        """Whether stopping now would leave a file unfinished."""
        return bool(self.recorder) or any(not job.done() for job in self._jobs)

    def highlighted(self, scene: Scene) -> np.ndarray:
        return self._composer.highlighted(scene)

    def snapshot(self, scene: Scene) -> None:
        if len(self._jobs) >= _MOST_WAITING_SNAPSHOTS:
            self.news.append("Still saving the last snapshots")
            return
        highlighted = self.highlighted(scene)
        self._jobs.append(self._worker.submit(self._save_snapshot, scene.frame, highlighted))

    def start_recording(self, path: Path, *, force: bool = False) -> None:
        from peaking.saving.recorder import Recorder  # av takes a while to load

        self.recorder = Recorder(path, force=force)
        self.recorded_seconds, self._has_frames = 0.0, False

    def toggle_recording(self) -> None:
        if self.recorder:
            self._stop_recording()
            return
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            path = fresh_name(self._folder, f"peaking-{datetime.now():%Y%m%d-%H%M%S}", ".mp4")
            self.start_recording(path)
        except (PeakingError, OSError) as error:
            self._fail(error, "record")
        else:
            self.news.append(f"Recording to {path.name}")

    def picture_to_record(self, scene: Scene) -> np.ndarray | None:
        if self.recorder is None:
            return None
        return self.highlighted(scene) if self._highlights else scene.frame

    def add(self, picture: np.ndarray | None, time: float, frame_time: float, jumped: bool) -> None:
        """Tell of every new frame. A recording runs straight on over seeks and loops."""
        step = time - self.source_time
        self.source_time = time
        if self.recorder and picture is not None:
            if self._has_frames:
                self.recorded_seconds += frame_time if jumped or step <= 0 else step
            self._has_frames = True
            self.recorder.add(picture, self.recorded_seconds)

    def check(self) -> None:
        """End a recording that has failed, and raise what the worker did not expect."""
        if self.recorder and self.recorder.error:
            self._stop_recording()
        while self._jobs and self._jobs[0].done():
            self._jobs.pop(0).result()

    def close(self) -> None:
        self._stop_recording()
        self._worker.shutdown()
        self.check()

    def _stop_recording(self) -> None:
        if self.recorder:
            self._jobs.append(self._worker.submit(self._finish, self.recorder))
            self.recorder = None

    def _finish(self, recorder: "Recorder") -> None:
        try:
            recorder.close()
        except PeakingError as error:
            self._fail(error, "record")
        else:
            self.news.append(
                f"Saved {recorder.path.name}" if recorder.written else "No frames came"
            )
        if recorder.written:
            self.results.append(
                f"recorded {recorder.path}: {recorder.written} frames, {recorder.dropped} dropped"
            )

    def _save_snapshot(self, clean: np.ndarray, highlighted: np.ndarray) -> None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            paths = save_snapshot(clean, highlighted, self._folder)
        except (PeakingError, OSError) as error:
            self._fail(error, "save a snapshot")
        else:
            _log.info("saved %s and %s", *paths)
            self.news.append(f"Saved {paths[0].name}")

    def _fail(self, error: Exception, task: str) -> None:
        message = str(error)
        if isinstance(error, OSError):
            message = f"cannot {task} in {self._folder}: {error.strerror}"
        self.failed = True
        _log.error("%s", message)
        self.news.append(message)
