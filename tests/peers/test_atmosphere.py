"""Atmospheric correction beside 6S, and beside the agency's own."""
import re
import tarfile
from pathlib import Path

import numpy as np
import pytest
import six_s

from support import files, skies
from support.sidecar import run, warning
from support.skies import ETM, SENTINEL_2, Seen, misses

GREYS = np.array([0, 0.02, 0.1, 0.3, 0.8])[None, None]

# Narrow bands from the violet to 2.4 µm, none of them at a wavelength of the aerosol's table.
NARROW = [(nm, 10) for nm in (407, 458, 571, 672, 722, 818, 1003, 1290, 1596, 2065, 2310)]


def corrected(image, **parameters):
    result = run("correct-atmosphere", input=image, output="ground.tif", **parameters)
    return files.read("ground.tif"), result


def known_ground(seed, aerosol):
    sky = skies.random_sky(seed, aerosol)
    seen = Seen(sky, NARROW, gaussian=True)
    found, _ = corrected(skies.write_bands("top.tif", seen.top(GREYS), NARROW), quantity="toa", **skies.all_known(sky))
    worst = misses(found, GREYS)[seen.is_clear].max()
    print(f"{sky}: {worst:.2f} of the tolerance")
    assert seen.is_clear.sum() >= 9 and worst < 1


@pytest.mark.parametrize("seed, aerosol", enumerate(six_s.AEROSOL_CODES))
def test_known_ground_comes_back_from_under_a_random_sky(seed, aerosol):
    known_ground(seed, aerosol)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4, 40))
def test_known_ground_under_many_more_skies(seed):
    known_ground(seed, list(six_s.AEROSOL_CODES)[seed % 4])


def test_radiance_on_a_date_and_a_sensor_known_by_its_name():
    sky = skies.random_sky(50, "continental", month=1, day=9)
    seen = Seen(sky, skies.BUILT_IN["landsat-etm"])
    image = files.write_raster("radiance.tif", seen.radiance(GREYS))
    found, _ = corrected(image, quantity="radiance", sensor="landsat-etm", dates="2003-01-09", **skies.all_known(sky))

    # Tighter than the customary accuracy, which would hide the 3% that the sun's distance makes.
    np.testing.assert_allclose(found, GREYS * np.ones((6, 1, 1)), atol=0.003, rtol=0.01)


@pytest.mark.parametrize("sensor", ["landsat-tm", *(pytest.param(name, marks=pytest.mark.slow) for name in list(skies.BUILT_IN)[1:])])
def test_known_ground_comes_back_through_a_sensors_true_responses(sensor):
    sky = six_s.Sky(0, 40, 0, water_vapour=4, aerosol="continental", aot=0.2)
    image = files.write_raster("top.tif", Seen(sky, skies.BUILT_IN[sensor]).top(GREYS))
    found, _ = corrected(image, quantity="toa", sensor=sensor, **skies.all_known(sky))

    # The customary 5% would nearly hide what a box makes of TM's band 5.
    np.testing.assert_allclose(found, GREYS * np.ones((len(found), 1, 1)), atol=0.003, rtol=0.02)


@pytest.mark.parametrize("sensor, names", [
    ("landsat-oli", "B1 B2 B3 B4 B5 B6 B7".split()), pytest.param("sentinel-2", list(SENTINEL_2), marks=pytest.mark.slow)])
def test_known_ground_comes_back_through_the_agencies_responses(sensor, names):
    sky = six_s.Sky(0, 40, 0, water_vapour=4, aerosol="continental", aot=0.2)
    image = files.write_raster("top.tif", Seen(sky, skies.measured(sensor, names)).top(GREYS))
    found, _ = corrected(image, quantity="toa", sensor=sensor, **skies.all_known(sky))
    assert misses(found, GREYS).max() < 1


def test_dark_ground_comes_back_at_both_edges_of_landsats_swath(data):
    """The angles are the agency's own, from the product's bands VZA and VAA, which the sidecar does not read."""
    with tarfile.open(data / "downloads/LC09_L1TP_112081_20220209_20220209_02_T1.tar") as archive:
        archive.extractall()
    metadata, = Path().glob("*_MTL.txt")
    named = {name: str(metadata).replace("MTL.txt", f"{name}.TIF") for name in ("VZA", "VAA", "B2")}
    zeniths, azimuths, blue = (files.read(path) for path in named.values())
    facts = dict(re.findall(r"(SUN_\w+) = (\S+)", metadata.read_text()))
    row = len(blue) // 2

    # The file was shrunk, so its outermost angles are averaged with fill. The steepest view on either side is taken.
    edges = [row_half[np.argmax(zeniths[row, row_half])] for row_half in np.array_split(np.flatnonzero(blue[row]), 2)]
    for column in edges:
        sky = six_s.Sky(
            90 - float(facts["SUN_ELEVATION"]), zeniths[row, column] / 100, azimuths[row, column] / 100 - float(facts["SUN_AZIMUTH"]),
            aerosol="continental", aot=0.3)
        top = Seen(sky, skies.measured("landsat-oli", ["B2"])).top(0.03).item()
        blue[row, column] = round((top * np.sin(np.radians(float(facts["SUN_ELEVATION"]))) + 0.1) / 2e-5)
    files.write_like("blue.tif", blue, named["B2"])
    Path("blue.tif").replace(named["B2"])

    weather = {"elevation": 0, "aot": 0.3, "water_vapour": 2}
    assert zeniths[row, edges].min() > 600
    np.testing.assert_allclose(corrected(metadata, **weather)[0][1, row, edges], 0.03, atol=0.0015)
    assert np.abs(corrected(metadata, **weather, view_zenith=0)[0][1, row, edges] - 0.03).min() > 0.003

    # A stack remembers the swath, and a composite reads it too.
    run("stack", input=metadata, bands=["B1", "B2", "B3"], output="stack.tif")
    np.testing.assert_allclose(corrected("stack.tif", **weather)[0][1, row, edges], 0.03, atol=0.0015)
    run("composite", input=metadata, correct_atmosphere=True, cloud_values=7, **weather, output="composite.tif")
    # At the western edge the quality band says fill.
    assert files.read("composite.tif")[1, row, edges[1]] == pytest.approx(0.03, abs=0.0015)


def test_each_pixel_gets_the_air_above_its_own_height():
    heights = [40, 1130, 3380]
    sky = skies.random_sky(51, "continental", sun_zenith=0)
    tops = [Seen(skies.random_sky(51, "continental", sun_zenith=0, height=height), NARROW, True).top(GREYS) for height in heights]
    image = skies.write_bands("top.tif", np.concatenate(tops, axis=1), NARROW)
    dem = files.write_raster("dem.tif", np.float32(heights)[:, None].repeat(5, axis=1))
    settings = {**skies.all_known(sky), "quantity": "toa", "elevation": None}
    assert misses(corrected(image, dem=dem, **settings)[0], GREYS).max() < 1
    assert misses(corrected(image, **{**settings, "elevation": 1130})[0], GREYS).max() > 1


def test_water_vapour_is_retrieved_over_ground_of_several_heights():
    bands, heights = list(SENTINEL_2.values())[-4:], [100, 1100, 2900]
    skies_above = [six_s.Sky(0, 40, 0, height, water_vapour=3, aerosol="continental", aot=0.1) for height in heights]
    tops = [Seen(sky, bands).top(np.full((1, 1, 40), 0.3)) for sky in skies_above]
    image = skies.write_bands("top.tif", np.concatenate(tops, axis=1), bands)
    dem = files.write_raster("dem.tif", np.float32(heights)[:, None].repeat(40, axis=1))
    found, result = corrected(image, dem=dem, quantity="toa", aot=0.1, **skies.geometry(skies_above[0]))
    assert result["water_vapour"] == pytest.approx(3, rel=0.05) and misses(found, 0.3).max() < 1


def real_ground(data, name):
    if name == "enmap":
        return skies.potsdam(data, step=2)
    if name == "sentinel-2":
        return files.true_values(data / "sentinel2-amazon/sentinel2_l2a.tif") - 0.1, list(SENTINEL_2.values())
    return files.true_values(data / "landsat7-chiapas/landsat7_1999-11-18.tif")[:6] / 10000, list(ETM.values())


def retrieved(data, name, sky):
    """The share of the values that come back within the tolerance, and the result."""
    ground, bands = real_ground(data, name)
    seen = Seen(sky, skies.BUILT_IN["landsat-etm"] if name == "etm" else bands, gaussian=name == "enmap")
    image = skies.write_bands("top.tif", seen.top(ground), bands)
    sensor = "landsat-etm" if name == "etm" else None
    found, result = corrected(image, quantity="toa", sensor=sensor, elevation=sky.height, **skies.geometry(sky))
    judged = np.isfinite(ground) & seen.is_clear[:, None, None]
    share = (misses(found, ground)[judged] < 1).mean()
    print(f"{name}: {share:.1%}; aerosol {result['aot']} for {sky.aot}, water vapour {result['water_vapour']} for {sky.water_vapour}")
    return share, result


@pytest.mark.parametrize("name, seed", [
    ("enmap", 60), ("sentinel-2", 61),
    *(pytest.param(name, seed, marks=pytest.mark.slow) for name in ("enmap", "sentinel-2") for seed in range(62, 67))])
def test_a_real_scene_comes_back_with_the_weather_retrieved(data, name, seed):
    # For 218 bands the sun stands overhead, since 6S takes twenty times as long with any other.
    overhead = {"sun_zenith": 0} if (name, seed) == ("enmap", 60) else {}
    share, result = retrieved(data, name, skies.random_sky(seed, "continental", thickest=0.5, **overhead))
    assert (result["aot_source"], result["water_vapour_source"]) == ("retrieved", "retrieved") and share >= 0.9


def test_landsat_has_no_band_for_water_vapour_and_says_so(data):
    sky = skies.random_sky(62, "continental", thickest=0.5)
    share, result = retrieved(data, "etm", sky)
    assert share >= 0.9
    assert warning(result, "g/cm² was assumed") and result["aot_source"] == "retrieved"

    # The uncertainty that the report states.
    assert result["aot"] == pytest.approx(sky.aot, abs=0.2)


# The sun's zenith angle at 46.07° N, 10.04° E at the overpass, 10:20 UTC. The files hold no angles.
@pytest.mark.parametrize("date, sun_zenith", [("20170703", 26.3), ("20190723", 29.1)])
def test_level_1c_comes_closer_to_the_agencys_level_2a_than_by_dark_objects(data, date, sun_zenith):
    folder = data / "sentinel2-barbellino"
    level_1c = folder / f"S2A1C_{date}_022_Barbellino_TOA_10.tif"
    names = [name for name in SENTINEL_2 if name != "B8A"]
    wavelengths = [SENTINEL_2[name][0] for name in names]
    wavelengths.insert(9, 1375)
    found, result = corrected(level_1c, quantity="toa", wavelengths=wavelengths, sun_zenith=sun_zenith, elevation=1900)
    assert warning(result, "hide the ground") and np.isnan(found[9]).all()

    top = np.delete(files.read(level_1c), 9, axis=0) / 10000
    by_dark_objects = top - np.maximum(0, top.min(axis=(1, 2), keepdims=True) - 0.01)
    agency = files.read(folder / f"S2A2A_{date}_022_Barbellino_BOA_10.tif") / 10000
    ours, theirs = (np.sqrt(((values - agency) ** 2).mean(axis=(1, 2))) for values in (np.delete(found, 9, axis=0), by_dark_objects))
    print(f"Aerosol {result['aot']}, water vapour {result['water_vapour_above_ground']}; errors of ours and of dark objects:")
    print(*(f"{name} {own:.3f} {other:.3f}" for name, own, other in zip(names, ours, theirs)), sep="\n")
    assert ours.mean() < theirs.mean()
