"""Regressors and their figures beside scikit-learn, in the same folds."""
import numpy as np
import pytest
from sklearn import metrics
from sklearn.compose import TransformedTargetRegressor
from sklearn.cross_decomposition import PLSRegression
from sklearn.dummy import DummyRegressor
from sklearn.ensemble import HistGradientBoostingRegressor, RandomForestRegressor
from sklearn.model_selection import PredefinedSplit, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVR
from osgeo import gdal, ogr

from support import files
from support.sidecar import run


class Potsdam:
    def __init__(self, data):
        folder = data / "enmap-potsdam"
        self.inputs = {"input": folder / "enmap_potsdam.tif", "samples": folder / "vegetation_fraction.gpkg"}
        cube = files.read(self.inputs["input"])
        self.cube = np.where(cube == -32768, np.nan, cube)[(cube > -32768).any(axis=(1, 2))]
        to_pixels = gdal.InvGeoTransform(gdal.Open(str(self.inputs["input"])).GetGeoTransform())
        plots = files.read_layer(self.inputs["samples"])
        places = [gdal.ApplyGeoTransform(to_pixels, *ogr.CreateGeometryFromWkt(plot["wkt"]).GetPoint_2D()) for plot in plots]
        self.spectra = np.array([self.cube[:, int(row), int(column)] for column, row in places])
        self.values = np.array([plot["vegetation_fraction"] for plot in plots])

    def map(self, **settings):
        result = run("map-values", **self.inputs, value_field="vegetation_fraction", output="map.tif", predictions="held.csv", **settings)
        rows = files.read_csv("held.csv")
        self.folds = PredefinedSplit([int(row["fold"]) for row in rows])
        return result, np.array([float(row["predicted"]) for row in rows])

    def held_out(self, peer):
        return cross_val_predict(peer, self.spectra, self.values, cv=self.folds).ravel()


@pytest.fixture
def potsdam(data):
    return Potsdam(data)


def svr(**settings):
    return TransformedTargetRegressor(make_pipeline(StandardScaler(), SVR(**{"gamma": "auto", **settings})), transformer=StandardScaler())


@pytest.mark.parametrize("settings, peer", [
    ({"regressor": "svr"}, svr()), ({"regressor": "svr", "c": 30, "gamma": 0.001, "epsilon": 0.3}, svr(C=30, gamma=0.001, epsilon=0.3)),
    ({"regressor": "svr", "kernel": "linear", "c": 0.1}, svr(kernel="linear", C=0.1)),
    ({"regressor": "pls", "components": 2}, PLSRegression(2)), ({"regressor": "pls", "components": 15}, PLSRegression(15))])
def test_svr_and_pls_predict_as_scikit_learn_does(potsdam, settings, peer):
    _, predicted = potsdam.map(**settings)
    worst = np.abs(predicted - potsdam.held_out(peer)).max() / potsdam.values.std()
    print(f"{worst:.4%} of the deviation")
    assert worst < 0.01

    has_data = np.isfinite(potsdam.cube).all(axis=0)
    expected = peer.fit(potsdam.spectra, potsdam.values).predict(potsdam.cube[:, has_data].T).ravel()
    np.testing.assert_allclose(files.read("map.tif")[has_data], expected, atol=0.01 * potsdam.values.std())
    assert np.isnan(files.read("map.tif")[~has_data]).all()


@pytest.mark.parametrize("regressor, peer", [
    ("rf", RandomForestRegressor(random_state=0)), ("gbt", HistGradientBoostingRegressor(min_samples_leaf=16, l2_regularization=1))])
def test_trees_fit_as_well_as_scikit_learns(potsdam, regressor, peer):
    result, _ = potsdam.map(regressor=regressor)
    theirs = metrics.r2_score(potsdam.values, potsdam.held_out(peer))
    print(f"R² {result['fit']['r2']:.3f} beside {theirs:.3f}")
    assert result["fit"]["r2"] == pytest.approx(theirs, abs=0.02)


def test_the_figures_are_those_of_the_held_out_predictions(potsdam):
    result, predicted = potsdam.map(regressor="pls")
    fit, observed = result["fit"], potsdam.values
    plain = potsdam.held_out(DummyRegressor())
    np.testing.assert_allclose(
        [fit["r2"], fit["rmse"] ** 2, fit["mae"], fit["bias"], fit["baseline"]["rmse"] ** 2],
        [metrics.r2_score(observed, predicted), metrics.mean_squared_error(observed, predicted),
         metrics.mean_absolute_error(observed, predicted), (predicted - observed).mean(), metrics.mean_squared_error(observed, plain)],
        atol=1e-6)
    rows = files.read_csv("held.csv")
    assert fit["coverage"] == np.mean([float(row["lower"]) <= float(row["observed"]) <= float(row["upper"]) for row in rows])
    assert fit["ci95"][0] < fit["rmse"] < fit["ci95"][1] and fit["independent"]
