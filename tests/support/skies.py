"""Puts ground under atmospheres that 6S computes."""
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import six_s

from . import environments, files
from .sidecar import ROOT

# Centre and width in nanometres, from ESA's and the USGS's tables.
SENTINEL_2 = {
    "B1": (443, 21), "B2": (490, 66), "B3": (560, 36), "B4": (665, 31), "B5": (705, 15), "B6": (740, 15), "B7": (783, 20), "B8": (842, 106),
    "B8A": (865, 21), "B9": (945, 20), "B11": (1610, 91), "B12": (2190, 175)}
ETM = {"B1": (485, 70), "B2": (560, 80), "B3": (660, 60), "B4": (835, 130), "B5": (1650, 200), "B7": (2220, 260)}

# 6S's codes of the bands whose measured responses it has, by the sidecar's names of the sensors.
BUILT_IN = {
    "landsat-tm": range(25, 31), "landsat-etm": range(138, 144), "landsat-mss": range(31, 35), "modis": range(42, 49),
    "aster": [128, 129, 130, *range(132, 138)]}


def measured(sensor, names):
    """The agencies' responses of sensors that are younger than our 6S: each band's first wavelength, and its values."""
    rows = files.read_csv(ROOT / "src/SidecarRs.Methods/Atmosphere/Tables/responses.csv")
    bands = []
    for name in names:
        values = np.array([float(row[f"{sensor} {name}"]) for row in rows])
        used = np.flatnonzero(values)
        bands.append((float(rows[used[0] - 1]["wavelength"]), [0, *values[used[0]:used[-1] + 1], 0]))
    return bands


def random_sky(seed, aerosol, thickest=0.6, **fixed):
    random = np.random.default_rng(seed)
    drawn = {
        "sun_zenith": random.uniform(12, 68), "view_zenith": random.uniform(0, 30), "relative_azimuth": random.uniform(0, 360),
        "height": random.uniform(0, 3000), "water_vapour": random.uniform(0.3, 4.5), "ozone": random.uniform(0.22, 0.42),
        "aot": random.uniform(0.03, thickest)}
    return six_s.Sky(**{**{name: round(value, 3) for name, value in drawn.items()}, "aerosol": aerosol, **fixed})


def geometry(sky):
    return {"sun_zenith": sky.sun_zenith, "view_zenith": sky.view_zenith, "relative_azimuth": sky.relative_azimuth, "aerosol": sky.aerosol}


def all_known(sky):
    return {**geometry(sky), "elevation": sky.height, "aot": sky.aot, "water_vapour": sky.water_vapour, "ozone": sky.ozone}


def response(centre, width, gaussian):
    """Its first wavelength, and its values on 6S's steps."""
    steps = np.arange(250, 2600, six_s.STEP)
    distance = np.abs(steps - centre) / width
    values = np.exp(-4 * np.log(2) * distance ** 2) if gaussian else np.clip((0.5 - distance) * width / six_s.STEP + 0.5, 0, 1)
    used = np.flatnonzero(values > 1e-4)

    # 6S halves the weights of the two ends, so those get zeros.
    return steps[used[0] - 1], [0, *values[used].round(5), 0]


class Seen:
    """What 6S sees in some bands. Two runs and its spherical albedo give that for any ground.

    A band is a code of 6S, a measured response, or a centre and a width.
    """

    def __init__(self, sky, bands, gaussian=False):
        program = str(environments.folder("sixs") / "bin/sixs")

        def over(ground, band):
            if isinstance(band, int):
                return six_s.run(program, sky, ground=ground, band=band)
            return six_s.run(program, sky, *(band if isinstance(band[1], list) else response(*band, gaussian)), ground)

        def measure(band):
            black, grey = over(0, band), over(0.4, band)
            path, (top, radiance) = black.after("apparent reflectance")[0], grey.after("apparent reflectance")
            albedo = grey.after("spherical albedo +:")[2]
            return path, (top - path) * (1 - 0.4 * albedo) / 0.4, albedo, radiance / max(top, 1e-9), grey.after("global gas. trans. :")[2]

        with ThreadPoolExecutor(2) as pool:
            terms = np.array(list(pool.map(measure, bands)))
        self.path, self.transmittance, self.albedo, self.radiance_of_white, gases = terms.T[:, :, None, None]
        self.is_clear = gases.ravel() > 0.5

    def top(self, ground):
        return np.float32(self.path + self.transmittance * ground / (1 - self.albedo * ground))

    def radiance(self, ground):
        return np.float32(self.top(ground) * self.radiance_of_white)


def write_bands(path, values, bands, **metadata):
    def describe(dataset):
        dataset.SetMetadata(metadata)
        for number, (centre, width) in enumerate(bands, 1):
            dataset.GetRasterBand(number).SetMetadata({"wavelength": str(centre), "fwhm": str(width)})

    return files.write_raster(path, values, edit=describe)


def misses(found, ground):
    """In units of the accuracy that is customary for surface reflectance."""
    return np.abs(found - ground) / (0.005 + 0.05 * np.abs(ground))


def potsdam(data, step=1):
    """Real reflectance, and each band's centre and width."""
    path = data / "enmap-potsdam/enmap_potsdam.tif"
    values = files.true_values(path)[:, ::step, ::step]
    bands = [(float(band.GetMetadataItem("wavelength")), float(band.GetMetadataItem("fwhm"))) for band in files.bands(path)]
    kept = np.flatnonzero(np.isfinite(values).any(axis=(1, 2)))
    return values[kept], [bands[band] for band in kept]


def hyperion_download(data, sky):
    """Level 1T's real metadata, with synthetic band files: Potsdam's ground under a sky, in Hyperion's stored numbers.

    Returns the metadata file, the ground, and which bands are calibrated and clear.
    """
    table = [line.split("\t") for line in (data / "metadata/hyperion/Hyperion_Spectral_Coverage.tab").read_text().splitlines()[2:244]]
    table.sort(key=lambda row: int(row[0][1:]))
    bands = [(float(row[1]), float(row[2])) for row in table]
    calibrated = np.array([number in [*range(8, 58), *range(77, 225)] for number in range(1, 243)])

    values, known = potsdam(data)
    order = np.argsort([centre for centre, _ in known])
    position = np.interp([centre for centre, _ in bands], np.array(known)[order, 0], np.arange(len(order)))
    ground = values[order][np.rint(position).astype(int)]
    seen = Seen(sky, [band for band, is_used in zip(bands, calibrated) if is_used], gaussian=True)
    counts = np.zeros(ground.shape)
    counts[calibrated] = seen.radiance(ground[calibrated]) * np.where(np.arange(242) < 70, 40, 80)[calibrated, None, None]

    source = next((data / "metadata/hyperion").glob("*_MTL_L1T.TXT"))
    text = re.sub("SUN_ELEVATION = .*", f"SUN_ELEVATION = {90 - sky.sun_zenith}", source.read_text())
    Path(source.name).write_text(text)
    for name, plane in zip(re.findall(r'BAND\d+_FILE_NAME = "(.*)"', text), counts):
        files.write_like(name, np.int16(np.rint(np.nan_to_num(plane))), data / "enmap-potsdam/reference.tif")
    is_clear = calibrated.copy()
    is_clear[calibrated] = seen.is_clear
    return Path(source.name).absolute(), ground, is_clear
