"""Known faults put into real cubes."""
import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from support import files
from support.sidecar import run


@pytest.fixture(scope="module", params=["aviris-airport/cube.tif", "enmap-potsdam/enmap_potsdam.tif"])
def real(request, data):
    """The cube, its wavelengths as band names, and its runs of evenly spaced bands."""
    values = np.float32(files.true_values(data / request.param))
    if "aviris" in request.param:
        return values, (), [range(205)]
    good = ~np.isnan(values).all(axis=(1, 2))
    wavelengths = np.array([float(band.GetMetadataItem("wavelength")) for band in files.bands(data / request.param)])[good]
    runs = np.split(np.arange(good.sum()), np.flatnonzero((np.diff(wavelengths) < 0) | (np.diff(wavelengths) > 30)) + 1)
    return values[good], [f"{wavelength} nm" for wavelength in wavelengths], runs


def cleaned(values, names, **options):
    result = run("clean-hyperspectral", input=files.write_raster("in.tif", values, names=names), keep_bands=True, output="o.tif", **options)
    return files.read("o.tif"), result


def size(error):
    return np.sqrt(np.nanmean(np.square(error, dtype=float)))


def spoil(fault, cube, runs):
    random, spoilt = np.random.default_rng(0), cube.copy()
    bands, _, width = cube.shape
    if fault == "gain stripes":
        spoilt *= 1 + 0.03 * random.normal(size=(bands, 1, width))
    elif fault == "offset stripes":
        spoilt += 0.03 * np.nanmean(cube, axis=(1, 2), keepdims=True) * random.normal(size=(bands, 1, width))
    elif fault == "a few stripes":
        spoilt[::3] *= 1 + 0.1 * random.normal(size=(len(cube[::3]), 1, width)) * (random.random(width) < 0.1)
    elif fault == "dead columns":
        for band, column in zip(random.integers(0, bands, 30), random.integers(0, width, 30)):
            spoilt[band, :, column] *= 0
        spoilt[:, :, 41] *= 0
    else:
        for column, shift in enumerate(0.3 * np.linspace(-1, 1, width) ** 2):
            for own in map(np.array, runs):
                spoilt[own, :, column] = CubicSpline(own, np.nan_to_num(cube[own, :, column]), bc_type="natural")(own + shift)
    return np.where(np.isnan(cube), np.nan, spoilt)


@pytest.mark.parametrize("fault", ["gain stripes", "offset stripes", "a few stripes", "dead columns", "smile"])
def test_a_fault_loses_four_fifths_of_its_error(real, fault):
    cube, names, runs = real
    spoilt = spoil(fault, cube, runs)
    removed = 1 - size(cleaned(spoilt, names)[0] - cube) / size(spoilt - cube)
    print(f"removed {removed:.3f}")
    assert removed >= 0.8


def test_a_clean_cube_is_all_but_unchanged(real):
    cube, names, _ = real
    values, result = cleaned(cube, names, report="r.html")
    print(f"changed by {size(values - cube) / size(cube):.5f}", max(abs(band["smile"]) for band in result["bands"]))
    assert size(values - cube) < 0.005 * size(cube) and not any(band["dead_columns"] for band in result["bands"])
    np.testing.assert_array_equal(np.isnan(values), np.isnan(cube))


def test_bad_bands_are_dropped_with_their_reasons(data):
    cube = np.float32(files.read(data / "aviris-airport/cube.tif"))[np.arange(242) * 205 // 242]
    cube[29], cube[39] = np.random.default_rng(0).normal(size=(100, 100)), 7
    result = run("clean-hyperspectral", input=files.write_raster("in.tif", cube), destripe="false", smile="false", output="o.tif")
    reasons = {band["band"]: (band["dropped"] or "").split()[:1] for band in result["bands"]}
    assert [band for band in reasons if reasons[band] == ["not"]] == [*range(1, 8), *range(58, 77), *range(225, 243)]
    assert [reasons[band] for band in (30, 40, 77, 78, 79, 125, 170)] == [
        ["noisy,"], ["constant"], ["overlaps"], ["overlaps"], [], ["water"], ["water"]]
    np.testing.assert_array_equal(files.read("o.tif"), cube[np.array(result["kept"]) - 1])


def test_a_step_between_detectors_is_removed(data):
    cube = np.float32(files.true_values(data / "enmap-potsdam/enmap_potsdam.tif")[10:50])
    stepped = cube * np.where(np.arange(40) < 28, 1, 1.15)[:, None, None]
    files.write_raster("in.tif", np.float32(stepped), names=[f"{500 + 5 * band} nm" for band in range(40)])
    run("clean-hyperspectral", input="in.tif", join=638, destripe="false", smile="false", output="o.tif")
    assert size(files.read("o.tif") - cube) < 0.2 * size(stepped - cube)
