"""Hyperion from its download to study A's tables. Its metadata is real, and its bands are Potsdam's ground under a sky of 6S."""
import os
from pathlib import Path

import numpy as np
import pytest
import six_s

from support import files, skies
from support.sidecar import refusal, run, warning

# The date and the look angle of 5.38° are the metadata's. The sun is put overhead, where 6S is twenty times as quick.
SKY = six_s.Sky(0, 5.97, 0, height=300, water_vapour=1.7, aerosol="continental", aot=0.22, month=6, day=22)
NO_COLUMN_STEPS = {"dead_columns": "false", "destripe": "false", "smile": "false"}


def bands_of(result):
    return [int(band["name"][1:]) - 1 for band in result["bands"]]


def within_tolerance(path, ground, is_clear, bands):
    judged = np.isfinite(ground[bands]) & is_clear[bands, None, None]
    return (skies.misses(files.read(path), ground[bands])[judged] < 1).mean()


def test_from_the_download_to_reflectance_and_to_study_a(data):
    mtl, ground, is_clear = skies.hyperion_download(data, SKY)
    direct = run("correct-atmosphere", input=mtl, elevation=300, output="direct.tif")
    assert (direct["date"], direct["sun_zenith"], direct["view_zenith"]) == ("2003-06-22", 0, pytest.approx(5.97, abs=0.01))
    assert within_tolerance("direct.tif", ground, is_clear, bands_of(direct)) >= 0.9
    assert np.isnan(files.read("direct.tif")[:, np.isnan(ground[30])]).all()

    # Cleaned first, calibrated first, or not calibrated at all.
    run("clean-hyperspectral", input=mtl, **NO_COLUMN_STEPS, output="clean.tif")
    run("calibrate", input="clean.tif", level="radiance", output="clean-radiance.tif")
    run("calibrate", input=mtl, level="radiance", output="radiance.tif")
    run("clean-hyperspectral", input="radiance.tif", **NO_COLUMN_STEPS, output="radiance-clean.tif")
    np.testing.assert_allclose(files.read("clean-radiance.tif"), files.read("radiance-clean.tif"), rtol=1e-6)
    cleaned = run("calibrate", input="clean.tif", method="radiative-transfer", elevation=300, output="cleaned.tif")
    assert cleaned["date"] == "2003-06-22" and within_tolerance("cleaned.tif", ground, is_clear, bands_of(cleaned)) >= 0.9

    settings = {"samples": data / "enmap-potsdam/reference.tif", "folds": 2, "iterations": 1, "population": 4, "max_samples": 1000}
    study = run("study-a", input=mtl, elevation=300, **settings, prepared="prepared.tif", model="a.srsmodel", report="a.html")
    true_ground = run("train", input=data / "enmap-potsdam/enmap_potsdam.tif", samples=settings["samples"], classifier="svm", folds=2,
                      max_samples=1000)
    assert len(study["rows"]) == 4 and study["rows"][0]["overall_accuracy"] > true_ground["overall_accuracy"] - 0.05
    assert "Aerosol optical thickness, retrieved" in Path("a.html").read_text(encoding="utf-8")
    assert not run("classify", input="prepared.tif", model="a.srsmodel", output="map.tif")["warnings"]


@pytest.fixture
def cube():
    """Stored numbers without any metadata, as in Level 1R."""
    random = np.random.default_rng(0)
    values = random.uniform(0.5, 1.5, (40, 40)) * np.linspace(4000, 800, 242)[:, None, None] + random.normal(0, 5, (242, 40, 40))
    return files.write_raster("cube.tif", np.int16(values))


def test_a_cleaned_cube_of_stored_numbers_is_calibrated_by_each_bands_detector(cube):
    kept = np.array(run("clean-hyperspectral", input=cube, **NO_COLUMN_STEPS, output="clean.tif")["kept"])
    run("calibrate", input="clean.tif", level="radiance", output="radiance.tif")
    expected = files.read(cube)[kept - 1] / np.where(kept <= 70, 40, 80)[:, None, None]
    np.testing.assert_allclose(files.read("radiance.tif"), expected, rtol=1e-6)


def test_radiance_is_never_calibrated_twice(cube):
    run("calibrate", input=cube, level="radiance", output="once.tif")
    run("calibrate", input="once.tif", level="radiance", output="twice.tif")
    np.testing.assert_array_equal(files.read("twice.tif"), files.read("once.tif"))

    bare = run("calibrate", input=files.write_raster("bare.tif", files.read("once.tif")), level="radiance", output="again.tif")
    assert warning(bare, "taken as radiance") and (files.read("again.tif") == files.read("once.tif")).all()


def test_without_its_metadata_the_sun_is_asked_for(cube):
    assert refusal("correct-atmosphere", input=cube, output="o.tif").startswith("sun-zenith: ")
    assert "radiative-transfer" in refusal("calibrate", input=cube, output="o.tif") and not os.path.exists("o.tif")
