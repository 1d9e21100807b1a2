"""District areas beside the domain estimates of R's package survey."""
import csv
import shutil
import subprocess

import numpy as np
import pytest

from support import designs, files
from support.sidecar import run, unavailable

SCRIPT = """
library(survey)
points <- transform(read.csv("points.csv"), reference = factor(reference))
design <- svydesign(ids = ~1, strata = ~stratum, weights = ~weight, data = points)
write.csv(svyby(~reference, ~zone, design, svytotal), "survey.csv", row.names = FALSE)
"""


def by_survey(points, zone_of):
    """For each zone, the classes' totals and their standard errors."""
    if not shutil.which("Rscript"):
        unavailable("R and its package survey are not installed")
    sizes = np.bincount([point["stratum"] for point in points])
    with open("points.csv", "w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["stratum", "weight", "reference", "zone"])
        for point in points:
            writer.writerow([point["stratum"], point["stratum_ha"] / sizes[point["stratum"]], point["reference"], zone_of(point)])
    subprocess.run(["Rscript", "-e", SCRIPT.strip().replace("\n", "; ")], check=True, capture_output=True)
    figures = {}
    for row in files.read_csv("survey.csv"):
        zone, *numbers = row.values()
        figures[zone] = np.reshape(np.array(numbers, float), (2, -1))
    return figures


def assert_equal(areas, expected):
    totals, errors = expected
    assert [area["estimated_ha"] for area in areas] == pytest.approx(totals, rel=1e-9)

    # Where no point is of the class, survey's error is zero, and ours is the width of the interval.
    margins = np.array([area["ci95_ha"] for area in areas])
    assert margins[totals > 0] == pytest.approx(1.96 * errors[totals > 0], rel=1e-9)
    assert margins.min() > 0


def test_districts_and_a_clipped_map_of_another_model_get_surveys_domain_estimates():
    truth, first = designs.landscape()
    _, second = designs.landscape(error=-0.5)
    points = designs.design(files.write_raster("first.tif", first), truth, size=700)
    expected = by_survey(points, lambda point: f"district {point['column'] // 100}")
    zones = files.write_layer("zones.gpkg", [(files.box(100 * n, 0, 100, 400), f"district {n}") for n in range(4)], fields=["name"])

    result = run("assess", input=files.write_raster("second.tif", second), **designs.write(points), zones=zones)
    assert [zone["name"] for zone in result["zones"]] == list(expected)
    for zone in result["zones"]:
        assert_equal(zone["areas"], expected[zone["name"]])

    clipped = run("assess", input=files.write_raster("clip.tif", second[:, :100]), **designs.write(points))
    assert_equal(clipped["areas"][:2], expected["district 0"][:, :2])
