"""The entry in the Processing toolbox."""
from pathlib import Path
from typing import List, Tuple

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import catalogue, settings, studies
from .algorithm import SidecarAlgorithm
from .connection import Connector

PROVIDER_ID = "sidecarrs"
ICON = str(Path(__file__).with_name("icon.svg"))


class SidecarProvider(QgsProcessingProvider):
    def __init__(self) -> None:
        super().__init__()
        self.connector = Connector()

    def id(self) -> str:
        return PROVIDER_ID

    def name(self) -> str:
        return "SidecarRs"

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def load(self) -> bool:
        settings.register(self.name(), self.icon())
        return True

    def unload(self) -> None:
        settings.unregister()
        self.connector.close()

    def loadAlgorithms(self) -> None:
        for tool in catalogue.load().tools:
            self.addAlgorithm(SidecarAlgorithm(tool, self.connector, ICON))
        for model in studies.load():
            self.addAlgorithm(model)

    def supportsNonFileBasedOutput(self) -> bool:
        return False

    def supportedOutputRasterLayerExtensions(self) -> List[str]:
        return ["tif", "tiff"]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> List[Tuple[str, str]]:
        # QGIS 4 asks this instead.
        return [("GTiff", extension) for extension in self.supportedOutputRasterLayerExtensions()]

    def supportedOutputVectorLayerExtensions(self) -> List[str]:
        # Processing checks tables against this list too.
        return ["gpkg", "csv"]

    def supportedOutputTableExtensions(self) -> List[str]:
        return ["gpkg", "csv"]

    def defaultVectorFileExtension(self, hasGeometry: bool = True) -> str:
        return "gpkg"
