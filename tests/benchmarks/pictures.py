"""Draws the manual's pictures of results: python -m benchmarks.pictures FOLDER [NAME...]."""
import json
import os
import re
import sys
import tempfile
from datetime import date
from pathlib import Path

import numpy as np
from matplotlib import pyplot
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from support import files
from support.dense import Draw
from support.sidecar import run

from .inputs import DATA, POTSDAM, SLOVENIA

CLASSES = {2: ("forest", "#1b5e34"), 3: ("grassland", "#b5e48c"), 4: ("shrubland", "#c9a227"), 8: ("artificial surface", "#cc3311")}
COLOURS = ListedColormap([CLASSES.get(code, ("", "white"))[1] for code in range(9)])
PARA = DATA / "landsat5-para"


def stretched(bands):
    low, high = np.nanpercentile(bands, [2, 98], axis=(1, 2), keepdims=True)
    return np.clip((bands - low) / (high - low), 0, 1).transpose(1, 2, 0)


def side_by_side(*pictures, height=2.9):
    """Each is a title, values, and perhaps how to colour them."""
    figure, panels = pyplot.subplots(1, len(pictures), figsize=(9, height), layout="constrained")
    for panel, (title, values, *style) in zip(panels, pictures):
        panel.imshow(values, interpolation="nearest", **(style[0] if style else {}))
        panel.set(xticks=[], yticks=[])
        panel.set_title(title, fontsize=11)
    return figure


def ramp(values, colours="viridis", percents=(2, 98)):
    low, high = np.nanpercentile(values, percents)
    return values, {"cmap": colours, "vmin": low, "vmax": high}


def own_colours(path):
    band, = files.bands(path)
    table = band.GetColorTable()
    return np.uint8([table.GetColorEntry(code)[:3] for code in range(table.GetCount())])[files.read(path)]


def chart(**labels):
    figure, panel = pyplot.subplots(figsize=(9, 3), layout="constrained")
    panel.set(**labels)
    panel.spines[["top", "right"]].set_visible(False)
    return figure, panel


def slovenian_maps(maps, height):
    draw = Draw(DATA, "sentinel2-slovenia", seed=0)
    pictures = []
    for title, tool, settings in maps:
        run(tool, **draw.arguments, **settings, output="map.tif")
        style = {"cmap": COLOURS, "vmin": -0.5, "vmax": 8.5}
        pictures.append((f"{title}: {draw.judge('map.tif')[0]:.0%} right", files.read("map.tif"), style))
    figure = side_by_side(*pictures, height=height)
    figure.get_layout_engine().set(rect=(0, 0.08, 1, 0.9))
    key = [Patch(color=colour, label=name) for name, colour in CLASSES.values()]
    figure.legend(handles=key, loc="lower center", ncols=4, frameon=False)
    return figure


def auto_map():
    return slovenian_maps([("Random forest", "map-land-cover", {}), ("Automatic map", "auto-map", {})], height=5.1)


def smoothing():
    settings = {"Pixel by pixel": {}, "Majority filter of 5": {"size": 5}, "Smoothing of 7": {"smoothing": 7}}
    return slovenian_maps([(title, "map-land-cover", own) for title, own in settings.items()], height=3.6)


def trust():
    image = PARA / "landsat5_tm_1988-08-14.tif"
    run("train", input=image, samples=f"{PARA / 'training.gpkg'}|subset=class <> 'water'", class_field="class", model="m.srsmodel")
    run("classify", input=image, model="m.srsmodel", output="map.tif", applicability="applicable.tif")
    return side_by_side(
        ("The image", stretched(np.float32(files.read(image)[[4, 3, 2]]))), ("Mapped without a class for water", own_colours("map.tif")),
        ("Red: unlike the samples", own_colours("applicable.tif")), height=3.5)


def change():
    before, after = sorted((DATA / "landsat7-taizhou").glob("taizhou_*.tif"))
    run("spectral-change", before=before, after=after, method="irmad", output="magnitude.tif", changed="changed.tif")
    dates = [(year, stretched(np.float32(files.read(path)[[3, 2, 1]]))) for year, path in [("2000", before), ("2003", after)]]
    return side_by_side(*dates, ("Magnitude", *ramp(files.read("magnitude.tif"))), ("Changed", own_colours("changed.tif")), height=2.55)


def detection():
    folder = DATA / "aviris-airport"
    cube, truth = files.read(folder / "cube.tif"), files.read(folder / "truth.tif") > 0
    rows = np.indices(truth.shape)[0]
    np.savetxt("target.csv", cube[:, truth & (rows <= np.median(rows[truth]))].mean(axis=1), header="aircraft", comments="")
    pictures = [("The image", stretched(np.float32(cube[[28, 18, 8]]))), ("The aircraft", truth, {"cmap": "gray"})]
    for method in ("cem", "ace"):
        run("detect", input=folder / "cube.tif", targets="target.csv", method=method, output="scores.tif")
        pictures.append((method.upper(), *ramp(files.read("scores.tif"), percents=(50, 99.9))))
    return side_by_side(*pictures, height=2.55)


def textures():
    image = DATA / "sentinel2-amazon/sentinel2_l2a.tif"
    run("texture", input=image, band=8, window=7, measures=["contrast", "entropy"], output="textures.tif")
    contrast, entropy = files.read("textures.tif")
    return side_by_side(
        ("Near infrared", *ramp(files.read(image)[7], "gray")), ("Contrast", *ramp(contrast)), ("Entropy", *ramp(entropy)), height=3.2)


def atmosphere():
    folder = DATA / "sentinel2-barbellino"
    image = folder / "S2A1C_20170703_022_Barbellino_TOA_10.tif"
    wavelengths = np.array([443, 492, 560, 665, 704, 740, 783, 833, 945, 1375, 1614, 2202])
    run("correct-atmosphere", input=image, quantity="toa", wavelengths=list(wavelengths), sun_zenith=26.3, elevation=1900,
        output="ground.tif")
    sees_ground = wavelengths != 1375
    spectra = {
        "Top of the atmosphere": files.read(image)[sees_ground] / 10000, "Corrected": files.read("ground.tif")[sees_ground],
        "The agency's Level 2A": files.read(folder / "S2A2A_20170703_022_Barbellino_BOA_10.tif") / 10000}
    figure, panel = chart(xlabel="Wavelength in nm", ylabel="Mean reflectance")
    for (name, values), style in zip(spectra.items(), [{"color": "#888888"}, {"color": "#0077bb"}, {"color": "#ee7733", "ls": "--"}]):
        panel.plot(wavelengths[sees_ground], np.nanmean(values, axis=(1, 2)), marker="o", label=name, **style)
    panel.legend(frameon=False)
    return figure


def gaps():
    series, clouds = SLOVENIA / "ndvi_series.tif", SLOVENIA / "cloud_mask_series.tif"
    run("fill-gaps", input=series, cloud_masks=clouds, output="filled.tif")
    figure, panel = chart(ylabel="NDVI")
    for path, name, style in [(series, "As measured", {"color": "#888888", "ls": "", "marker": "."}), ("filled.tif", "Filled", {})]:
        bands = files.bands(path)
        days = [date.fromisoformat(re.search(r"\d{4}-\d\d-\d\d", band.GetDescription())[0]) for band in bands]
        panel.plot(days, [band.ReadAsArray()[50, 50] * (band.GetScale() or 1) for band in bands], label=name, **style)
    figure.legend(frameon=False, loc="upper center", ncols=2)
    figure.get_layout_engine().set(rect=(0, 0, 1, 0.9))
    return figure


def composite():
    tiles = SLOVENIA.parent / "sentinel2-two-tiles"
    run("composite", input=tiles, output="median.tif", count="count.tif")
    run("mosaic", input=sorted(tiles.glob("*20230810*/*L2A.json")), output="day.tif")

    def red(path):
        return ramp(np.clip(files.true_values(path)[0, ::3, ::3], 0, 0.15), "gray", (0, 100))

    counts = ramp(files.read("count.tif")[::3, ::3], percents=(0, 100))
    return side_by_side(("One day", *red("day.tif")), ("Median of five", *red("median.tif")), ("Clear days", *counts), height=4.6)


def selection():
    image, reference = POTSDAM / "enmap_potsdam.tif", POTSDAM / "reference.tif"
    run("select-features", input=image, samples=reference, method="pso", classifier="mlc", folds=0, output="chosen.srsfeatures")
    figure, panel = chart(xlabel="Wavelength in nm", ylabel="Mean reflectance")
    for feature in json.loads(Path("chosen.srsfeatures").read_text())["features"]["definitions"]:
        panel.axvline(feature["band"]["wavelength_nm"], color="#cccccc", lw=1)
    cube, classes = files.read(image), files.read(reference)
    cube = np.where(cube > -32768, cube / 10000, np.nan)
    wavelengths = np.array([float(band.GetMetadataItem("wavelength")) for band in files.bands(image)])
    for code, name, colour in [(1, "roof", "#cc3311"), (4, "tree", "#1b5e34"), (5, "soil", "#c9a227"), (6, "water", "#0077bb")]:
        panel.plot(wavelengths, np.ma.masked_invalid(cube[:, classes == code]).mean(axis=1), ".", ms=3, color=colour, label=name)
    panel.legend(frameon=False, markerscale=3, bbox_to_anchor=(1, 1))
    return figure


PICTURES = [auto_map, smoothing, trust, change, detection, textures, atmosphere, gaps, composite, selection]

if __name__ == "__main__":
    target = Path(sys.argv[1]).absolute()
    for picture in PICTURES:
        name = picture.__name__.replace("_", "-")
        if name in sys.argv[2:] or len(sys.argv) == 2:
            with tempfile.TemporaryDirectory() as folder:
                os.chdir(folder)
                picture().savefig(target / f"{name}.png", dpi=100)
