"""Spectra that are found in the image, and the dates that matter to a detector, on planted answers."""
import numpy as np
import pytest

from support import files
from support.sidecar import refusal, run

SIDE, BANDS = 60, 30
PURE = [(5, 7), (50, 11), (31, 58), (20, 20)]


def mixture(noise=0.001):
    """Four smooth spectra, the darkest first. Each has one pure pixel, and no other pixel has more than 85% of one."""
    random = np.random.default_rng(0)
    axis = np.linspace(0, 1, BANDS)
    spectra = np.array([0.05 + 0.02 * axis, 0.2 + 0.15 * np.sin(9 * axis), 0.1 + 0.4 * axis, 0.45 + 0.1 * np.cos(14 * axis)])
    shares = 0.05 + 0.8 * random.dirichlet([0.7] * 4, (SIDE, SIDE))
    for index, (row, column) in enumerate(PURE):
        shares[row, column] = np.eye(4)[index]
    values = np.moveaxis(shares @ spectra, 2, 0) + random.normal(0, noise, (BANDS, SIDE, SIDE))
    return files.write_raster("mixture.tif", np.float32(values)), spectra, np.moveaxis(shares, 2, 0)


def test_the_spectra_of_a_mixture_are_recovered():
    image, spectra, shares = mixture()
    result = run("find-endmembers", input=image, count=4, output="spectra.csv", points="points.gpkg", report="r.html")
    np.testing.assert_allclose([one["values"] for one in result["endmembers"]], spectra, atol=0.005)
    places = [files.point(column, row).replace(".0", "") for row, column in PURE]
    assert [point["wkt"] for point in files.read_layer("points.gpkg")] == places

    run("unmix", input=image, find_endmembers=4, output="found.tif")
    np.testing.assert_allclose(files.read("found.tif")[:4], shares, atol=0.02)
    run("unmix", input=image, endmembers="spectra.csv", output="given.tif")
    np.testing.assert_allclose(files.read("given.tif"), files.read("found.tif"), atol=1e-5)


def test_a_mask_and_an_extent_keep_a_faulty_pixel_out():
    image, spectra, _ = mixture()
    values = files.read(image)
    values[:, 40, 40], values[:, 0, 0] = 0.9, -0.5
    faulty = files.write_raster("faulty.tif", values)
    mask = files.write_raster("mask.tif", np.uint8(values[0] < 0.89))
    extent = [500020, 3999400, 500600, 3999980]
    found = run("find-endmembers", input=faulty, mask=mask, extent=extent, output="spectra.csv")["endmembers"]
    np.testing.assert_allclose([one["values"] for one in found], spectra, atol=0.005)
    assert (found[0]["x"], found[0]["y"]) == (500075, 3999945)


def test_osp_gives_the_targets_share_with_a_background_that_it_found():
    image, _, shares = mixture()
    target = files.write_layer("target.gpkg", [(files.point(*PURE[1][::-1]), "target")])
    run("detect", input=image, targets=target, method="osp", find_background=3, output="scores.tif")
    np.testing.assert_allclose(files.read("scores.tif"), shares[1], atol=0.03)

    truth = files.write_raster("truth.tif", np.uint8(shares[1] > 0.6))
    assert run("train-detector", input=image, targets=target, truth=truth, method="osp", find_background=3, select="none")["auc"] > 0.99


def test_each_target_that_was_found_peaks_on_its_pure_pixel():
    image, _, _ = mixture()
    best = run("detect", input=image, find_targets=4, method="sam", max_detections=1, detections="found.gpkg")["best"]
    assert [(one["row"], one["column"]) for one in best] == PURE


@pytest.mark.parametrize("tool, parameters, start", [
    ("find-endmembers", {"bands": [1, 9], "count": 4}, "count: the image's 2 bands can tell only 3 materials apart"),
    ("unmix", {}, "endmembers: they are either given or found"),
    ("detect", {"find_targets": 2, "find_background": 2}, "find-background: background spectra serve the method 'osp' alone")])
def test_what_cannot_be_found_is_refused(tool, parameters, start):
    output = "out.csv" if tool == "find-endmembers" else "out.tif"
    assert refusal(tool, input=mixture()[0], **parameters, output=output).startswith(start)


@pytest.mark.parametrize("select", ["none", "aco"])
def test_the_key_dates_are_those_on_which_the_target_differs(select):
    random = np.random.default_rng(1)
    truth = np.kron(random.random((15, 15)) < 0.2, np.outer([0, 1, 1, 0], [0, 1, 1, 0])).astype(bool)
    row, column = np.argwhere(truth)[0]
    dates = []
    for month in range(1, 8):
        values = random.normal(0.3, 0.02, (2, SIDE, SIDE))
        values[:, row, column] = 0.3
        values[0, truth] += 0.04 * (month in (2, 6))
        dates.append(files.write_raster(f"s_2020-0{month}-01.tif", np.float32(values)))
    result = run("train-detector", input=dates, targets=files.write_layer("t.gpkg", [(files.point(column, row), "t")]), method="mf",
                 truth=files.write_raster("truth.tif", np.uint8(truth)), max_dates=2, select=select, iterations=3, report="r.html")
    assert result["dates"] == ["2020-02-01", "2020-06-01"]
    assert {name[-10:] for name in result["detectors"][-1]["selected"]} == set(result["dates"])


def test_a_constant_image_has_no_endmembers():
    flat = files.write_raster("flat.tif", np.full((5, 9, 9), 0.3, np.float32))
    assert "can tell only 1 material apart" in refusal("find-endmembers", input=flat, count=3, output="o.csv")


def test_a_black_pixel_is_no_target(data):
    result = run("detect", input=data / "enmap-potsdam/enmap_potsdam.tif", find_targets=3, output="o.tif")
    assert any("is 0 in every band" in text for text in result["warnings"])
    assert len(files.bands("o.tif")) == 2
