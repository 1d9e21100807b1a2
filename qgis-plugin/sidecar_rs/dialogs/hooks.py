"""Lets the plugin tidy its dialogs once Processing has built them from QGIS's own widgets.

Processing offers a dialog of one's own, but not for models; and a widget of one's own, but not in every version. So two
of its functions are wrapped. They do what they did, and for other providers nothing more.
"""
from typing import Any, Callable

from qgis.core import Qgis, QgsMessageLog, QgsProcessingParameterEnum
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QWidget

from .choices import parameter_of, relabel
from .tidying import tidy


def tidy_dialogs(provider_id: str, active_layer: Callable[[], Any]) -> Callable[[], None]:
    """Returns what undoes it."""
    from processing.gui.ParametersPanel import ParametersPanel

    build = ParametersPanel.initWidgets

    def build_and_tidy(panel: Any) -> None:
        build(panel)
        if _is_ours(panel.algorithm(), provider_id):
            try:
                tidy(panel.algorithm(), panel.wrappers, active_layer())
            except (AttributeError, KeyError, TypeError) as failure:
                QgsMessageLog.logMessage(f"The dialog could not be tidied in this QGIS ({failure!r}).", "SidecarRs", Qgis.MessageLevel.Info)

    ParametersPanel.initWidgets = build_and_tidy
    return lambda: setattr(ParametersPanel, "initWidgets", build)


def word_choices(provider_id: str) -> Callable[[], None]:
    """In the modeler and the batch dialog too. Returns what undoes it."""
    from processing.gui.wrappers import WidgetWrapperFactory

    create = WidgetWrapperFactory.create_wrapper

    def create_with_words(definition: Any, *arguments: Any, **options: Any) -> Any:
        wrapper = create(definition, *arguments, **options)
        is_choice = isinstance(definition, QgsProcessingParameterEnum) and _is_ours(definition.algorithm(), provider_id)
        parameter = parameter_of(definition) if is_choice else None

        def word() -> None:
            if parameter is not None and not sip.isdeleted(wrapper):
                relabel(wrapper if isinstance(wrapper, QWidget) else wrapper.wrappedWidget(), parameter)

        if parameter is not None:
            # Its widget is yet to be made.
            QTimer.singleShot(0, word)
        return wrapper

    WidgetWrapperFactory.create_wrapper = staticmethod(create_with_words)
    return lambda: setattr(WidgetWrapperFactory, "create_wrapper", staticmethod(create))


def _is_ours(algorithm: Any, provider_id: str) -> bool:
    return algorithm is not None and algorithm.id().startswith(f"{provider_id}:")
