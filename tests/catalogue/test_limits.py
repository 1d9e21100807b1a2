"""Past a limit comes a refusal that names it, from a server with little memory and processor time to spend."""
import resource
import zipfile
from pathlib import Path

import numpy as np
import pytest

from support import files, world
from support.server import Refused, Server


@pytest.fixture(scope="module")
def capped():
    def limit():
        resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
        resource.setrlimit(resource.RLIMIT_DATA, (3 << 30, 3 << 30))

    with Server(env={"DOTNET_GCHeapHardLimit": hex(1 << 30)}, preexec_fn=limit) as server:
        yield server


def blank(width, height, bands=1):
    Path("blank.vrt").write_text(
        f'<VRTDataset rasterXSize="{width}" rasterYSize="{height}"><SRS>EPSG:32633</SRS>'
        f'<GeoTransform>{str(files.TRANSFORM)[1:-1]}</GeoTransform>' + '<VRTRasterBand dataType="Byte"/>' * bands + "</VRTDataset>")
    return Path("blank.vrt")


def layer(features):
    return Path(files.write_layer("many.gpkg", features))


def table(columns, rows=6):
    values = np.random.default_rng(0).integers(0, 99, (rows, columns)).tolist()
    header = ["class", *(f"c{n}" for n in range(columns))]
    return Path(world.write_text("t.csv", [header, *([n % 2, *row] for n, row in enumerate(values))]))


def sparse(name, start):
    with open(name, "wb") as file:
        file.write(start)
        file.truncate(1100 << 20)
    return Path(name)


def swollen_workbook():
    with zipfile.ZipFile("w.xlsx", "w") as book:
        book.writestr("xl/sharedStrings.xml", "")
        book.filelist[0].file_size = 2000 << 20
    return Path("w.xlsx")


def learning(**changes):
    return {"input": Path("image.tif"), "samples": Path("samples.gpkg"), "class_field": "class", **changes}


def formula(text):
    return {"input": Path("image.tif"), "expressions": text, "output": Path("o.tif")}


@pytest.mark.parametrize("tool, arguments, named", [
    ("train", lambda: learning(input=blank(10, 10, 20001)), "20,001 bands, and the limit is 20,000"),
    ("train", lambda: learning(input=blank(2 ** 31 - 1, 2 ** 31 - 1)), "the limit is 1,000,000 a side"),
    ("train", lambda: learning(samples=layer([(files.point(n % 90, n // 90), f"c{n}") for n in range(1001)])), "at most 1,000"),
    ("train", lambda: learning(input=blank(90000, 90000), samples=layer([(files.box(0, 0, 90000, 90000), "a")])), "20,000,000 pixels"),
    ("train", lambda: learning(input=blank(450, 450, 3000), samples=layer([(files.box(0, 0, 450, 440), "a")])), "500,000,000 values"),
    ("train", lambda: {"table": table(20001), "class_field": "class"}, "the limit is 20,000"),
    ("train", lambda: {"table": table(6000, 20), "class_field": "class", "classifier": "mlc"}, "limit of 50,000,000 values"),
    ("train", lambda: {"table": sparse("t.csv", b"a,b"), "class_field": "a"}, "1,000 MB, which is the limit"),
    ("train", lambda: {"table": swollen_workbook(), "class_field": "a"}, "1,000 MB, which is the limit"),
    ("classify", lambda: {"input": Path("image.tif"), "model": sparse("m", b"\x0a\x10sidecar-rs model"), "output": Path("o.tif")},
     "1,000 MB"),
    ("define-features", lambda: {"input": blank(10, 10, 5000), "pairs": True, "output": Path("f")}, "20,000"),
    ("transform", lambda: {"input": blank(10, 10, 2001), "output": Path("o.tif")}, "the limit for a covariance matrix is 2,000"),
    ("texture", lambda: {"input": Path("image.tif"), "window": 100001, "output": Path("o.tif")}, "99 or less"),
    ("indices", lambda: formula("red" + "+red" * 1000), "4,000"),
    ("indices", lambda: formula("(" * 1000 + "red" + ")" * 1000), "40"),
])
def test_a_limit_is_named(capped, scene, tool, arguments, named):
    with pytest.raises(Refused) as refused:
        capped.run(tool, **arguments())
    assert named in str(refused.value)


def test_a_label_raster_of_millions_is_thinned_by_class_for_the_svm(capped):
    labels = np.repeat(np.uint8(np.arange(2000) // 500 > 0)[None] + 1, 1500, axis=0)
    labels[::100, ::100] = 3
    files.write_raster("image.tif", np.float32(labels * 10 + np.random.default_rng(0).normal(size=(2, 1500, 2000))))
    result = capped.run("train", input=Path("image.tif"), samples=Path(files.write_raster("labels.tif", labels)), classifier="svm")
    assert "has 3,000,000 samples, so about 30,297 were drawn" in result["warnings"][0]
    drawn = np.sum(result["accuracy"]["matrix"], axis=0)
    assert drawn[2] == 300 and np.allclose(drawn[:2], [7500, 22500], rtol=0.05) and result["overall_accuracy"] > 0.999
