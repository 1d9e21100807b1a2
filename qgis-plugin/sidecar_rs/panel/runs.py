"""Runs one of the toolbox's tools for the panel, in the background."""
import json
from pathlib import Path
from typing import Any, Callable, Dict, List, Optional

from qgis.core import (
    QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProcessingFeedback, QgsProcessingUtils, QgsProject)
from qgis.PyQt.QtWidgets import QHBoxLayout, QProgressBar, QToolButton, QWidget

from ..definitions import RESULT_KEY
from ..provider import PROVIDER_ID

Result = Dict[str, Any]


class _Feedback(QgsProcessingFeedback):
    def __init__(self) -> None:
        super().__init__()
        self.error = ""
        self.warnings: List[str] = []

    def pushWarning(self, warning: str) -> None:
        self.warnings.append(warning)

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.error = self.error or error.strip()


class Runner(QWidget):
    """A progress bar with a button to cancel, which shows only while a tool runs."""

    def __init__(self, refused: Callable[[str], None]) -> None:
        super().__init__()
        self._refused = refused
        self._task: Optional[QgsProcessingAlgRunnerTask] = None
        self._bar = QProgressBar()
        cancel = QToolButton(text="Cancel", clicked=self.cancel)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self._bar)
        row.addWidget(cancel)
        self.hide()

    @property
    def is_running(self) -> bool:
        return self._task is not None

    def cancel(self) -> None:
        if self._task is not None:
            self._task.cancel()

    def start(self, tool: str, values: Dict[str, Any], done: Callable[[Result], None]) -> None:
        """done gets the tool's full result."""
        if self._task is not None:
            return
        # The task uses these two and does not own them.
        self._context, self._feedback = QgsProcessingContext(), _Feedback()
        self._context.setProject(QgsProject.instance())
        self._done, self._result_path = done, QgsProcessingUtils.generateTempFilename("result.json")

        algorithm = QgsApplication.processingRegistry().algorithmById(f"{PROVIDER_ID}:{tool.replace('-', '')}")
        self._task = QgsProcessingAlgRunnerTask(algorithm, {**values, RESULT_KEY: self._result_path}, self._context, self._feedback)
        self._task.progressChanged.connect(self._show_progress)
        self._task.executed.connect(self._finish)
        self._show_progress(0)
        self.show()
        QgsApplication.taskManager().addTask(self._task)

    def _show_progress(self, percent: float) -> None:
        self._bar.setValue(int(percent))

    def _finish(self, is_done: bool, _: object) -> None:
        self._task = None
        self.hide()
        result = Path(self._result_path)
        if is_done and result.is_file():
            # These are in the dialogs' words.
            self._done({**json.loads(result.read_text(encoding="utf-8")), "warnings": self._feedback.warnings})
        elif not self._feedback.isCanceled():
            self._refused(self._feedback.error)
