"""One Processing algorithm for any tool of the catalogue."""
import json
from pathlib import Path
from typing import Any, Dict, List, Optional, Tuple

from qgis.core import (
    QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback, QgsProcessingOutputHtml,
    QgsProcessingOutputNumber)
from qgis.PyQt.QtGui import QIcon

from . import catalogue, manual, settings, versions
from .arguments import ArgumentReader, Arguments, Values, check_values, given_images, spread_over_twins
from .catalogue import Tool, qgis_name
from .connection import Connector
from .definitions import PDF_KEY, PRINTING_TOOL, RESULT_KEY, definitions, help_page
from .dialogs import made_files
from .job import run_job
from .layers.cropping import find_crop
from .layers.naming import Naming
from .layers.reloading import OpenFiles
from .layers.styling import style_when_loaded
from .outputs import forget_layers, output_path, output_paths, point_at_own_layers, refuse_overwriting
from .placement import PlacementError, refuse_shared_packages, refuse_unwritable
from .printing.job import PrintJob
from .rpc.errors import Cancelled, SidecarError
from .wording import Wording

_REPORT_KEY = "REPORT"
_PREPARED_KEY = "PREPARED"


class SidecarAlgorithm(QgsProcessingAlgorithm):
    def __init__(self, tool: Tool, connector: Connector, icon_path: str) -> None:
        super().__init__()
        self.tool, self.connector, self.icon_path = tool, connector, icon_path
        self.arguments = Arguments()
        self.remote: Optional[settings.Remote] = None
        self.open_files: Optional[OpenFiles] = None
        self.refusal = ""
        self.print_job: Optional[PrintJob] = None

    def createInstance(self) -> "SidecarAlgorithm":
        return SidecarAlgorithm(self.tool, self.connector, self.icon_path)

    def name(self) -> str:
        return self.tool.name.replace("-", "")

    def displayName(self) -> str:
        return self.tool.title

    def group(self) -> str:
        return catalogue.load().numbered(self.tool.group)

    def groupId(self) -> str:
        return self.tool.group.lower().replace(" ", "")

    def flags(self) -> Any:
        # A study is in the toolbox as a model, of which its tool is a step.
        return super().flags() | versions.HIDDEN_FROM_TOOLBOX if self.tool.group == catalogue.STUDIES else super().flags()

    def icon(self) -> QIcon:
        return QIcon(self.icon_path)

    def svgIconPath(self) -> str:
        return self.icon_path

    def tags(self) -> List[str]:
        own_choices = [parameter for parameter in self.tool.parameters if not parameter.advanced]
        return [self.tool.name, *self.tool.keywords, *(choice.label for parameter in own_choices for choice in parameter.choices.values())]

    def helpUrl(self) -> str:
        return manual.url("tools", self.tool.name)

    def shortDescription(self) -> str:
        return self.tool.help.split("\n")[0]

    def shortHelpString(self) -> str:
        return help_page(self.tool)

    def initAlgorithm(self, configuration: Optional[Dict[str, Any]] = None) -> None:
        for definition in definitions(self.tool):
            is_report = definition.name() == _REPORT_KEY
            self.addParameter(definition, createOutput=not is_report)
            if is_report:
                # The Results Viewer lists it by this name alone.
                self.addOutput(QgsProcessingOutputHtml(_REPORT_KEY, f"Report: {self.tool.title}"))
        for key, label in self.tool.scalar_results.items():
            self.addOutput(QgsProcessingOutputNumber(qgis_name(key), label))

    def checkParameterValues(self, parameters: Values, context: QgsProcessingContext) -> Tuple[bool, str]:
        return check_values(self, spread_over_twins(self.tool, parameters, context), context)

    def prepareAlgorithm(self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> bool:
        self.open_files = OpenFiles(context)
        try:
            self.arguments = ArgumentReader(self, self.tool, parameters, context).read()
            self.remote = settings.remote()
            if self.tool.name == PRINTING_TOOL:
                self.print_job = PrintJob(self, parameters, context)
            if self.remote:
                self.arguments.crop = find_crop(self.tool, self.arguments.texts, self.arguments.inputs)
        except QgsProcessingException as refusal:
            # Raised from here, it would reach a script only as "There were errors".
            self.refusal = str(refusal)
        return True

    def processAlgorithm(self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Values:
        wording = Wording(self.tool, self.arguments.own_words())
        try:
            return self._run(parameters, context, feedback or QgsProcessingFeedback(), wording)
        except Cancelled:
            return {}
        except (QgsProcessingException, SidecarError, PlacementError) as failure:
            raise QgsProcessingException(wording(str(failure))) from None
        except OSError as failure:
            raise QgsProcessingException(
                f"'{failure.filename}' cannot be used ({failure.strerror}); check the path and the room on its disk.") from None

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Values:
        job, self.print_job = self.print_job, None
        if job is not None:
            job.finish(context, feedback or QgsProcessingFeedback())
        # Processing then keeps the results of the job itself.
        return {}

    def _run(self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback, wording: Wording) -> Values:
        if self.refusal or self.open_files is None:
            raise QgsProcessingException(self.refusal)
        # Dropping the inputs afterwards lets go of their files.
        arguments, self.arguments = self.arguments, Arguments()
        arguments.outputs = output_paths(self, self.tool, parameters, context)
        result_path = output_path(self, parameters, RESULT_KEY, context)
        pdf_path = output_path(self, parameters, PDF_KEY, context) if self.print_job else None
        own_files = {key: path for key, path in [(RESULT_KEY, result_path), (PDF_KEY, pdf_path)] if path}
        destinations = {**arguments.outputs, **own_files}
        refuse_overwriting(arguments.inputs, destinations)
        if self.remote:
            refuse_shared_packages(destinations)
        with self.open_files.released(arguments.outputs, feedback.isCanceled):
            refuse_unwritable(destinations)
            result = run_job(self.connector, self.remote, self.tool.name, arguments, feedback, wording)
        if result_path:
            Path(result_path).write_text(json.dumps(result, ensure_ascii=False, indent=1), encoding="utf-8")

        if self.print_job:
            self.print_job.result, self.print_job.pdf_path = result, pdf_path

        written = {name: path for name, path in arguments.outputs.items() if result.get(name.replace("-", "_"))}
        forget_layers([path for path in arguments.outputs.values() if path not in written.values()], context)
        naming = Naming(self.tool, arguments.texts, arguments.inputs)
        made_files.remember(written.values(), naming.of_run())
        style_when_loaded(written, naming, context, self.open_files.layer_ids)
        return {
            **{qgis_name(key): result.get(key) for key in self.tool.scalar_results},
            # Images that needed no preparing go on to a model's next step as they are.
            **({_PREPARED_KEY: given_images(parameters, "INPUT")} if "prepared" in arguments.outputs else {}),
            **{qgis_name(name): source for name, source in point_at_own_layers(written, context).items()},
            **own_files,
        }
