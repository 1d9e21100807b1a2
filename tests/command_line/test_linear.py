"""The linear classifiers where their equations are singular, or their numbers far apart."""
from pathlib import Path

import numpy as np
import pytest

from support.sidecar import run

pytestmark = pytest.mark.parametrize("classifier", ["lda", "logistic"])


def trained(values, labels, classifier):
    header = ",".join(["class", *(f"f{number}" for number in range(values.shape[1]))])
    rows = [",".join([f"c{label}", *map(str, row)]) for label, row in zip(labels, values)]
    Path("t.csv").write_text("\n".join([header, *rows]))
    return run("train", table="t.csv", class_field="class", classifier=classifier, model="m.srsmodel")


def test_more_features_than_samples(classifier):
    labels = np.arange(30) % 3
    random = np.random.default_rng(0)
    # The means lie about 20 deviations apart.
    values = random.normal(size=(3, 200))[labels] + random.normal(size=(30, 200))
    assert trained(values, labels, classifier)["accuracy"]["overall_accuracy"] == 1


def test_a_features_unit_and_origin_do_not_matter(classifier):
    labels = np.arange(600) % 2
    values = np.random.default_rng(0).normal(size=(600, 3)) + labels[:, None]
    plain = trained(values, labels, classifier)["accuracy"]["overall_accuracy"]
    rescaled = trained(values * [1e-6, 1e6, 1] + [0, 0, 1e4], labels, classifier)["accuracy"]["overall_accuracy"]
    # The means lie √3 apart, so the best rule is right in Φ(√3 / 2) of the cases. The margin is three standard errors.
    assert plain == pytest.approx(0.807, abs=0.05)
    assert rescaled == pytest.approx(plain, abs=1 / 300)
