"""Each study's table against the single tools, on samples that were held out."""
import itertools
import re
from pathlib import Path

import numpy as np
import pytest
from skimage.color import deltaE_cie76, rgb2lab

from support import files, foreign, world
from support.sidecar import TOOLS, refusal, run, warning

TEXTURES = "mean variance contrast dissimilarity entropy homogeneity correlation asm".split()


def split(samples, field):
    run("split-samples", samples=samples, class_field=field, output="training.gpkg", validation_output="unseen.gpkg")
    return {"samples": "training.gpkg", "class_field": field}


def judged(map_path, field, **settings):
    return run("assess", input=map_path, samples="unseen.gpkg", class_field=field, **settings)["accuracy"]


def headings(path):
    return [part.partition("</h2>")[0] for part in Path(path).read_text(encoding="utf-8").split("<h2>")[1:]]


def pictures(path):
    return re.findall(r'<img alt="([^"]*)"', Path(path).read_text(encoding="utf-8"))


def foreign_parameters(tool, result):
    """The parameters of other tools that the warnings name."""
    names = {name: {parameter["name"] for parameter in one["parameters"]} for name, one in TOOLS.items()}
    without_band_names = re.sub("none among [^;]*", "", " ".join(result["warnings"]))
    quoted = set(re.findall(r"'([a-z-]+)'", without_band_names))
    return quoted & set.union(*names.values()) - names[tool] - set(TOOLS)


def test_a_beside_a_multispectral_image(data):
    cube, reference = data / "enmap-potsdam/enmap_potsdam.tif", data / "enmap-potsdam/reference.tif"
    values, centres = files.true_values(cube), np.array([float(band.GetMetadataItem("wavelength")) for band in files.bands(cube)])
    ranges = [(450, 510), (530, 590), (640, 670), (850, 880), (1570, 1650), (2110, 2290)]
    broad = files.write_like("landsat.tif", np.float32([values[(centres > a) & (centres < b)].mean(axis=0) for a, b in ranges]), cube)
    # Without the water, on which some indices are undefined, every row has the samples that a single tool has.
    labels, west = np.where(files.read(reference) == 6, 0, files.read(reference)), np.indices(values.shape[1:])[1] < 80
    both = {name: files.write_like(f"{name}.tif", labels * side, reference, nodata=0)
            for name, side in (("samples", west), ("validation", ~west))}
    search = {"iterations": 2, "population": 6, "search_samples": 300}
    indices = ["NDVI", "EVI", "VOG1"]
    study = run("study-a", input=cube, multispectral=broad, multispectral_sensor="landsat-oli", indices=indices, **both, **search,
                output="map.tif", maps="maps.tif", report="a.html")
    rows = {row["name"]: row for row in study["rows"]}
    kinds = ("bands", "bands with indices and components", "features chosen by PSO", "features chosen by GSA")
    assert list(rows) == [f"{image} {kind}" for image in ("Hyperspectral", "Multispectral") for kind in kinds]
    assert warning(study, "'landsat.tif' cannot give them: VOG1")
    assert [rows[f"Multispectral {kind}"]["feature_count"] for kind in kinds[:2]] == [6, 6 + 2 + 2]

    run("define-features", input=cube, indices=indices, components=2, output="f.srsfeatures")
    svm = {**both, "classifier": "svm"}
    single = {
        "Hyperspectral bands": run("train", input=cube, **svm), "Multispectral bands": run("train", input=broad, **svm),
        "Hyperspectral features chosen by GSA": run(
            "select-features", input=cube, features="f.srsfeatures", **svm, method="gsa", max_features=1000, **search)}
    for name, result in single.items():
        assert rows[name]["accuracy"]["matrix"] == result["accuracy"]["matrix"], name
    assert study["mapped"].startswith("Hyperspectral")
    assert run("assess", input="map.tif", samples=both["validation"])["accuracy"]["matrix"] == study["accuracy"]["matrix"]
    assert [caption.partition(":")[0] for caption in pictures("a.html")[:8]] == list(rows)
    for name, row in rows.items():
        assert run("assess", input=f"maps.tif|band={name}", samples=both["validation"])["accuracy"]["matrix"] == row["accuracy"]["matrix"]
    assert "holds 8 maps" in refusal("assess", input="maps.tif", samples=both["validation"])


def test_b_on_the_best_dates(data):
    dates = sorted((data / "modis-mato-grosso/2011-12").glob("*.tif"))[::3]
    samples = split(f"{data}/modis-mato-grosso/samples.gpkg|subset=date_from = '2011-09-01'", "label")
    common = {**samples, "validation": "unseen.gpkg", "repeats": 1, "trees": 30}
    merge = "Cotton-fallow + Soybean-cotton"
    study = run("study-b", input=dates, **common, merge=merge, report="b.html")
    assert warning(study, "cannot give them: STVI1, STVI3, STVI4, MNDVI")
    assert [row["feature_count"] for row in study["rows"]] == [3 * 4, 3 * 9, 3 * 12 + 3 * 13, 8 * 12 + 28 * 13]

    indices = ["NDVI", "SR", "SAVI", "MSAVI", "EVI"]
    run("define-features", input=dates, indices=indices, gradients=True, differences="all", output="all.srsfeatures")
    chosen = run("select-dates", input=dates, features="all.srsfeatures", **common)
    assert (study["dates"], study["by_last_date"]) == (chosen["dates"], chosen["by_last_date"])
    best = [path for path in dates if any(date in path.name for date in chosen["dates"])]
    run("define-features", input=best, indices=indices, output="indices.srsfeatures")
    on_all = run("train", input=dates, features="all.srsfeatures", **common)
    single = [run("train", input=best, **common), run("train", input=best, features="indices.srsfeatures", **common), chosen, on_all]
    assert [row["accuracy"]["classes"] for row in study["rows"]] == [result["accuracy"]["classes"] for result in single]
    assert study["importance_by_date"] == on_all["importance_by_date"]
    merged = run("select-dates", input=dates, features="all.srsfeatures", merge=merge, **common)
    assert study["merged"]["accuracy"]["matrix"] == merged["accuracy"]["matrix"]
    followed = run("select-dates", input=dates, features="all.srsfeatures", merge=merge, **common, **{"class": merge})
    assert study["merged_by_last_date"] == followed["by_last_date"]

    assert [len(one["dates"]) for one in study["combinations"]] == [2] * 10 + [3] * 10
    last = study["combinations"][-1]
    some = [path for path in dates if any(date in path.name for date in last["dates"])]
    for key, new in (("without", {}), ("with", {"gradients": True, "differences": "all"})):
        run("define-features", input=some, indices=indices, **new, output="some.srsfeatures")
        assert run("train", input=some, features="some.srsfeatures", **common)["overall_accuracy"] == last[key]
    assert {"Samples", "Each class&#x27;s curves, and their differences", "Early mapping of the merged class"} <= set(headings("b.html"))


def test_b_masks_and_fills_the_clouds_of_products():
    archives = []
    for month in (4, 5, 6):
        clouds = np.indices(world.TRUTH.shape)[0] < (20 if month == 5 else 0)
        values = np.where(clouds, 0.7, world.counts("image.tif")[:6] / 10000 * (1 + month / 10))
        archives.append(foreign.write_landsat_level_2(f"date{month}", values, f"LC08_L2SP_190028_20200{month}10_20200824_02_T1", clouds))
    samples = files.write_layer("samples.gpkg", world.polygons())
    run("study-b", input=archives, samples=samples, max_dates=2, repeats=1, trees=10, prepared="series.tif", output="map.tif")

    # The dates lie 30 and 31 days apart, and the values rise evenly with the month.
    may_red = files.read("series.tif")[7 + 3]
    np.testing.assert_allclose(may_red, world.counts("image.tif")[2] / 10000 * 1.5, rtol=2e-3, atol=1e-4)
    assert (files.read("map.tif") == world.TRUTH).all()


def shaded_scenes():
    """Two dates of the world on ridges, each under its own sun, with a cloud that its band SCL flags."""
    rows, columns = np.indices(world.TRUTH.shape)
    heights = 300 + 12 * np.sin(columns / 2.5)
    slope = np.gradient(heights, 10, axis=1)
    paths = []
    for day, (elevation, azimuth) in {"2020-04-10": (35, 100), "2020-06-10": (50, 250)}.items():
        up, east = np.sin(np.radians(elevation)), np.cos(np.radians(elevation)) * np.sin(np.radians(azimuth))
        light = (up - east * slope) / np.sqrt(1 + slope ** 2)
        is_cloud = (rows < 9) & (day == "2020-06-10")
        values = np.where(is_cloud, 0.8, world.counts("image.tif")[:4] / 10000 * (light + 0.2) / (up + 0.2))
        sun = {"SUN_ELEVATION": str(elevation), "SUN_AZIMUTH": str(azimuth)}
        paths.append(files.write_raster(
            f"s_{day}.tif", np.float32([*values, np.where(is_cloud, 9, 4)]), names=["blue", "green", "red", "nir", "SCL"],
            edit=lambda dataset: dataset.SetMetadata(sun)))
    return paths, files.write_raster("dem.tif", np.float32(heights))


def test_b_masks_plain_scenes_and_corrects_each_for_its_own_sun():
    scenes, dem = shaded_scenes()
    flat = np.tile(world.counts("image.tif")[:4] / 10000, (2, 1, 1))
    common = {"input": scenes, "samples": files.write_layer("samples.gpkg", world.polygons()), "repeats": 1, "trees": 10, "dem": dem}
    study = run("study-b", **common, prepared="series.tif", report="b.html")
    assert np.median(np.abs(files.read("series.tif") / flat - 1)) < 0.03
    assert "C-correction" in Path("b.html").read_text(encoding="utf-8") and not foreign_parameters("study-b", study)
    run("study-b", **common, correct_terrain="false", prepared="series.tif")
    assert np.median(np.abs(files.read("series.tif") / flat - 1)) > 0.15
    assert files.read("series.tif").max() < 0.79


def test_a_studys_warnings_name_only_its_own_parameters(costa_rica):
    """The single tools would advise 'range' for the stray pixel."""
    values = files.read(costa_rica["before"]).astype("float32")
    values[:, 0, 0] = 1e6
    stray = files.write_like("stray.tif", values, costa_rica["before"])
    assert "'range'" in warning(run("texture", input=stray, output="t.tif"), "flatten its texture")
    dates = {**costa_rica, "before": stray}
    study = run("study-c", **dates, after_field="class_2001", bands=3, after_bands=3, iterations=1, output="c.tif")
    assert re.search(r"grey levels span \S+ to \S+\d\.$", warning(study, "flatten its texture"))
    assert not foreign_parameters("study-c", study)


@pytest.fixture
def costa_rica(data):
    folder = data / "landsat5-costa-rica"
    return {"before": folder / "1986.tif", "after": folder / "2001.tif", "samples": folder / "polygons.gpkg", "class_field": "class_1986"}


def test_c_judges_the_from_to_map_as_assess_does(costa_rica):
    samples = split(costa_rica["samples"], "class_2001")
    study = run("study-c", **{**costa_rica, "samples": samples["samples"]}, after_field="class_2001", validation="unseen.gpkg",
                output="change.tif", report="c.html")
    assert [row["before"]["select"] for row in study["rows"]] == [None, None, "pca", "jm", "ga"]
    for row, select in zip(study["rows"], ("bands", "none", "pca", "jm", "ga")):
        for date, field in (("before", "class_1986"), ("after", "class_2001")):
            run("define-features", input=costa_rica[date], pairs=True, textures=TEXTURES, windows=[3, 5], levels=256,
                output="f.srsfeatures")
            features = {} if select == "bands" else {"features": "f.srsfeatures", "select": select}
            single = run("map-land-cover", input=costa_rica[date], samples="training.gpkg", class_field=field, classifier="mlc", **features,
                         fitness="kappa", max_features=1000, validation="unseen.gpkg", output=f"{date}.tif")
            assert row[date]["kappa"] == pytest.approx(single["kappa"])
        change = run("class-change", before="before.tif", after="after.tif", output="single.tif")
        assert change["after_accuracy"]["kappa"] == pytest.approx(single["kappa"])
        expected = judged("single.tif", "class_1986", after_field="class_2001")
        assert (row["from_to"]["kappa"], row["from_to"]["samples"]) == (pytest.approx(expected["kappa"]), expected["samples"])
        if row["name"] == study["mapped"]:
            assert study["transitions"] == change["transitions"]
    assert study["kappa"] == max(row["from_to"]["kappa"] for row in study["rows"])
    assert len(pictures("c.html")) >= 5 * 2 + 2 * 9

    genetic = run("study-c", **{**costa_rica, "samples": samples["samples"]}, after_field="class_2001", validation="unseen.gpkg", row=5,
                  output="change.tif")
    assert (genetic["mapped"], genetic["transitions"]) == ("Chosen by the genetic algorithm", change["transitions"])
    assert refusal("study-c", **costa_rica, row=6, output="change.tif").startswith("row: the table has no row '6'")


def test_c_pairs_its_dates_across_grids_and_says_when_it_cannot(costa_rica):
    quick = {"bands": [3, 4], "after_bands": [3, 4], "iterations": 2, "output": "change.tif"}
    same_grid = run("study-c", **costa_rica, after_field="class_2001", **quick)
    files.gdal.Translate("shifted.tif", str(costa_rica["after"]), srcWin=[-7, -3, 220, 170], noData=0)
    other_grid = run("study-c", **{**costa_rica, "after": "shifted.tif"}, after_field="class_2001", **quick)
    assert other_grid["rows"][0]["from_to"]["matrix"] == same_grid["rows"][0]["from_to"]["matrix"]
    assert run("study-c", **costa_rica, **quick)["warnings"][0].startswith("No sample changes its class")

    samples = split(costa_rica["samples"], "class_2001")
    apart = run("study-c", **{**costa_rica, "samples": samples["samples"]}, after_samples="unseen.gpkg", after_field="class_2001", **quick)
    assert apart["kappa"] is None and warning(apart, "the from-to map has no kappa")


def test_from_to_colours_are_unlike_and_a_foreign_maps_accuracy_is_not_made_up():
    rows, columns = np.indices((25, 25)) // 5
    names = ["", "forest", "crop", "grass", "urban", "water"]
    maps = [files.write_raster(f"{index}.tif", np.uint8(codes + 1), edit=lambda map_: map_.GetRasterBand(1).SetCategoryNames(names))
            for index, codes in enumerate((rows, columns))]
    result = run("class-change", before=maps[0], after=maps[1], output="change.tif", report="r.html")
    assert result["before_accuracy"] is None and "the map does not say" in Path("r.html").read_text(encoding="utf-8")
    band = files.bands("change.tif")[0]
    table = band.GetColorTable()
    looks = rgb2lab(np.array([[table.GetColorEntry(row["code"])[:3] for row in result["transitions"]]]) / 255)[0]

    # About 2 is just visible.
    assert len(looks) == 25 and min(deltaE_cie76(a, b) for a, b in itertools.combinations(looks, 2)) > 10


def test_d_after_the_majority_filter(data):
    image = data / "landsat7-chiapas/landsat7_1999-11-18.tif"
    samples = split(data / "landsat7-chiapas/training.gpkg", "class")
    study = run("study-d", input=image, **samples, validation="unseen.gpkg", best=4, maps="maps.tif", report="d.html")
    best = run("separability", input=image, **samples, bands=range(1, 7), best=4)["best"]["features"]
    numbers = [1 + [band.GetDescription() for band in files.bands(image)].index(name) for name in best]
    assert study["bands"] == best
    pairs = run("separability", input=image, **samples, bands=numbers)["pairs"]
    assert study["pairs"] == sorted(pairs, key=lambda pair: pair["jeffries_matusita"])
    for row, mapped in zip(study["rows"], files.read("maps.tif")):
        run("map-land-cover", input=image, **samples, bands=numbers, classifier=row["classifier"], kernel=row["kernel"], folds=0,
            output="raw.tif")
        run("majority", input="raw.tif", output="map.tif")
        assert row["accuracy"]["matrix"] == judged("map.tif", "class")["matrix"], row["name"]
        np.testing.assert_array_equal(mapped, files.read("map.tif"))
    assert len(study["rows"]) == sum(heading.startswith("Error matrix: ") for heading in headings("d.html")) == 5


def test_d_keeps_all_six_bands_of_chiapas_as_the_paper_does_and_tests_the_other_candidates(data):
    folder = data / "landsat7-chiapas"
    common = {"input": folder / "landsat7_1999-11-18.tif", "samples": folder / "training.gpkg", "class_field": "class"}
    study = run("study-d", **common, row="maximum likelihood")
    assert len(study["bands"]) == 6 and study["mapped"] == "Maximum likelihood"
    assert [row["feature_count"] for row in study["candidates"]] == [6, 7, 7, 8, 3]
    pairs = run("separability", **common, bands=range(1, 7))["pairs"]
    assert study["candidates"][0]["lowest_jeffries_matusita"] == pytest.approx(min(pair["jeffries_matusita"] for pair in pairs))


def test_d_drops_bands_that_add_nothing():
    random = np.random.default_rng(0)
    means = np.array([world.TRUTH, 0 * world.TRUTH, world.TRUTH % 2, 0 * world.TRUTH])
    image = files.write_raster("image.tif", np.float32(random.normal(0, 1, means.shape) + 6 * means), names=["a", "noise", "b", "more"])
    assert run("study-d", input=image, samples=files.write_layer("s.gpkg", world.polygons()))["bands"] == ["a", "b"]


def test_rows_differ_where_one_classifier_cannot_draw_the_border():
    """The classes are a ring and its centre, so a linear kernel fails in half of the 80 patches, and maximum likelihood in none."""
    random = np.random.default_rng(0)
    labels = np.kron(np.indices((10, 8)).sum(axis=0) % 2, np.ones((4, 4), int))
    angles = random.uniform(0, 2 * np.pi, labels.shape)
    values = 5 * labels * np.array([np.cos(angles), np.sin(angles)]) + random.normal(0, 0.3, (2, *labels.shape))
    patches = [(files.box(4 * x, 4 * y, 3, 3), f"class {(x + y) % 2}") for y, x in np.ndindex(10, 8)]
    study = run("study-d", input=files.write_raster("i.tif", np.float32(values)), samples=files.write_layer("s.gpkg", patches), size=1)
    real = {(one["better"], one["worse"]) for one in study["differences"]}
    assert ("Maximum likelihood", "SVM, linear kernel") in real
    assert not {("Maximum likelihood", "SVM, rbf kernel"), ("SVM, rbf kernel", "Maximum likelihood")} & real


def test_divergence_still_ranks_where_its_transform_is_2_for_every_band():
    random = np.random.default_rng(0)
    values = random.normal(0, 1, (3, *world.TRUTH.shape)) + world.TRUTH * np.array([30, 90, 60])[:, None, None]
    image = files.write_raster("image.tif", np.float32(values), names=["near", "far", "between"])
    assert run("separability", input=image, samples=files.write_layer("s.gpkg", world.polygons()), best=1)["best"]["features"] == ["far"]


@pytest.fixture
def shrubland(data):
    folder = data / "sentinel2-slovenia"
    dates = [folder / f"s2_l1c_2015-{day}.tif" for day in ("07-11", "08-30", "09-09")]
    reference, east = files.read(folder / "reference.tif"), np.indices((101, 100))[1] >= 50
    places = np.argwhere((reference == 4) & ~east)
    transform = files.bands(dates[0])[0].dataset.GetGeoTransform()
    points = [(f"POINT ({files.place(column + 0.5, row + 0.5, transform)})", 4) for row, column in places[[0, len(places) // 2, -1]]]
    files.write_like("east.tif", np.uint8(east), dates[0])
    for name, side in (("west-truth.tif", ~east), ("east-truth.tif", east)):
        files.write_like(name, reference * side, dates[0], nodata=0)
    return {"input": dates, "targets": files.write_layer("targets.gpkg", points), "truth": folder / "reference.tif", "positive": 4,
            "population": 10, "iterations": 3}


def test_e_in_a_separate_area(shrubland):
    rule = "NDVI <= 0.8 on every date"
    study = run("study-e", **shrubland, rule=rule, winter="2015-09-09", spring=1, bands=[2, 3, 4, 8], test_area="east.tif",
                output="scores.tif", report="e.html")
    assert len(study["detectors"]) == 4 * (3 + 1) + 1 and "Chosen features by date" in headings("e.html")
    assert [caption.partition(":")[0] for caption in pictures("e.html")] == ["The truth", "CEM", "MF", "ACE", "ASMF"]
    assert {"ROC curves of each target", "How often each band or index was chosen"} <= set(headings("e.html"))
    assert not foreign_parameters("study-e", study)

    images = {"input": shrubland["input"]}
    assert run("mask", **images, rule=f"{rule} and NDVI@3 < NDVI@1", output="mask.tif")["kept_pixels"] == study["kept_pixels"]
    run("define-features", **images, bands=[2, 3, 4, 8], output="f.srsfeatures",
        indices="NDVI SR SAVI MSAVI IPVI PVI WDVI GNDVI NDWI NGRDI GCC BI2".split())
    single = {**shrubland, "features": "f.srsfeatures", "mask": "mask.tif", "method": ["cem", "mf", "ace", "asmf"]}
    west = files.write_like("west.tif", 1 - files.read("east.tif"), "east.tif")
    assert run("train-detector", **single, training_area=west)["detectors"] == study["detectors"]
    assert run("roc", input="scores.tif", truth=shrubland["truth"], positive=4, mask="east.tif")["auc"] == pytest.approx(study["auc"])

    # The same ground, as two layers of truth.
    by_layers = run("train-detector", **{**single, "truth": "west-truth.tif"}, validation="east-truth.tif", select="none")
    assert by_layers["auc"] == pytest.approx(run("train-detector", **single, test_area="east.tif", select="none")["auc"])
    assert refusal("train-detector", **single, validation=shrubland["truth"]).startswith("validation: ")


def test_e_stops_at_an_empty_mask(shrubland):
    assert refusal("study-e", **shrubland, rule="NDVI < 0 on every date", report="e.html").startswith("rule: no pixel meets")


def test_slopes_that_face_away_from_the_sun_are_not_brightened_without_limit():
    heights = 40 * np.sin(np.indices(world.TRUTH.shape)[1] / 3)
    slope = np.gradient(heights, 10, axis=1)
    light = (np.sin(np.radians(25)) - np.cos(np.radians(25)) * slope) / np.sqrt(1 + slope ** 2)
    values = np.float32(0.02 + 0.6 * np.maximum(0, light))
    scene = files.write_raster("s.tif", values, edit=lambda dataset: dataset.SetMetadata({"SUN_ELEVATION": "25", "SUN_AZIMUTH": "90"}))
    dem = files.write_raster("dem.tif", np.float32(heights))
    for tool, more in (("composite", {"correct_terrain": True}), ("correct-terrain", {}), ("correct-terrain", {"method": "minnaert"})):
        assert warning(run(tool, input=scene, dem=dem, **more, output="o.tif"), "faces away from the sun")
        assert np.nanmax(files.read("o.tif") / values) <= 5.001


def test_every_tool_takes_one_map_of_several():
    image = world.write_image("image.tif", world.reflectance("image.tif", -9999), -9999)
    samples = files.write_layer("samples.gpkg", world.polygons())
    run("study-d", input=image, samples=samples, bands=[2, 3, 4], maps="maps.tif")
    zones = run("zone-statistics", input="maps.tif|band=2", zones=samples, output="zones.csv")["zones"]
    assert zones[0]["hectares"]["crop"] > 0
    run("mosaic", input="maps.tif|band=2", output="mosaic.tif")
    np.testing.assert_array_equal(files.read("mosaic.tif"), files.read("maps.tif")[1])
