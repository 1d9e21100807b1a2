"""Indices and expressions against arithmetic done here."""
import json
from math import sqrt

import numpy as np
import pytest

from support import files
from support.sidecar import ROOT, refusal, run, warning

B, G, R, E, N, S1, S2 = 0.04, 0.08, 0.05, 0.12, 0.40, 0.20, 0.10
SPECTRUM = {480: B, 531: 0.07, 560: G, 570: 0.075, 660: R, 705: E, 720: 0.18, 740: 0.30, 842: N, 1610: S1, 2200: S2}
EXPECTED = {
    "NDVI": 7 / 9, "SR": 8, "DVI": 0.35, "SAVI": 0.525 / 0.95, "OSAVI": 0.35 / 0.61, "MSAVI": (1.8 - sqrt(0.44)) / 2, "EVI": 0.875 / 1.4,
    "EVI2": 0.875 / 1.52, "TVI": sqrt(23 / 18), "IPVI": 8 / 9, "PVI": 0.24745, "WDVI": 0.375, "GNDVI": 2 / 3, "ARVI": 0.34 / 0.46,
    "NDRE": 7 / 13, "CIRE": 7 / 3, "VOG1": 5 / 3, "PRI": -1 / 29, "NGRDI": 3 / 13, "VARI": 1 / 3, "GCC": 8 / 17, "STVI1": 0.025,
    "STVI3": 1.6, "STVI4": 0.4 - 1 / 60, "MNDVI": 7 / 9 * 2 / 3, "MIRI": 2, "RAI": 1.6, "MND": 0.34 / 0.45, "NDWI": -2 / 3,
    "MNDWI": -3 / 7, "NDMI": 1 / 3, "NDSI": -3 / 7, "NBR": 0.6, "NBR2": 1 / 3, "NDBI": -1 / 3, "BSI": -0.19 / 0.69,
    "BI2": sqrt(0.1689 / 3)}


def image(spectrum=SPECTRUM, factor=1, names=None, path="image.tif"):
    """The spectrum in the first pixel, beside it at half and at twice the brightness."""
    values = np.array(list(spectrum.values()))[:, None, None] * np.array([[1, 0.5, 2]]) * factor
    return files.write_raster(path, values.astype(np.float32), names=[f"{nm} nm" for nm in spectrum] if names is None else names)


def first_pixel(**parameters):
    run("indices", output="out.tif", **parameters)
    return files.true_values("out.tif")[:, 0, 0]


def test_every_index_has_its_value():
    catalogue = json.loads((ROOT / "qgis-plugin/sidecar_rs/catalogue.json").read_text(encoding="utf-8"))
    [offered] = [one for tool in catalogue["tools"] if tool["name"] == "indices" for one in tool["parameters"] if one["name"] == "indices"]
    assert {choice["value"] for choice in offered["choices"]} == set(EXPECTED)
    assert dict(zip(EXPECTED, first_pixel(input=image(), indices=list(EXPECTED)))) == pytest.approx(EXPECTED, rel=1e-5)
    assert [band.GetDescription() for band in files.bands("out.tif")] == list(EXPECTED)


def test_the_moisture_index_prefers_1240_nm():
    assert first_pixel(input=image({**SPECTRUM, 1241: 0.3}), indices="NDMI") == pytest.approx([1 / 7])


@pytest.mark.parametrize("names, hints", [
    (["Blue", "green", "B4 red", "near infrared"], {}), (["B02", "B03", "B04", "B08"], {"sensor": "sentinel-2"}),
    ([], {"sensor": "sentinel-2"}), ([], {"blue": 1, "red": 3, "nir": 4}), ([], {"wavelengths": [0.48, 0.56, 0.66, 0.83]})])
def test_roles_come_from_names_sensor_numbers_or_wavelengths(names, hints):
    assert first_pixel(input=image({480: B, 560: G, 660: R, 842: N}, names=names), indices="evi", **hints) == pytest.approx([0.625])


def test_an_index_that_needs_reflectance_never_runs_silently_on_raw_numbers():
    result = run("indices", input=image(factor=10000), indices="SAVI", output="out.tif")
    assert files.read("out.tif")[0, 0] == pytest.approx(EXPECTED["SAVI"]) and warning(result, "10,000")
    assert refusal("indices", input=image(factor=250), indices="SAVI", output="o.tif").startswith("scale: SAVI needs reflectance")
    assert first_pixel(input="image.tif", indices="NDVI") == pytest.approx([7 / 9])
    shifted = image({nm: value + 0.1 for nm, value in SPECTRUM.items()}, 10000)
    assert first_pixel(input=shifted, indices=["NDVI", "SAVI"], scale=0.0001, offset=-0.1) == pytest.approx([7 / 9, EXPECTED["SAVI"]])

    run("define-features", input=image(), indices="SAVI", output="f.srsfeatures")
    assert "need reflectance" in refusal("compute-features", input=image(factor=10000), features="f.srsfeatures", output="o.tif")


def test_the_offset_left_in_a_real_sentinel_2_image_is_pointed_out(data):
    assert warning(run("indices", input=data / "sentinel2-amazon/sentinel2_l2a.tif", output="o.tif"), "offset")
    assert run("indices", input=data / "sentinel2-slovenia/s2_l1c_2015-08-30.tif", output="o.tif")["warnings"] == []


def test_expressions():
    expected = {
        "ratio = r740 / red": 6, "-2^2 + band1": B - 4, "2^3^2 * nir": 512 * N, "1 - nir - red": 0.55, "8 / nir / 2": 10,
        "min(nir, red, blue) + max(NDVI, 0.9)": B + 0.9, '"660 nm" * (nir > 0.3 and not red >= 1)': R,
        "ln(exp(abs(-nir))) + log10(1e2)": 2.4, "nir / highest(nir)": 0.5, "1 / (nir / 0)": np.nan, "sqrt(-nir) > 0": np.nan}
    np.testing.assert_allclose(first_pixel(input=image(), expressions=list(expected)), list(expected.values()), rtol=1e-5)
    assert files.bands("out.tif")[0].GetDescription() == "ratio"


def test_b_numbers_mean_the_sensors_bands_where_it_names_them():
    named = image({1: 0.1, 2: 0.2, 3: 0.3}, names=["B8", "B8A", "B2 blue"])
    assert first_pixel(input=named, expressions=["b2", "band2", "B8a"]) == pytest.approx([0.3, 0.2, 0.2])
    assert "'b3' is no band" in refusal("indices", input=named, expressions="b3", output="o.tif")


@pytest.mark.parametrize("parameters, message", [
    ({"indices": "NDXI"}, "indices: there is no choice 'NDXI'; use one of NDVI, SR"),
    ({"indices": "NBR"}, "NBR needs a swir2 band, and there is none among '660 nm' (660 nm), '842 nm' (842 nm); give its number"),
    ({"indices": "NDVI", "nir": 1}, "stands for two of them"),
    ({"indices": "NDVI", "nir": 9}, "nir: there is no band 9"),
    ({"expressions": "nir + rde"}, "'rde' is no band or index; use a role (blue, green"),
    ({"expressions": "(nir - red"}, "')' must come at the end"),
    ({"expressions": "nir * * red"}, "in place of '*', at character 7"),
    ({"expressions": "tan(nir)"}, "there is no function 'tan'; use one of abs, sqrt"),
    ({"expressions": "r1500"}, "needs a band near 1500 nm"),
    ({"expressions": "2 + 2"}, "uses no band"),
    ({"expressions": "(" * 500 + "nir" + ")" * 500}, "nested more than 40 deep")])
def test_faults_are_refused_by_name(parameters, message):
    assert message in refusal("indices", input=image({660: R, 842: N}), output="o.tif", **parameters)


def test_wdvis_soil_slope_can_be_set():
    image = files.write_raster("two.tif", np.float32([[[0.05]], [[0.4]]]), names=["red", "nir"])
    run("indices", input=image, indices="WDVI", soil_slope=1.2, output="out.tif")
    assert files.read("out.tif").item() == pytest.approx(0.4 - 1.2 * 0.05)
