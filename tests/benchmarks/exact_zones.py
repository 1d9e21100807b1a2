"""The peer for zonal statistics, exactextract. It runs in a Python of its own."""
import sys

import numpy as np
from exactextract import exact_extract


def pixels_by_class(figures):
    pixels = np.zeros(5)
    pixels[np.int64(figures["unique"]) - 1] = figures["frac"] * figures["count"]
    return pixels


if __name__ == "__main__":
    raster, parcels, order, *statistics = sys.argv[1:]
    found = [feature["properties"] for feature in exact_extract(raster, parcels, statistics, strategy=order)]
    np.save("peer.npy", [pixels_by_class(one) if "frac" in one else [one[name] for name in statistics] for one in found])
