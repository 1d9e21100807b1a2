"""Spreads a job over Dask workers, each with a sidecar of its own. All machines must see the files under the same paths."""
import hashlib
import json
import os
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Dict, List, Optional, Sequence, Tuple, Union

from . import mosaic
from .errors import BadInput, SidecarError
from .local import LocalSidecar
from .transfer import companions, path_of

# Their value at a pixel depends on nothing but a saved file and the pixels around it.
_TOOLS = {"classify": "model", "detect": "model", "predict-values": "model", "compute-features": "features"}
_FILES = ("model", "features", "mask")
_ALLOWED = (*_FILES, "dates", "min_confidence", "smoothing", "threads")

_starting = threading.Lock()
_sidecars: Dict[Optional[str], LocalSidecar] = {}


@dataclass(frozen=True)
class Outcome:
    output: Path
    parts: int
    # Those that an earlier run had finished.
    reused: int
    warnings: List[str]


def run_on_cluster(
    dask: Any, tool: str, *, output: Union[str, Path], input: Any = None, scenes: Sequence[Any] = (), window: int = 4096,
    program: Optional[str] = None, **parameters: Any
) -> Outcome:
    """Maps one input, or several scenes that are each like an input, in windows of so many pixels a side.

    dask is a distributed.Client, and program the sidecar's path on the workers. Parts are kept in the folder OUTPUT.parts,
    so the same call resumes; delete that folder when it is no longer needed.
    """
    _check(tool, parameters, (input is None) != (not scenes) and window > 0)
    output = Path(output).absolute()
    series = [[_absolute(one) for one in (scene if isinstance(scene, (list, tuple)) else [scene])] for scene in scenes or [input]]
    parameters = {name: _absolute(value) if name in _FILES else value for name, value in parameters.items() if value is not None}
    saved = [parameters[name] for name in _FILES if name in parameters]
    if not output.parent.is_dir() or any(output.resolve() == Path(path_of(one)).resolve() for files in [saved, *series] for one in files):
        raise BadInput(f"output: '{output}' is also an input, or its folder does not exist; choose another name.")
    folder = Path(f"{output}.parts")
    folder.mkdir(exist_ok=True)

    parts: List[Tuple[Path, Dict[str, Any]]] = []
    for images in series:
        first = mosaic.open_raster(images[0])
        width, height = first.RasterXSize, first.RasterYSize
        stamp = _stamp(tool, {**parameters, "threads": None}, [*images, *saved])
        for row in range(0, height, window):
            for column in range(0, width, window):
                part = [column, row, min(window, width - column), min(window, height - row)]
                parts.append((folder / f"{stamp}-{'-'.join(map(str, part))}.tif", {**parameters, "input": images, "part": part}))

    # The sidecar puts a part in place only when it is complete. Dask gives a dead worker's parts to the others.
    wanted = [(path, arguments) for path, arguments in parts if not path.exists()]
    futures = [dask.submit(_run_part, program, tool, path, arguments, pure=False, retries=1) for path, arguments in wanted]
    try:
        warnings = sorted({text for texts in dask.gather(futures) for text in texts})
    finally:
        dask.cancel(futures)
    if len(series) == 1:
        mosaic.join_windows([(path, arguments["part"][0], arguments["part"][1]) for path, arguments in parts], width, height, output)
    else:
        mosaic.join_scenes([path for path, _ in parts], output)
    return Outcome(output, len(parts), len(parts) - len(futures), warnings)


def _check(tool: str, parameters: Dict[str, Any], has_input: bool) -> None:
    if _TOOLS.get(tool) not in parameters:
        raise BadInput("tool: only 'classify', 'detect' and 'predict-values' with a model, and 'compute-features', can be split; use one.")
    for name in set(parameters) - set(_ALLOWED):
        raise BadInput(f"{name}: a job on a cluster does not take it; it takes {', '.join(_ALLOWED)}.")
    if not has_input:
        raise BadInput("input: give either it or 'scenes', and a window of at least one pixel.")


def _absolute(location: Any) -> str:
    text = os.fspath(location)
    return str(os.path.abspath(path_of(text)) + text[len(path_of(text)):])


def _stamp(tool: str, parameters: Dict[str, Any], locations: Sequence[str]) -> str:
    """Changes with any parameter or input file, so that a stale part is never taken for a finished one."""
    paths = [Path(path_of(one)) for one in locations]
    for path in paths:
        if not path.is_file():
            raise BadInput(f"input: '{path}' does not exist; check the path.")
    sources = [Path(name) for path in paths if path.suffix.lower() == ".vrt" for name in mosaic.open_raster(path).GetFileList()]
    files = [
        (str(one), one.stat().st_size, one.stat().st_mtime_ns) for path in [*paths, *sources] if path.is_file()
        for one in [path, *companions(path)]]
    return hashlib.sha256(json.dumps([tool, parameters, files], sort_keys=True, default=str).encode()).hexdigest()[:16]


def _run_part(program: Optional[str], tool: str, path: Path, arguments: Dict[str, Any]) -> List[str]:
    if path.exists():
        return []
    with _starting:
        if program not in _sidecars or not _sidecars[program].is_running:
            _sidecars[program] = LocalSidecar(program)
    try:
        return list(_sidecars[program].run(tool, output=path, **arguments)["warnings"])
    except SidecarError as failure:
        # Dask pickles an error with its context, and gRPC's cannot be pickled.
        failure.__context__ = None
        raise
