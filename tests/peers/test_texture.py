"""Textures of real pixels beside scikit-image's and NumPy's."""
import numpy as np
import pytest
import pywt
from scipy.ndimage import binary_erosion
from scipy.signal import fftconvolve
from skimage.feature import graycomatrix, graycoprops

from support import files
from support.sidecar import refusal, run

# scikit-image counts rows downwards, so its diagonals are the other way round.
ANGLES = {"0": [0], "45": [3 * np.pi / 4], "90": [np.pi / 2], "135": [np.pi / 4], "all": np.arange(4) * np.pi / 4}


@pytest.fixture
def band(data):
    """With gaps, and in blocks, so that the pipeline cuts it into squares of 64 pixels."""
    values = files.read(data / "landsat7-chiapas/landsat7_1999-11-18.tif")[3, :150, :150].astype(np.float32)
    values[60:63, 62:66] = values[64, 20] = values[126:131, 126:131] = np.nan
    values[128, 128] = 3000
    files.write_raster("band.tif", values, options=["TILED=YES", "BLOCKXSIZE=32", "BLOCKYSIZE=32"])
    return values


def windows(values, size):
    """Along two seams between tiles and two edges of the image."""
    half = size // 2
    places = [(row, column) for row in (0, 63, 64, 128) for column in range(0, 150, 2)]
    for row, column in places + [(row, column) for row in range(0, 150, 3) for column in (63, 64, 149)]:
        yield row, column, values[max(0, row - half):row + half + 1, max(0, column - half):column + half + 1]


def measures(window, levels, distance, angles):
    counts = graycomatrix(window, [distance], angles, levels + 1, symmetric=True)[:levels, :levels].sum(axis=3, keepdims=True)
    if counts.sum() == 0:
        return [np.nan] * 8
    shares, level = counts[:, :, 0, 0] / counts.sum(), np.arange(levels)[:, None]
    mean, filled = (level * shares).sum(), shares[shares > 0]
    peer = {name: graycoprops(counts, name)[0, 0] for name in ("contrast", "dissimilarity", "homogeneity", "correlation", "ASM")}
    return [
        mean, ((level - mean) ** 2 * shares).sum(), peer["contrast"], peer["dissimilarity"], -(filled * np.log(filled)).sum(),
        peer["homogeneity"], peer["correlation"], peer["ASM"]]


@pytest.mark.parametrize("size, levels, distance, direction", [
    (5, 32, 1, "all"), (3, 8, 1, "45"), (7, 64, 2, "0"), (9, 16, 3, "135"), (5, 4, 4, "90")])
def test_glcm_equals_scikit_images(band, size, levels, distance, direction):
    result = run(
        "texture", input="band.tif", window=size, levels=levels, distance=distance, direction=direction, rim="cut", output="out.tif")
    low, high = float(np.nanmin(band)), float(np.nanmax(band))
    assert result["range"] == [low, high]
    grey = np.where(np.isnan(band), levels, np.clip(np.floor((band.astype(float) - low) / (high - low) * levels), 0, levels - 1))
    ours = files.read("out.tif")
    for row, column, window in windows(grey.astype(np.uint8), size):
        expected = [np.nan] * 8 if np.isnan(band[row, column]) else measures(window, levels, distance, ANGLES[direction])
        np.testing.assert_allclose(ours[:, row, column], expected, rtol=1e-5, atol=1e-6, err_msg=f"{row}, {column}")


def test_the_variogram_is_half_the_mean_squared_difference(band):
    run("texture", input="band.tif", measures="variogram", window=5, distance=2, direction=0, rim="cut", output="out.tif")
    ours = files.read("out.tif")
    for row, column, window in windows(band, 5):
        squares = np.ma.masked_invalid((window[:, 2:] - window[:, :-2]) ** 2)
        expected = np.nan if np.isnan(band[row, column]) or not squares.count() else squares.mean() / 2
        np.testing.assert_allclose(ours[row, column], expected, rtol=1e-5)


def test_a_cut_window_is_moved_to_the_nearest_whole_one(band):
    run("texture", input="band.tif", measures=["entropy", "variogram"], levels=256, rim="cut", output="cut.tif")
    run("texture", input="band.tif", measures=["entropy", "variogram"], levels=256, output="moved.tif")
    cut, moved = files.read("cut.tif"), files.read("moved.tif")
    is_whole = binary_erosion(np.isfinite(band), np.ones((5, 5)))
    np.testing.assert_array_equal(moved[:, is_whole], cut[:, is_whole])
    np.testing.assert_array_equal(moved[:, :20, :20], np.pad(cut[:, 2:20, 2:20], [(0, 0), (2, 0), (2, 0)], "edge"))
    np.testing.assert_array_equal(moved[:, 63:65, 63], cut[:, [65, 65], 63])
    assert np.isnan(moved[:, np.isnan(band)]).all()

    # Three rows of five hold 38 pairs, and five rows 72. Nearly all differ, so the entropy falls by about ln(72 / 38) = 0.64.
    inside = np.nanmean(cut[0, 2:6])
    assert inside - cut[0, 0].mean() > 0.4
    assert abs(inside - moved[0, 0].mean()) < 0.1


@pytest.mark.parametrize("level", [1, 2])
def test_the_wavelets_detail_equals_pywavelets(level):
    values = np.float32(np.random.default_rng(0).normal(100, 10, (64, 64)).cumsum(axis=1))
    scale = 2 ** (level - 1)
    along_columns, along_rows, diagonal = pywt.swt2(values.astype(float), "haar", level)[0][1]
    energies = {"0": along_rows ** 2, "90": along_columns ** 2, "all": (along_rows ** 2 + along_columns ** 2 + diagonal ** 2) / 3}
    for direction, energy in energies.items():
        run("texture", input=files.write_raster("in.tif", values), measures="wavelet", window=9, distance=scale, direction=direction,
            output="out.tif")

        # A coefficient stands at the corner of its square, which must lie in the window.
        end = 35 - (2 * scale - 1)
        assert files.read("out.tif")[30, 30] == pytest.approx(np.sqrt(energy[26:end, 26:end].mean()), rel=1e-3)


def test_the_fractal_dimension_of_surfaces_whose_roughness_is_known():
    """A sum of random walks along the rows and along the columns has a Hurst exponent of ½, and so the dimension 2.5."""
    random = np.random.default_rng(0)
    rows, columns = np.indices((300, 300))
    walks = random.normal(size=300).cumsum()[rows] + random.normal(size=300).cumsum()[columns]
    for dimension, surface in [(2, 3 * rows + columns), (2, 0 * rows), (2.5, walks), (3, random.normal(size=rows.shape))]:
        run("texture", input=files.write_raster("in.tif", np.float32(surface)), measures="fractal", window=31, output="out.tif")
        assert np.median(files.read("out.tif")) == pytest.approx(dimension, abs=0.1)


def test_gabor_answers_to_a_wave_of_its_own_length_and_direction():
    rows, columns = np.indices((150, 150))
    files.write_raster("wave.tif", (500 + 100 * np.cos(2 * np.pi * (columns - rows) / np.sqrt(2) / 7.5)).astype(np.float32))
    y, x = np.mgrid[-7:8, -7:8]
    envelope = np.exp(-(x * x + y * y) / (2 * 3.75 ** 2))
    for direction, sign in [(135, 1), (45, -1)]:
        run("texture", input="wave.tif", measures="gabor", window=15, direction=direction, output="out.tif")
        wave = np.exp(2j * np.pi * (x + sign * y) / np.sqrt(2) / 7.5)
        kernel = envelope / envelope.sum() * (wave - np.average(wave, weights=envelope))
        expected = np.abs(fftconvolve(files.read("wave.tif").astype(float), kernel, "valid"))
        np.testing.assert_allclose(files.read("out.tif")[7:-7, 7:-7], expected, atol=1e-3)

    # A cosine is two complex waves of half its amplitude, and the filter passes one.
    np.testing.assert_allclose(files.read("out.tif")[7:-7, 7:-7], 50, rtol=0.02)


def test_faulty_settings_are_refused(band):
    for name, value in {"window": 4, "distance": 5, "range": [9, 1], "band": 2}.items():
        assert refusal("texture", input="band.tif", output="o.tif", **{name: value}).startswith(f"{name}:")


@pytest.mark.parametrize("stray", [65535, -30000])
def test_one_stray_pixel_does_not_flatten_the_texture(data, stray):
    band = np.float32(files.read(data / "sentinel2-amazon/sentinel2_l2a.tif")[7])
    clean = run("texture", input=files.write_raster("clean.tif", band), measures="contrast", output="expected.tif")
    band[0, 0] = stray
    result = run("texture", input=files.write_raster("stray.tif", band), measures="contrast", output="found.tif")

    assert clean["warnings"] == [] and "would flatten its texture" in result["warnings"][0]
    expected, found = (files.read(path)[5:-5, 5:-5].ravel() for path in ("expected.tif", "found.tif"))
    assert np.corrcoef(expected, found)[0, 1] > 0.98 and (found == 0).mean() <= (expected == 0).mean() + 0.01
