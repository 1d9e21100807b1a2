"""The ready models in the toolbox. tests/packages runs them."""
import itertools

import pytest
from qgis.core import QgsProcessingModelAlgorithm
from qgis.PyQt.QtCore import QPointF, QRectF

from support import promises
from support.sidecar import ROOT


def models(plugin):
    return [one for one in plugin.provider.algorithms() if isinstance(one, QgsProcessingModelAlgorithm)]


def menu_action():
    from processing.gui.ProviderActions import ProviderContextMenuActions

    [action] = [one for one in ProviderContextMenuActions.actions if one.name == "Open a Copy in the Modeler…"]
    return action


def test_five_are_listed_valid_and_offered_to_the_modeler_also_after_a_refresh(plugin):
    plugin.provider.refreshAlgorithms()
    assert sorted(one.displayName()[:7] for one in models(plugin)) == [f"Study {letter}" for letter in "ABCDE"]
    action = menu_action()
    for algorithm in plugin.provider.algorithms():
        action.setData(algorithm, None)
        assert action.isEnabled() == (algorithm in models(plugin))
    for model in models(plugin):
        assert model.validate() == (True, []) and model.canExecute()[0] and model.destinationParameterDefinitions()


def test_no_box_covers_another(plugin):
    for model in models(plugin):
        steps = list(model.childAlgorithms().values())
        parts = [*model.parameterComponents().values(), *steps, *(output for step in steps for output in step.modelOutputs().values())]
        boxes = [QRectF(one.position() - QPointF(one.size().width(), one.size().height()) / 2, one.size()) for one in parts]
        assert not [pair for pair in itertools.combinations(boxes, 2) if pair[0].intersects(pair[1])], model.name()


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/compatibility/**/models.json")), ids=lambda path: path.parent.name)
def test_released_inputs_and_outputs_keep_their_names_and_kinds_and_nothing_new_is_required(plugin, path):
    algorithms = {one.name(): one for one in plugin.provider.algorithms()}
    for algorithm, released in promises.read_json(path).items():
        offered = promises.qgis_names(algorithms[algorithm])
        for name, kind in released.items():
            assert offered.pop(name) in (kind, kind.replace(" required", "")), (algorithm, name)
        assert not [name for name, kind in offered.items() if kind.endswith(" required")], algorithm
