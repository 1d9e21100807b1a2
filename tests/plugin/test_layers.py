"""The sidecar gets each layer as QGIS shows it."""
from pathlib import Path

import numpy as np
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem, QgsFeature, QgsGeometry, QgsProcessingException, QgsProcessingFeatureSourceDefinition, QgsRasterLayer,
    QgsRasterRange, QgsVectorLayer)

from support import files, synthetic


@pytest.fixture
def extracted(process, scene):
    def extract(samples, image=scene.image):
        process("extractsamples", INPUT=image, SAMPLES=samples, CLASS_FIELD="class", OUTPUT="table.csv")
        return files.read_csv("table.csv")
    return extract


def classes(rows):
    return {name: sum(row["class"] == name for row in rows) for name in {row["class"] for row in rows}}


def feature(layer, wkt, **values):
    new = QgsFeature(layer.fields())
    new.setGeometry(QgsGeometry.fromWkt(wkt))
    for name, value in values.items():
        new[name] = value
    return new


def test_a_memory_layer_is_streamed_even_with_repeated_fids_and_an_invalid_polygon(process, scene):
    layer = QgsVectorLayer("Polygon?crs=EPSG:32633&field=fid:integer&field=class:string", "drawn / today", "memory")
    at = files.place
    bow_tie = (f"POLYGON (({at(1, 1)}, {at(5, 5)}, {at(5, 1)}, {at(1, 5)}, {at(1, 1)}))", "crop")
    layer.dataProvider().addFeatures([feature(layer, wkt, **{"class": name, "fid": 1}) for wkt, name in [*scene.features, bow_tie]])
    process("maplandcover", INPUT=scene.image, SAMPLES=layer, CLASS_FIELD="class", OUTPUT="map.tif")
    np.testing.assert_array_equal(files.read("map.tif"), scene.truth)


def test_only_selected_features_are_sent(extracted, project, scene):
    layer = project.addMapLayer(QgsVectorLayer(scene.samples, "samples"))
    layer.selectByIds([1, 2, 11])
    assert classes(extracted(QgsProcessingFeatureSourceDefinition(layer.id(), True))) == {"crop": 50, "water": 25}
    assert len(extracted(layer)) == 375


def test_a_filter_and_unsaved_edits_count(extracted, scene):
    layer = QgsVectorLayer(scene.samples, "samples")
    layer.setSubsetString("class <> 'crop'")
    assert classes(extracted(layer)) == {"forest": 125, "water": 125}
    layer.setSubsetString("")
    layer.startEditing()
    layer.deleteFeature(1)
    layer.addFeature(feature(layer, files.box(0, 0, 2, 2), **{"class": "new"}))
    assert classes(extracted(layer)) == {"crop": 100, "forest": 125, "water": 125, "new": 4}
    layer.rollBack()


def test_the_encoding_and_crs_set_in_qgis_count(extracted, scene):
    names = ["آب", "باغ", "جنگل"]
    files.write_layer("old.shp", scene.polygons(["####", "$$$$", "%%%%"]), epsg=32610, driver="ESRI Shapefile")
    table = bytearray(Path("old.dbf").read_bytes())
    table[29] = 0  # The header's own note of the code page.
    for mark, name in zip([b"####", b"$$$$", b"%%%%"], names):
        table = table.replace(mark, name.encode("cp1256").ljust(4))
    Path("old.dbf").write_bytes(table)
    layer = QgsVectorLayer("old.shp", "old")
    layer.setProviderEncoding("windows-1256")
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:32633"))
    assert classes(extracted(layer)) == dict.fromkeys(names, 125)


def test_nodata_and_crs_set_in_qgis_count_and_band_names_survive(process, scene):
    scene.values[:, :3] = 7
    raw = files.write_raster(str(Path("raw.tif").resolve()), scene.values.astype(np.int16), names=synthetic.BANDS, epsg=32610)
    layer = QgsRasterLayer(raw, "raw")
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:32633"))
    layer.dataProvider().setUserNoDataValue(2, [QgsRasterRange(7, 7)])
    process("train", INPUT=scene.image, SAMPLES=scene.samples, CLASS_FIELD="class", BANDS=[2, 3], MODEL="m.srsmodel")
    process("classify", INPUT=layer, MODEL="m.srsmodel", OUTPUT="map.tif")
    scene.truth[:3] = 0
    np.testing.assert_array_equal(files.read("map.tif"), scene.truth)
    written = files.gdal.Open("map.tif")
    assert written.GetGeoTransform() == files.TRANSFORM and written.GetSpatialRef().IsSame(files.crs(32633))


def test_a_raster_that_exists_only_inside_qgis_is_streamed(extracted, scene):
    files.write_raster("/vsimem/image.tif", scene.values, names=synthetic.BANDS)
    assert extracted(scene.samples, QgsRasterLayer("/vsimem/image.tif", "in memory")) == extracted(scene.samples)


def test_a_streamed_layers_file_is_not_overwritten(process, scene):
    layer = QgsVectorLayer(scene.samples, "samples")
    layer.setSubsetString("class <> 'crop'")
    with pytest.raises(QgsProcessingException, match='is also given for "Samples"'):
        process("splitsamples", SAMPLES=layer, CLASS_FIELD="class", OUTPUT=scene.samples, VALIDATION_OUTPUT="v.gpkg")
    assert len(files.read_layer(scene.samples)) == 15
