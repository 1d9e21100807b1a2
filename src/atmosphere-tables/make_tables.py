"""Computes the sidecar's tables of sunlight, gases, aerosols and responses with 6S. Usage: make_tables.py PROGRAM FOLDER

They hold only properties of matter and of sensors. How light travels through the air, the sidecar solves for each scene.
"""
import math
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Dict, Iterable, List

import six_s
from responses import all_responses
from six_s import Sky

WAVELENGTHS = [350 + six_s.STEP * index for index in range(881)]
HEIGHTS = [0, 2500, 5000]
MIXED_GASES = ["co2", "oxyg", "no2", "ch4", "co "]

# A run prints the way down, the way up and both. With these angles their air masses are 4, 2 and 6.
SUN_ZENITH, VIEW_ZENITH = math.degrees(math.acos(1 / 4)), 60
AIR_MASSES = [4, 2, 6]
WATER_COLUMNS = [0.02, 0.18, 1.62, 14.58]

# 6S prints transmittances with five decimals.
LEAST_TRANSMITTANCE = 1e-6

# On 4 April, the date of every run, 6S multiplies the irradiance by this for the sun's distance.
SUN_DISTANCE_FACTOR = 1 / (1 - 0.01673 * math.cos(math.radians(0.9856 * (94 - 4)))) ** 2

# Those at which 6S itself knows the aerosols, and the end of our range.
AEROSOL_WAVELENGTHS = [350, 400, 443, 488, 550, 633, 694, 760, 860, 1240, 1536, 1650, 1950, 2250, 2550]
ANGLES = [2, 3, 4.5, 6.5, 9, 12, 16, 20, 25, 30, 37, 45, 55, 65, 77, 91, *range(100, 140, 5), *range(140, 181, 2)]

# 6S cannot print more. It occurs only within 3°, and what the table lacks there counts as the forward peak.
LARGEST_PHASE = 100


def depth(transmittance: float) -> float:
    return abs(math.log(max(transmittance, LEAST_TRANSMITTANCE)))


def gases(program: str, wavelength: float) -> Dict[str, float]:
    """The irradiance at 1 AU, and optical depths: of 1 atm-cm of ozone, and of the others by ground height and amount."""
    row = {"wavelength": wavelength}
    for height in HEIGHTS:
        for column in WATER_COLUMNS:
            sky = Sky(SUN_ZENITH, VIEW_ZENITH, 0, height, column)
            printed = six_s.run(program, sky, wavelength)
            water = printed.after('water +" +" +:')
            for way in (1, 2):
                row[f"water {height} {column * AIR_MASSES[way]:g}"] = depth(water[way])
        for way in (1, 0, 2):
            row[f"mixed {height} {AIR_MASSES[way]}"] = sum(depth(printed.after(f'{gas} +" +" +:')[way]) for gas in MIXED_GASES)
        if height == 0:
            row["irradiance"] = printed.after(r"sol\. spect \(in w/m2/mic\)")[0] / SUN_DISTANCE_FACTOR
            row["ozone"] = depth(printed.after('ozone +" +" +:')[2]) / (AIR_MASSES[2] * sky.ozone)
    return row


def scattering_at(angle: float, aerosol: str) -> Sky:
    """A sun overhead is by far the quickest to run, but it reaches only the backward angles."""
    if angle > 90:
        return Sky(0, 180 - angle, 0, aerosol=aerosol, aot=1)
    return Sky(90 - angle / 2, 90 - angle / 2, 180, aerosol=aerosol, aot=0.001)


def particles(program: str, aerosol: str, wavelength: float) -> Dict[str, float]:
    """The extinction relative to that at 550 nm, the single-scattering albedo, and the phase function by angle."""
    printouts = [six_s.run(program, scattering_at(angle, aerosol), wavelength) for angle in ANGLES]
    row = {
        "wavelength": wavelength,
        "extinction": printouts[-1].after("optical depth total:")[1],
        "albedo": printouts[-1].after(r"sing\. scat\. albedo :")[1]}
    for angle, printed in zip(ANGLES, printouts):
        row[f"phase {angle}"] = min(LARGEST_PHASE, printed.after("phase function I +:")[1])
    return row


def write(path: Path, rows: Iterable[Dict[str, float]]) -> None:
    lines: List[str] = []
    for row in rows:
        if not lines:
            lines.append(",".join(row))
        lines.append(",".join(f"{value:.5g}" for value in row.values()))
    path.write_bytes("".join(f"{line}\n" for line in lines).encode("ascii"))


def write_responses(program: str, folder: Path) -> None:
    bands = all_responses(program).items()
    rows = ({"wavelength": nm, **{name: round(response.get(nm, 0), 4) for name, response in bands}} for nm in WAVELENGTHS)
    write(folder / "responses.csv", rows)


def main(program: str, folder: Path) -> None:
    write_responses(program, folder)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        write(folder / "gases.csv", pool.map(partial(gases, program), WAVELENGTHS))
        for aerosol in six_s.AEROSOL_CODES:
            write(folder / f"{aerosol}.csv", pool.map(partial(particles, program, aerosol), AEROSOL_WAVELENGTHS))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
