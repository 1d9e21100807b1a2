"""The Python peers, each run as a process of its own on two cores: python -m benchmarks.peers JOB ARGUMENTS."""
import os
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from osgeo import gdal

from support import files

from . import inputs

COMPRESSED = ["COMPRESS=DEFLATE", "ZLEVEL=1", "TILED=YES"]
WITH_INTEL = "WITH_INTEL" in os.environ


def model(kind, trees=100, tolerance=1e-3, classes=0):
    if kind == "rf":
        from sklearn.ensemble import RandomForestClassifier
        return RandomForestClassifier(int(trees), n_jobs=2, random_state=0)
    if kind == "mlc":
        from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis
        return QuadraticDiscriminantAnalysis(priors=np.full(classes, 1 / classes))
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler
    from sklearn.svm import SVC
    return make_pipeline(StandardScaler(), SVC(C=100, gamma="auto", tol=tolerance))


def train(kind, image, labels, trees=100):
    values, classes = inputs.samples(image, labels)
    return model(kind, trees, classes=len(set(classes))).fit(values, classes)


def apply(fitted, image, output, dtype):
    from threadpoolctl import threadpool_limits
    source = gdal.Open(image)
    fitted.n_jobs = 2 if WITH_INTEL else 1

    def strip(top):
        values = gdal.Open(image).ReadAsArray(0, top, source.RasterXSize, min(64, source.RasterYSize - top))
        return dtype(fitted.predict(np.float32(values.reshape(len(values), -1).T))).reshape(values.shape[1:])

    # Intel's extension is quickest on threads of its own, and scikit-learn on one for each strip.
    with threadpool_limits(2 if WITH_INTEL else 1), ThreadPoolExecutor(2) as pool:
        strips = (map if WITH_INTEL else pool.map)(strip, range(0, source.RasterYSize, 64))
        files.write_raster(output, np.vstack(list(strips)), options=COMPRESSED)


def classify(kind, image, labels, trees, output):
    apply(train(kind, image, labels, trees), image, output, np.uint8)


def regress(image, plots, output):
    """With trees as large as ours. Those of its defaults are larger, and slower."""
    from sklearn.ensemble import RandomForestRegressor
    values = files.read(plots)
    features = gdal.Open(image).ReadAsArray(0, 0, *values.shape[::-1])[:, np.isfinite(values)].T
    forest = RandomForestRegressor(100, max_features=4, min_samples_split=5, n_jobs=2, random_state=0)
    apply(forest.fit(features, values[np.isfinite(values)]), image, output, np.float32)


def cluster(image, count, output):
    """Fitted on as many pixels as ours."""
    from sklearn.cluster import KMeans
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler
    sample = gdal.Open(image).ReadAsArray(buf_xsize=224, buf_ysize=224)
    fitted = make_pipeline(StandardScaler(), KMeans(int(count), n_init=10, random_state=0))
    apply(fitted.fit(np.float32(sample.reshape(len(sample), -1).T)), image, output, np.uint8)


def ace(image, target, output):
    import spectral
    cube = np.ascontiguousarray(files.read(image).transpose(1, 2, 0), dtype=float)
    files.write_raster(output, np.float32(spectral.ace(cube, np.loadtxt(target, skiprows=1))), options=COMPRESSED)


def subsets(kind, count):
    """As our search scores them: 27 bands, three grouped folds of 1,200 samples, and the SVM's rough tolerance."""
    from joblib import Parallel, delayed
    from sklearn.model_selection import GroupKFold, cross_val_score
    cube, reference = files.read(inputs.POTSDAM / "enmap_potsdam.tif"), files.read(inputs.POTSDAM / "reference.tif")
    cube, random = cube[(cube > -32768).any(axis=(1, 2))], np.random.default_rng(0)
    rows, columns = random.permutation(np.argwhere((reference > 0) & (cube > -32768).all(axis=0)))[:1200].T
    values, classes = np.float32(cube[:, rows, columns].T), reference[rows, columns]
    folds = list(GroupKFold(3).split(values, classes, rows // 16 * 100 + columns // 16))
    scorer = model(kind, tolerance=0.3, classes=6)
    Parallel(2, backend="multiprocessing")(
        delayed(cross_val_score)(scorer, values[:, random.choice(len(cube), 27, replace=False)], classes, cv=folds)
        for _ in range(int(count)))


if __name__ == "__main__":
    if WITH_INTEL:
        import sklearnex
        sklearnex.patch_sklearn(verbose=False)
    globals()[sys.argv[1]](*sys.argv[2:])
