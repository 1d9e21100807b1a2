"""The measured spectral responses of the sensors that the sidecar knows by name, on 6S's steps."""
import subprocess
from array import array
from pathlib import Path
from typing import Dict, List

import six_s
from Py6S import PredefinedWavelengths

# 6S keeps a sensor's responses in one table, with a row for each step from this wavelength.
FIRST_WAVELENGTH, STEPS = 250, 1501

# The integrals of so many bands tell the tables apart.
COMPARED_BANDS = 4

# By the sidecar's name of a sensor: 6S's code of its first band, and all bands of 6S's table.
BUILT_IN = {
    "landsat-tm": (25, "B1 B2 B3 B4 B5 B7"),
    "landsat-etm": (138, "B1 B2 B3 B4 B5 B7"),
    "landsat-mss": (31, "B1 B2 B3 B4"),
    "landsat-mss-1-3": (31, "B4 B5 B6 B7"),
    "modis": (42, "B1 B2 B3 B4 B5 B6 B7 B8"),
    "aster": (128, "B1 B2 B3N B3B B4 B5 B6 B7 B8 B9")}

# These sensors are younger than our 6S. Py6S carries the tables of NASA and ESA.
OF_AGENCIES = {
    **{f"landsat-oli B{number}": f"LANDSAT_OLI_B{number}" for number in (1, 2, 3, 4, 5, 6, 7, 9)},
    **{f"sentinel-2 B{name}": f"S2A_MSI_{name:0>2}" for name in (*range(1, 13), "8A")}}

Response = Dict[float, float]


def on_steps(first: float, values: List[float]) -> Response:
    start = round(first / six_s.STEP) * six_s.STEP
    return {start + six_s.STEP * index: max(0, value) for index, value in enumerate(values)}


def built_in(program: str, first_code: int, count: int) -> List[Response]:
    """6S prints only a response's integral. So its tables are read from the program, and the one with these integrals is taken."""
    sky = six_s.Sky(0, 0, 0)
    integrals = [six_s.run(program, sky, band=first_code + band).after(r"int\. funct filter")[0] for band in range(COMPARED_BANDS)]
    content = Path(program).read_bytes()
    for line in subprocess.run(["nm", program], capture_output=True, text=True, check=True).stdout.splitlines():
        if " sr." in line:
            start = int(line.split()[0], 16)
            table = array("f", content[start:start + 4 * count * STEPS])
            bands = [list(table[band::count]) for band in range(count)]
            if all(abs(sum(values) * six_s.STEP / 1000 / integral - 1) < 0.01 for values, integral in zip(bands, integrals)):
                return [on_steps(FIRST_WAVELENGTH, values) for values in bands]
    raise ValueError(f"6S has no table for the bands from {first_code} on.")


def all_responses(program: str) -> Dict[str, Response]:
    responses = {}
    for sensor, (first_code, bands) in BUILT_IN.items():
        for band, response in zip(bands.split(), built_in(program, first_code, len(bands.split()))):
            responses[f"{sensor} {band}"] = response
    for name, key in OF_AGENCIES.items():
        _, first, _, values = getattr(PredefinedWavelengths, key)
        responses[name] = on_steps(1000 * first, list(values))
    return responses
