"""Long series as files: real pixels from their tables, and synthetic ones with seasons, noise and clouds."""
import datetime

import numpy as np

from . import files

BANDS = ["blue", "green", "red", "nir", "swir1", "swir2"]


def every(days, years, first=datetime.date(2001, 1, 1)):
    return [first + datetime.timedelta(day) for day in range(0, int(365.25 * years), days)]


def decimal_year(date):
    return date.year + (date.timetuple().tm_yday - 1) / datetime.date(date.year, 12, 31).timetuple().tm_yday


def write(path, values, dates, bands=("NDVI",)):
    """The values are dates × bands × rows × columns, or lack the axis of bands."""
    planes = np.float32(values).reshape(-1, *np.shape(values)[-2:])
    return files.write_raster(path, planes, np.nan, [f"{band} {date}" for date in dates for band in bands])


def real_pixel(data, name):
    """A table of the shared data as a raster of one pixel, with its Fmask."""
    rows = list({row["date"]: row for row in files.read_csv(data / f"long-series/{name}.csv")}.values())
    values = np.array([[row[band] for band in [*BANDS, "fmask"]] for row in rows], float)
    return write(f"{name}.tif", values[..., None, None], [row["date"] for row in rows], [*BANDS, "fmask"])


def stable(dates, shape, bands=1, seed=0, missed=0.05):
    """The noise has a deviation of 1, and half of its variance is common to all bands. A third of the dates is masked, and some
    clouds are missed."""
    random = np.random.default_rng(seed)
    angle = 2 * np.pi * np.array([decimal_year(date) for date in dates])[:, None, None, None] + random.uniform(0, 7, shape)
    seasons = random.uniform(2, 10, (bands, *shape)) * (np.sin(angle) + 0.3 * np.cos(2 * angle))
    each_date = (len(dates), 1, *shape)
    noise = (random.normal(size=each_date) + random.normal(size=(len(dates), bands, *shape))) / np.sqrt(2)
    clouds = (random.random(each_date) < missed) * random.choice([-8, 10, 25], each_date)
    return np.where(random.random(each_date) < 1 / 3, np.nan, 50 + seasons + noise + clouds)
