"""Our maps of real imagery beside those of NumPy and scikit-learn, from the same samples and settings."""
import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import ExtraTreesClassifier, HistGradientBoostingClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import NearestCentroid
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from support import files
from support.sidecar import run


class Potsdam:
    """Half of the labelled pixels train and half test, by a chequerboard of 16-pixel blocks."""

    def __init__(self, data, folder):
        self.image = data / "enmap-potsdam/enmap_potsdam.tif"
        cube = files.true_values(self.image)
        self.good = ~np.isnan(cube).all(axis=(1, 2))
        self.valid = ~np.isnan(cube[self.good]).any(axis=0)
        self.cube = cube[:, self.valid].T
        reference = files.read(data / "enmap-potsdam/reference.tif")
        rows, columns = np.indices(reference.shape) // 16
        black = (rows + columns) % 2 == 0
        self.samples = files.write_like(folder / "train.tif", reference * black, self.image, nodata=0)
        self.labels = reference[self.valid]
        self.train, self.test = (self.labels > 0) & black[self.valid], (self.labels > 0) & ~black[self.valid]
        self.pixels = self.cube[:, self.good]

    def ours(self, **settings):
        self.result = run("map-land-cover", input=self.image, samples=self.samples, folds=0, output="map.tif", **settings)
        mapped = files.read("map.tif")
        assert (mapped[~self.valid] == 0).all()
        return mapped[self.valid]

    def theirs(self, peer, pixels=None):
        pixels = self.pixels if pixels is None else pixels
        return peer.fit(pixels[self.train], self.labels[self.train]).predict(pixels)

    def accuracy(self, mapped):
        return (mapped == self.labels)[self.test].mean()


@pytest.fixture(scope="module")
def potsdam(data, tmp_path_factory):
    return Potsdam(data, tmp_path_factory.mktemp("potsdam"))


def measured(name, value):
    print(f"{name}: {value:.5f}")
    return value


@pytest.mark.parametrize("priors", ["equal", "proportional"])
def test_maximum_likelihood_agrees_with_numpy(potsdam, priors):
    numbers = [number for number in range(1, 225, 10) if potsdam.good[number - 1]]
    pixels, scores = potsdam.cube[:, np.array(numbers) - 1], []
    for label in range(1, 7):
        own = pixels[potsdam.train & (potsdam.labels == label)]
        covariance, centred = np.cov(own.T), pixels - own.mean(axis=0)
        prior = 2 * np.log(len(own)) if priors == "proportional" else 0
        scores.append(prior - np.linalg.slogdet(covariance)[1] - (centred * np.linalg.solve(covariance, centred.T).T).sum(axis=1))
    ours = potsdam.ours(classifier="mlc", bands=range(1, 225, 10), priors=priors, probabilities="p.tif")
    assert measured("agreement", (ours == np.argmax(scores, axis=0) + 1).mean()) >= 0.999
    likelihood = np.exp((scores - np.max(scores, axis=0)) / 2)
    np.testing.assert_allclose(files.read("p.tif")[:, potsdam.valid], likelihood / likelihood.sum(axis=0), atol=1e-3)


@pytest.mark.parametrize("kernel, c, peer", [
    ("rbf", 100, {"kernel": "rbf"}),
    ("linear", 1, {"kernel": "linear"}),
    pytest.param("linear", 100, {"kernel": "linear"}, marks=pytest.mark.slow),
    ("polynomial", 100, {"kernel": "poly", "coef0": 1}),
    ("sigmoid", 100, {"kernel": "sigmoid", "coef0": 0})])
def test_each_svm_kernel_agrees_with_scikit_learn(potsdam, kernel, c, peer):
    standardised = StandardScaler().fit(potsdam.pixels[potsdam.train]).transform(potsdam.pixels)
    theirs = potsdam.theirs(SVC(C=c, gamma=1 / standardised.shape[1], degree=3, **peer), standardised)
    assert measured("agreement", (potsdam.ours(classifier="svm", kernel=kernel, c=c) == theirs).mean()) >= 0.995


def test_the_forest_is_as_accurate_as_scikit_learns(potsdam):
    ours, theirs = [], []
    for seed in (1, 2, 3):
        peer = RandomForestClassifier(100, random_state=seed, oob_score=True, n_jobs=2)
        theirs.append((potsdam.accuracy(potsdam.theirs(peer)), 1 - peer.oob_score_))
        ours.append((potsdam.accuracy(potsdam.ours(classifier="rf", seed=seed)), potsdam.result["oob_error"]))
    (accuracy, error), (peer_accuracy, peer_error) = np.mean(ours, axis=0), np.mean(theirs, axis=0)
    assert measured("ours", accuracy) >= measured("scikit-learn", peer_accuracy) - 0.01
    assert error == pytest.approx(peer_error, abs=0.01)


def test_extra_trees_are_as_accurate_as_scikit_learns_and_map_like_them(potsdam):
    seeds = (1, 2, 3)
    ours = [potsdam.ours(classifier="extra-trees", seed=seed) for seed in seeds]
    theirs = [potsdam.theirs(ExtraTreesClassifier(100, random_state=seed, n_jobs=2)) for seed in seeds]
    accuracy, peer_accuracy = (np.mean([potsdam.accuracy(mapped) for mapped in maps]) for maps in (ours, theirs))
    assert measured("ours", accuracy) >= measured("scikit-learn", peer_accuracy) - 0.01
    # Two seeds of the peer differ too, so that is how alike two right maps can be.
    assert measured("agreement", (ours[0] == theirs[0]).mean()) >= measured("among seeds", (theirs[1] == theirs[0]).mean()) - 0.01


def linear_peer(classifier, priors):
    if classifier == "lda":
        return LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto", priors=np.full(6, 1 / 6) if priors == "equal" else None)
    return LogisticRegression(C=1, class_weight="balanced" if priors == "equal" else None, solver="newton-cg", tol=1e-6, max_iter=500)


@pytest.mark.parametrize("priors", ["equal", "proportional"])
@pytest.mark.parametrize("classifier", ["lda", "logistic"])
def test_the_linear_classifiers_give_scikit_learns_probabilities(potsdam, classifier, priors):
    pixels = np.float64(potsdam.pixels)
    standardised = StandardScaler().fit(pixels[potsdam.train]).transform(pixels)
    peer = linear_peer(classifier, priors)
    theirs = potsdam.theirs(peer, standardised)
    ours = potsdam.ours(classifier=classifier, priors=priors, probabilities="p.tif")
    assert measured("agreement", (ours == theirs).mean()) >= 0.999
    np.testing.assert_allclose(files.read("p.tif")[:, potsdam.valid].T, peer.predict_proba(standardised), atol=5e-3)
    assert not any("settled" in warning for warning in potsdam.result["warnings"])


def test_boosting_is_as_accurate_as_scikit_learns(potsdam):
    theirs = potsdam.accuracy(potsdam.theirs(HistGradientBoostingClassifier(early_stopping=False), potsdam.cube[:, 0:120:6]))
    ours = potsdam.accuracy(potsdam.ours(classifier="gbt", bands=range(1, 121, 6)))
    assert measured("ours", ours) >= measured("scikit-learn", theirs) - 0.01


def test_minimum_distance_agrees_with_scikit_learn(potsdam):
    assert measured("agreement", (potsdam.ours(classifier="min-distance") == potsdam.theirs(NearestCentroid())).mean()) >= 0.999


def test_spectral_angle_agrees_with_numpy(potsdam):
    means = np.array([potsdam.pixels[potsdam.train & (potsdam.labels == label)].mean(axis=0) for label in range(1, 7)])
    theirs = np.argmax(potsdam.pixels @ (means / np.linalg.norm(means, axis=1, keepdims=True)).T, axis=1) + 1
    assert measured("agreement", (potsdam.ours(classifier="sam") == theirs).mean()) >= 0.999
