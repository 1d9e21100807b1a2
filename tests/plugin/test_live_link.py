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
        link = Link(plugin.provider.connector, Remote(first.url, "", first.token), image)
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
