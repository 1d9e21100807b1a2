"""Context features beside SciPy, and beside a plain version of the edge-aware filter."""
import json
from pathlib import Path

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from support import files
from support.sidecar import refusal, run


def computed(values, **recipe):
    files.write_raster("image.tif", np.float32(values))
    names = run("define-features", input="image.tif", output="f.srsfeatures", **recipe)["features"]
    run("compute-features", input="image.tif", features="f.srsfeatures", output="out.tif")
    return dict(zip(names, files.read("out.tif")))


def window_mean(values, sigma):
    def total(plane):
        for axis in (0, 1):
            plane = gaussian_filter1d(plane, sigma, axis, mode="constant", truncate=np.ceil(2.5 * sigma) / sigma)
        return plane

    present = ~np.isnan(values)
    return np.where(present, total(np.nan_to_num(values)) / np.maximum(total(present * 1.0), 1e-30), np.nan)


def edge_aware_mean(values, guide, steps):
    def shifted(plane, down, across):
        return np.pad(plane, 32, constant_values=np.nan)[32 + down:, 32 + across:][:plane.shape[0], :plane.shape[1]]

    for step in steps:
        sums, weights = np.zeros(values.shape), np.zeros(values.shape)
        for down, across in np.ndindex(3, 3):
            offset = (down - 1) * step, (across - 1) * step
            likeness = np.clip(1 - ((guide - shifted(guide, *offset)) / 3) ** 2, 0, 1) ** 4
            weight = np.nan_to_num(0.7 ** np.count_nonzero(offset) * likeness)
            sums, weights = sums + weight * np.nan_to_num(shifted(values, *offset)), weights + weight
        values = np.where(np.isnan(values), np.nan, sums / np.maximum(weights, 1e-30))
    return values


@pytest.fixture
def heights():
    """Large values that vary little, with a cliff and gaps, over several tiles."""
    values = np.random.default_rng(0).normal(3000, 1, (150, 170)).astype(np.float32).astype(float)
    values[:, 90:] += 40
    values[20:45, 60:100] = values[100, 3] = np.nan
    return values


@pytest.mark.parametrize("sigma", [1, 2.5, 8])
def test_means_and_deviations_equal_scipys_and_give_missing_pixels_no_weight(heights, sigma):
    _, mean, deviation, _ = computed(heights, context=sigma).values()
    np.testing.assert_allclose(mean, window_mean(heights, sigma), atol=2e-3)
    centred = heights - 3000
    np.testing.assert_allclose(deviation, np.sqrt(window_mean(centred ** 2, sigma) - window_mean(centred, sigma) ** 2), atol=2e-3)


def test_the_edge_aware_mean_follows_its_formula_and_keeps_a_cliff_that_the_plain_mean_blurs(heights):
    _, mean, _, edge_aware = computed(heights, context=4).values()
    [guide] = [one["linear"] for one in json.loads(Path("f.srsfeatures").read_text("utf-8"))["features"]["definitions"] if "linear" in one]
    np.testing.assert_allclose(edge_aware, edge_aware_mean(heights, heights * guide["weights"][0], [1, 2, 4]), atol=5e-3)
    assert np.ptp(edge_aware[60:, 80:90]) < 2 and np.ptp(mean[60:, 80:90]) > 15


def test_indices_and_components_get_context_and_only_such_a_set_needs_the_new_format(scene):
    names = list(computed(scene.values, red=2, nir=3, indices="NDVI", components=1, without_bands=True, context=2))
    assert names == ["NDVI", "PC1", *(
        f"{variable} {measure} 2 px" for variable in ("NDVI", "PC1") for measure in ("local mean", "local deviation", "edge-aware mean"))]
    run("define-features", input="image.tif", components=1, output="plain.srsfeatures")
    assert [json.loads(Path(name).read_text("utf-8"))["format_version"] for name in ("f.srsfeatures", "plain.srsfeatures")] == [2, 1]


def test_a_search_finds_the_context_that_alone_parts_two_classes():
    values = np.random.default_rng(0).normal(size=(2, 200, 120))
    values[0, :, 60:] *= 3
    computed(values, context=2)
    plots = [(files.box(column, row, 6, 6), name) for column, name in ((25, "even"), (85, "rough")) for row in range(10, 190, 25)]
    result = run("select-features", input="image.tif", features="f.srsfeatures", samples=files.write_layer("s.gpkg", plots),
                 class_field="class", classifier="mlc", method="forward", max_features=1)
    assert ["local deviation" in name for name in result["selected"]] == [True] and result["accuracy"]["overall_accuracy"] > 0.95


def test_a_table_has_no_context():
    Path("t.csv").write_text("class,red,nir\na,1,2\nb,3,5\n")
    assert "neighbours" in refusal("define-features", table="t.csv", context=2, output="f.srsfeatures")
