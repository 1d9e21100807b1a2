"""Synthetic files in the shapes that analysts have them, given to the sidecar directly and through QGIS.

They lie among the plugin's tests because these run in each QGIS, whose GDAL the sidecar then loads.
The scene has three upright strips, whose spectra give every expected value.
"""
import os
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsRasterLayer

from support import files, foreign, web, world
from support.sidecar import Refused, warning
from support.spellings import zipped

CLASSES = ["water", "forest", "soil"]
WAVELENGTHS = [480, 560, 660, 840, 1610, 2200]
SPECTRA = np.array([[4, 5, 3, 2, 1, 0.8], [3, 6, 4, 36, 16, 7], [10, 14, 18, 24, 32, 28]]) / 100
TRUTH = np.repeat(np.digitize(np.arange(40), [14, 27])[None], 40, axis=0)
SCENE = SPECTRA[TRUTH].transpose(2, 0, 1) + np.random.default_rng(0).normal(0, 0.002, (6, 40, 40))
NUMBERS = np.uint16((10000 * SCENE).round())
INSIDE = np.pad(np.ones((30, 30), bool), 5)
POLYGONS = [(files.box(column, row, 4, 3), name) for column, name in zip((7, 18, 29), CLASSES) for row in range(6, 33, 6)]
FOREST_NDVI = (36 - 4) / (36 + 4)
WHOLE = {"water": 560, "forest": 520, "soil": 520}
CLIPPED = {"water": 270, "forest": 390, "soil": 240}
SENTINEL = "metadata/sentinel2/S2A_MSIL2A_20230821T221941_N0509_R029_T01KAB_20230822T021825.SAFE/MTD_MSIL2A.xml"


@pytest.fixture
def samples():
    return files.write_layer("samples.gpkg", POLYGONS)


@pytest.fixture
def image():
    return files.write_raster("image.tif", NUMBERS)


def mapped(run, image, samples, field="class", **more):
    result = run("map-land-cover", input=image, samples=samples, class_field=field, output="map.tif", trees=20, **more)
    assert result["accuracy"]["overall_accuracy"] == 1
    return result


def pixels(result):
    return {entry["name"]: entry["pixels"] for entry in result["classes"]}


def in_forest(path="o.tif"):
    """The mean of each band over the middle of the forest."""
    return files.true_values(path)[:, 10:30, 16:25].mean(axis=(1, 2))


def tag(colours):
    return lambda dataset: [dataset.GetRasterBand(number).SetColorInterpretation(colour) for number, colour in colours.items()]


@pytest.mark.parametrize("fill, dtype", [(0, np.uint16), (-9999, np.float32), (65535, np.uint16), (-32768, np.int16)])
def test_an_undeclared_border_is_missing_unless_overruled(run, samples, fill, dtype):
    files.write_raster("image.tif", np.where(INSIDE, NUMBERS.astype(float), fill).astype(dtype))
    result = mapped(run, "image.tif", samples)
    assert (pixels(result), result["nodata_pixels"]) == (CLIPPED, 700) and "'keep-fill'" in warning(result, "looks like fill")
    if fill == 0:
        assert mapped(run, "image.tif", samples, keep_fill=True)["nodata_pixels"] == 0


def test_fill_on_one_date_is_no_change(run, image):
    later = NUMBERS + np.random.default_rng(1).integers(0, 30, NUMBERS.shape, np.uint16)
    later[:, 10:15, 18:23], later[:, :, -6:] = NUMBERS[:, 10:15, 30:35], 0
    result = run("spectral-change", before=image, after=files.write_raster("later.tif", later), method="cva", output="o.tif")
    assert result["changed_pixels"] == 25


def test_an_alpha_of_0_and_1_hides_pixels_and_infrared_tagged_as_alpha_is_data(run, samples):
    files.write_raster("image.tif", np.float32([*(SCENE[:5] * INSIDE), INSIDE]), edit=tag({6: gdal.GCI_AlphaBand}))
    assert pixels(mapped(run, "image.tif", samples)) == CLIPPED
    files.write_raster("four.tif", NUMBERS[[2, 1, 0, 3]], edit=tag({4: gdal.GCI_AlphaBand}))
    run("indices", input="four.tif", red=1, nir=4, output="o.tif")
    assert in_forest() == pytest.approx(FOREST_NDVI, abs=0.005)


def test_signed_bytes_and_the_fill_of_all_bands_together(run):
    def signed(dataset):
        dataset.GetRasterBand(1).SetNoDataValue(-128)
        # As raw bytes, since from GDAL 3.7 the band has a type of its own, to which an array would be clipped.
        dataset.GetRasterBand(1).WriteRaster(0, 0, 3, 1, bytes([128, 255, 1]))

    run("stack", input=files.write_raster(
        "s.tif", np.uint8([[0, 0, 0]]), options=["PIXELTYPE=SIGNEDBYTE"], edit=signed), output="o.tif")
    np.testing.assert_array_equal(files.read("o.tif"), [[np.nan, -1, 1]])
    files.write_raster(
        "n.tif", np.uint8([[[255, 255]], [[255, 7]]]), edit=lambda dataset: dataset.SetMetadata({"NODATA_VALUES": "255 255"}))
    run("stack", input="n.tif", output="p.tif")
    np.testing.assert_array_equal(files.read("p.tif")[:, 0], [[np.nan, 255], [np.nan, 7]])


def test_nodata_speaks_of_stored_numbers(run):
    def scale(dataset):
        dataset.GetRasterBand(1).SetScale(0.0001)
        dataset.GetRasterBand(1).SetOffset(-0.1)

    run("stack", input=files.write_raster("b.tif", np.uint16([[0, 1500]]), edit=scale), nodata=0, output="o.tif")
    np.testing.assert_allclose(files.read("o.tif"), [[np.nan, 0.05]], rtol=1e-5)


def test_band_files_in_any_order_are_one_image(run, samples):
    names = {"B04": 2, "B08": 3, "B8A": 3, "B11": 4, "B12": 5}
    given = [files.write_raster(f"{name}.tif", NUMBERS[plane] + number) for number, (name, plane) in enumerate(names.items())]
    assert run("train", input=given, samples=samples, class_field="class", classifier="min-distance", model="m.srsmodel")["features"] == [
        *names]
    assert pixels(run("classify", input=sorted(given), model="m.srsmodel", output="map.tif")) == WHOLE
    run("indices", input=given[::-1], output="o.tif")
    assert in_forest() == pytest.approx(FOREST_NDVI, abs=0.005)


def test_adjacent_tiles_are_joined(run, image, samples):
    east = files.write_raster("east.tif", NUMBERS, transform=(500400, 10, 0, 4000000, 0, -10))
    assert pixels(mapped(run, [east, image], samples)) == {name: 2 * count for name, count in WHOLE.items()}
    assert gdal.Open("map.tif").GetGeoTransform() == files.TRANSFORM


def test_an_image_placed_by_control_points_lies_under_its_samples(run, samples):
    corners = [gdal.GCP(*gdal.ApplyGeoTransform(files.TRANSFORM, x, y), 0, x, y) for x in (0, 40) for y in (0, 40)]
    files.write_raster("gcp.tif", NUMBERS, transform=None, epsg=None, edit=lambda dataset: dataset.SetGCPs(corners, files.crs(32633)))
    assert pixels(mapped(run, "gcp.tif", samples)) == WHOLE
    assert gdal.Open("map.tif").GetGeoTransform() == pytest.approx(files.TRANSFORM)


def test_landsat_level_2_by_its_names_from_one_scene_to_the_next(run, samples):
    def scene(path, day, reflectance):
        names = [f"LC08_L2SP_190028_{day}_20200824_02_T1_SR_B{band}" for band in range(2, 8)]
        return files.write_raster(path, foreign.landsat_numbers(reflectance), names=names)

    june, july = scene("june.tif", "20200610", SCENE), scene("july.tif", "20200712", SCENE[:, ::-1])
    for told in ({}, {"sensor": "landsat-oli"}, {"scale": 0.0000275, "offset": -0.2}):
        run("indices", input=june, output="o.tif", **told)
        assert in_forest() == pytest.approx(FOREST_NDVI, abs=0.005)
    run("train", input=june, samples=samples, class_field="class", trees=20, model="m.srsmodel")
    assert pixels(run("classify", input=july, model="m.srsmodel", output="map.tif")) == WHOLE
    assert run("spectral-change", before=june, after=july, output="c.tif")["iterations"] > 0


def test_sentinels_offset_is_suspected_and_the_advice_mends_it(run):
    files.write_raster("image.tif", NUMBERS[:4] + 1000, names=["B02", "B03", "B04", "B08"])
    assert "set 'offset' to -0.1" in warning(run("indices", input="image.tif", output="o.tif"), "Sentinel-2's offset")
    assert run("indices", input="image.tif", offset=-0.1, output="o.tif")["warnings"] == []
    assert in_forest() == pytest.approx(FOREST_NDVI, abs=0.005)


def test_a_sentinel_zip_and_the_layer_that_qgis_makes_of_it(run, data):
    archive, metadata = foreign.write_sentinel_zip(data / SENTINEL, red=0.05, nir=0.4)
    for number, source in enumerate([archive, f"SENTINEL2_L2A:/vsizip/{archive}/{metadata}:10m:EPSG_32701"]):
        run("indices", input=source, output=f"{number}.tif")
        ndvi = files.read(f"{number}.tif")
        assert np.isnan(ndvi[0]).all() and ndvi[1:] == pytest.approx(0.35 / 0.45, abs=1e-5)


def test_roles_from_colour_tags_exact_names_and_positions(run):
    files.write_raster("rgb.tif", np.uint8(1000 * SCENE[[2, 1, 0]].clip(0, 0.25)))
    assert "give 'red'" in warning(run("indices", input="rgb.tif", indices="GCC", output="o.tif"), "colour tags")
    assert in_forest() == pytest.approx(6 / 13, abs=0.01)
    names = ["coastal_blue", "blue", "green_i", "green", "yellow", "red", "rededge", "nir"]
    files.write_raster("planet.tif", NUMBERS[[5, 0, 4, 1, 4, 2, 4, 3]], names=names)
    run("indices", input="planet.tif", indices=["GNDVI", "GCC"], output="p.tif")
    assert in_forest("p.tif") == pytest.approx([30 / 42, 6 / 13], abs=0.005)
    files.write_raster("asset.tif", NUMBERS, names=[f"b{number}" for number in range(1, 7)])
    warning(run("indices", input="asset.tif", sensor="landsat-oli", output="a.tif"), "count positions")
    assert in_forest("a.tif") == pytest.approx(FOREST_NDVI, abs=0.005)


def test_hls_files_are_known_by_their_names(run):
    bands = {"B04": ("Red", 2), "B05": ("Red_Edge1", 1), "B08": ("NIR_Broad", 3), "B11": ("SWIR1", 4), "B12": ("SWIR2", 5)}
    given = [
        files.write_raster(f"HLS.S30.T13RCN.2024128T173909.v2.0.{band}.tif", np.int16(NUMBERS[plane]), -9999, [title], edit=lambda new:
                           new.GetRasterBand(1).SetScale(0.0001)) for band, (title, plane) in bands.items()]
    result = run("stack", input=given, output="s.tif")
    assert ([band["wavelength"] for band in result["bands"]], result["warnings"]) == ([665, 705, 842, 1610, 2190], [])
    run("indices", input="s.tif", indices="NBR", output="o.tif")
    assert in_forest() == pytest.approx(29 / 43, abs=0.005)


def test_wavelengths_in_gdals_own_place_and_in_one_list(run):
    def in_bands(dataset):
        for number, nm in enumerate(WAVELENGTHS, 1):
            dataset.GetRasterBand(number).SetMetadataItem("CENTRAL_WAVELENGTH_UM", str(nm / 1000), "IMAGERY")

    for number, edit in enumerate([in_bands, lambda dataset: dataset.SetMetadata({"wavelength": str(WAVELENGTHS)})]):
        run("indices", input=files.write_raster(f"{number}.tif", NUMBERS, edit=edit), output="o.tif")
        assert in_forest() == pytest.approx(FOREST_NDVI, abs=0.005)


def test_the_items_of_an_envi_header(run):
    plain, place = np.int16([[[500]], [[4000]]]), ["wavelength units = Nanometers", "wavelength = {660, 840}"]
    foreign.write_envi("gain.bsq", plain, *place, "data gain values = {0.0001, 0.00005}")
    run("indices", input="gain.bsq", output="o.tif")
    assert files.read("o.tif") == pytest.approx(0.15 / 0.25)
    header = foreign.write_envi(
        "R.BSQ", plain, *place, "fwhm = {0.3, 0.3}", "data reflectance gain values = {0.0001, 0.0001}",
        "data reflectance offset values = {-0.02, -0.02}", header="R.HDR")
    run("stack", input=header, output="s.tif")
    assert files.read("s.tif").ravel() == pytest.approx([0.03, 0.38]) and files.bands("s.tif")[0].GetMetadataItem("fwhm") == "0.3"


def test_files_that_gdal_pads_in_silence_are_refused(run):
    foreign.write_envi("cube.bsq", NUMBERS)
    gdal.Translate("photo.jpg", files.write_raster("rgb.tif", np.random.default_rng(0).integers(1, 255, (3, 200, 200), np.uint8)))
    for name in ("cube.bsq", "photo.jpg"):
        Path(name).write_bytes(Path(name).read_bytes()[:os.path.getsize(name) * 3 // 4])
        with pytest.raises(Refused, match=f"'{name}' cannot be read .*(cut short|[Pp]remature end)"):
            run("stack", input=name, output="o.tif")


def test_a_snap_product(run):
    os.mkdir("subset.data")
    entries = ""
    for index, (name, plane) in enumerate(zip(["B2", "B3", "B4", "B8"], NUMBERS)):
        foreign.write_envi(f"subset.data/{name}.img", plane + 1000)
        entries += (
            f'<Data_File><DATA_FILE_PATH href="subset.data/{name}.hdr"/><BAND_INDEX>{index}</BAND_INDEX></Data_File><Spectral_Band_Info>'
            f"<BAND_INDEX>{index}</BAND_INDEX><SCALING_FACTOR>1.0E-4</SCALING_FACTOR><SCALING_OFFSET>-0.1</SCALING_OFFSET>"
            "</Spectral_Band_Info>")
    Path("subset.dim").write_text(f"<Dimap_Document><METADATA_PROFILE>BEAM-DATAMODEL-V1</METADATA_PROFILE>{entries}</Dimap_Document>")
    run("indices", input="subset.dim", output="o.tif")
    assert in_forest() == pytest.approx(FOREST_NDVI, abs=0.005)
    run("indices", input="subset.data/B8.hdr", expressions="band1", output="p.tif")
    assert in_forest("p.tif") == pytest.approx(4600, abs=10)


def test_netcdf_variables_are_bands(run, samples):
    cube = foreign.write_netcdf("cube.nc", {name: (plane, {}) for name, plane in zip(["B02", "B03", "B04", "B08"], SCENE)})
    result = mapped(run, cube, samples)
    assert (result["features"], pixels(result)) == (["B02", "B03", "B04", "B08"], WHOLE)
    two = [f'NETCDF:"{os.path.abspath(cube)}":{name}' for name in ("B04", "B08")]
    assert [band["name"] for band in run("stack", input=two, output="o.tif")["bands"]] == ["B04", "B08"]


def test_a_cube_with_its_bands_last_is_refused_unless_gdal_turns_it(run):
    cube = foreign.write_netcdf("cube.nc", {"reflectance": (SCENE.transpose(1, 2, 0), {})}, axes=("downtrack", "crosstrack", "bands"))
    if gdal.Open(cube).RasterCount == len(SCENE):
        run("stack", input=cube, output="o.tif")
        assert files.read("o.tif").mean(axis=(1, 2)) == pytest.approx(SCENE.mean(axis=(1, 2)), rel=1e-4)
    else:
        with pytest.raises(Refused, match="another axis"):
            run("stack", input=cube, output="o.tif")


@pytest.mark.parametrize("layout", ["digits", "FORCE", "day first", "NetCDF"])
def test_dates_in_any_layout(run, layout):
    ndvi = np.float32([0.2, np.nan, 0.7])[:, None, None] * np.ones((3, 4, 4), np.float32)
    if layout == "day first":
        series = sorted(map(files.write_raster, [f"ndvi_{day}-2021.tif" for day in ("01-03", "11-03", "15-06")], ndvi))
    elif layout == "NetCDF":
        series = foreign.write_netcdf("ndvi.nc", {"ndvi": (ndvi, {})}, days=[59, 69, 165])
    else:
        endings = ["_SEN2A", "_LND08", "_SEN2B"] if layout == "FORCE" else [""] * 3
        series = files.write_raster("s.tif", ndvi, names=[day + end for day, end in zip(["20210301", "20210311", "20210615"], endings)])
    result = run("fill-gaps", input=series, cloud_limit=1, output="o.tif")
    assert result["dates"] == ["2021-03-01", "2021-03-11", "2021-06-15"]
    assert files.read("o.tif")[:, 0, 0] == pytest.approx([0.2, 0.2 + 0.5 * 10 / 106, 0.7])


def test_scene_ids_with_two_dates_in_the_names_of_bands(run):
    names = [f"202406{day}T101559_202406{day}T102207_T33UUP_{band}" for day in ("01", "11") for band in ("B4", "B8")]
    result = run("indices", input=files.write_raster("image.tif", NUMBERS[[2, 3, 1, 3]], names=names), output="o.tif")
    assert result["dates"] == ["2024-06-01", "2024-06-11"] and in_forest() == pytest.approx([FOREST_NDVI, 30 / 42], abs=0.005)


@pytest.mark.parametrize("layout", ["GeoTIFF", "ERDAS", "ArcGIS"])
def test_maps_whose_codes_differ_while_their_names_agree_show_no_change(run, samples, layout):
    def write(name, order):
        path = files.write_raster(f"{name}.tif", np.uint8([order.index(label) + 1 for label in CLASSES])[TRUTH])
        if layout == "ERDAS":
            path = gdal.Translate(f"{name}.img", path, format="HFA").GetDescription()
            foreign.write_attribute_table(path, dict(enumerate(["Unclassified", *order])), by_position=True)
        else:
            (foreign.write_vat if layout == "ArcGIS" else foreign.write_attribute_table)(path, dict(enumerate(order, 1)))
        return path

    before, after = write("before", CLASSES), write("after", ["forest", "soil", "water"])
    assert run("class-change", before=before, after=after, output="o.tif")["changed_pixels"] == 0
    assert run("assess", input=after, samples=samples, class_field="class")["overall_accuracy"] == 1


def test_our_class_map_has_an_attribute_table_in_every_gdal(run, image, samples):
    run("map-land-cover", input=image, samples=samples, class_field="class", trees=10, folds=0, output="map.tif")
    assert Path("map.tif.aux.xml").read_text(encoding="utf-8").count("<GDALRasterAttributeTable") == 1
    dataset = gdal.Open("map.tif")
    table = dataset.GetRasterBand(1).GetDefaultRAT()
    assert {table.GetValueAsString(row, table.GetColOfUsage(gdal.GFU_Name)) for row in range(table.GetRowCount())} >= set(CLASSES)


def test_envis_unclassified_pixels_are_no_samples_and_a_long_header_keeps_its_names(run, image):
    names = "class names = {Unclassified, " + ", ".join([*CLASSES, *(f"mineral sample number {n:04}" for n in range(500))]) + "}"
    drawn = (np.indices(TRUTH.shape) % 8 < 3).all(axis=0)
    foreign.write_envi("rois.dat", np.uint8((TRUTH + 1) * drawn), "file type = ENVI Classification", names)
    foreign.write_envi("perfect.dat", np.uint8(TRUTH + 1), "file type = ENVI Classification", names)
    assert pixels(run("map-land-cover", input=image, samples="rois.dat", trees=20, output="map.tif")) == WHOLE
    assert run("assess", input="perfect.dat", samples="rois.dat")["overall_accuracy"] == 1


def test_points_that_arcgis_has_not_yet_judged_do_not_count(run):
    points = [
        (files.point(column, row), int(TRUTH[0, column]) + 1 if row < 20 else -1) for column in (5, 20, 35) for row in range(2, 40, 8)]
    result = run("assess", input=files.write_raster("map.tif", np.uint8(TRUTH + 1)), class_field="GrndTruth", samples=files.write_layer(
        "points.gpkg", points, fields=["GrndTruth"]))
    assert result["overall_accuracy"] == 1 and "6 samples" in warning(result, "not yet judged")


@pytest.mark.parametrize("layout", ["KML names", "KML folders", "multipolygons", "zipped", "Earth Engine", "WKT"])
def test_samples_as_other_programs_save_them(run, image, layout):
    field = {"KML names": "Name", "KML folders": "folder"}.get(layout, "class")
    if layout.startswith("KML"):
        samples = foreign.write_kml("training.kml", POLYGONS)
    elif layout == "multipolygons":
        samples = files.write_layer("s.shp", [
            (f"MULTIPOLYGON ({', '.join(wkt[8:] for wkt, label in POLYGONS if label == name)})", name) for name in CLASSES],
            driver="ESRI Shapefile")
    elif layout == "zipped":
        files.write_layer("s.shp", POLYGONS, driver="ESRI Shapefile")
        samples = zipped(Path("s"), *(f"s.{ending}" for ending in ("shp", "shx", "dbf", "prj")))
    elif layout == "WKT":
        samples = world.write_text("s.csv", [["WKT", "class"], *([f'"{wkt}"', name] for wkt, name in POLYGONS)]) + "|crs=EPSG:32633"
    else:
        samples = world.write_text("s.csv", [["class", ".geo"], *([name, foreign.geo_cell(wkt)] for wkt, name in POLYGONS)])
    result = mapped(run, image, samples, field)
    assert pixels(result) == WHOLE and [(entry["samples"], entry["groups"]) for entry in result["samples"]] == [(60, 5)] * 3
    run("split-samples", samples=samples, class_field=field, output="a.gpkg", validation_output="b.gpkg")
    halves = [sum(row["wkt"].count("((") for row in files.read_layer(name)) for name in ("a.gpkg", "b.gpkg")]
    assert sum(halves) == 15 and min(halves) >= 3


@pytest.mark.parametrize("columns", [
    ["system:index", "random"], ["OID_", "POINT_X", "Classvalue"], ["Unnamed: 0", "xcoord", "date"], ["nr", "cell", "kind"]])
def test_ids_places_dates_and_copies_of_the_class_are_no_features(run, columns):
    generator = np.random.default_rng(0)
    rows = [[row, 500000.5 + row, 44256 + row // 40][:len(columns)] + [*generator.normal(size=3).round(3), CLASSES[row // 40]]
            for row in range(120)]
    result = run("train", table=world.write_text("t.csv", [[*columns, "B2", "B3", "B4", "label"], *rows]), class_field="label", trees=20)
    assert result["features"] == ["B2", "B3", "B4"] and result["accuracy"]["overall_accuracy"] < 0.5


def test_minus_9999_in_a_table_is_an_empty_cell(run):
    rows = [
        [*(SCENE[:3, row, column] if row % 10 else [-9999] * 3), CLASSES[TRUTH[0, column]]] for column in (5, 20, 35) for row in range(40)]
    result = run("train", table=world.write_text("t.csv", [["b1", "b2", "b3", "class"], *rows]), class_field="class", classifier="mlc")
    assert [entry["samples"] for entry in result["samples"]] == [36] * 3 and "-9999 in 36 cells" in warning(result, "looks like fill")


@pytest.mark.parametrize("layout", ["rows", "falling", "SVC", "Spectral Evolution", "ASD", "ENVI"])
def test_spectra_as_tables_and_instruments_have_them(run, layout):
    forest = list(zip(WAVELENGTHS, SPECTRA[1]))
    image = files.write_raster("image.tif", np.float32(SCENE), names=[] if layout == "falling" else [f"{nm} nm" for nm in WAVELENGTHS])
    if layout == "rows":
        targets = world.write_text("s.csv", [["name", "type", *WAVELENGTHS], *([f"leaf {n}", "forest", *SPECTRA[1]] for n in range(6))])
    elif layout == "falling":
        targets = world.write_text("s.csv", [["wavelength", "forest"], *forest[::-1]])
    elif layout == "SVC":
        targets = world.write_text(
            "s.sig", [["name= s"], ["data= "], *([nm, 1000, 1000 * value, 100 * value] for nm, value in forest)], " ")
    elif layout == "Spectral Evolution":
        targets = world.write_text(
            "s.sed", [["Data:"], ["Wvl", "Rad. (Target)", "Reflect. %"], *([nm, 7, 100 * value] for nm, value in forest)], "\t")
    elif layout == "ASD":
        white = np.linspace(9000, 20000, 216)
        targets = foreign.write_asd("s.asd", 350, 10, white * np.interp(np.arange(350, 2501, 10), WAVELENGTHS, SPECTRA[1]), white)
    else:
        targets = "s.sli"
        foreign.write_envi(targets, np.float32(
            [SPECTRA[1] * [1, 1, 50, 1, 1, 1]]), "file type = ENVI Spectral Library", "bbl = {1.0, 1.0, 0.0, 1.0, 1.0, 1.0}")
    run("detect", input=image, targets=targets, method="sam", output="o.tif")
    assert in_forest().min() > 0.999


def test_only_the_needed_windows_of_a_url_are_fetched(run, request):
    is_in_qgis = request.node.callspec.params["run"] == "QGIS"
    values = np.random.default_rng(0).integers(500, 4000, (2, 2048, 2048), np.uint16)
    gdal.Translate(
        "cog.tif", files.write_raster("plain.tif", values, names=["red", "nir"]), format="COG", creationOptions=["BLOCKSIZE=256"])
    with web.WebServer() as server:
        url = server.publish("cog.tif")
        if is_in_qgis:
            url = QgsRasterLayer(f"/vsicurl/{url}", "cog")
            server.sent = 0
        extent = "500000,501000,3999000,4000000 [EPSG:32633]" if is_in_qgis else [500000, 3999000, 501000, 4000000]
        run("indices", input=url, extent=extent, output="o.tif")
        assert 0 < server.sent < os.path.getsize("cog.tif") / 10
    red, nir = values[:, :100, :100].astype(float)
    np.testing.assert_allclose(files.read("o.tif"), (nir - red) / (nir + red), atol=1e-6)


def test_an_extent_in_another_crs_is_moved_onto_a_product(process):
    archive = foreign.write_landsat_level_2("scene", SCENE)
    west, east, south, north = foreign.in_degrees(files.box(16.2, 10.2, 8.6, 19.6)).GetEnvelope()
    process("indices", INPUT=os.path.abspath(archive), EXTENT=f"{west},{east},{south},{north} [EPSG:4326]", OUTPUT=os.path.abspath("o.tif"))
    ndvi = files.read("o.tif")
    assert ndvi.shape == (20, 9) and ndvi.mean() == pytest.approx(FOREST_NDVI, abs=0.005)
