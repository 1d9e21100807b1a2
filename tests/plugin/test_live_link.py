"""The panel's session on a remote server that goes away. tests/packages/test_panel.py has the panel itself."""
import zlib

import numpy as np
from qgis.core import QgsApplication, QgsProcessingContext, QgsRasterLayer

from support.server import Server
from support.sidecar import eventually


def soon(condition):
    return eventually(lambda: QgsApplication.processEvents() or condition())


def test_a_server_that_drops_is_waited_for_and_gets_the_image_and_all_samples_again(plugin, scene):
    from sidecar_rs.layers.rasters import capture_raster
    from sidecar_rs.panel.link import Link, Request, Topic
    from sidecar_rs.settings import Remote

    heard, answers = [], []
    with Server() as first:
        image = capture_raster(QgsRasterLayer(scene.image), "Image", QgsProcessingContext())
        link = Link(plugin.provider.connector, Remote(first.url, "", first.token), {"input": [image]})
        link.lost.connect(heard.append)
        link.set_samples(lambda: {key: (name, wkt) for key, (wkt, name) in enumerate(scene.features)})
        link.ask(Request(Topic.PICTURE, "PreviewMap", {}, answers.append, heard.append))
        link.start()
        assert soon(lambda: answers) and not heard

    try:
        link.ask(Request(Topic.PICTURE, "PreviewMap", {}, answers.append, heard.append))
        assert soon(lambda: heard) and "does not answer" in heard[0]
        with Server(address=first.address):
            assert soon(lambda: len(answers) == 2)
    finally:
        link.stop()
        link.wait()
    for answer in answers:
        assert (np.frombuffer(zlib.decompress(answer["picture"]["pixels"]), np.uint8) == scene.truth.ravel()).all()


def test_painting_over_a_sample_leaves_no_rest_narrower_than_a_pixel(plugin):
    from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsRectangle
    from sidecar_rs.panel.training import Training, empty_layer

    def box(*edges):
        return QgsGeometry.fromRect(QgsRectangle(*edges))

    crs, pixel = QgsCoordinateReferenceSystem("EPSG:32633"), box(0, 0, 10, 10)
    training = Training(empty_layer(crs), "class")
    for name, edges in [("thin", (0, 0, 50, 50)), ("wide", (100, 0, 150, 50)), ("new", (4, -10, 120, 60))]:
        training.paint(box(*edges), crs, name, pixel)
    areas = {feature["class"]: round(feature.geometry().area()) for feature in training.layer.getFeatures()}
    assert areas == {"wide": 30 * 50, "new": 116 * 70}
