"""Shows a parameter's choices as words. Models and scripts still hold the values, which never change."""
from typing import Any, List, Optional

from qgis.core import QgsProcessingContext
from qgis.gui import QgsCheckableComboBox
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QWidget

from .. import catalogue
from ..catalogue import Parameter


def parameter_of(definition: Any) -> Optional[Parameter]:
    """A study's model has its choices from its tool: "Study A - ..." from study-a."""
    name = definition.algorithm().name()
    tool = catalogue.find(name) or catalogue.find(name[:len("Study A")].lower().replace(" ", "-"))
    return next((one for one in tool.parameters if one.key == definition.name()), None) if tool else None


def relabel(widget: Optional[QWidget], parameter: Parameter) -> None:
    """QGIS's box for one choice goes by its items' data, so their texts are free."""
    boxes = [] if widget is None else [widget] if isinstance(widget, QComboBox) else widget.findChildren(QComboBox)
    for box in boxes:
        for row in range(box.count()):
            value = box.itemData(row)
            if isinstance(value, str) and value in parameter.choices:
                box.setItemText(row, parameter.choices[value].label)


class ChoiceList(QgsCheckableComboBox):
    """Stands in for QGIS's widget for several choices, which stays behind it and holds the values."""

    def __init__(self, parameter: Parameter, wrapper: Any, context: QgsProcessingContext) -> None:
        super().__init__()
        self._wrapper, self._context = wrapper, context
        self._is_following = False
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMaxVisibleItems(25)
        self.setDefaultText("None chosen")
        self.setToolTip(wrapper.parameterDefinition().toolTip())

        group = ""
        for value, choice in parameter.choices.items():
            if choice.group != group:
                group = choice.group
                self._add_heading(group)
            self.addItem(choice.label, value)
            self.setItemData(self.count() - 1, choice.help, Qt.ItemDataRole.ToolTipRole)

        self._follow()
        wrapper.widgetValueHasChanged.connect(self._follow)
        self.checkedItemsChanged.connect(self._hand_over)

    def _held(self) -> List[str]:
        return list(self._wrapper.parameterValue() or [])

    def _choice_rows(self) -> List[int]:
        return [row for row in range(self.count()) if self.itemData(row)]

    def _follow(self, *_: object) -> None:
        held = self._held()
        self._is_following = True
        for row in self._choice_rows():
            self.setItemCheckState(row, Qt.CheckState.Checked if self.itemData(row) in held else Qt.CheckState.Unchecked)
        self._is_following = False

    def _hand_over(self, *_: object) -> None:
        if not self._is_following:
            ticked = [self.itemData(row) for row in self._choice_rows() if self.itemCheckState(row) == Qt.CheckState.Checked]
            # Their order can be that of a result's bands, so those that were there keep theirs.
            ordered = [value for value in dict.fromkeys([*self._held(), *ticked]) if value in ticked]
            self._wrapper.setParameterValue(ordered or None, self._context)

    def _add_heading(self, title: str) -> None:
        self.addItem(title)
        heading = self.model().item(self.count() - 1)
        heading.setFlags(Qt.ItemFlag.NoItemFlags)
        font = heading.font()
        font.setBold(True)
        heading.setFont(font)
