"""Objects in QGIS."""
import numpy as np
from qgis.core import (
    QgsProcessingModelChildParameterSource as Source, QgsProcessingParameterFeatureSource, QgsProcessingParameterRasterLayer)

from support import files, rendering
from support.models import saved_model


def test_a_model_segments_classifies_by_object_and_recodes(process, project, data):
    given, after = Source.fromModelParameter, Source.fromChildOutput
    model = saved_model([QgsProcessingParameterRasterLayer("image"), QgsProcessingParameterFeatureSource("samples")], {
        "segment": ("sidecarrs:segment", {"INPUT": given("image"), "SIZE": 40}),
        "map": ("sidecarrs:maplandcover", {
            "INPUT": given("image"), "SAMPLES": given("samples"), "CLASS_FIELD": "class", "OBJECTS_RASTER": after("segment", "OUTPUT")}),
        "recode": ("sidecarrs:recode", {"INPUT": after("map", "OUTPUT"), "MERGE": "river = water"}),
    }, ["segment", "recode"])
    folder = data / "sentinel2-amazon"
    made = process(model, load=True, image=folder / "sentinel2_l2a.tif", samples=folder / "training.gpkg", **{
        "segment:out": "ids.tif", "recode:out": "map.tif"})
    ids, codes = files.read(made["segment:out"]), files.read(made["recode:out"])
    assert len(np.unique(ids.astype(np.int64) * 256 + codes)) == len(np.unique(ids))

    layers = {layer.renderer().type(): layer for layer in project.mapLayers().values()}
    assert "river" in [one.label for one in layers["paletted"].renderer().classes()]
    assert len(np.unique(rendering.picture([layers["singlebandpseudocolor"]]))) > 0.9 * ids.max()
