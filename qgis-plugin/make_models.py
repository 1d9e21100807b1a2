"""Writes the five studies' models from the plugin's own algorithms. Run it in QGIS 3.22, the oldest that must open them.

Scripts know a model's inputs by their names, and its outputs as "step:label". Neither may ever change, which is why some
steps are there only to hand on a result. tests/compatibility lists them.
"""
import os
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Dict, List, Optional

from qgis.core import (
    QgsApplication, QgsProcessingModelAlgorithm, QgsProcessingModelChildAlgorithm, QgsProcessingModelChildParameterSource as Source,
    QgsProcessingModelOutput, QgsProcessingModelParameter, QgsProcessingParameterDefinition as Definition, QgsProcessingParameterField)
from qgis.PyQt.QtCore import QPointF

FOLDER = Path(__file__).with_name("sidecar_rs") / "models"


@dataclass
class Input:
    """A parameter of the study's tool, offered by the model."""
    key: str
    label: Optional[str] = None
    tool_key: Optional[str] = None
    parent: Optional[str] = None
    required: bool = False
    advanced: bool = False


@dataclass
class Step:
    """A value is a constant, the name of a model's input after "@", or an earlier step's output as "@step.KEY"."""
    id: str
    tool: str
    title: str
    values: Dict[str, Any] = field(default_factory=dict)
    outputs: Dict[str, str] = field(default_factory=dict)


@dataclass
class Study:
    """Its first step is its tool, which gets all the inputs."""
    file: str
    name: str
    inputs: List[Input]
    steps: List[Step]


def shared(*keys: str) -> Dict[str, str]:
    return {key: f"@{key}" for key in keys}


def advanced(*keys: str) -> List[Input]:
    return [Input(key, advanced=True) for key in keys]


VALIDATION = [Input("VALIDATION"), *advanced("VALIDATION_RASTER", "VALIDATION_FIELD")]
READING = advanced("SENSOR", "WAVELENGTHS", "SCALE", "OFFSET", "NODATA")
RAW = advanced("ELEVATION", "DEM", "AEROSOL", "AOT", "WATER_VAPOUR", "PREPARE")
MASK = [Input("MASK_RASTER", "Mask", advanced=True)]
SERIES = [Input("INPUT", "First date"), Input("INPUT_SERIES", "Further dates")]
TABLES = {"Comparison": "TABLE", "Report": "REPORT"}
MAPPING = {"MODEL": "@compare.MODEL", **shared("NODATA", "MASK_RASTER")}


def date_inputs(key: str, word: str, prefix: str) -> List[Input]:
    field_key = "AFTER_SAMPLES_AFTER_FIELD" if prefix else "CLASS_FIELD"
    return [
        Input(key), Input(f"{key}_BANDS", tool_key=f"{prefix}BANDS"),
        Input(f"{key}_SAMPLES", f"{word} samples", f"{prefix}SAMPLES", required=True),
        Input(f"{key}_FIELD", f"{word} class field", field_key, parent=f"{key}_SAMPLES"),
        Input(f"{key}_MASK", f"{word} mask", f"{prefix}MASK_RASTER", advanced=True)]


def date_steps(key: str, word: str) -> List[Step]:
    image = {"INPUT": f"@{key}", "MASK_RASTER": f"@{key}_MASK", **shared("NODATA")}
    model = f"@change.{key}_MODEL"
    return [
        Step(f"{key.lower()}_map", "classify", f"{word} map", {**image, "MODEL": model}, {f"{word} map": "OUTPUT"}),
        Step(f"{key.lower()}_selection", "describe", f"{word} model in detail", {"INPUT_FILE": model}, {f"{word} report": "REPORT"})]


STUDIES = [
    Study(
        "a_swarm_selection", "Study A - Hyperspectral selection by swarms",
        [Input("INPUT", "Hyperspectral image"), Input("SAMPLES"), Input("CLASS_FIELD"), Input("SAMPLES_RASTER", "Or a raster of classes"),
         Input("MULTISPECTRAL"), Input("INDICES"), Input("ITERATIONS"), *VALIDATION, *MASK, *READING, *RAW,
         *advanced("MULTISPECTRAL_SENSOR", "MAX_FEATURES", "FOLDS", "SEED", "ROW")],
        [Step("compare", "studya", "Compare the features", outputs=TABLES),
         Step("classify", "classify", "Map with the best", {"INPUT": "@compare.PREPARED", **MAPPING}, {"Map": "OUTPUT"})]),
    Study(
        "b_crop_time_series", "Study B - Crops from a time series",
        [*SERIES, Input("SAMPLES", required=True), Input("CLASS_FIELD"), Input("INDICES"), Input("MAX_DATES"), *VALIDATION, *MASK,
         *READING, *RAW, *advanced("DATES", "MERGE", "REPEATS", "FOLDS", "SEED", "PERIOD", "CORRECT_TERRAIN", "ROW")],
        [Step("compare", "studyb", "Compare dates and features", outputs=TABLES),
         Step("classify", "classify", "Map with the best", {"INPUT": "@compare.PREPARED", **MAPPING, **shared("DATES")},
              {"Map": "OUTPUT"})]),
    Study(
        "c_texture_change", "Study C - Change from texture and a GA",
        [*date_inputs("BEFORE", "Earlier", ""), *date_inputs("AFTER", "Later", "AFTER_"), Input("VALIDATION"),
         *advanced("VALIDATION_FIELD", "AFTER_VALIDATION_FIELD", "NODATA", "LEVELS", "ITERATIONS", "FOLDS", "SEED", "ROW")],
        [Step("change", "studyc", "Compare, and map the change",
              outputs={"From-to map": "OUTPUT", "Transitions": "TABLE", "Change report": "REPORT"}),
         *date_steps("BEFORE", "Earlier"), *date_steps("AFTER", "Later")]),
    Study(
        "d_svm_kernels", "Study D - SVM kernels and maximum likelihood",
        [Input("INPUT"), Input("SAMPLES", required=True), Input("CLASS_FIELD"), Input("BEST"), *VALIDATION, *MASK, *READING,
         *advanced("BANDS", "FOLDS", "SEED", "ROW")],
        [Step("compare", "studyd", "Compare five classifiers", outputs=TABLES),
         Step("classify", "classify", "Map with the best", {**shared("INPUT"), **MAPPING}),
         Step("majority", "majority", "Majority filter", {"INPUT": "@classify.OUTPUT", "SIZE": 3}, {"Map": "OUTPUT"}),
         Step("separability", "separability", "Separability in all bands",
              shared("INPUT", "SAMPLES", "CLASS_FIELD", "BANDS", "NODATA", "MASK_RASTER"), {"Separability": "REPORT"})]),
    Study(
        "e_target_detection", "Study E - A target below pixel size",
        [*SERIES, Input("TARGETS", required=True), Input("TRUTH", "Known places"), Input("CLASS_FIELD", "Their class field"),
         Input("TRUTH_RASTER", "Or a raster of them"), Input("POSITIVE"), Input("TEST_AREA"), Input("RULE"), Input("WINTER"),
         Input("SPRING"), Input("BANDS"), Input("INDICES"), *VALIDATION, *MASK, *READING, *RAW,
         *advanced("TEST_AREA_RASTER", "DATES", "METHOD", "POPULATION", "ITERATIONS", "MAX_FEATURES", "SEED"),
         *advanced("PERIOD", "CORRECT_TERRAIN", "MAX_DATES", "SOIL_SLOPE")],
        [Step("train", "studye", "Train four detectors",
              outputs={"Scores": "OUTPUT", "Detections": "DETECTIONS", "Detector": "MODEL", "Report": "REPORT"})]),
]


def definition_of(one: Input, tool: Any) -> Definition:
    definition = tool.parameterDefinition(one.tool_key or one.key).clone()
    definition.setName(one.key)
    definition.setDescription(one.label or definition.description())
    flags = definition.flags() & ~Definition.FlagAdvanced
    if one.required:
        flags &= ~Definition.FlagOptional
    definition.setFlags(flags | Definition.FlagAdvanced if one.advanced else flags)
    if one.parent and isinstance(definition, QgsProcessingParameterField):
        definition.setParentLayerParameterName(one.parent)
    return definition


def source_of(value: Any) -> Source:
    if not str(value).startswith("@"):
        return Source.fromStaticValue(value)
    step, _, key = value[1:].rpartition(".")
    return Source.fromChildOutput(step, key) if step else Source.fromModelParameter(key)


def child_of(step: Step, top: float) -> QgsProcessingModelChildAlgorithm:
    child = QgsProcessingModelChildAlgorithm(f"sidecarrs:{step.tool}")
    child.setChildId(step.id)
    child.setDescription(step.title)
    child.setPosition(QPointF(820, top))
    for key, value in step.values.items():
        child.addParameterSources(key, [source_of(value)])
    outputs = {label: QgsProcessingModelOutput(label, label) for label in step.outputs}
    for row, (label, output) in enumerate(outputs.items()):
        output.setChildOutputName(step.outputs[label])
        output.setPosition(QPointF(1120, top + 45 * (row + 1)))
    child.setModelOutputs(outputs)
    return child


def write(study: Study) -> None:
    first = study.steps[0]
    tool = QgsApplication.processingRegistry().algorithmById(f"sidecarrs:{first.tool}")
    first.values = {one.tool_key or one.key: f"@{one.key}" for one in study.inputs}

    model = QgsProcessingModelAlgorithm(study.name, "Published studies")
    help_texts = {"ALG_DESC": tool.tool.help.replace("\n\n", " "), "SHORT_DESCRIPTION": tool.shortDescription()}
    for index, one in enumerate(study.inputs):
        box = QgsProcessingModelParameter(one.key)
        box.setPosition(QPointF(140 + 240 * (index // 16), 50 + 50 * (index % 16)))
        definition = definition_of(one, tool)
        if not one.advanced:
            help_texts[one.key] = definition.help().split("<br>")[0]
        model.addModelParameter(definition, box)
    for index, step in enumerate(study.steps):
        model.addChildAlgorithm(child_of(step, 80 + 200 * index))
    model.setParameterOrder([one.key for one in study.inputs])
    model.setHelpContent(help_texts)
    model.updateDestinationParameters()

    is_valid, faults = model.validate()
    if not is_valid or not model.toFile(str(FOLDER / f"{study.file}.model3")):
        sys.exit(f"{study.name}: {faults}")


def main() -> None:
    application = QgsApplication([], False)
    application.initQgis()
    sys.path.append(os.path.join(QgsApplication.pkgDataPath(), "python", "plugins"))
    from sidecar_rs.provider import SidecarProvider

    provider = SidecarProvider()
    QgsApplication.processingRegistry().addProvider(provider)
    provider.refreshAlgorithms()
    for study in STUDIES:
        write(study)


if __name__ == "__main__":
    # Qt would otherwise write the attributes of XML in another order each time.
    if os.environ.get("QT_HASH_SEED") != "0":
        os.execve(sys.executable, [sys.executable, *sys.argv], {**os.environ, "QT_HASH_SEED": "0", "QT_QPA_PLATFORM": "offscreen"})
    main()
