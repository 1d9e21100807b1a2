"""What scikit-learn scores on a table of samples, with whole groups held out. It runs apart, as QGIS's Python may lack it."""
import csv
import subprocess
import sys


def lowest_of_five(table, classifier, features):
    """The lowest of five cross-validations, since ours deals the groups to its folds in yet another way."""
    command = ["/usr/bin/python3", "-I", __file__, str(table), classifier, *features]
    return float(subprocess.check_output(command, env={"OPENBLAS_NUM_THREADS": "1"}))


def main(table, classifier, *features):
    import numpy as np
    from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis
    from sklearn.ensemble import RandomForestClassifier
    from sklearn.model_selection import StratifiedGroupKFold, cross_val_predict
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler
    from sklearn.svm import SVC

    with open(table, encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    values = np.array([[float(row[name]) for name in features] for row in rows])
    labels, groups = (np.array([row[name] for row in rows]) for name in ("class", "group"))
    learner = {
        "mlc": QuadraticDiscriminantAnalysis(reg_param=1e-4), "svm": SVC(C=100, gamma="auto"),
        "rf": RandomForestClassifier(random_state=0)}[classifier]
    scores = []
    for seed in range(5):
        folds = StratifiedGroupKFold(5, shuffle=True, random_state=seed)
        mapped = cross_val_predict(make_pipeline(StandardScaler(), learner), values, labels, groups=groups, cv=folds)
        scores.append((mapped == labels).mean())
    print(min(scores))


if __name__ == "__main__":
    main(*sys.argv[1:])
