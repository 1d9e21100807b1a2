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
# These lay many scenes on a grid of their own, and take all their parameters but those that sum up the whole.
_OF_SCENES = ("composite", "map-years", "find-breaks", "trend", "seasons")
_NOT_FOR_SCENES = ("part", "report", "table")
_FILES = ("model", "features", "mask", "dem")
_ALLOWED = ("model", "features", "mask", "dates", "min_confidence", "smoothing", "adapt", "threads")
_FURTHER_OUTPUTS = ("count", "change")

_starting = threading.Lock()
_sidecars: Dict[Optional[str], LocalSidecar] = {}


@dataclass(frozen=True)
class Outcome:
    output: Path
    parts: int
    # Those that an earlier run had finished.
    reused: int
    warnings: List[str]


@dataclass(frozen=True)
class _Part:
    stem: Path
    arguments: Dict[str, Any]
    outputs: Tuple[str, ...]

    @property
    def record(self) -> Path:
        """This file holds the part's warnings, and says whether it has any data. It is written last."""
        return self.stem.with_suffix(".json")

    def is_finished(self) -> bool:
        return all(path.exists() for path in [self.record, *map(self.path, self.outputs)])

    def path(self, output: str) -> Path:
        return Path(f"{self.stem}.tif" if output == "output" else f"{self.stem}-{output}.tif")


def run_on_cluster(
    dask: Any, tool: str, *, output: Union[str, Path], input: Any = None, scenes: Sequence[Any] = (), window: int = 4096,
    program: Optional[str] = None, **parameters: Any
) -> Outcome:
    """Maps one input, or several scenes that are each like an input, in windows of so many pixels a side.

    It also runs composite and the tools for a series of years, whose scenes are all given as the input.
    dask is a distributed.Client, and program the sidecar's path on the workers. Parts are kept in the folder OUTPUT.parts,
    so the same call resumes; delete that folder when it is no longer needed.
    """
    parameters = {name: value for name, value in parameters.items() if value is not None}
    _check(tool, parameters, (input is None) != (not scenes) and window > 0 and not (scenes and tool in _OF_SCENES))
    wanted = {"output": output, **{name: parameters.pop(name, None) for name in _FURTHER_OUTPUTS}}
    outputs = {name: Path(path).absolute() for name, path in wanted.items() if path}
    series = [_all_absolute(scene) for scene in scenes or [input]]
    parameters = {name: _absolute(value) if name in _FILES else value for name, value in parameters.items()}
    if "cloud_masks" in parameters:
        parameters["cloud_masks"] = _all_absolute(parameters["cloud_masks"])
    saved = [parameters[name] for name in _FILES if name in parameters]
    _check_outputs(outputs, [*saved, *parameters.get("cloud_masks", []), *(one for images in series for one in images)])
    folder = Path(f"{outputs['output']}.parts")
    folder.mkdir(exist_ok=True)

    parts: List[_Part] = []
    for images in series:
        arguments = {**parameters, "input": images}
        if tool in _OF_SCENES:
            width, height, fingerprint = _survey_scenes(dask, program, tool, arguments, folder)
            version = [fingerprint, _versions(saved)]
        else:
            first = mosaic.open_raster(images[0])
            width, height, version = first.RasterXSize, first.RasterYSize, _versions([*images, *saved])
        stamp = _hash([tool, {**parameters, "threads": None}, list(outputs), version])
        for row in range(0, height, window):
            for column in range(0, width, window):
                part = [column, row, min(window, width - column), min(window, height - row)]
                parts.append(_Part(folder / f"{stamp}-{'-'.join(map(str, part))}", {**arguments, "part": part}, tuple(outputs)))

    # Dask gives a dead worker's parts to the others.
    futures = [dask.submit(_run_part, program, tool, part, pure=False, retries=1) for part in parts if not part.is_finished()]
    try:
        dask.gather(futures)
    finally:
        dask.cancel(futures)
    records = [json.loads(part.record.read_text(encoding="utf-8")) for part in parts]
    if not any(record["has_data"] for record in records):
        raise BadInput("input: no pixel is clear on any date, or on enough; give more scenes, or check the masks and 'cloud_values'.")
    for name, path in outputs.items():
        if len(series) == 1:
            corners = [(part.path(name), part.arguments["part"][0], part.arguments["part"][1]) for part in parts]
            mosaic.join_windows(corners, width, height, path)
        else:
            mosaic.join_scenes([part.path(name) for part in parts], path)
    warnings = {text for record in records for text in record["warnings"]}
    return Outcome(outputs["output"], len(parts), len(parts) - len(futures), sorted(warnings))


def _check(tool: str, parameters: Dict[str, Any], has_input: bool) -> None:
    if tool not in _OF_SCENES and _TOOLS.get(tool) not in parameters:
        others = ", ".join(f"'{name}'" for name in _OF_SCENES)
        raise BadInput(
            f"tool: only 'classify', 'detect' and 'predict-values' with a model, 'compute-features', {others} can be split; use one.")
    if tool in _OF_SCENES:
        for name in set(parameters) & set(_NOT_FOR_SCENES):
            raise BadInput(f"{name}: a job on a cluster does not take it; leave it out.")
    else:
        for name in set(parameters) - set(_ALLOWED):
            raise BadInput(f"{name}: a job on a cluster does not take it; it takes {', '.join(_ALLOWED)}.")
    if not has_input:
        raise BadInput("input: give either it or 'scenes', and a window of at least one pixel. A tool for a series takes no 'scenes'.")


def _check_outputs(outputs: Dict[str, Path], inputs: Sequence[str]) -> None:
    taken = [Path(path_of(one)).resolve() for one in inputs]
    for name, path in outputs.items():
        if not path.parent.is_dir() or path.resolve() in taken:
            raise BadInput(f"{name}: '{path}' is also an input, or its folder does not exist; choose another name.")
        taken.append(path.resolve())


def _all_absolute(locations: Any) -> List[str]:
    return [_absolute(one) for one in (locations if isinstance(locations, (list, tuple)) else [locations])]


def _absolute(location: Any) -> str:
    text: str = os.fspath(location)
    if "://" in text:
        return text
    return str(os.path.abspath(path_of(text)) + text[len(path_of(text)):])


def _hash(facts: Any) -> str:
    return hashlib.sha256(json.dumps(facts, sort_keys=True, default=str).encode()).hexdigest()[:16]


def _survey_scenes(dask: Any, program: Optional[str], tool: str, arguments: Dict[str, Any], folder: Path) -> Tuple[int, int, Any]:
    """Only the sidecar knows the grid and the files behind the scenes. It tells them with a part of one pixel."""
    corner = {**arguments, "part": [0, 0, 1, 1], "output": folder / "corner.tif"}
    result = dask.submit(_run, program, tool, corner, pure=False, retries=1).result()
    return result["width"], result["height"], result["fingerprint"]


def _versions(locations: Sequence[str]) -> Any:
    """Changes with any input file, so that a stale part is never taken for a finished one."""
    paths = [Path(path_of(one)) for one in locations]
    for path in paths:
        if not path.is_file():
            raise BadInput(f"input: '{path}' does not exist; check the path.")
    sources = [Path(name) for path in paths if path.suffix.lower() == ".vrt" for name in mosaic.open_raster(path).GetFileList()]
    return [
        (str(one), one.stat().st_size, one.stat().st_mtime_ns) for path in [*paths, *sources] if path.is_file()
        for one in [path, *companions(path)]]


def _run_part(program: Optional[str], tool: str, part: _Part) -> None:
    if part.is_finished():
        return
    result = _run(program, tool, {**part.arguments, **{name: part.path(name) for name in part.outputs}})
    if tool == "composite":
        has_data = any(period["clear_share"] > 0 for period in result["periods"])
    else:
        has_data = result.get("analysed_pixels") != 0
    unfinished = part.stem.with_suffix(".new")
    unfinished.write_text(json.dumps({"warnings": result["warnings"], "has_data": has_data}), encoding="utf-8")
    unfinished.replace(part.record)


def _run(program: Optional[str], tool: str, arguments: Dict[str, Any]) -> Dict[str, Any]:
    with _starting:
        if program not in _sidecars or not _sidecars[program].is_running:
            _sidecars[program] = LocalSidecar(program)
    try:
        return dict(_sidecars[program].run(tool, **arguments))
    except SidecarError as failure:
        # Dask pickles an error with its context, and gRPC's cannot be pickled.
        failure.__context__ = None
        raise
