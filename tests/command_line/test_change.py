from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from scipy import ndimage
from skimage.filters import threshold_otsu
from sklearn.metrics import roc_auc_score

from support import files
from support.sidecar import refusal, run, warning


def named(path, values, names, **options):
    return files.write_raster(
        path, np.uint8(values), nodata=0, edit=lambda new: new.GetRasterBand(1).SetCategoryNames(["", *names]), **options)


def zone_area(latitude):
    """Square metres of WGS 84 between the equator and a parallel, per degree of longitude."""
    sine, e = np.sin(np.radians(latitude)), 0.0818191908426
    return 6378137 ** 2 * (1 - e * e) / 2 * (sine / (1 - (e * sine) ** 2) + np.arctanh(e * sine) / e) * np.pi / 180


@pytest.mark.parametrize("folder, image", [("landsat5-para", "landsat5_tm_1988-08-14.tif"), ("sentinel2-amazon", "sentinel2_l2a.tif")])
def test_known_changes_in_a_real_map_have_exact_hectares(data, folder, image):
    made = run(
        "map-land-cover", input=data / folder / image, samples=data / folder / "training.gpkg", class_field="class", classifier="mlc",
        folds=0, output="before.tif")
    before, (_, width, _, north, _, height) = files.read("before.tif"), gdal.Open("before.tif").GetGeoTransform()
    after = before.copy()
    after[20:90, 30:200], after[100:110] = 1, 0
    files.write_like("after.tif", after, "before.tif", nodata=0)
    edges = zone_area(north + height * np.arange(len(before) + 1))
    hectares = np.broadcast_to(0.09 if width == 30 else (-np.diff(edges) * width / 1e4)[:, None], before.shape)

    result = run("class-change", before="before.tif", after="after.tif", output="o.tif", changed="c.tif", table="t.csv", report="r.html")
    for row, written in zip(result["transitions"], files.read_csv("t.csv")):
        where = (before == row["from_code"]) & (after == row["to_code"])
        assert (row["pixels"], row["hectares"]) == (where.sum(), pytest.approx(hectares[where].sum(), rel=1e-7))
        assert (written["from"], float(written["hectares"])) == (made["classes"][row["from_code"] - 1]["name"], row["hectares"])
    np.testing.assert_array_equal(files.read("o.tif"), np.where(after > 0, 100 * before.astype(int) + after, 0))
    np.testing.assert_array_equal(files.read("c.tif"), np.where(after > 0, before != after, 255))
    gained = hectares[(before != 1) & (after == 1)].sum()
    assert [result["classes"][0][key] for key in ("gain", "loss", "net")] == pytest.approx([gained, 0, gained])


@pytest.mark.parametrize("epsg, transform, hectares", [
    (2263, (1e6, 100, 0, 2e5, 0, -100), (1200 / 39.37) ** 2 / 1e4), (None, None, None),
    (3857, (0, 100, 0, 8399737.89 + 50, 0, -100), 0.25 * (1 - 0.00669438) / (1 - 0.00669438 * 0.75) ** 2)])
def test_hectares_in_feet_in_web_mercator_at_60_degrees_and_without_a_crs(epsg, transform, hectares):
    maps = [named(f"{code}.tif", [[code, 1]], "ab", epsg=epsg, transform=transform) for code in (1, 2)]
    assert run("class-change", before=maps[0], after=maps[1], output="o.tif")["changed_hectares"] == pytest.approx(hectares, rel=1e-6)


def test_a_transition_from_a_right_to_left_name_is_shown_in_its_order():
    maps = [named(f"{code}.tif", [[code, 1]], ["آب", "باغ"]) for code in (1, 2)]
    run("class-change", before=maps[0], after=maps[1], output="o.tif")
    assert files.bands("o.tif")[0].GetCategoryNames()[102] == "\u200eآب\u200e → باغ"


def test_classes_are_matched_by_name_and_the_change_map_is_assessed():
    named("before.tif", [[1, 1, 2, 2, 3]], ["barren", "building", "water"])
    named("after.tif", [[3, 2, 2, 1, 4]], ["Water", "building", "barren", "<road>"])
    result = run("class-change", before="before.tif", after="after.tif", impossible="building -> *", output="o.tif", report="r.html")
    legend = files.bands("o.tif")[0].GetCategoryNames()
    assert [legend[code] for code in files.read("o.tif")[0]] == [
        "barren → barren", "barren → building", "building → building", "building → building", "water → <road>"]
    assert result["impossible_pixels"] == 1 and "<road>" not in Path("r.html").read_text(encoding="utf-8")

    truth = [("barren", "barren"), ("barren", "building"), ("building", "building"), ("building", "water"), ("water", "")]
    files.write_layer("truth.gpkg", [(files.point(column, 0), *pair) for column, pair in enumerate(truth)], fields=("then", "now"))
    assert run("assess", input="o.tif", samples="truth.gpkg", class_field="then", after_field="now")["overall_accuracy"] == 0.75
    assert refusal("assess", input="o.tif", samples="truth.gpkg", class_field="then").startswith("after-field:")
    assert "no class 'sea'" in refusal("class-change", before="before.tif", after="after.tif", impossible="sea > water", output="o.tif")


def test_small_patches_are_those_that_scipy_finds_across_tiles():
    changed = np.random.default_rng(0).random((200, 200)) < 0.3
    maps = [named(path, 1 + values, "ab") for path, values in [("before.tif", 0 * changed), ("after.tif", changed)]]
    result = run("class-change", before=maps[0], after=maps[1], min_patch=12, output="o.tif", changed="c.tif")
    patches = ndimage.label(changed, np.ones((3, 3)))[0]
    expected = changed & (np.bincount(patches.ravel())[patches] >= 12)
    np.testing.assert_array_equal(files.read("c.tif"), expected)
    assert result["small_patch_pixels"] == changed.sum() - expected.sum() > 0


def test_spectral_change_in_taizhou(data):
    folder = data / "landsat7-taizhou"
    pair = {"before": folder / "taizhou_2000-03-17.tif", "after": folder / "taizhou_2003-02-06.tif"}
    reference, (before, after) = files.read(folder / "change_reference.tif"), map(files.true_values, pair.values())
    files.write_like("truth.tif", np.where(reference > 0, reference - 1, 255).astype(np.uint8), pair["before"], nodata=255)
    magnitudes, aucs = {}, {}
    for method in ("irmad", "cva", "sgd"):
        result = run("spectral-change", **pair, method=method, output="m.tif", changed="c.tif", report="r.html")
        magnitudes[method] = magnitude = files.read("m.tif")
        aucs[method] = roc_auc_score(reference[reference > 0] == 2, magnitude[reference > 0])
        np.testing.assert_array_equal(files.read("c.tif"), magnitude > result["threshold"])
        assert result["threshold"] == pytest.approx(threshold_otsu(np.minimum(magnitude, np.quantile(magnitude, 0.999)), 4096), rel=0.02)
        print(method, aucs[method], "kappa", run("assess", input="c.tif", samples="truth.tif")["kappa"], result["iterations"])
    assert aucs["irmad"] >= 0.99

    def standardised(cube):
        return (cube - cube.mean(axis=(1, 2), keepdims=True)) / cube.std(axis=(1, 2), ddof=1, keepdims=True)

    steps = np.diff([float(band.GetMetadataItem("wavelength")) / 1000 for band in files.bands(pair["before"])])[:, None, None]
    np.testing.assert_allclose(magnitudes["cva"], np.linalg.norm(standardised(after) - standardised(before), axis=0), atol=1e-4)
    np.testing.assert_allclose(magnitudes["sgd"], np.abs(np.diff(after - before, axis=0) / steps).sum(axis=0), atol=1e-2)


@pytest.mark.parametrize("method", ["irmad", "cva"])
def test_another_gain_and_band_order_is_no_change(scene, method):
    same = run("spectral-change", before=scene.image, after=scene.image, method=method, output="m.tif")
    assert same["changed_pixels"] == 0
    later = scene.values * 1.7 + 40
    later[:, 10:15, 5:15] = later[:, 10:15, 70:80]
    files.write_raster("later.tif", later[::-1], names=["nir", "red", "green"])
    result = run("spectral-change", before=scene.image, after="later.tif", method=method, output="m.tif", changed="c.tif")
    assert files.read("c.tif")[10:15, 5:15].all() and result["changed_hectares"] == pytest.approx(0.5)


def test_images_that_do_not_overlap_or_pair_are_refused_by_name(scene):
    far = {"transform": (600000, 10, 0, 4000000, 0, -10)}
    files.write_raster("far.tif", scene.values, names=["green", "red", "nir"], **far)
    assert "'far.tif' has no data anywhere that" in refusal("spectral-change", before=scene.image, after="far.tif", output="o.tif")
    files.write_raster("radar.tif", scene.values[:2], names=["VV", "VH"])
    pair = {"before": scene.image, "after": "radar.tif", "output": "o.tif"}
    assert "the bands of 'radar.tif' ('VV', 'VH') cannot be paired" in refusal("spectral-change", **pair)
    assert run("spectral-change", **pair, bands=[2, 1], after_bands=[2, 1], method="cva", threshold=0.01)["changed_pixels"] == 0
    maps = {"before": named("a.tif", scene.truth, "abc"), "after": named("b.tif", scene.truth, "abc", **far)}
    assert "check that the two overlap" in refusal("class-change", **maps, output="o.tif")
    assert warning(run("class-change", before="a.tif", after=named("b.tif", scene.truth, "xyz"), output="o.tif"), "matched by code")


@pytest.mark.parametrize("first, second", [("07-11", "08-30"), ("07-11", "09-09"), ("08-30", "09-09")])
def test_irmad_settles_on_a_small_image_of_many_bands_and_finds_a_planted_change(data, first, second):
    before, after = (data / f"sentinel2-slovenia/s2_l1c_2015-{day}.tif" for day in (first, second))
    later = files.read(after)
    brightest = np.unravel_index(later[3].argmax(), later[3].shape)
    planted = np.zeros(later[0].shape, bool)
    planted[60:66, 40:46] = True
    later[:, planted] = later[:, brightest[0], brightest[1], None]
    files.write_like("later.tif", later, after)

    result = run("spectral-change", before=before, after="later.tif", output="m.tif")
    assert not [text for text in result["warnings"] if "IR-MAD" in text]
    assert roc_auc_score(planted.ravel(), files.read("m.tif").ravel()) > 0.99


def test_where_nothing_changed_the_corrected_irmad_has_the_mean_of_its_chi_square():
    # With two bands each published round takes a variance v to v / (1 + v), so it never settles.
    random = np.random.default_rng(0)
    ground = random.normal(100, 10, (2, 150, 150))
    pair = [files.write_raster(f"{name}.tif", np.float32(ground + random.normal(0, 5, ground.shape))) for name in ("before", "after")]
    run("spectral-change", before=pair[0], after=pair[1], output="m.tif")
    assert (files.read("m.tif") ** 2).mean() == pytest.approx(2, rel=0.1)


@pytest.mark.parametrize("keep_fill", [None, True])
def test_irmad_runs_on_a_pair_with_a_border_of_zeros(data, keep_fill):
    folder = data / "landsat7-taizhou"
    for name, path in zip(("before", "after"), sorted(folder.glob("taizhou_*.tif"))):
        values = files.read(path)
        values[:, :, :60] = 0
        files.write_like(f"{name}.tif", values, path)
    run("spectral-change", before="before.tif", after="after.tif", keep_fill=keep_fill, output="m.tif")
    reference = files.read(folder / "change_reference.tif")[:, 60:]
    assert roc_auc_score(reference[reference > 0] == 2, files.read("m.tif")[:, 60:][reference > 0]) >= 0.98
