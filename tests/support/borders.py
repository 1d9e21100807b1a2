"""How well segments follow the borders of a reference, and the peers' segments."""
import subprocess

import numpy as np
from osgeo import gdal
from scipy.ndimage import binary_dilation
from skimage.segmentation import find_boundaries, slic

from . import files


def fields(folder):
    """Each field's number from 1, and 0 between them."""
    blank = files.write_like("fields.tif", np.zeros(files.read(folder / "image.tif").shape[1:], np.int32), folder / "image.tif")
    raster, layer = gdal.Open(blank, gdal.GA_Update), gdal.OpenEx(str(folder / "fields.gpkg"))
    gdal.Rasterize(raster, layer, SQLStatement=f"select fid + 1 as n, geom from {layer.GetLayer().GetName()}", attribute="n")
    return raster.ReadAsArray()


def best_accuracy(segments, reference):
    """If each segment got its commonest label."""
    labelled, base = reference > 0, int(reference.max()) + 1
    pairs, counts = np.unique(segments[labelled].astype(np.int64) * base + reference[labelled], return_counts=True)
    best = np.zeros(segments.max() + 1)
    np.maximum.at(best, pairs // base, counts)
    return best.sum() / labelled.sum()


def boundary_recall(segments, reference):
    """The share of the reference's border pixels within a pixel of a segment's border."""
    wanted = find_boundaries(reference, mode="inner")
    return (wanted & binary_dilation(find_boundaries(segments))).sum() / wanted.sum()


def stretched(image):
    values = np.float32(files.read(image))
    low, high = np.percentile(values, [1, 99])
    return np.clip((values - low) / (high - low), 0, 1)


def by_slic(image, size, compactness):
    values = np.moveaxis(stretched(image), 0, -1)
    return slic(values, n_segments=values[..., 0].size // size, compactness=compactness, start_label=1)


def mean_shift_command(image, radius, smallest, output="peer.tif"):
    return ["otbcli_LargeScaleMeanShift", "-in", str(image), "-ranger", str(radius), "-minsize", str(smallest), "-mode", "raster",
            "-mode.raster.out", output, "uint32"]


def by_mean_shift(image, radius, smallest):
    subprocess.run(mean_shift_command(files.write_raster("bytes.tif", 255 * stretched(image)), radius, smallest), check=True,
                   capture_output=True)
    return np.unique(files.read("peer.tif"), return_inverse=True)[1].reshape(files.read("peer.tif").shape) + 1
