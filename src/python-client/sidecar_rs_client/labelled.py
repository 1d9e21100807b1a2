"""xarray's arrays as GeoTIFF files, with their CRS, their bands' names and their dates."""
import json
import zlib
from pathlib import Path
from typing import Any, Dict, List, Optional, Tuple

import numpy as np
import rasterio
import xarray as xr

from .errors import BadInput

_COLUMN_NAMES = ("x", "lon", "longitude", "easting")
_ROW_NAMES = ("y", "lat", "latitude", "northing")

# The sidecar's own metadata, such as a map's legend and the samples that it has seen, travels in the attributes.
_OWN = "SIDECAR_RS_"
_LEGEND, _HISTORY = f"{_OWN}LEGEND", f"{_OWN}HISTORY"

# It tells whether the values are still those that a tool returned.
_CHECKSUM = "sidecar_rs_checksum"


def write(parameter: str, data: Any, path: Path, warnings: List[str]) -> None:
    """Dimensions are known by their names, so their order does not matter. A Dataset's variables are its bands."""
    rows, columns = (_dimension(parameter, data, names) for names in (_ROW_NAMES, _COLUMN_NAMES))
    layers = _layers(parameter, data, rows, columns)
    transform = _transform(parameter, data, rows, columns)
    crs = _crs_of([data, *(plane for _, _, plane in layers[:1])])
    if crs is None and columns.startswith("lon"):
        crs = "EPSG:4326"

    is_changed = _CHECKSUM in data.attrs and data.attrs[_CHECKSUM] != _checksum(data)
    if is_changed and "classes" in data.attrs:
        warnings.append(f'{parameter}: the map was changed in Python, and attrs["classes"] still names its codes; check that these hold.')

    kind = np.result_type(np.float32, *(plane.dtype for _, _, plane in layers))
    shape = {"width": data.sizes[columns], "height": data.sizes[rows], "count": len(layers)}
    with rasterio.open(path, "w", "GTiff", **shape, dtype=kind, crs=crs, transform=transform, nodata=np.nan, interleave="band") as file:
        file.update_tags(**_own_tags(data.attrs, is_changed))
        for number, (name, date, plane) in enumerate(layers, 1):
            file.write(_true_values(plane.transpose(rows, columns), kind), number)
            file.set_band_description(number, f"{name} {date}".strip())
            file.update_tags(number, **_band_tags(plane, date))


def read(path: Path) -> Any:
    """Its dimensions are time, if there are several dates, band, if there are several bands, y and x. What is missing is NaN."""
    with rasterio.open(path) as file:
        stored = file.read(masked=True)
        values = stored.astype(np.result_type(np.float32, stored.dtype)).filled(np.nan)
        values *= np.reshape(file.scales, (-1, 1, 1))
        values += np.reshape(file.offsets, (-1, 1, 1))
        tags = [file.tags(number) for number in file.indexes]
        dates = [own.get("date", file.tags().get("date", ""))[:10] for own in tags]
        names = [(text or f"band {number}") for number, text in enumerate(file.descriptions, 1)]
        attributes: Dict[str, Any] = {key: value for key, value in file.tags().items() if key.startswith(_OWN)}
        coordinates = _coordinates(file)

    if _LEGEND in attributes:
        attributes["classes"] = {entry["code"]: entry["name"] for entry in json.loads(attributes[_LEGEND])["classes"]}
    array = xr.DataArray(values, dims=("band", "y", "x"), coords={**coordinates, "band": names}, attrs=attributes)
    if all("wavelength" in own for own in tags):
        array.coords["wavelength"] = ("band", [float(own["wavelength"]) for own in tags])
    array = _with_time(array, dates) if all(dates) else array
    array = array.squeeze("band") if array.sizes["band"] == 1 else array
    return array.assign_attrs({_CHECKSUM: _checksum(array)})


def _checksum(data: Any) -> Optional[int]:
    if isinstance(data, xr.Dataset):
        return None
    return zlib.crc32(np.ascontiguousarray(data.transpose(*sorted(data.dims, key=str)).values).data)


def _own_tags(attributes: Dict[str, Any], is_changed: bool) -> Dict[str, str]:
    # An accuracy was measured on the map as it was written, and the array may have been edited since.
    tags = {key: value for key, value in attributes.items() if key.startswith(_OWN) and key not in (f"{_OWN}ACCURACY", _LEGEND)}
    if "classes" in attributes:
        tags[_LEGEND] = _legend(attributes["classes"], attributes.get(_LEGEND))
    if is_changed and _HISTORY in tags:
        history = json.loads(tags[_HISTORY])
        history["steps"].append({**history["steps"][-1], "tool": "python", "text": "The result was then cut or changed in Python."})
        tags[_HISTORY] = json.dumps(history)
    return tags


def _legend(names: Dict[int, str], stored: Optional[str]) -> str:
    """A code that the map had before keeps its colour and its place."""
    legend = json.loads(stored) if stored else {"classes": [], "codes_are_invented": False}
    known = {entry["code"]: entry for entry in legend["classes"]}
    classes = [{"rgb": None, **known.get(int(code), {}), "code": int(code), "name": str(name)} for code, name in names.items()]
    return json.dumps({**legend, "classes": classes})


def _dimension(parameter: str, data: Any, names: Tuple[str, ...]) -> str:
    found = [str(name) for name in data.dims if str(name).lower() in names]
    if len(found) != 1:
        raise BadInput(f"{parameter}: the array has the dimensions {', '.join(map(str, data.dims))}; rename one of them to {names[0]}.")
    return found[0]


def _layers(parameter: str, data: Any, rows: str, columns: str) -> List[Tuple[str, str, Any]]:
    """Gives each band's name, date and values, date by date."""
    if isinstance(data, xr.Dataset):
        variables = [data[name] for name in data.data_vars if {rows, columns} <= set(data[name].dims)]
    else:
        variables = [data]
    layers = []
    for variable in variables:
        others = [name for name in variable.dims if name not in (rows, columns)]
        if sum(variable[name].dtype.kind != "M" and variable.sizes[name] > 1 for name in others) > 1:
            raise BadInput(f"{parameter}: besides its place, the array may have only dates and bands, but it has {', '.join(others)}.")
        for position in np.ndindex(*(variable.sizes[name] for name in others)):
            plane = variable.isel(dict(zip(others, position)))
            layers.append((_name_of(plane, others), _date_of(plane), plane))
    if not layers:
        raise BadInput(f"{parameter}: no variable has the dimensions {rows} and {columns}; give an image.")
    return sorted(layers, key=lambda layer: layer[1])


def _name_of(plane: Any, others: List[str]) -> str:
    labels = [plane[name].item() for name in dict.fromkeys([*others, "band"]) if name in plane.coords and plane[name].dtype.kind != "M"]
    named = [label for label in labels if isinstance(label, str)]
    if named:
        return named[0]

    # rioxarray numbers the bands, and keeps their names in an attribute.
    long_name = plane.attrs.get("long_name")
    if labels and isinstance(long_name, tuple) and labels[0] in range(1, len(long_name) + 1):
        return str(long_name[labels[0] - 1])
    return " ".join(map(str, [plane.name or "band", *labels])) if labels else str(plane.name or "")


def _date_of(plane: Any) -> str:
    dates = [one for one in plane.coords.values() if one.ndim == 0 and one.dtype.kind == "M"]
    return str(np.datetime_as_string(dates[0].values, unit="D")) if dates else ""


def _band_tags(plane: Any, date: str) -> Dict[str, str]:
    tags = {"date": date} if date else {}
    return {**tags, "wavelength": str(plane["wavelength"].item())} if "wavelength" in plane.coords else tags


def _true_values(plane: Any, kind: Any) -> Any:
    """An array that was opened without decoding still has its fill value and its scale among its attributes."""
    values = plane.values.astype(kind)
    for key in ("_FillValue", "nodata", "missing_value"):
        values[values == plane.attrs.get(key, np.nan)] = np.nan
    return values * plane.attrs.get("scale_factor", 1) + plane.attrs.get("add_offset", 0)


def _transform(parameter: str, data: Any, rows: str, columns: str) -> Any:
    if rows not in data.coords or columns not in data.coords:
        return None
    steps = []
    for name in (columns, rows):
        centres = data[name].values.astype(float)
        step = (centres[-1] - centres[0]) / (len(centres) - 1) if len(centres) > 1 else 0
        if step == 0 or not np.allclose(np.diff(centres), step, rtol=0.01, atol=0):
            raise BadInput(f"{parameter}: the coordinates of {name} are not evenly spaced; resample the array to a regular grid.")
        steps.append((centres[0] - step / 2, step))
    (left, across), (top, down) = steps
    return rasterio.Affine(across, 0, left, 0, down, top)


def _crs_of(holders: List[Any]) -> Optional[Any]:
    """rioxarray, odc and the CF conventions keep it in a variable's attributes, and other programs in the array's own."""
    for holder in holders:
        variables = holder.variables.values() if isinstance(holder, xr.Dataset) else holder.coords.values()
        for stated in [*(one.attrs.get("crs_wkt") or one.attrs.get("spatial_ref") for one in variables), holder.attrs.get("crs")]:
            if stated:
                return str(stated)
    return None


def _coordinates(file: Any) -> Dict[str, Any]:
    place = file.transform
    if place.is_identity:
        return {}
    if place.b or place.d:
        raise BadInput("output: the result's grid is rotated, which an xarray cannot say; give a file's path.")
    coordinates = {"x": place.c + place.a * (np.arange(file.width) + 0.5), "y": place.f + place.e * (np.arange(file.height) + 0.5)}
    return {**coordinates, "spatial_ref": ((), 0, {"crs_wkt": file.crs.to_wkt()})} if file.crs else coordinates


def _with_time(array: Any, dates: List[str]) -> Any:
    days = sorted(set(dates))
    names = [name.replace(date, "").strip() or "band" for name, date in zip(array["band"].values.tolist(), dates)]
    slices = [array.assign_coords(band=names).isel(band=[index for index, date in enumerate(dates) if date == day]) for day in days]
    if len(days) == 1:
        return slices[0].assign_coords(time=np.datetime64(days[0], "ns"))
    if any(list(one["band"].values) != list(slices[0]["band"].values) for one in slices):
        return array.assign_coords(time=("band", np.array(dates, "datetime64[ns]")))
    return xr.concat(slices, xr.DataArray(np.array(days, "datetime64[ns]"), dims="time", name="time"))
