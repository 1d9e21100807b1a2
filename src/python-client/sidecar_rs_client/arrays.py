"""NumPy arrays as TIFF files without a place on Earth. Bands come first, and masked values are nodata."""
from pathlib import Path
from typing import Any

import numpy as np
import tifffile

from .errors import BadInput

_NODATA_TAG = 42113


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
