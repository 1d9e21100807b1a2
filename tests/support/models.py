"""Builds Processing models as the modeler saves them."""
from qgis.core import (
    QgsProcessingModelAlgorithm, QgsProcessingModelChildAlgorithm, QgsProcessingModelChildParameterSource as Source,
    QgsProcessingModelOutput, QgsProcessingModelParameter)


def saved_model(inputs, steps, outputs):
    """Steps are name: (algorithm, sources); each step named in outputs gives its OUTPUT as "name:out"."""
    model = QgsProcessingModelAlgorithm("chain", "tests")
    for definition in inputs:
        model.addModelParameter(definition, QgsProcessingModelParameter(definition.name()))
    for name, (algorithm_id, sources) in steps.items():
        child = QgsProcessingModelChildAlgorithm(algorithm_id)
        child.setChildId(name)
        for key, source in sources.items():
            child.addParameterSources(key, [source if isinstance(source, Source) else Source.fromStaticValue(source)])
        if name in outputs:
            output = QgsProcessingModelOutput("out")
            output.setChildId(name)
            output.setChildOutputName("OUTPUT")
            child.setModelOutputs({"out": output})
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    assert model.validate()[1] == [] and model.toFile("chain.model3")
    reopened = QgsProcessingModelAlgorithm()
    assert reopened.fromFile("chain.model3")
    return reopened
