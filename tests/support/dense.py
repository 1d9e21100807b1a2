"""Real scenes with a dense reference: a few random patches train, and the rest of the reference judges the map."""
from pathlib import Path

import numpy as np
from scipy.ndimage import binary_dilation
from sklearn.metrics import f1_score

from . import files

DENSE = {
    "sentinel2-slovenia": [f"s2_l1c_2015-{day}.tif" for day in ("07-11", "08-30", "09-09")], "enmap-potsdam": ["enmap_potsdam.tif"],
    "sentinel2-flood": ["image.tif"], "lidar-trento": ["image.tif"], "aviris-indian-pines": ["image.tif"], "aerial-dubai": ["image.tif"]}
WITH_POLYGONS = {
    "landsat5-para": "landsat5_tm_1988-08-14.tif", "landsat7-chiapas": "landsat7_1999-11-18.tif", "sentinel2-amazon": "sentinel2_l2a.tif"}

# Sentinel-2's ten bands of 10 and 20 m.
CHOSEN_BANDS = {"sentinel2-slovenia": {"bands": [2, 3, 4, 5, 6, 7, 8, 9, 12, 13]}}


def common_classes(reference):
    return [code for code in np.unique(reference) if code > 0 and (reference == code).sum() >= 150]


def patch_at(reference, centre, allowed):
    """A square of 5 × 5, cut to its centre's class: that code, and the pixels."""
    row, column = centre
    top, left = max(0, row - 2), max(0, column - 2)
    window = np.s_[top:row + 3, left:column + 3]
    code = reference[row, column]
    return int(code), np.argwhere((reference[window] == code) & allowed[window]) + [top, left]


def patch_wkt(pixels, transform):
    squares = [files.box(column, row, 1, 1, transform)[len("POLYGON "):] for row, column in pixels.tolist()]
    return f"MULTIPOLYGON ({', '.join(squares)})"


def patches(reference, classes, count, random, allowed):
    for code in classes:
        centres = np.argwhere((reference == code) & allowed)
        for centre in centres[random.choice(len(centres), count)] if len(centres) else []:
            yield patch_at(reference, centre, allowed)


def write_patches(drawn, form, template):
    dataset = files.gdal.Open(str(template))
    transform = dataset.GetGeoTransform()
    if form == "points":
        features = [
            (f"POINT ({files.place(column + 0.5, row + 0.5, transform)})", code) for code, pixels in drawn for row, column in pixels
        ]
    else:
        features = [(patch_wkt(pixels, transform), code) for code, pixels in drawn]
    Path("patches.gpkg").unlink(missing_ok=True)
    return Path(files.write_layer("patches.gpkg", features, epsg=None)).resolve()


def near(pixels, distance):
    return binary_dilation(pixels, np.ones((2 * distance + 1,) * 2))


class Draw:
    """Eight patches of each common class, written as polygons, and the reference pixels more than three pixels from them."""

    def __init__(self, data, name, seed):
        images = [data / name / image for image in DENSE[name]]
        self.reference = files.read(data / name / "reference.tif")
        self.classes = common_classes(self.reference)
        drawn = list(patches(self.reference, self.classes, 8, np.random.default_rng(seed), self.reference > 0))
        self.arguments = {
            "input": images, "samples": write_patches(drawn, "polygons", images[0]), "class_field": "class", **CHOSEN_BANDS.get(name, {})}

        self.trained = np.zeros(self.reference.shape, bool)
        self.trained[tuple(np.concatenate([pixels for _, pixels in drawn]).T)] = True
        self.judging = np.isin(self.reference, self.classes) & ~near(self.trained, 3)

        # Unlabelled ground makes no border, since it may be more of the same.
        self.border = np.any([near(self.reference == code, 2) & (self.reference != code) for code in self.classes], axis=0)

    def judge(self, path):
        """Overall accuracy, mean F1, and the accuracy within two pixels of another class; pixels without data do not count."""
        mapped = files.read(path)
        judged = self.judging & (mapped > 0)
        right = mapped == self.reference
        mean_f1 = f1_score(self.reference[judged], mapped[judged], average="macro")
        return right[judged].mean(), mean_f1, right[judged & self.border].mean()

    def judge_on_fresh_patches(self, path, seed):
        """What cross-validation estimates: the accuracy on other samples that are drawn as the training ones were."""
        mapped = files.read(path)
        fresh = patches(self.reference, self.classes, 200, np.random.default_rng([seed, 1]), self.judging & (mapped > 0))
        return (mapped == self.reference)[tuple(np.concatenate([pixels for _, pixels in fresh]).T)].mean()
