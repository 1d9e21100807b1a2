"""For scripts inside QGIS's own window: a mouse and a keyboard that count their actions, and a camera."""
import faulthandler
import importlib
import json
import os
import sys
import time
import traceback
from pathlib import Path

from qgis.core import QgsApplication, QgsCoordinateTransform, QgsPointXY, QgsProject
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QToolBar
from qgis.utils import iface, plugins

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
project, canvas, window = QgsProject.instance(), iface.mapCanvas(), iface.mainWindow()
actions, errors = [], []


def start(script, folder, given):
    def main():
        outcome = None
        QTimer(window, interval=2000, timeout=refuse_questions).start()
        try:
            window.showNormal()
            window.resize(1400, 940)
            activate(window)
            outcome = importlib.import_module(script).act(**json.loads(given))
        except Exception:
            errors.append(traceback.format_exc())
            photograph("failure")
        finish(outcome)

    def refuse_questions():
        """No one is there to answer."""
        if QApplication.activeModalWidget() is not None:
            errors.append(f"QGIS asks '{QApplication.activeModalWidget().windowTitle()}' at\n{''.join(traceback.format_stack())}")
            finish(None)

    def finish(outcome):
        Path("outcome.json").write_text(json.dumps({"failure": "\n".join(errors)} if errors else outcome))
        os._exit(0)

    os.chdir(folder)
    faulthandler.enable(sys.__stderr__)
    faulthandler.dump_traceback_later(int(os.environ.get("SIDECAR_RS_WINDOW_SECONDS", 400)), exit=True, file=sys.__stderr__)
    # QGIS would show a dialog, and wait.
    sys.excepthook = lambda *failure: errors.append("".join(traceback.format_exception(*failure)))
    QTimer.singleShot(0, main)


def activate(widget):
    """There is no window manager to do it."""
    QApplication.setActiveWindow(widget)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline and not errors
        QgsApplication.processEvents()
        QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        time.sleep(0.002)


def wait(seconds):
    end = time.monotonic() + seconds
    wait_until(lambda: time.monotonic() > end and not canvas.isDrawing())


def photograph(name, widget=window):
    widget.grab().save(f"{name}.png")


def click(widget, place=None):
    assert widget.isVisible() and widget.isEnabled()
    actions.append("click")
    QTest.mouseClick(widget, LEFT, pos=place or widget.rect().center())


def press(key, modifier=Qt.KeyboardModifier.NoModifier):
    actions.append("key")
    QTest.keyClick(QApplication.focusWidget() or window, key, modifier)


def enter_text(widget, text):
    """Three actions: a click, the typing, and Enter."""
    click(widget)
    widget.setFocus()
    actions.append("typing")
    QTest.keyClicks(widget, text)
    press(Qt.Key.Key_Return)


def on_screen(x, y, crs):
    place = QgsCoordinateTransform(crs, canvas.mapSettings().destinationCrs(), project).transform(QgsPointXY(x, y))
    pixel = canvas.getCoordinateTransform().transform(place)
    point = QPoint(round(pixel.x()), round(pixel.y()))
    assert canvas.viewport().rect().contains(point)
    return point


def click_map(point, button=LEFT):
    actions.append("click")
    QTest.mouseClick(canvas.viewport(), button, pos=point)


def drag(*points):
    actions.append("drag")
    QTest.mousePress(canvas.viewport(), LEFT, pos=points[0])
    for point in points[1:]:
        # QTest's own move only places the cursor.
        move = QMouseEvent(QEvent.Type.MouseMove, QPointF(point), Qt.MouseButton.NoButton, LEFT, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(canvas.viewport(), move)
    QTest.mouseRelease(canvas.viewport(), LEFT, pos=points[-1])


def open_panel():
    opener = plugins["sidecar_rs"].opener
    button, = filter(None, (bar.widgetForAction(opener.action) for bar in window.findChildren(QToolBar)))
    wait_until(button.isVisible, seconds=10)
    click(button)
    settle(opener.dock)
    return opener.dock


def settle(dock):
    """Until the panel has heard all that it asked for."""
    for _ in range(2):
        wait(0.15)
        wait_until(lambda: dock.bench.link is None or (dock.bench.link.is_idle and dock.image_bar.colours.isEnabled()))


def sidecar_pid():
    return plugins["sidecar_rs"].provider.connector.local.pid
