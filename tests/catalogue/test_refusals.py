"""What no tool can use is refused by name, by every tool, and odd input never ends in an internal fault."""
import csv
import os
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import numpy as np
import pytest

from support import files, world
from support.server import Refused

HOSTILE = ["<script>alert(1)</script>", "=1+1", "جنگل ۳'; DROP TABLE x; --"]

pytestmark = pytest.mark.parametrize("tool", world.TOOLS)


def refusal(server, tool, arguments):
    """The message, after checking that the folder is as it was."""
    before = {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}, sorted(os.listdir())
    with pytest.raises(Refused) as refused:
        server.run(tool, **arguments)
    assert ({path: path.read_bytes() for path in Path().iterdir() if path.is_file()}, sorted(os.listdir())) == before
    assert "; " in str(refused.value), "a message gives a remedy"
    return str(refused.value)


def inputs(arguments, tool):
    return {name: Path(values[-1]) for name, values in arguments.items() if name not in world.outputs(tool) and os.path.isfile(
        str(values[-1]))}


def having(arguments, name, path):
    return {**arguments, name: [*arguments[name][:-1], os.path.abspath(path)]}


def test_a_missing_empty_garbled_or_cut_file_is_named_and_old_outputs_survive(tool, server, complete):
    arguments = complete(tool, world.recipe(tool))
    for file in world.outputs(tool).values():
        Path(file).write_text("older")
    for name, path in inputs(arguments, tool).items():
        broken = Path("broken" + path.suffix)
        assert refusal(server, tool, having(arguments, name, "absent" + path.suffix)).startswith(f"{name}: ")
        cut = [path.read_bytes()[:path.stat().st_size // 2]] * (path.suffix != ".csv")
        for content in [b"", np.random.default_rng(0).bytes(3000), *cut]:
            broken.write_bytes(content)
            assert refusal(server, tool, having(arguments, name, broken)).startswith(f"{name}: ")


def test_an_output_that_cannot_or_must_not_be_written_is_refused(tool, server, complete):
    arguments = complete(tool, world.recipe(tool))
    for name, file in world.outputs(tool).items():
        assert refusal(server, tool, having(arguments, name, f"nowhere/{file}")).startswith(f"{name}: the folder")
        Path(file).touch(0o444)
        assert "read-only" in refusal(server, tool, arguments)
        os.remove(file)
        for other, path in inputs(arguments, tool).items():
            os.symlink(path, file)
            assert refusal(server, tool, arguments).startswith(f"{name}: '{os.path.abspath(file)}' is also the input")
            os.remove(file)


def test_wrong_fields_misplaced_samples_and_continuous_maps_are_refused(tool, server, complete, clean):
    arguments = complete(tool, world.recipe(tool))
    if "class-field" in arguments:
        assert "no field 'kind'; choose one of 'class'" in refusal(server, tool, {**arguments, "class-field": "kind"})
    for name, path in inputs(arguments, tool).items():
        if path.name == "map.tif":
            assert refusal(server, tool, having(arguments, name, clean / "dem.tif")).startswith(f"{name}: ")
        if path.name == "samples.gpkg" and "input" in arguments:
            files.write_layer(f"{name}.gpkg", world.polygons(), epsg=32634)
            assert "lies on the image" in refusal(server, tool, having(arguments, name, f"{name}.gpkg"))


def test_degenerate_images_and_extreme_numbers_give_a_result_or_a_refusal(tool, server, complete):
    arguments, usual = complete(tool, world.recipe(tool)), world.reflectance("image.tif", np.nan)
    images = [usual * np.nan, usual * 0, usual[:, :1, :1], usual * 2e18, usual * 1e-30, -usual, usual[[0] * 10], usual * np.array(
        [np.nan, 0, *[1] * 8], np.float32)[:, None, None]]
    changes = [
        having(arguments, name, world.write_image(f"{name}{index}.tif", values))
        for name, path in inputs(arguments, tool).items() if path.name in ("image.tif", "later.tif") for index, values in enumerate(images)]
    methods = [
        {"method": choice["value"]} for one in world.TOOLS[tool]["parameters"] if one["name"] == "method" for choice in one["choices"]]
    changes = [{**change, **method} for change in changes for method in methods or [{}]]
    for one in world.TOOLS[tool]["parameters"]:
        if world.kind(one) in ("INTEGER", "BAND", "NUMBER") and "maximum" not in one:
            changes.append({**arguments, one["name"]: 1e300 if world.kind(one) == "NUMBER" else 2 ** 31 - 1})
        elif "maximum" in one:
            assert refusal(server, tool, {**arguments, one["name"]: one["maximum"] + 1}).startswith(f"{one['name']}: ")
    for change in changes:
        try:
            server.run(tool, **change)
        except Refused as refused:
            assert "; " in str(refused)


def test_class_names_stay_text_in_every_output(tool, server, complete, clean):
    os.mkdir("in")
    hostile = {
        "samples.gpkg": files.write_layer("in/samples.gpkg", world.polygons(HOSTILE)),
        "map.tif": world.write_map("in/map.tif", names=HOSTILE),
        "spectra.csv": world.write_text("in/s.csv", [["wavelength", *HOSTILE[:2], "water"], *world.tables()["spectra"][1:]], "\t")}
    recipe = {name: os.path.abspath(hostile[value]) if str(value) in hostile else value for name, value in world.recipe(tool).items()}
    server.run(tool, **complete(tool, {**recipe, **({"positive": HOSTILE[0]} if "positive" in recipe else {})}))
    for page in Path().glob("*.html"):
        assert "<script" not in page.read_text(encoding="utf-8")
    for style in [*Path().glob("*.qml"), *Path().glob("*.xml")]:
        assert ElementTree.parse(style).find(".//script") is None
    for table in Path().glob("*.csv"):
        assert not [cell for row in csv.reader(table.read_text(encoding="utf-8-sig").splitlines()) for cell in row if cell[:1] == "="]
