"""Turns the sidecar's profiles, signatures and spectra into lines on true axes."""
import statistics
from dataclasses import dataclass, field
from datetime import date
from operator import itemgetter
from typing import Any, Callable, Dict, List, Optional, Sequence, Tuple

from qgis.PyQt.QtGui import QColor

Found = Dict[str, Any]

WAVELENGTH, DATE, BAND, DATE_NUMBER = "Wavelength (nm)", "Date", "Band", "Date number"

# Among so many bands, a step of this many times the usual one is a stretch that the sensor does not see.
_BANDS_OF_A_CUBE, _STEPS_OF_A_GAP = 40, 5

_FIT_COLOUR = "#ee9944"
_LIBRARY_COLOURS = ["#cc79a7", "#0072b2", "#d55e00", "#009e73"]


@dataclass
class Line:
    name: str
    colour: QColor
    # Each has x, y and the standard deviation. A y of None is a gap.
    points: List[Tuple[float, Optional[float], float]]
    is_dashed: bool = False
    # Its points are single observations, which no line joins.
    is_dotted: bool = False


@dataclass
class Plot:
    x_title: str = ""
    y_title: str = ""
    lines: List[Line] = field(default_factory=list)
    is_scatter: bool = False
    # Upright lines are drawn at these values of x.
    marks: List[float] = field(default_factory=list)


def spectra(
    step: int, profile: Optional[Found], judgement: Optional[Found], library: Sequence[Found], colour_of: Callable[[str], QColor]
) -> Plot:
    """Of one date: the classes' means, the library's spectra and the pixel."""
    bands = [(index, band) for index, band in enumerate(judgement["bands"] if judgement else []) if band.get("step", 0) == step]
    known = profile["wavelengths"] if profile else [band["wavelength"] for _, band in bands]
    by_wavelength = len(set(filter(None, known))) > 1
    names = profile["bands"] if profile else [band.get("variable") for _, band in bands]
    plot = Plot(WAVELENGTH if by_wavelength else BAND, "Value")

    places = [band["wavelength"] if by_wavelength else _number_of(band.get("variable"), names) for _, band in bands]
    for one in judgement["classes"] if judgement else []:
        points = [(x, one["mean"][index], one["deviation"][index]) for x, (index, _) in zip(places, bands)]
        plot.lines.append(_along_bands(one["name"], colour_of(one["name"]), points))
    for number, spectrum in enumerate(library if by_wavelength else []):
        colour = QColor(_LIBRARY_COLOURS[number % len(_LIBRARY_COLOURS)])
        plot.lines.append(_along_bands(spectrum["name"], colour, _without_spread(spectrum["wavelengths"], spectrum["values"])))
        plot.lines[-1].is_dashed = True
    if profile:
        places = known if by_wavelength else list(range(1, len(names) + 1))
        plot.lines.append(_along_bands("The pixel", QColor("black"), _without_spread(places, profile["values"][step])))
    return plot


def target(spectrum: Found) -> Plot:
    """In a series the wavelengths repeat, so its bands are counted."""
    wavelengths = spectrum["wavelengths"]
    by_wavelength = all(wavelengths) and len(set(wavelengths)) == len(wavelengths)
    points = _without_spread(wavelengths if by_wavelength else range(1, len(wavelengths) + 1), spectrum["values"])
    return Plot(WAVELENGTH if by_wavelength else BAND, "Value", [_along_bands(spectrum["name"], QColor("black"), points)])


def over_time(
    variable: str, dates: List[str], profile: Optional[Found], judgement: Optional[Found], colour_of: Callable[[str], QColor]
) -> Plot:
    try:
        plot, days = Plot(DATE, variable), [date.fromisoformat(label[:10]).toordinal() for label in dates]
    except ValueError:
        plot, days = Plot(DATE_NUMBER, variable), list(range(1, len(dates) + 1))

    features = [*judgement["bands"], *judgement["indices"]] if judgement else []
    for one in judgement["classes"] if judgement else []:
        figures = zip(features, one["mean"] + one["index_mean"], one["deviation"] + one["index_deviation"])
        points = [(days[own["step"]], mean, spread) for own, mean, spread in figures if _is_curve_of(own, variable)]
        plot.lines.append(Line(one["name"], colour_of(one["name"]), sorted(points)))
    if profile:
        curves = {**dict(zip(profile["bands"], zip(*profile["values"]))), **profile["indices"]}
        fits = profile.get("fits", {}).get(variable, [])
        if fits:
            plot.lines.append(Line("Its fit", QColor(_FIT_COLOUR), [point for fit in fits for point in _stretch_of(days, fit)]))
            plot.marks = [date.fromisoformat(day).toordinal() for day in profile["breaks"]]
        plot.lines.append(Line("The pixel", QColor("black"), _without_spread(days, curves.get(variable, [])), is_dotted=bool(fits)))
    return plot


def _stretch_of(days: List[int], fit: List[Optional[float]]) -> List[Any]:
    """A gap follows it, so that no line runs across a break."""
    points = [point for point in _without_spread(days, fit) if point[1] is not None]
    return [*points, (points[-1][0], None, 0.0)]


def scatter(x: str, y: str, classes: List[Found], colour_of: Callable[[str], QColor]) -> Plot:
    return Plot(x, y, [Line(one["name"], colour_of(one["name"]), _without_spread(one["x"], one["y"])) for one in classes], is_scatter=True)


def _is_curve_of(feature: Found, variable: str) -> bool:
    return bool(feature["variable"] == variable and feature["step"] is not None)


def _number_of(name: Optional[str], names: List[Optional[str]]) -> Optional[int]:
    return names.index(name) + 1 if name in names else None


def _without_spread(places: Any, values: Any) -> List[Any]:
    return [(x, y, 0.0) for x, y in zip(places, values)]


def _along_bands(name: str, colour: QColor, points: List[Any]) -> Line:
    """A band without a place on the axis, such as an index among wavelengths, is left out."""
    placed = sorted((point for point in points if point[0] is not None), key=itemgetter(0))
    steps = [(one[0], other[0] - one[0]) for one, other in zip(placed, placed[1:])]
    if len(placed) > _BANDS_OF_A_CUBE:
        widest = _STEPS_OF_A_GAP * statistics.median(step for _, step in steps)
        placed += [(x + step / 2, None, 0.0) for x, step in steps if step > widest]
    return Line(name, colour, sorted(placed, key=itemgetter(0)))
