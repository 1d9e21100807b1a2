"""A simulated analyst, who labels patches of a dense reference: where "Where next?" points, or at random."""
from pathlib import Path

import numpy as np

from . import files
from .dense import CHOSEN_BANDS, DENSE, common_classes, near, patch_at, patches, patch_wkt

FIRST_PATCHES_OF_A_CLASS = 1


class Analyst:
    def __init__(self, client, data, name):
        self.client = client
        self.images = [data / name / image for image in DENSE[name]]
        self.reference = files.read(data / name / "reference.tif")
        self.classes = common_classes(self.reference)
        self.known = np.isin(self.reference, self.classes)
        self.transform = files.gdal.Open(str(self.images[0])).GetGeoTransform()

        # The analyst can name only what the reference does, so both ways of choosing keep to that ground.
        mask = files.gdal.GetDriverByName("GTiff").CreateCopy("known.tif", files.gdal.Open(str(data / name / "reference.tif")))
        mask.WriteArray(np.uint8(self.known))
        del mask
        self.reading = {"input": self.images, "mask": Path("known.tif"), **CHOSEN_BANDS.get(name, {})}

    def label(self, count, seed, is_guided):
        """The same first patches of each class and then so many more, with the preview that they give."""
        random = np.random.default_rng(seed)
        drawn = list(patches(self.reference, self.classes, FIRST_PATCHES_OF_A_CLASS, random, self.known))
        with self.client.open_session(**self.reading) as session:
            session.put({key: self._sample(patch) for key, patch in enumerate(drawn)})
            for _ in range(count):
                centre = self._suggested(session) if is_guided else random.choice(np.argwhere(self.known))
                drawn.append(patch_at(self.reference, centre, self.known))
                session.put({len(drawn) - 1: self._sample(drawn[-1])})
            picture, names = session.preview_map()
        return drawn, np.array([0, *map(int, names)])[picture.values]

    def judging(self, *labellings):
        """Away from the patches of both, or the hard ground that one had labelled would count against the other alone."""
        trained = np.zeros(self.reference.shape, bool)
        for drawn in labellings:
            trained[tuple(np.concatenate([pixels for _, pixels in drawn]).T)] = True
        return self.known & ~near(trained, 3)

    def accuracy(self, mapped, judging):
        return (mapped == self.reference)[judging & (mapped > 0)].mean()

    def _sample(self, patch):
        code, pixels = patch
        return str(code), patch_wkt(pixels, self.transform)

    def _suggested(self, session):
        place, = session.suggest_places(1)
        is_georeferenced = self.transform != (0, 1, 0, 0, 0, 1)
        y = place.y if is_georeferenced else -place.y
        column, row = files.gdal.ApplyGeoTransform(files.gdal.InvGeoTransform(self.transform), place.x, y)
        return int(row), int(column)
