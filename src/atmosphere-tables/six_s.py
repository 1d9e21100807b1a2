"""Runs 6S (Vermote et al. 1997; vector version 1.1) for a level Lambertian ground under a satellite, and reads what it prints."""
import math
import re
import subprocess
from dataclasses import dataclass
from typing import List, Optional, Sequence

AEROSOL_CODES = {"continental": 1, "maritime": 2, "urban": 3, "desert": 5}

# 6S samples every spectrum at this step, in nanometres.
STEP = 2.5

# Fortran prints stars for a number that is too large for its column.
NUMBER = r"-?[0-9]+\.[0-9]*|\*{5,}"


@dataclass(frozen=True)
class Sky:
    """Angles are in degrees, the height in metres, water vapour in g/cm² and ozone in atm-cm."""
    sun_zenith: float
    view_zenith: float
    relative_azimuth: float
    height: float = 0
    water_vapour: float = 2
    ozone: float = 0.3
    aerosol: Optional[str] = None
    aot: float = 0
    month: int = 4
    day: int = 4


class Printout:
    def __init__(self, text: str) -> None:
        self.text = text

    def after(self, label: str) -> List[float]:
        """The numbers on the line of a label, which is a regular expression; those of the next line if it has none."""
        found = re.search(label + f"(?s:.*?)((?:{NUMBER}).*)", self.text)
        if found is None:
            raise ValueError(f"6S printed no '{label}':\n{self.text}")
        return [math.inf if "*" in number else float(number) for number in re.findall(NUMBER, found[1])]


def run(program: str, sky: Sky, wavelength: float = 0, response: Sequence[float] = (), ground: float = 0.3, band: int = 0) -> Printout:
    """At one wavelength in nanometres, for a response that begins there and has a value for each step, or for a band of 6S's own."""
    lines: List[object] = [0, f"{sky.sun_zenith} 0 {sky.view_zenith} {sky.relative_azimuth} {sky.month} {sky.day}"]
    lines += [8, f"{sky.water_vapour} {sky.ozone}"]
    lines += [0, -1] if sky.aerosol is None else [AEROSOL_CODES[sky.aerosol], 0, sky.aot]
    lines += [-sky.height / 1000, -1000]
    if band:
        lines += [band]
    elif response:
        last = wavelength + STEP * (len(response) - 1)
        lines += [1, f"{wavelength / 1000} {last / 1000}", *response]
    else:
        lines += [-1, wavelength / 1000]
    lines += [0, 0, 0, ground, -1]
    deck = "".join(f"{line}\n" for line in lines)
    return Printout(subprocess.run([program], input=deck, capture_output=True, text=True, check=True).stdout)
