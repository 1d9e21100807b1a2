"""Carries what a print layout needs from the dialog, past the sidecar's job, back to QGIS's main thread."""
from typing import Any, Dict, Optional

from qgis.core import (
    QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException, QgsProcessingFeatureSourceDefinition, QgsProcessingFeedback,
    QgsProject)

from ..placement import PlacementError
from .layout import make_layout, write_pdf


class PrintJob:
    def __init__(self, algorithm: QgsProcessingAlgorithm, values: Dict[str, Any], context: QgsProcessingContext) -> None:
        zones = values.get("ZONES")
        zones = zones.source if isinstance(zones, QgsProcessingFeatureSourceDefinition) else zones
        raster = algorithm.parameterAsRasterLayer(values, "INPUT", context)
        districts = algorithm.parameterAsVectorLayer({"ZONES": zones}, "ZONES", context)

        # The analyst may remove the layers while the job runs.
        self._raster, self._districts = (None if layer is None else layer.clone() for layer in (raster, districts))
        self.result: Optional[Dict[str, Any]] = None
        self.pdf_path: Optional[str] = None

    def finish(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> None:
        if self.result is None:
            return
        if self._raster is None:
            raise QgsProcessingException("QGIS cannot open the map, so there is no print layout; add the map to the project first.")

        # Without a project, as on the command line, only the PDF lasts.
        project = QgsProject() if context.project() is None else context.project()
        layout = make_layout(project, self._raster, self._districts, self.result)
        feedback.pushInfo(f"To edit the printed map, open Project > Layouts > {layout.name()}.")
        if self.pdf_path:
            try:
                write_pdf(layout, self.pdf_path)
            except PlacementError as failure:
                raise QgsProcessingException(str(failure)) from None
