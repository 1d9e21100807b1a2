"""Live work through the Python client. The synthetic scene's three stripes are known, and GDAL and NumPy check the rest."""
import threading
from pathlib import Path

import numpy as np
import pytest
from osgeo import ogr
from scipy import ndimage
from sidecar_rs_client import BadInput, Client, SidecarError

from support import files, long_series, synthetic
from support.analyst import Analyst
from support.dense import DENSE
from support.server import Server
from support.sidecar import eventually


@pytest.fixture
def client(server):
    with Client(server.url, server.token, shares_files=True) as connected:
        yield connected


def labelled(client, scene, **reading):
    session = client.open_session(**{"input": scene.image, **reading})
    session.put({key: (name, wkt) for key, (wkt, name) in enumerate(scene.features)})
    return session


def place(column, row):
    return tuple(map(float, files.place(column, row).split()))


def view(left, top, right, bottom):
    return (*place(left, bottom), *place(right, top))


def test_the_preview_is_the_scene_and_follows_each_change(client, scene):
    with labelled(client, scene) as session:
        picture, classes = session.preview_map()
        assert classes == synthetic.NAMES and (picture.values == scene.truth).all() and picture.step == 1

        part, _ = session.preview_map(view(25.5, 10.5, 200, 40))
        assert (part.values == scene.truth[10:40, 25:]).all()
        assert (part.upper_left, part.upper_right, part.lower_left) == (place(25, 10), place(90, 10), place(25, 40))
        assert session.preview_map(view(500, 500, 600, 600))[0].values.size == 0

        session.put({key: ("crop", wkt) for key, (wkt, name) in enumerate(scene.features) if name == "forest"})
        picture, classes = session.preview_map()
        assert classes == ["crop", "water"] and (picture.values == np.where(scene.truth == 3, 2, 1)).all()

        session.remove(range(10))
        with pytest.raises(BadInput, match="two classes"):
            session.preview_map()


def test_a_faulty_change_leaves_the_samples_as_they_were(client, scene):
    with labelled(client, scene) as session:
        with pytest.raises(BadInput, match="sample 1 is no WKT"):
            session.put({0: ("", ""), 1: ("crop", "POLYGON ((0")})
        assert [one["pixels"] for one in session.judge()["classes"]] == [125] * 3


def test_missing_pixels_have_no_class_and_grow_no_region(client, scene):
    scene.values[1, 60:, :8] = np.nan
    with labelled(client, scene, input=files.write_raster("holed.tif", scene.values)) as session:
        assert (session.preview_map()[0].values == np.where(np.isnan(scene.values[1]), 0, scene.truth)).all()
        with pytest.raises(BadInput, match="no data there"):
            session.grow_region(place(3, 70))
        assert ogr.CreateGeometryFromWkt(session.grow_region(place(9.5, 80.5))).GetEnvelope()[0] == place(8, 0)[0]


@pytest.mark.parametrize("overviews", [[], [2, 4]], ids=["plain", "with overviews"])
def test_a_large_view_is_thinned_and_says_so(client, scene, overviews):
    scale = 15
    fine = np.array(files.TRANSFORM) / [1, scale, 1, 1, 1, scale]
    large = scene.values.repeat(scale, axis=1).repeat(scale, axis=2)
    image = files.write_raster("large.tif", large, transform=fine.tolist(), options=["TILED=YES"])
    files.gdal.Open(image, files.gdal.GA_Update).BuildOverviews("NEAREST", overviews)
    with labelled(client, scene, input=image) as session:
        picture, _ = session.preview_map()
    assert picture.step == 2 and picture.upper_right == pytest.approx(place(90, 0))
    assert (picture.values == scene.truth.repeat(scale, axis=0).repeat(scale, axis=1)[1::2, 1::2]).all()


def test_an_image_without_georeferencing_lies_where_qgis_draws_it(client, scene):
    with client.open_session(input=files.write_raster("bare.tif", scene.values, transform=None, epsg=None)) as session:
        session.put({key: (name, session.grow_region((30 * key + 15.5, -50.5))) for key, name in enumerate(synthetic.NAMES)})
        picture, _ = session.preview_map((20, -30, 70, -10))
    assert (picture.values == scene.truth[10:30, 20:70]).all() and picture.lower_left == (20, -30)


def test_signatures_are_the_samples_moments_and_a_wrong_label_is_named(client, scene):
    with labelled(client, scene) as session:
        crop = session.judge()["classes"][0]
        pixels = np.concatenate([scene.values[:, row:row + 5, 10:15].reshape(3, -1) for row in range(5, 100, 20)], axis=1)
        assert crop["mean"] == pytest.approx(pixels.mean(axis=1), rel=1e-5)
        assert crop["deviation"] == pytest.approx(pixels.std(axis=1), rel=0.01)

        session.put({77: ("water", files.box(2, 14, 5, 5))})
        judgement = session.judge()
    assert [(one["id"], one["looks_like"]) for one in judgement["suspect_samples"]] == [(77, "crop")]
    low, high = judgement["accuracy"]["ci95"]
    assert low < judgement["accuracy"]["overall_accuracy"] <= 15 / 16 < high


def test_a_region_is_a_valid_polygon_of_just_the_like_pixels_that_hang_together(client):
    pattern = np.random.default_rng(0).random((60, 60)) < 0.7
    rows, columns = np.indices(pattern.shape)
    with client.open_session(input=files.write_raster("pattern.tif", np.uint8([pattern, pattern]) * 100 + 50)) as session:
        for row, column in np.argwhere(pattern)[::97].tolist():
            wkt = session.grow_region(place(column + 0.5, row + 0.5), tolerance=0.1)
            patches, _ = ndimage.label(pattern & (np.hypot(rows - row, columns - column) <= 7))
            burnt = files.gdal.Open(files.write_raster("burnt.tif", np.zeros(pattern.shape, np.uint8)), files.gdal.GA_Update)
            Path("region.gpkg").unlink(missing_ok=True)
            files.gdal.Rasterize(burnt, files.write_layer("region.gpkg", [(wkt, 1)]), burnValues=[1])
            assert ogr.CreateGeometryFromWkt(wkt).IsValid() and (burnt.ReadAsArray() == (patches == patches[row, column])).all()
            del burnt


def test_a_targets_scores_are_those_of_the_formula(client, scene):
    with client.open_session(input=scene.image) as session:
        picture, low, high = session.preview_target([place(40.5, 50.5)], method="mf")
        with pytest.raises(BadInput, match="outside the image"):
            session.preview_target([place(-5, 5)])
        assert session.preview_components().values.shape == (100, 90, 3)

    pixels = np.float64(scene.values.reshape(3, -1).T)
    centred = pixels - pixels.mean(axis=0)
    weights = np.linalg.solve(np.cov(pixels.T), centred[50 * 90 + 40])
    scores = centred @ weights / (centred[50 * 90 + 40] @ weights)
    shown = low + (picture.values.ravel() - 1.0) / 254 * (high - low)
    assert low == pytest.approx(np.median(scores), abs=1e-3) and np.abs(shown - scores.clip(low, 1)).max() < 0.005


def test_ground_unlike_any_sample_is_suggested_first(client, scene):
    with labelled(client, scene) as session:
        session.remove(range(10, 15))
        first = session.suggest_places(3)[0]
    assert first.x > place(60, 0)[0] and first.reason == "No sample is like this place."


@pytest.mark.slow
def test_labelling_where_it_points_beats_labelling_at_random(client, data):
    gains = []
    for name in DENSE:
        analyst = Analyst(client, data, name)
        for seed in (100, 101, 102):
            (drawn, at_random), (guided_to, guided) = (analyst.label(20, seed, is_guided) for is_guided in (False, True))
            judging = analyst.judging(drawn, guided_to)
            gains.append(analyst.accuracy(guided, judging) - analyst.accuracy(at_random, judging))

    # By more than its standard error.
    assert np.mean(gains) > np.std(gains, ddof=1) / np.sqrt(len(gains)), gains


def test_a_new_call_ends_the_one_before(client, scene):
    endings = []

    def preview():
        try:
            endings.append(session.preview_map()[0].step)
        except SidecarError as failure:
            endings.append(str(failure))

    large = files.write_raster("large.tif", np.tile(scene.values, (1, 11, 12)))
    with labelled(client, scene, input=large) as session:
        # Which of two calls comes first is chance, so some must end and the last must not.
        threads = [threading.Thread(target=preview) for _ in range(6)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        assert set(endings) == {1, "A later call on the session has ended this one."}
        assert (session.preview_map()[0].values[:100, :90] == scene.truth).all()


def test_on_a_shared_server_a_session_is_confined_private_and_one_of_few(shared, scene, certificate):
    url = shared.url.replace("127.0.0.1", "localhost")
    with Client(url, shared.token, certificate) as first, Client(url, "second-token", certificate, shares_files=True) as second:
        with pytest.raises(BadInput, match="input: .*neither an upload nor"):
            second.open_session(input=scene.image)

        oldest = labelled(first, scene)
        assert (oldest.preview_map()[0].values == scene.truth).all()
        with pytest.raises(SidecarError, match="has none of this id"):
            second._api.call("JudgeSamples", session=oldest._id)

        others = [first.open_session(input=scene.image) for _ in range(4)]
        with pytest.raises(SidecarError, match="has none of this id"):
            oldest.judge()
        for session in others:
            assert session.judge()["classes"] == []
            session.close()


def test_an_unused_session_expires_with_its_files(scene):
    with Server("--expiry", 1 / 3600) as server, Client(server.url, server.token) as client:
        session = client.open_session(input=scene.image)
        assert eventually(lambda: not server.stored())
        with pytest.raises(SidecarError, match="expired"):
            session.judge()


def test_a_long_profile_has_its_break(client):
    dates = long_series.every(16, years=6)
    values = long_series.stable(dates, (20, 30), missed=0)
    values[70:] -= 10
    with client.open_session(input=Path(long_series.write("ndvi.tif", values, dates)).absolute()) as session:
        found, = session.profile(place(7.5, 5.5)).breaks
    assert abs(np.datetime64(found) - np.datetime64(dates[70])) <= 48


def test_a_profile_has_the_dates_in_order_and_leaves_a_gap_that_the_preview_fills(client):
    days = ["2023-06-01", "2023-04-01", "2023-05-01"]
    values = np.float32(np.random.default_rng(0).uniform(0.1, 0.5, (3, 2, 20, 30)))
    values[2, :, 5, 7] = -9999
    paths = [Path(files.write_raster(f"scene_{day}.tif", bands, -9999)).absolute() for day, bands in zip(days, values)]
    with client.open_session(input=paths, wavelengths=[660, 840]) as session:
        profile = session.profile(place(7.5, 5.5))
        session.put({1: ("a", files.box(0, 0, 4, 4)), 2: ("b", files.box(20, 10, 4, 4))})
        assert session.preview_map()[0].values.all() and session.preview_colours(session.colourings[0], 1).values[5, 7, 0] == 0
        _, up = session.scatter("band 1 2023-04-01", "band 2 2023-06-01")["a"]
        assert sorted(up) == pytest.approx(sorted(values[0, 1, :4, :4].ravel()))
    expected = np.where(values < 0, np.nan, values)[[1, 2, 0], :, 5, 7]
    assert (profile.dates, profile.wavelengths) == (sorted(days), [660, 840])
    np.testing.assert_allclose(profile.values, expected)
    np.testing.assert_allclose(profile.indices["NDVI"], (expected[:, 1] - expected[:, 0]) / expected.sum(axis=1), rtol=1e-5)
