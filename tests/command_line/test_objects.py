"""Segments, classes by object, clusters and recoding."""
import collections
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr
from scipy import ndimage
from skimage.measure import label

from support import files, world
from support.sidecar import refusal, run, warning


def test_segments_show_no_seams_and_do_not_depend_on_threads():
    noise = np.random.default_rng(0).normal(size=(3, 1150, 1700))
    values = np.float32(ndimage.gaussian_filter(noise, (0, 3, 3)))
    values[:, 300:700, 900:1200] = 0.01
    values[1, 500:520, 480:540] = np.nan
    image = files.write_raster("image.tif", values)
    result = run("segment", input=image, size=150, output="ids.tif")
    run("segment", input=image, size=150, threads=1, output="single.tif")
    ids = files.read("ids.tif")
    np.testing.assert_array_equal(ids, files.read("single.tif"))
    np.testing.assert_array_equal(ids == 0, np.isnan(values[1]))
    assert label(ids, connectivity=1).max() == ids.max() == result["count"] and result["mean_size"] == pytest.approx(150, rel=0.1)

    # A seam would be a line that is mostly border, or more borders than usual where tiles meet.
    across, down = (np.diff(ids, axis=1) != 0).mean(axis=0), (np.diff(ids, axis=0) != 0).mean(axis=1)
    assert max(*across, *down) < 0.5
    assert np.mean([*across[511::512], *down[511::512]]) == pytest.approx(np.median(across), rel=0.25)


def test_polygons_have_their_objects_outlines_and_statistics(data):
    image = data / "sentinel2-denmark/image.tif"
    run("segment", input=image, size=300, output="ids.tif", polygons="ids.gpkg")
    ids, red, polygons = files.read("ids.tif"), np.float64(files.read(image)[0]), files.read_layer("ids.gpkg")
    numbers = [one["id"] for one in polygons]
    mean, deviation = [key for key in polygons[0] if key.endswith(" mean")][0], [key for key in polygons[0] if key.endswith(" sd")][0]
    np.testing.assert_allclose([one[mean] for one in polygons], ndimage.mean(red, ids, numbers), rtol=1e-5)
    np.testing.assert_allclose([one[deviation] for one in polygons], ndimage.standard_deviation(red, ids, numbers), rtol=1e-3)
    assert all(ogr.CreateGeometryFromWkt(one["wkt"]).IsValid() for one in polygons)
    assert all(one["hectares"] == pytest.approx(one["pixels"] / 100) for one in polygons)
    burnt = gdal.Open(files.write_like("burnt.tif", np.zeros_like(ids), image), gdal.GA_Update)
    gdal.Rasterize(burnt, "ids.gpkg", attribute="id")
    np.testing.assert_array_equal(burnt.ReadAsArray(), ids)


def test_parcels_beat_pixels_on_denmarks_held_out_fields(data):
    folder = data / "sentinel2-denmark"
    fields = files.read_layer(folder / "fields.gpkg")
    counts = collections.Counter(field["AfgKode"] for field in fields)
    common = files.write_layer(
        "common.gpkg", [(one["wkt"], one["AfgKode"], index) for index, one in enumerate(fields) if counts[one["AfgKode"]] >= 15], 32632,
        ["crop", "number"])
    inputs = {"input": folder / "image.tif", "samples": common, "class_field": "crop", "max_samples": 15000, "trees": 30}
    by_pixel, by_parcel = (run("train", **inputs, objects=objects)["accuracy"] for objects in (None, common))
    print(by_pixel["overall_accuracy"], by_parcel["overall_accuracy"], by_parcel["ci95"], by_parcel["groups"], len(by_parcel["classes"]))
    assert by_parcel["overall_accuracy"] > by_pixel["overall_accuracy"] and by_parcel["samples"] == by_pixel["samples"]


class Farm:
    """48 synthetic fields of 8 × 8 pixels, too noisy to be told apart pixel by pixel. Field 8 declares the wrong crop."""

    def __init__(self):
        corners = [(12 * column, 12 * row) for row in range(6) for column in range(8)]
        self.truth = np.zeros((72, 96), np.uint8)
        for index, (x, y) in enumerate(corners):
            self.truth[y:y + 8, x:x + 8] = 1 + index % 3
        values = np.float32([self.truth == code for code in (1, 2, 3)] + np.random.default_rng(0).normal(0, 0.7, (3, 72, 96)))
        values[:, 1, 1] = np.nan
        self.truth[1, 1] = 0
        self.rows = [(files.box(x, y, 8, 8), world.CLASSES[(index + (index == 7)) % 3], 0.5) for index, (x, y) in enumerate(corners)]
        parcels = files.write_layer("parcels.gpkg", self.rows, fields=["class", "confidence"])
        self.inputs = {"input": files.write_raster("image.tif", values), "samples": parcels, "class_field": "class"}


@pytest.mark.parametrize("tool", ["map-land-cover", "auto-map"])
def test_each_parcel_gets_one_class_and_a_false_declaration_is_listed(tool):
    farm = Farm()
    result = run(tool, **farm.inputs, objects="parcels.gpkg", output="map.tif", confidence="c.tif", polygons="out.gpkg", report="r.html")
    honest = np.ones(farm.truth.shape, bool)
    honest[:8, 84:] = False
    np.testing.assert_array_equal(files.read("map.tif")[honest], farm.truth[honest])
    assert [(one["id"], one["declared"], one["looks_like"]) for one in result["objects"]["contradictions"]] == [(8, "water", "forest")]
    assert result["overall_accuracy"] == pytest.approx(47 / 48, abs=1e-3)

    parcels = files.read_layer("out.gpkg")
    assert [one["contradicted"] for one in parcels] == [index == 7 for index in range(48)] and parcels[3]["confidence"] == 0.5
    np.testing.assert_allclose(files.read("c.tif")[:8, 36:44], parcels[3]["confidence_"], rtol=1e-5)
    assert parcels[3]["mapped_class"] == "crop" and "contradicts 1 of the 48" in Path("r.html").read_text(encoding="utf-8")


def test_an_object_never_stands_on_both_sides_of_a_split():
    """Each object has a colour of its own and a random class, which its other point would give away."""
    random = np.random.default_rng(0)
    ids = np.repeat(np.arange(1, 61, dtype=np.int32)[:, None], 400, axis=1).repeat(4, axis=0)
    image = files.write_raster("image.tif", np.float32(random.normal(size=(4, 61))[:, ids]))
    classes = random.choice(["a", "b"], 60)
    points = [(files.point(int(x), 4 * row), str(classes[row])) for row in range(60) for x in random.choice(400, 4, replace=False)]
    inputs = {"input": image, "samples": files.write_layer("points.gpkg", points), "class_field": "class"}
    objects = files.write_raster("ids.tif", ids)
    assert run("train", **inputs)["overall_accuracy"] > 0.9 and run("train", **inputs, objects=objects)["overall_accuracy"] < 0.7

    others = files.write_layer("others.gpkg", [(files.point(200, 4 * row + 2), str(classes[row])) for row in range(60)])
    assert not run("train", **inputs, objects=objects, validation=others)["accuracy"]["independent"]


def test_odd_parcels_are_counted_and_ids_may_be_many():
    farm = Farm()
    run("train", **farm.inputs, model="m.srsmodel")
    odd = [files.box(2, 2, 3, 3), files.box(9.1, 9.1, 0.2, 0.2), files.box(500, 0, 5, 5), files.box(600, 0, 5, 5)]
    parcels = files.write_layer("odd.gpkg", [*farm.rows, *((box, "crop", 0.5) for box in odd)], fields=["class", "other"])
    applied = {"input": "image.tif", "model": "m.srsmodel", "output": "map.tif"}
    result = run("classify", **applied, objects=parcels, polygons="out.gpkg", declared_field="class")
    assert warning(result, "2 overlapping, where the smaller gets the pixels; 1 smaller than a pixel; 2 off the image")
    assert warning(result, "measured on single pixels") and warning(result, "tends to repeat their declarations")
    assert [one["pixels"] for one in files.read_layer("out.gpkg")[-5:]] == [64, 9, 0, 0, 0]

    single = files.write_raster("ids.tif", np.arange(72 * 96).reshape(72, 96) * 1000.0 + 2 ** 32)
    assert run("classify", **applied, objects=single)["objects"]["count"] == 72 * 96
    run("classify", **{**applied, "output": "pixels.tif"})
    np.testing.assert_array_equal(files.read("map.tif"), files.read("pixels.tif"))
    assert "not a raster of ids" in refusal("classify", **applied, objects="image.tif")
    assert "needs objects" in refusal("classify", **applied, polygons="new.gpkg")


def test_clusters_are_saved_named_merged_and_corrected():
    image = world.write_image("image.tif", world.reflectance("image.tif", np.nan))
    run("cluster", input=image, clusters=3, output="clusters.tif", model="m.srsmodel", report="r.html")
    brightness = np.where(world.HOLE, 0, np.array([0, 3, 2, 1])[world.TRUTH])
    np.testing.assert_array_equal(files.read("clusters.tif"), brightness)
    assert "furthest apart at 3" in Path("r.html").read_text(encoding="utf-8")
    run("classify", input=image, model="m.srsmodel", output="again.tif")
    np.testing.assert_array_equal(files.read("again.tif"), brightness)

    fixes = files.write_layer("fixes.gpkg", [(files.box(0, 0, 4, 4), "Water"), (files.box(2, 2, 8, 4), "quarry")])
    result = run("recode", input="clusters.tif", merge=["water = 1", "land = cluster 2 + 3"], corrections=fixes, output="map.tif")
    expected = np.minimum(brightness, 2)
    expected[:4, :4], expected[2:6, 2:10] = 1, 3
    np.testing.assert_array_equal(files.read("map.tif"), expected)
    assert [one["name"] for one in result["classes"]] == ["water", "land", "quarry"] and warning(result, "add 'quarry'")
    before, after = (files.bands(path)[0] for path in ("clusters.tif", "map.tif"))
    assert all(before.GetColorTable().GetColorEntry(code) == after.GetColorTable().GetColorEntry(code) for code in (1, 2))
    assert not run("assess", input="map.tif", samples=fixes, class_field="class")["accuracy"]["independent"]


def test_a_tidied_map_remembers_its_samples_and_small_islands_are_counted():
    farm = Farm()
    run("map-land-cover", **farm.inputs, folds=0, output="map.tif")
    run("sieve", input="map.tif", min_area=5, unit="pixels", output="sieved.tif")
    run("recode", input="sieved.tif", merge="lake = water", output="named.tif")
    assert not run("assess", input="named.tif", samples="parcels.gpkg", class_field="class")["accuracy"]["independent"]
    fields = files.write_raster("fields.tif", farm.truth, nodata=0, epsg=None)
    assert warning(run("sieve", input=fields, min_area=70, unit="pixels", output="out.tif"), "48 smaller patches stayed")
    assert "give the area in pixels" in refusal("sieve", input=fields, output="out.tif")
