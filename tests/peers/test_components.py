"""PCA and MNF of a real cube beside Spectral Python's."""
import numpy as np
import pytest
import spectral

from support import files
from support.sidecar import refusal, run


@pytest.fixture(scope="module")
def cube(data):
    path = data / "aviris-airport/cube.tif"
    return path, files.read(path).transpose(1, 2, 0).astype(float)


def assert_same_but_for_sign(ours, theirs):
    for mine, other in zip(ours, theirs.transpose(2, 0, 1)):
        np.testing.assert_allclose(mine * np.sign((mine * other).sum()), other, atol=1e-3 * other.std())


def test_pca(cube):
    peer = spectral.principal_components(cube[1])
    result = run("transform", input=cube[0], method="pca", components=10, output="out.tif", report="r.html")
    np.testing.assert_allclose(result["eigenvalues"], peer.eigenvalues, rtol=1e-6)
    assert_same_but_for_sign(files.read("out.tif"), peer.reduce(num=10).transform(cube[1]))


def test_mnf_and_its_denoising(cube):
    peer = spectral.mnf(spectral.calc_stats(cube[1]), spectral.noise_from_diffs(cube[1]))
    result = run("transform", input=cube[0], method="mnf", components=10, output="out.tif")
    np.testing.assert_allclose(result["eigenvalues"], peer.napc.eigenvalues, rtol=1e-6)
    assert_same_but_for_sign(files.read("out.tif"), peer.reduce(cube[1], num=10))
    run("transform", input=cube[0], method="mnf", components=20, denoise=True, output="clean.tif")
    np.testing.assert_allclose(files.read("clean.tif").transpose(1, 2, 0), peer.denoise(cube[1], num=20), atol=0.05)


def test_gaps_and_bad_bands_stay_out_and_wavelengths_survive_denoising(data):
    path = data / "enmap-potsdam/enmap_potsdam.tif"
    values = files.true_values(path)
    values = values[~np.isnan(values).all(axis=(1, 2))]
    valid = ~np.isnan(values).any(axis=0)
    result = run("transform", input=path, denoise=True, output="clean.tif")
    np.testing.assert_allclose(result["eigenvalues"][:20], np.linalg.eigvalsh(np.cov(values[:, valid]))[::-1][:20], rtol=1e-5)
    np.testing.assert_array_equal(np.isfinite(files.read("clean.tif")[0]), valid)
    assert files.bands("clean.tif")[0].GetMetadataItem("wavelength") == "418.24"
    assert "only 218 components" in refusal("transform", input=path, components=219, output="o.tif")
