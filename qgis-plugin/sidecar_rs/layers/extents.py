"""The sidecar takes an extent in the image's CRS, and only the sidecar knows that of a product."""
from dataclasses import dataclass
from typing import List

from qgis.core import (
    QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCoordinateTransformContext, QgsCsException, QgsProcessingException,
    QgsRectangle)


def edges(box: QgsRectangle) -> List[str]:
    return [repr(edge) for edge in (box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())]


@dataclass
class ProductExtent:
    """An extent in a CRS of its own, and the name of the parameter that gives the product."""
    parameter: str
    box: QgsRectangle
    crs: QgsCoordinateReferenceSystem
    transforms: QgsCoordinateTransformContext

    def edges_in(self, wkt: str) -> List[str]:
        transform = QgsCoordinateTransform(self.crs, QgsCoordinateReferenceSystem.fromWkt(wkt), self.transforms)
        try:
            return edges(transform.transformBoundingBox(self.box) if transform.isValid() else self.box)
        except QgsCsException:
            raise QgsProcessingException("extent: it cannot be transformed to the image's CRS; draw it over the image.") from None
