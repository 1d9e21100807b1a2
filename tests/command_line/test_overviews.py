"""Large results carry a small copy of themselves."""
import numpy as np
import pytest

from support import files
from support.sidecar import run

pytestmark = pytest.mark.parametrize("options", [["TILED=YES"], []])


def cells(values):
    """The pixels under each of the overview's, with NaN beyond the edges."""
    padded = np.pad(np.float64(values), [(0, -side % 4) for side in values.shape], constant_values=np.nan)
    return padded.reshape(len(padded) // 4, 4, -1, 4).swapaxes(1, 2).reshape(len(padded) // 4, -1, 16)


def test_a_class_map_gets_the_commonest_class(options):
    codes = np.random.default_rng(0).choice(np.uint8([0, 2, 5, 9]), (150, 4201))
    codes[:, :40] = 0
    run("majority", input=files.write_raster("map.tif", codes, nodata=0, options=options), size=1, output="out.tif")
    band = files.bands("out.tif")[0]
    shown, under = band.GetOverview(0).ReadAsArray(), cells(codes)
    most = np.max([(under == code).sum(axis=2) for code in (2, 5, 9)], axis=0)
    np.testing.assert_array_equal((under == shown[..., None]).sum(axis=2)[most > 0], most[most > 0])
    assert (shown[most == 0] == 0).all()


@pytest.mark.filterwarnings("ignore:Mean of empty slice")
def test_values_get_the_mean_of_those_that_have_data(options):
    values = np.random.default_rng(0).uniform(1, 2, (2, 150, 4201)).astype(np.float32)
    values[:, 7:30, 50:61] = np.nan
    run("stack", input=files.write_raster("image.tif", values, options=options), output="out.tif")
    for band, plane in zip(files.bands("out.tif"), values):
        np.testing.assert_allclose(band.GetOverview(0).ReadAsArray(), np.nanmean(cells(plane), axis=2), rtol=1e-5)
