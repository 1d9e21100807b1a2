"""Each study's table against the single tools, on samples that were held out."""
import itertools
from pathlib import Path

import numpy as np
import pytest
from skimage.color import deltaE_cie76, rgb2lab

from support import files, foreign, world
from support.sidecar import refusal, run, warning

TEXTURES = "mean variance contrast dissimilarity entropy homogeneity correlation asm".split()


def split(samples, field):
    run("split-samples", samples=samples, class_field=field, output="training.gpkg", validation_output="unseen.gpkg")
    return {"samples": "training.gpkg", "class_field": field}


def judged(map_path, field, **settings):
    return run("assess", input=map_path, samples="unseen.gpkg", class_field=field, **settings)["accuracy"]


def headings(path):
    return [part.partition("</h2>")[0] for part in Path(path).read_text(encoding="utf-8").split("<h2>")[1:]]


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
                output="map.tif", report="a.html")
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
    assert study["transitions"] == change["transitions"] and study["kappa"] == study["rows"][-1]["from_to"]["kappa"]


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
    study = run("study-d", input=image, **samples, validation="unseen.gpkg", report="d.html")
    best = run("separability", input=image, **samples, bands=range(1, 7), best=4)["best"]["features"]
    numbers = [1 + [band.GetDescription() for band in files.bands(image)].index(name) for name in best]
    assert study["bands"] == best
    pairs = run("separability", input=image, **samples, bands=numbers)["pairs"]
    assert study["pairs"] == sorted(pairs, key=lambda pair: pair["jeffries_matusita"])
    for row in study["rows"]:
        run("map-land-cover", input=image, **samples, bands=numbers, classifier=row["classifier"], kernel=row["kernel"], folds=0,
            output="raw.tif")
        run("majority", input="raw.tif", output="map.tif")
        assert row["accuracy"]["matrix"] == judged("map.tif", "class")["matrix"], row["name"]
    assert len(study["rows"]) == sum(heading.startswith("Error matrix: ") for heading in headings("d.html")) == 5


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
