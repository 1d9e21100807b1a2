from pathlib import Path

import numpy as np
import pytest

from support import files
from support.sidecar import refusal, run, warning

METHODS = ["ga", "pso", "gsa", "forward", "importance", "jm", "pca"]


def table(path="t.csv", rows=300, apart=3.0, seed=0, columns=40):
    """Synthetic: of all columns, f5, f17 and f30 each set one of four classes apart."""
    random = np.random.default_rng(seed)
    labels, values = np.arange(rows) // 5 % 4, random.normal(size=(rows, columns))
    for label, column in enumerate([5, 17, 30]):
        values[labels == label, column] += apart
    header = ",".join(["class", "plot", *(f"f{column}" for column in range(columns))])
    np.savetxt(path, np.column_stack([labels, np.arange(rows) // 5, values]), "%.5g", ",", header=header, comments="")
    return {"table": path, "class_field": "class", "group_field": "plot", "classifier": "mlc"}


@pytest.mark.parametrize("method", METHODS[:-1])
def test_each_method_finds_the_planted_features(method):
    result = run("select-features", **table(), method=method, max_features=6, output="f.srsfeatures", report="r.html")
    assert {"f5", "f17", "f30"} <= set(result["selected"]) and len(result["selected"]) <= 6
    assert result["helped"] and result["overall_accuracy"] > result["accuracy_all_features"]["overall_accuracy"]
    assert {one["name"] for one in result["frequency"] if one["share"] == 1} >= {"f5", "f17", "f30"}
    assert "How often each feature was chosen" in Path("r.html").read_text(encoding="utf-8")

    trained = run("train", **table(), features="f.srsfeatures")
    assert trained["features"] == result["selected"] and warning(trained, "selected on these very samples")


@pytest.mark.parametrize("seed", range(5))
def test_the_ant_colony_finds_three_planted_features_among_200(seed):
    result = run("select-features", **table(columns=200, seed=seed), method="aco", folds=0, seed=seed)
    assert {"f5", "f17", "f30"} <= set(result["selected"])

    # A random set of 30 would hold all three once in 300 draws.
    assert len(result["selected"]) <= 30


@pytest.mark.parametrize("method", METHODS)
def test_with_random_labels_the_reported_accuracy_stays_at_chance(method):
    results = [run("select-features", **table(rows=200, apart=0, seed=seed), method=method, iterations=15, seed=seed) for seed in range(3)]

    # Three standard errors of a share of 0.25 among 600 samples.
    assert np.mean([result["overall_accuracy"] for result in results]) == pytest.approx(0.25, abs=3 * (0.25 * 0.75 / 600) ** 0.5)
    if method in METHODS[:4]:
        assert np.mean([result["convergence"][-1] for result in results]) > 0.31


def test_validation_samples_play_no_part_in_the_search_and_a_loss_is_said_plainly():
    arguments = {**table(), "method": "pso", "max_features": 1, "fitness": "kappa"}
    first = run("select-features", **arguments, validation=table("a.csv", seed=1)["table"])
    second = run("select-features", **arguments, validation=table("b.csv", apart=0, seed=2)["table"], threads=1)
    assert (first["selected"], first["convergence"]) == (second["selected"], second["convergence"])
    assert first["helped"] is False and warning(first, "Selection did not help")


@pytest.mark.parametrize("classifier", ["rf", "svm", "gbt", "min-distance", "sam", "extra-trees", "lda", "logistic"])
def test_any_classifier_selects_while_mapping(scene, classifier):
    result = run("map-land-cover", **scene.arguments(), select="ga", iterations=3, folds=2, classifier=classifier, output="map.tif")
    assert len(result["features"]) < 3 and result["selection"]["selected"] == result["features"]
    assert (files.read("map.tif") == scene.truth).mean() > 0.99


def test_chosen_components_map_the_image(scene):
    result = run("map-land-cover", **scene.arguments(), select="pca", classifier="mlc", output="map.tif")
    assert result["features"] in (["PC1"], ["PC1", "PC2"])
    np.testing.assert_array_equal(files.read("map.tif"), scene.truth)


def test_feature_sets_are_compared_on_the_same_samples(scene):
    scene.values[1:, 5:7, 70:75] = 0
    files.write_raster(scene.image, scene.values, names=["green", "red", "nir"])
    run("define-features", input=scene.image, indices="NDVI", output="with_ndvi.srsfeatures")
    result = run(
        "compare-classifiers", **scene.arguments(), features="with_ndvi.srsfeatures", with_bands=True, classifiers="mlc", select="forward")
    assert sorted((row["name"], row["feature_count"], row["accuracy"]["samples"]) for row in result["table"]) == [
        ("Forward floating selection", 1, 365), ("bands", 3, 365), ("with_ndvi", 4, 365)]


def test_a_search_needs_groups_to_hold_out(scene):
    files.write_layer("few.gpkg", scene.features[::5])
    assert "too few" in refusal("select-features", **scene.arguments(samples="few.gpkg"))
