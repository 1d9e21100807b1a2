"""The view and the ground's height, from each kind of metadata. tests/peers has Landsat's swath beside 6S."""
import json
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from support import files
from support.sidecar import run

WEATHER = {"aot": 0.4, "water_vapour": 2}


def enmap(angles):
    """Synthetic: a Level 1C product whose rows run from west to east, under a sun in the south."""
    name = "ENMAP01-____L1C-DT0000001867_20220724T104526Z_008_V010302_20230628T165614Z-"
    files.write_raster(f"{name}SPECTRAL_IMAGE.TIF", np.int16([[[4000]], [[3600]]]))
    bands = "".join(
        f'<bandID number="{number}"><wavelengthCenterOfBand>{nm}</wavelengthCenterOfBand><FWHMOfBand>7</FWHMOfBand>'
        "<GainOfBand>0.00002</GainOfBand><OffsetOfBand>0</OffsetOfBand></bandID>" for number, nm in ((1, 480), (2, 860)))
    corners = "".join(
        f"<point><frame>{frame}</frame><latitude>52</latitude><longitude>{longitude}</longitude></point>"
        for frame, longitude in (("upper_left", 13), ("upper_right", 13.4)))
    Path(f"{name}METADATA.XML").write_text(
        f"<level_X><base>{corners}</base><specific><meanGroundElevation>1500</meanGroundElevation>{angles}"
        "<sunElevationAngle><center>50</center></sunElevationAngle><sunAzimuthAngle><center>180</center></sunAzimuthAngle>"
        f"<bandCharacterisation>{bands}</bandCharacterisation></specific></level_X>")
    return f"{name}METADATA.XML"


def test_enmap_gives_its_view_and_its_height():
    product = enmap("<viewingZenithAngle><center>21</center></viewingZenithAngle>"
                    "<viewingAzimuthAngle><center>280</center></viewingAzimuthAngle>")
    result = run("correct-atmosphere", input=product, **WEATHER, output="read.tif")
    run("correct-atmosphere", input=product, **WEATHER, view_zenith=21, relative_azimuth=100, elevation=1500, output="given.tif")
    run("correct-atmosphere", input=product, **WEATHER, elevation=0, output="sea.tif")
    assert result["warnings"] == []
    np.testing.assert_array_equal(files.read("read.tif"), files.read("given.tif"))
    assert files.read("read.tif")[0] > files.read("sea.tif")[0] + 0.005


def test_an_older_enmap_product_gives_only_how_far_it_looks_aside():
    """The angle is smaller in the west, so the sensor stands there."""
    angles = "<upper_left>19</upper_left><upper_right>21</upper_right><center>20</center>"
    product = enmap(f"<acrossOffNadirAngle>{angles}</acrossOffNadirAngle>")
    result = run("correct-atmosphere", input=product, **WEATHER, output="o.tif")
    assert result["view_zenith"] == pytest.approx(np.degrees(np.arcsin(np.sin(np.radians(20)) * (6371 + 653) / 6371)))
    assert result["relative_azimuth"] % 360 == pytest.approx(90, abs=0.5)


@pytest.mark.parametrize("holder", ["item", "assets"])
def test_a_stac_item_gives_its_view(data, holder):
    item = json.loads((data / "stac/S2A_33TWM_20230815_0_L2A/S2A_33TWM_20230815_0_L2A.json").read_text().replace("l2a", "l1c").replace(
        "L2A", "L1C").replace("2A", "1C"))
    item["assets"] = {name: item["assets"][name] for name in ("red", "nir")}
    for place in [item["properties"]] if holder == "item" else item["assets"].values():
        place.update({"view:incidence_angle": 9.5, "view:azimuth": 285})
    files.write_raster("B04.tif", np.full((8, 8), 1400, np.uint16))
    files.write_raster("B08.tif", np.full((8, 8), 4600, np.uint16))
    Path("item.json").write_text(json.dumps(item))
    result = run("correct-atmosphere", input="item.json", elevation=0, **WEATHER, output="o.tif")
    assert result["view_zenith"] == 9.5
    assert result["relative_azimuth"] == pytest.approx(285 - item["properties"]["view:sun_azimuth"])


def agencys_view(granule, row, column):
    """The zenith and the azimuth of band 2 at a node of the granule's grid of 5 km."""
    views = []
    for detector in granule.iterfind(".//Viewing_Incidence_Angles_Grids[@bandId='1']"):
        views.append([float(detector.findall(f"{angle}//VALUES")[row].text.split()[column]) for angle in ("Zenith", "Azimuth")])
    return np.nanmean(views, axis=0)


def test_sentinel_2s_pixels_get_the_view_of_their_place_in_the_swath(data):
    product, = (data / "downloads").glob("S2A_*.zip")
    with zipfile.ZipFile(product) as archive:
        granule = ElementTree.fromstring(archive.read(next(name for name in archive.namelist() if name.endswith("MTD_TL.xml"))))
    sun_azimuth = float(granule.find(".//Mean_Sun_Angle/AZIMUTH_ANGLE").text)
    common = {"input": product, "elevation": 0, **WEATHER}
    run("correct-atmosphere", **common, output="own.tif")
    zenith, azimuth = (float(angle.text) for angle in granule.find(".//Mean_Viewing_Incidence_Angle[@bandId='1']"))
    run("correct-atmosphere", **common, view_zenith=zenith, relative_azimuth=azimuth - sun_azimuth, output="mean.tif")
    errors = []
    for node in (2, 8, 14, 20):
        zenith, azimuth = agencys_view(granule, 20, node)
        run("correct-atmosphere", **common, view_zenith=zenith, relative_azimuth=azimuth - sun_azimuth, output="true.tif")
        side = files.read("own.tif").shape[-1]
        own, mean, true = (files.read(f"{name}.tif")[1, 20 * side // 22, node * side // 22] for name in ("own", "mean", "true"))
        errors.append([abs(own - true), abs(mean - true)])
    worst_own, worst_mean = np.max(errors, axis=0)
    assert worst_own < worst_mean / 2
