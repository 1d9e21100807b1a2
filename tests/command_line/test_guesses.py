"""Synthetic inputs on which a guess about an input could go wrong."""
from pathlib import Path

import numpy as np
import pytest

from support import files, foreign, world
from support.server import Refused
from support.sidecar import warning

OUT = Path("o.tif")
NUMBERS = np.uint16(world.counts("image.tif")[:4])
NAMES = ["B02", "B03", "B04", "B08"]
NDVI = (NUMBERS[3] - NUMBERS[2].astype(float)) / (NUMBERS[3] + NUMBERS[2].astype(float))
EAST = (500720, *files.TRANSFORM[1:])


def written(name, values, names=NAMES, **options):
    return Path(files.write_raster(name, values, names=names, **options))


@pytest.mark.parametrize("name", ["Background", "Unclassified"])
def test_the_other_half_of_a_binary_map_is_a_class(server, name):
    def binary(path, columns):
        values = np.uint8(np.indices((10, 10))[1] < columns)
        return written(path, values, (), edit=lambda dataset: dataset.GetRasterBand(1).SetCategoryNames([name, "Building"]))

    assert server.run("assess", input=binary("map.tif", 6), samples=binary("reference.tif", 2))["overall_accuracy"] == 0.6


@pytest.mark.parametrize("east, difference", [(NUMBERS + 1000, "Sentinel-2's offset, and"), (NUMBERS / 10000, "from 0 to 1, and")])
def test_tiles_in_different_units_get_a_warning(server, east, difference):
    tiles = [written("west.tif", NUMBERS), written("east.tif", east, transform=EAST)]
    assert "'east.tif'" in warning(server.run("indices", input=tiles, output=OUT), difference)


def test_sentinels_offset_is_taken_only_from_the_dates_that_hold_it(server):
    series = [written("2021-06-01.tif", NUMBERS), written("2022-06-01.tif", NUMBERS + 1000)]
    assert "of 2022-06-01" in warning(server.run("indices", input=series, output=OUT), "seems to be still in")
    warning(server.run("indices", input=series, offset=-0.1, output=OUT), "other dates only")
    np.testing.assert_allclose(files.read(OUT), [NDVI, NDVI], atol=1e-6)
    server.run("fill-gaps", input=series, offset=-0.1, output=OUT)
    np.testing.assert_array_equal(files.read(OUT), [*NUMBERS, *NUMBERS])


def test_landsat_level_2_with_overcorrected_water_or_half_of_its_scaling(server):
    reflectance = NUMBERS / 10000
    reflectance[:, :8] = -0.12
    image = written("a.tif", foreign.landsat_numbers(reflectance), ["SR_B2", "SR_B3", "SR_B4", "SR_B5"])
    for told in ({}, {"scale": 0.0000275}, {"offset": -0.2}):
        server.run("indices", input=image, sensor="landsat-oli", output=OUT, **told)
        np.testing.assert_allclose(files.read(OUT)[8:], NDVI[8:], atol=2e-3)


def test_one_stack_of_two_landsat_sensors(server):
    names = [f"{scene}_SR_B{band}" for scene in ("LE07_190026_20210301", "LC08_190026_20210601") for band in (3, 4, 5)]
    server.run("indices", input=written("a.tif", NUMBERS[[2, 3, 0, 1, 2, 3]] / 10000, names), output=OUT)
    np.testing.assert_allclose(files.read(OUT), [NDVI, NDVI], atol=1e-6)


def test_netcdf_with_dates_and_bands_on_two_axes_or_a_variable_without_dates(server):
    cube = foreign.write_netcdf("a.nc", {"refl": (np.array([NUMBERS[2:]] * 3), {})}, [0, 10, 20], ("time", "band", "y", "x"))
    assert len(server.run("indices", input=Path(cube), red=1, nir=2, output=OUT)["dates"]) == 3
    np.testing.assert_allclose(files.read(OUT), [NDVI] * 3, atol=1e-6)
    variables = {"B04": (NUMBERS[[2, 2]], {}), "B08": (NUMBERS[[3, 3]], {}), "B02": (NUMBERS[0], {})}
    warning(server.run("indices", input=Path(foreign.write_netcdf("b.nc", variables, [0, 10])), output=OUT), "time axis")
    np.testing.assert_allclose(files.read(OUT), [NDVI] * 2, atol=1e-6)


@pytest.mark.parametrize("axes", [("time", "x", "y"), ("x", "y", "time")])
def test_netcdf_with_its_axes_in_another_order_is_refused(server, axes):
    with pytest.raises(Refused, match="x before y|another axis"):
        server.run("stack", input=Path(foreign.write_netcdf("a.nc", {"v": (NUMBERS, {})}, axes=axes)), output=OUT)


def test_a_column_that_follows_the_plots_gets_a_warning_whatever_it_is_called(server):
    generator = np.random.default_rng(0)
    areas = generator.uniform(1, 9, 12).round(2)
    rows = [[areas[row // 10], *generator.normal(size=3).round(3), world.CLASSES[row // 40]] for row in range(120)]
    table = Path(world.write_text("t.csv", [["size", "B2", "B3", "B4", "class"], *rows]))
    assert "'size'" in warning(server.run("train", table=table, class_field="class", trees=10), "alone gives the class")


def test_files_that_are_not_the_bands_of_one_scene_stay_dates(server):
    seasons = [written(f"ndvi_{name}.tif", NUMBERS[0], ()) for name in ("green_up", "peak", "yellow_leaf")]
    assert len(server.run("indices", input=seasons, expressions="band1", output=OUT)["features"]) == 3
    apart = [written(f"s_25-{month}-2021_{band}.tif", NUMBERS[0], ()) for month, band in (("01", "B04"), ("06", "B08"))]
    warning(server.run("describe", input=apart), "they were not joined")


def test_a_folder_of_band_files_of_several_dates(server):
    Path("scenes").mkdir()
    given = [written(f"scenes/s_{day}-01-2021_{NAMES[band]}.tif", NUMBERS[band], ()) for day in (25, 13) for band in (3, 2)]
    assert server.run("indices", input=Path("scenes"), output=OUT)["dates"] == ["2021-01-13", "2021-01-25"]
    days = ["2020-05-02", "2020-05-02", "2020-05-01", "2020-05-01"]
    assert server.run("indices", input=given, dates=days, output=OUT)["dates"] == ["2020-05-01", "2020-05-02"]
    np.testing.assert_allclose(files.read(OUT), [NDVI] * 2, atol=1e-6)


def test_a_product_with_all_its_files_counts_once(server):
    foreign.write_landsat_level_2("scene", world.counts("image.tif")[:6] / 10000)
    assert server.run("indices", input=sorted(Path("scene").iterdir()), output=OUT)["features"] == ["NDVI"]


def test_a_usual_fill_among_its_neighbours_is_a_measurement(server):
    depths = np.random.default_rng(0).integers(-1004, -995, (40, 40)).astype(np.int16)
    server.run("stack", input=written("a.tif", depths, ["depth"]), output=OUT)
    np.testing.assert_array_equal(files.read(OUT), depths)


def test_a_copy_of_the_classes_in_a_feature_set_gets_a_warning(server):
    generator = np.random.default_rng(0)
    rows = [[row % 3, *generator.normal(size=2).round(3), world.CLASSES[row % 3]] for row in range(60)]
    table = Path(world.write_text("t.csv", [["kind", "B2", "B3", "class"], *rows]))
    features = Path(server.run("define-features", table=table, output=Path("f.srsfeatures"))["output"])
    assert "'kind'" in warning(server.run("train", table=table, features=features, class_field="class", trees=10), "far too high")
