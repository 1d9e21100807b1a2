"""The class field where none is given, labels that look misspelt, and the analyst's colours."""
from pathlib import Path

import pytest

from support import files, synthetic
from support.server import Refused

CODES = [1] * 5 + [2] * 5 + [3] * 5
NAMES = [synthetic.NAMES[code - 1] for code in CODES]
SURVEYORS = ["first", "second", "third"] * 5
DECOYS = {"plot": list(range(15)), "area": [1.5 + plot / 7 for plot in range(15)], "note": ["ok"] * 15}


def train(server, scene, columns, **more):
    rows = [(wkt, *values) for (wkt, _), *values in zip(scene.features, *columns.values())]
    samples = files.write_layer("layer.gpkg", rows, fields=list(columns))
    return server.run("train", input=scene.image, samples=Path(samples), classifier="mlc", **more)


def classes(result):
    return [one["name"] for one in result["accuracy"]["classes"]]


def colours(path):
    band = files.gdal.Open(str(path))
    table = band.GetRasterBand(1).GetColorTable()
    return [bytes(table.GetColorEntry(code)[:3]).hex() for code in (1, 2, 3)]


@pytest.mark.parametrize("columns, is_guess", [
    ({"surveyor": SURVEYORS, "Class": NAMES}, False), ({"class_id": CODES, "classname": NAMES}, False), ({"vegetation": NAMES}, True),
    ({"code": CODES, "kind": NAMES}, True), ({"map_class": SURVEYORS, "reference": NAMES}, False)])
def test_the_one_field_that_can_hold_the_classes_is_taken(server, scene, columns, is_guess):
    result = train(server, scene, {**DECOYS, **columns})
    assert classes(result) == synthetic.NAMES
    assert any("were taken from its field" in warning for warning in result["warnings"]) == is_guess


@pytest.mark.parametrize("columns", [
    {}, {"surveyor": SURVEYORS, "vegetation": NAMES}, {"class_1986": NAMES, "class_2001": NAMES[3:] + NAMES[:3]}, {"map_class": NAMES},
    {"labeller": SURVEYORS, "cover_type": NAMES}, {"class_confidence": SURVEYORS, "name": NAMES}])
def test_in_doubt_none_is(server, scene, columns):
    with pytest.raises(Refused, match="class-field: no field was chosen"):
        train(server, scene, {**DECOYS, **columns})


def test_an_empty_class_field_is_not_replaced_by_another(server, scene):
    with pytest.raises(Refused, match="no sample with a label in 'reference'"):
        train(server, scene, {"reference": [""] * 15, "surveyor": SURVEYORS})


def test_the_key_as_the_class_field_is_the_first_warning(server, scene):
    assert "'fid' only numbers the features" in train(server, scene, DECOYS, class_field="fid", folds=0)["warnings"][0]


@pytest.mark.parametrize("first, second, is_pointed_out", [
    ("forest", "forrest", True), ("water", "wtaer", True), ("mixed forest", "mixed forset", True), ("urban", "urben", True),
    ("crop 1", "crop 2", False), ("wheat1", "wheat2", False), ("forest A", "forest B", False), ("oat", "oak", False)])
def test_labels_one_letter_apart_are_pointed_out_and_kept(server, scene, first, second, is_pointed_out):
    result = train(server, scene, {"class": [first] * 5 + [second] * 5 + ["other"] * 5})
    assert len(classes(result)) == 3
    assert any("differ by one letter" in warning for warning in result["warnings"]) == is_pointed_out


def test_given_colours_go_into_the_map_and_through_later_tools(server, scene):
    samples = f"{scene.samples}|colours=crop:102030,FOREST:405060,absent:000000"
    server.run("map-land-cover", input=scene.image, samples=samples, output=Path("map.tif"))
    assert colours("map.tif") == ["102030", "405060", "2166ac"]

    server.run("majority", input=f"{Path('map.tif').absolute()}|colours=3:abcdef", output=Path("filtered.tif"))
    assert colours("filtered.tif") == ["102030", "405060", "abcdef"]
    with pytest.raises(Refused, match="no class with its colour"):
        server.run("majority", input=f"{Path('map.tif').absolute()}|colours=red", output=Path("filtered.tif"))
