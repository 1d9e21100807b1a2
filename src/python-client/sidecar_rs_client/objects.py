"""Python's objects in place of files. Each library is imported only when one of its objects is met."""
import os
from pathlib import Path
from typing import Any, Dict, List, Set, Tuple

from .errors import BadInput

# In place of an output's path. The result then holds a masked NumPy array, an xarray, or a frame of pandas or GeoPandas.
ARRAY, XARRAY, FRAME = "<array>", "<xarray>", "<frame>"

_KINDS_OF_OUTPUT = {ARRAY: ("RASTER",), XARRAY: ("RASTER",), FRAME: ("TABLE", "VECTOR")}


def is_wanted(value: Any) -> bool:
    return isinstance(value, str) and value in _KINDS_OF_OUTPUT


def path_for(parameter: str, wanted: str, kind: str, folder: str) -> Path:
    if not any(kind.endswith(f"_{one}_OUTPUT") for one in _KINDS_OF_OUTPUT[wanted]):
        raise BadInput(f"{parameter}: this output cannot be returned so; rasters take ARRAY or XARRAY, and tables and layers FRAME.")
    return Path(folder, f"{parameter}.gpkg" if wanted == FRAME else f"{parameter}.tif")


def read(wanted: str, path: Path) -> Any:
    if wanted == ARRAY:
        from . import arrays
        return arrays.read(path)
    if wanted == XARRAY:
        from . import labelled
        return labelled.read(path)
    from . import frames
    return frames.read(path)


def write_all(inputs: Dict[str, List[Any]], folder: str) -> Tuple[Dict[str, List[str]], List[str]]:
    """Gives each input's locations, and the warnings."""
    planes = {one.shape for given in inputs.values() for one in given if _library_of(one) == "numpy" and one.ndim == 2}
    warnings: List[str] = []
    locations = {
        name: [_write(name, one, Path(folder, f"{name}-array-{number}"), planes, warnings) for number, one in enumerate(given, 1)]
        for name, given in inputs.items()}
    return locations, warnings


def _library_of(value: Any) -> str:
    """A class of another library, such as GeoPandas, may derive from one of these."""
    libraries = {kind.__module__.partition(".")[0] for kind in type(value).__mro__}
    return next((name for name in ("xarray", "pandas") if name in libraries), "numpy" if hasattr(value, "ndim") else "")


def _write(parameter: str, value: Any, stem: Path, planes: Set[Tuple[int, ...]], warnings: List[str]) -> str:
    library, path = _library_of(value), stem.with_suffix(".tif")
    if library == "pandas":
        from . import frames
        path = frames.write(value, stem)
    elif library == "xarray":
        from . import labelled
        labelled.write(parameter, value, path, warnings)
    elif library == "numpy":
        from . import arrays
        arrays.write(parameter, arrays.with_bands_first(parameter, value, planes, warnings), path)
    else:
        return str(os.fspath(value))
    return str(path)
