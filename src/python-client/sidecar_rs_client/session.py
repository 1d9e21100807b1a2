"""Live work on one image: samples go in one by one, and maps, figures and advice come back at once."""
import json
import zlib
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Dict, Iterable, List, Mapping, Optional, Tuple

from .api import Api
from .errors import SidecarError

Point = Tuple[float, float]
# xmin, ymin, xmax and ymax in the image's CRS.
View = Tuple[float, float, float, float]


@dataclass(frozen=True)
class Picture:
    """The part of a view that lies on the image. With a step above 1 it shows only every so many pixels, and is approximate."""
    values: Any
    upper_left: Point
    upper_right: Point
    lower_left: Point
    step: int


@dataclass(frozen=True)
class Place:
    x: float
    y: float
    reason: str


@dataclass(frozen=True)
class Profile:
    """One pixel. values has a row for each date and a column for each band, with NaN where it is missing or cloudy."""
    values: Any
    # As 2024-03-17, or None where it is not known.
    dates: List[Optional[str]]
    bands: List[str]
    # In nanometres.
    wavelengths: List[Optional[float]]
    # Each has a value for each date.
    indices: Dict[str, Any]
    # The dates of its breaks, as 'find-breaks' finds them. It is None if the series is too short.
    breaks: Optional[List[str]] = None


class Session:
    """Made by Client.open_session. A call from another thread ends the one that is running. Pictures need NumPy."""

    def __init__(self, api: Api, arguments: Mapping[str, List[str]], workspace: str) -> None:
        self._api = api
        named = [{"name": name, "values": texts} for name, texts in arguments.items()]
        opened = api.call("OpenSession", arguments=named, workspace=workspace)
        self._id: str = opened.session
        self.recipe: str = opened.recipe
        self.warnings: List[str] = list(opened.warnings)
        self.dates: List[str] = list(opened.dates)
        self.colourings: List[str] = list(opened.colourings)

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with suppress(SidecarError):
            self._call("CloseSession", timeout=5)

    def put(self, samples: Mapping[int, Tuple[str, str]]) -> None:
        """Adds or replaces samples: by an id of your own, the class and the WKT of a polygon or point."""
        self._call("UpdateSamples", samples=[{"id": key, "class_name": name, "wkt": wkt} for key, (name, wkt) in samples.items()])

    def remove(self, ids: Iterable[int]) -> None:
        self.put({key: ("", "") for key in ids})

    def preview_map(self, view: Optional[View] = None) -> Tuple[Picture, List[str]]:
        """The picture's values count the classes from 1, and 0 is missing."""
        answer = self._call("PreviewMap", view=_view(view))
        return _picture(answer.picture), list(answer.classes)

    def preview_components(self, view: Optional[View] = None) -> Picture:
        return _picture(self._call("PreviewComponents", view=_view(view)).picture)

    def preview_colours(self, colouring: str, step: int = 0, view: Optional[View] = None) -> Picture:
        """One of self.colourings, for the date at this position."""
        return _picture(self._call("PreviewColours", view=_view(view), colouring=colouring, step=step).picture)

    def profile(self, point: Point) -> Profile:
        import numpy

        found = json.loads(self._call("GetProfile", point={"x": point[0], "y": point[1]}).json)
        indices = {name: numpy.array(values, float) for name, values in found["indices"].items()}
        values = numpy.array(found["values"], float)
        return Profile(values, found["dates"], found["bands"], found["wavelengths"], indices, found.get("breaks"))

    def scatter(self, x: str, y: str) -> Dict[str, Tuple[List[float], List[float]]]:
        """Two of the bands or indices that judge() names, at some pixels of each class."""
        return {one["name"]: (one["x"], one["y"]) for one in json.loads(self._call("ScatterSamples", x=x, y=y).json)["classes"]}

    def spectra(self) -> Dict[str, Any]:
        """Those of the session's library, on the image's bands."""
        return dict(json.loads(self._call("ListSpectra").json))

    def preview_target(
        self, points: Iterable[Point], view: Optional[View] = None, method: str = "", spectrum: str = ""
    ) -> Tuple[Picture, float, float]:
        """The picture, and the scores that its values 1 and 255 stand for. A spectrum of the library may stand in place of points."""
        places = [{"x": x, "y": y} for x, y in points]
        answer = self._call("PreviewTarget", view=_view(view), points=places, method=method, spectrum=spectrum)
        return _picture(answer.picture), answer.low, answer.high

    def judge(self) -> Dict[str, Any]:
        return dict(json.loads(self._call("JudgeSamples").json))

    def suggest_places(self, count: int = 10) -> List[Place]:
        return [Place(place.point.x, place.point.y, place.reason) for place in self._call("SuggestPlaces", count=count).places]

    def grow_region(self, point: Point, tolerance: float = 1) -> str:
        """As WKT."""
        return str(self._call("GrowRegion", point={"x": point[0], "y": point[1]}, tolerance=tolerance).wkt)

    def _call(self, method: str, /, **fields: Any) -> Any:
        return self._api.call(method, session=self._id, **fields)


def _view(view: Optional[View]) -> Optional[Dict[str, float]]:
    return None if view is None else dict(zip(("xmin", "ymin", "xmax", "ymax"), view))


def _picture(message: Any) -> Picture:
    # Imported late: only pictures need it.
    import numpy

    shape = [message.height, message.width] + ([message.channels] if message.channels > 1 else [])
    values = numpy.frombuffer(zlib.decompress(message.pixels) if message.width else b"", numpy.uint8).reshape(shape)
    corners = [(corner.x, corner.y) for corner in (message.upper_left, message.upper_right, message.lower_left)]
    return Picture(values, corners[0], corners[1], corners[2], message.step)
