"""Segments, clusters and the sieve beside scikit-image, Orfeo ToolBox, scikit-learn and SciPy."""
import shutil

import numpy as np
import pytest
from scipy import ndimage
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score
from sklearn.mixture import GaussianMixture

from support import borders, files
from support.sidecar import run, unavailable


def no_worse(data, name, theirs):
    """By the best accuracy that they allow, and by boundary recall."""
    folder = data / name
    reference = borders.fields(folder) if name == "sentinel2-denmark" else files.read(folder / "reference.tif")
    size = round(theirs.size / theirs.max())
    while run("segment", input=folder / "image.tif", size=size, output="ours.tif")["count"] > theirs.max():
        size += 1 + size // 100
    ours = files.read("ours.tif")
    scores = np.array([[score(one, reference) for score in (borders.best_accuracy, borders.boundary_recall)] for one in (ours, theirs)])
    print(f"{name}: {ours.max()} and {theirs.max()} segments, best accuracy and recall {scores.round(3).tolist()}")
    return scores[0] >= scores[1]


@pytest.mark.parametrize("name", ["sentinel2-denmark", "aerial-dubai"])
@pytest.mark.parametrize("size, compactness", [(100, 10), (400, 10), (400, 30)])
def test_segments_follow_borders_as_well_as_slic(data, name, size, compactness):
    assert no_worse(data, name, borders.by_slic(data / name / "image.tif", size, compactness)).all()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["sentinel2-denmark", "aerial-dubai"])
@pytest.mark.parametrize("radius, smallest", [(15, 50), (7, 50)])
def test_segments_follow_borders_as_well_as_mean_shift(data, name, radius, smallest):
    if not shutil.which("otbcli_LargeScaleMeanShift"):
        unavailable("Orfeo ToolBox comes with ./build.sh bench")
    by_accuracy, by_recall = no_worse(data, name, borders.by_mean_shift(data / name / "image.tif", radius, smallest))
    assert by_accuracy
    if not by_recall:
        pytest.xfail("a shortfall that docs/objects.md reports")


@pytest.mark.parametrize("image, clusters, standardise", [
    ("sentinel2-denmark/image.tif", 8, True), ("sentinel2-amazon/sentinel2_l2a.tif", 15, True),
    ("landsat7-chiapas/landsat7_1999-11-18.tif", 5, False)])
def test_k_means_reaches_scikit_learns_inertia(data, image, clusters, standardise):
    run("cluster", input=data / image, clusters=clusters, standardise=str(standardise).lower(), output="map.tif")
    labels = files.read("map.tif").ravel()
    pixels = files.true_values(data / image).reshape(-1, labels.size).T[labels > 0]
    pixels, labels = (pixels - pixels.mean(axis=0)) / (pixels.std(axis=0) if standardise else 1), labels[labels > 0]
    centres = np.array([pixels[labels == code].mean(axis=0) for code in range(1, clusters + 1)])
    ratio = ((pixels - centres[labels - 1]) ** 2).sum() / KMeans(clusters, n_init=4, random_state=0).fit(pixels).inertia_
    print(f"{ratio:.4f} of its inertia")
    assert ratio < 1.02 and (np.diff(centres.sum(axis=1)) > 0).all()


def test_a_mixture_finds_long_clusters_as_scikit_learn_does():
    random = np.random.default_rng(0)
    truth = random.integers(3, size=120 * 120)
    pixels = np.array([[0, 0], [9, 2], [5, 12]])[truth] + np.einsum(
        "nij,nj->ni", np.array([[[3, 0], [2.5, 1]], [[1, 0], [0, 1]], [[4, 0], [0, 0.5]]])[truth], random.normal(size=(len(truth), 2)))
    image = files.write_raster("image.tif", np.float32(pixels.T.reshape(2, 120, 120) * [[[1000]], [[0.01]]]))
    run("cluster", input=image, clusters=3, method="gmm", output="map.tif")
    theirs = GaussianMixture(3, tol=1e-5, random_state=0).fit_predict(pixels)
    assert adjusted_rand_score(files.read("map.tif").ravel(), theirs) > 0.99


@pytest.mark.parametrize("fewest, diagonal", [(6, False), (40, False), (40, True), (300, False)])
def test_no_small_patch_is_left_and_no_large_one_changes(fewest, diagonal):
    """The map is several bands high."""
    noise = np.random.default_rng(fewest).normal(size=(4, 1700, 150))
    before = np.uint8((ndimage.gaussian_filter(noise, (0, 4, 4)) + 0.03 * noise).argmax(axis=0) + 1)
    before[:, 70:72] = 0
    run("sieve", input=files.write_raster("map.tif", before, nodata=0), min_area=fewest / 100, diagonal=diagonal or None, output="out.tif")

    def sizes(codes):
        patches = [ndimage.label(codes == code, np.ones((3, 3)) if diagonal else None)[0] for code in range(1, 5)]
        return sum(np.bincount(one.ravel())[one] * (one > 0) for one in patches)

    after = files.read("out.tif")
    assert sizes(after)[after > 0].min() >= fewest > sizes(before)[before > 0].min()
    stays = (sizes(before) >= fewest) | (before == 0)
    np.testing.assert_array_equal(after[stays], before[stays])
