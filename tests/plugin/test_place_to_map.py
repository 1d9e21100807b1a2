"""From a place and a season to a crop map, in QGIS, against a STAC API on loopback. Its scenes are synthetic."""
import base64
import os

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsApplication, QgsAuthMethodConfig, QgsFeedback, QgsNetworkAccessManager, QgsRasterLayer
from qgis.PyQt.QtNetwork import QNetworkProxy

from support import catalogue, files, survey, web


@pytest.fixture
def new_sidecar(plugin):
    """A sidecar takes its settings when it starts."""
    plugin.provider.connector.close()
    yield
    plugin.provider.connector.close()


def search(process, api, **more):
    given = {**api.search(), "extent": "1334164,1337504,5780349,5783234 [EPSG:3857]", **more}
    return process("findimages", **{name.upper(): value for name, value in given.items()}, OUTPUT=os.path.abspath("items.json"))


def fields():
    """Four small fields of each crop, in degrees."""
    corners = [(11.988 + 0.007 * step, 46.002 + 0.006 * row, crop) for row, crop in enumerate(catalogue.CROPS) for step in range(4)]
    return [(f"POLYGON (({x} {y}, {x + 0.002} {y}, {x + 0.002} {y + 0.002}, {x} {y + 0.002}, {x} {y}))", crop) for x, y, crop in corners]


def test_a_search_monthly_composites_and_the_automatic_map_give_one_map_over_two_zones(process, new_sidecar, monkeypatch):
    with catalogue.Catalogue(".", signs=True) as api:
        monkeypatch.setenv("VSICURL_PC_SAS_TOKEN_URL", f"{api.url}/token/")
        api.failures += [web.Failure("search", 502, times=1), web.Failure("B08.tif", 503, times=2)]
        found = search(process, api)
        assert found["ITEMS"] == 12 and api.queries[0]["bbox"].startswith("11.98")
        series = process("composite", INPUT=found["OUTPUT"], PERIOD="month", OUTPUT=os.path.abspath("series.tif"))["OUTPUT"]

    samples = os.path.abspath(files.write_layer("fields.gpkg", fields(), epsg=4326))
    process("automap", INPUT=series, SAMPLES=samples, CLASS_FIELD="class", OUTPUT=os.path.abspath("map.tif"))
    codes = files.read("map.tif")
    x0, step, _, y0, _, _ = gdal.Open("map.tif").GetGeoTransform()
    rows, columns = np.indices(codes.shape) + 0.5
    longitude, latitude = catalogue.in_degrees(x0 + step * columns, y0 - step * rows, 32632)
    west, south, east, north = catalogue.PLACE
    is_inside = (longitude > west) & (longitude < east) & (latitude > south) & (latitude < north)
    assert longitude.min() < west + 0.001 and longitude.max() > east - 0.001 and codes[is_inside].all()
    assert np.mean((codes == catalogue.crop_at(latitude) + 1)[is_inside]) > 0.95


def test_the_proxy_of_qgis_carries_searches_and_files(process, new_sidecar, closed_port, monkeypatch):
    manager = QgsNetworkAccessManager.instance()
    unreachable = f"http://127.0.0.1:{closed_port}"
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    with catalogue.Catalogue(".") as api:
        for asset in (asset for item in api.items for asset in item["assets"].values()):
            asset["href"] = asset["href"].replace(api.url, unreachable)
        manager.setFallbackProxyAndExcludes(QNetworkProxy(QNetworkProxy.ProxyType.HttpProxy, "127.0.0.1", api.server_port), [], [])
        try:
            found = search(process, api, catalogue=unreachable, start="2024-06-20")
            process("composite", INPUT=found["OUTPUT"], OUTPUT=os.path.abspath("june.tif"))
        finally:
            manager.setFallbackProxyAndExcludes(QNetworkProxy(), [], [])
    assert np.nanmax(files.true_values("june.tif")) == pytest.approx(0.45)


class WithPassword(web.Handler):
    def answer(self, with_body):
        if self.headers.get("Authorization") != "Basic " + base64.b64encode(b"analyst:open").decode():
            return self.send_error(401)
        super().answer(with_body)


def test_a_layer_with_a_stored_password_keeps_its_band_names(process):
    config = QgsAuthMethodConfig("Basic")
    config.setName("images")
    config.setConfigMap({"username": "analyst", "password": "open"})
    assert QgsApplication.authManager().setMasterPassword("master", True)
    assert QgsApplication.authManager().storeAuthenticationConfig(config)[0]
    with web.WebServer() as server:
        server.RequestHandlerClass = WithPassword
        layer = QgsRasterLayer(f"/vsicurl/{server.publish(survey.image())} authcfg='{config.id()}'", "private", "gdal")
        process("indices", INPUT=layer, OUTPUT=os.path.abspath("ndvi.tif"))
    red, nir = survey.IMAGE[2:]
    np.testing.assert_allclose(files.true_values("ndvi.tif")[0], (nir - red) / (nir + red), atol=1e-4)


def test_a_cancelled_copy_raises_nothing(plugin):
    from sidecar_rs.layers import copies

    feedback = QgsFeedback()
    feedback.cancel()
    assert not copies.translate(gdal.Open(survey.image()), "copy.tif", [0, 0, 40, 40], feedback)
