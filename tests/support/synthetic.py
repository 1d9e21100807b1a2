"""A small synthetic scene whose right map is known: three upright stripes that any classifier separates."""
import numpy as np

from . import files

NAMES = ["crop", "forest", "water"]
BANDS = ["green", "red", "nir"]
MEANS = np.array([[900, 1500, 2500], [500, 300, 3500], [600, 400, 200]])


class Scene:
    def __init__(self, folder):
        self.truth = np.repeat(np.arange(90)[None] // 30 + 1, 100, axis=0)
        noise = np.random.default_rng(0).normal(0, 20, (3, 100, 90))
        self.values = (MEANS[self.truth - 1].transpose(2, 0, 1) + noise).round().astype(np.float32)
        self.image = files.write_raster(folder / "image.tif", self.values, names=BANDS)
        self.features = self.polygons(NAMES)
        self.samples = files.write_layer(folder / "samples.gpkg", self.features)

    @staticmethod
    def polygons(labels, transform=files.TRANSFORM):
        """Five of 25 pixels for each class."""
        return [
            (files.box(30 * stripe + 10, row, 5, 5, transform), label) for stripe, label in enumerate(labels) for row in range(5, 100, 20)]

    def arguments(self, **changes):
        return {"input": self.image, "samples": self.samples, "class_field": "class", **changes}


def slow_job(folder):
    """Noise with random labels under a linear SVM with a huge C: it would train for many minutes."""
    random = np.random.default_rng(0)
    return {
        "input": files.write_raster(folder / "noise.tif", random.normal(size=(20, 150, 150)).astype(np.float32)),
        "samples": files.write_raster(folder / "random.tif", random.integers(1, 3, (150, 150)).astype(np.uint8)),
        "classifier": "svm", "kernel": "linear", "c": 1e6,
    }
