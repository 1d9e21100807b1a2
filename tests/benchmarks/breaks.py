"""Breaks in a long synthetic series, beside R's strucchange."""
from pathlib import Path

import numpy as np

from support import files, long_series

from .timing import ours, show, timed

SIDE, PEERS_PIXELS = 500, 3
DATES = long_series.every(12, years=20)[:600]
STEP = len(DATES) // 2


def scenes():
    """A file for each date. Its left half has a step of three deviations in the middle of the series."""
    paths = [Path(f"series/scene_{date}.tif") for date in DATES]
    if not paths[-1].exists():
        paths[0].parent.mkdir(exist_ok=True)
        values = long_series.stable(DATES, (50, 100), bands=6)
        for number, path in enumerate(paths):
            plane = np.tile(values[number], (1, SIDE // 50, SIDE // 100))
            plane[..., :SIDE // 2] -= 3 * (number >= STEP)
            files.write_raster(path, np.int16(np.nan_to_num(100 * plane, nan=-9999)), -9999, long_series.BANDS)
    return paths


def found():
    date, _, _, number = files.read("ours.tif")
    is_dated = np.abs(date[:, :SIDE // 2] - long_series.decimal_year(DATES[STEP])) < 0.2
    return f"{is_dated.mean():.1%} of the steps are dated; {(number[:, SIDE // 2:] > 0).mean():.1%} of the stable pixels have a break"


def beside_strucchange():
    own = ours("find-breaks", input=scenes(), output="ours.tif")
    curves = np.array([files.read(path)[:, 0, :PEERS_PIXELS].ravel() for path in scenes()])
    np.savetxt("curves.csv", np.column_stack([[long_series.decimal_year(date) for date in DATES], curves]), delimiter=",")
    theirs = timed(["Rscript", Path(__file__).with_name("breaks.R"), "curves.csv"])
    peer = ("R's strucchange", theirs, f"{SIDE * SIDE:,} and {PEERS_PIXELS} pixels. {found()}")
    show(f"Breaks in {SIDE}² synthetic pixels, {len(DATES)} files of six bands", own, peers=[peer], per=(SIDE * SIDE, PEERS_PIXELS))
