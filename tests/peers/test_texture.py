"""Textures of real pixels beside scikit-image's and NumPy's."""
import numpy as np
import pytest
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
    result = run("texture", input="band.tif", window=size, levels=levels, distance=distance, direction=direction, output="out.tif")
    low, high = float(np.nanmin(band)), float(np.nanmax(band))
    assert result["range"] == [low, high]
    grey = np.where(np.isnan(band), levels, np.clip(np.floor((band.astype(float) - low) / (high - low) * levels), 0, levels - 1))
    ours = files.read("out.tif")
    for row, column, window in windows(grey.astype(np.uint8), size):
        expected = [np.nan] * 8 if np.isnan(band[row, column]) else measures(window, levels, distance, ANGLES[direction])
        np.testing.assert_allclose(ours[:, row, column], expected, rtol=1e-5, atol=1e-6, err_msg=f"{row}, {column}")


def test_the_variogram_is_half_the_mean_squared_difference(band):
    run("texture", input="band.tif", measures="variogram", window=5, distance=2, direction=0, output="out.tif")
    ours = files.read("out.tif")
    for row, column, window in windows(band, 5):
        squares = np.ma.masked_invalid((window[:, 2:] - window[:, :-2]) ** 2)
        expected = np.nan if np.isnan(band[row, column]) or not squares.count() else squares.mean() / 2
        np.testing.assert_allclose(ours[row, column], expected, rtol=1e-5)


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
