"""NumPy arrays as TIFF files without a place on Earth. Bands come first, and masked values are nodata."""
from pathlib import Path
from typing import Any, List, Set, Tuple

import numpy as np
import tifffile

from .errors import BadInput

_NODATA_TAG = 42113
_MOST_BANDS_LAST = 16
_TIMES_FEWER_BANDS = 3


def with_bands_first(parameter: str, array: Any, planes: Set[Tuple[int, ...]], warnings: List[str]) -> Any:
    """planes are the shapes of the call's arrays of two dimensions, such as its samples. They tell which axes are rows and columns."""
    if array.ndim != 3:
        return array
    first, middle, last = array.shape
    fits_first, fits_last = (middle, last) in planes, (first, middle) in planes
    if fits_first == fits_last:
        # No image is so much narrower than it is high and has bands, as (500, 400, 3) would be.
        fits_last = _TIMES_FEWER_BANDS * last <= min(first, middle) and last <= _MOST_BANDS_LAST
        if not fits_last and first > _MOST_BANDS_LAST and (first > last or first == middle):
            warnings.append(
                f"'{parameter}' has the shape {array.shape}, and was read as {first} bands of {middle} rows and {last} columns. "
                "If its bands come last, give numpy.moveaxis(array, -1, 0).")
    if not fits_last:
        return array
    warnings.append(f"'{parameter}' has the shape {array.shape}, so its {last} bands were taken to come last. Give the bands first.")
    return np.moveaxis(array, -1, 0)


def write(parameter: str, array: Any, path: Path) -> None:
    if array.ndim not in (2, 3) or array.dtype.kind not in "buif" or array.size == 0:
        raise BadInput(f"{parameter}: an array of {array.dtype} in the shape {array.shape} is no image; give (bands, rows, columns).")
    # Floating point has NaN for what is masked, and doubles hold every class code.
    exact = np.result_type(array.dtype, np.float32)
    values = np.ma.masked_array(array).astype(exact).filled(np.nan).reshape(-1, *array.shape[-2:])
    several = len(values) > 1
    tifffile.imwrite(path, values if several else values[0], photometric="minisblack", planarconfig="separate" if several else None,
                     metadata=None)


def read(path: Path) -> Any:
    with tifffile.TiffFile(path) as file:
        values, nodata = file.pages[0].asarray(), file.pages[0].tags.get(_NODATA_TAG)
        missing = np.isnan(values) | (values == float(nodata.value) if nodata else False)
    return np.ma.masked_array(values, missing)
