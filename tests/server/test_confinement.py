"""A client of a shared server reads only its uploads and the shared folder. Every file and listener here is the test's own."""
import json
import os
import select
import shutil
import socket
import sqlite3
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pytest

from support import files, world
from support.api import Api, failure


@pytest.fixture
def api(shared):
    return Api(shared)


@pytest.fixture
def private(tmp_path):
    """An image outside the shared folder."""
    return files.write_raster(tmp_path / "private.tif", np.full((8, 8), 7, np.uint8))


@pytest.fixture
def listener():
    with socket.create_server(("127.0.0.1", 0)) as mock:
        yield f"http://127.0.0.1:{mock.getsockname()[1]}/private.tif"
        assert not select.select([mock], [], [], 0)[0], "the server connected to the mock"


@pytest.fixture
def inside(shared, tmp_path):
    (shared.folder / tmp_path.name).mkdir()
    return shared.folder / tmp_path.name


def refused(api, tool="stack", **values):
    code, message = failure(lambda: list(api.run(tool, **{"output": "o.tif", **values})))
    assert code == "INVALID_ARGUMENT", message
    return message


def test_shared_folders_are_read_but_never_written(api, inside, private):
    shutil.copy(private, inside / "a.tif")
    os.symlink("a.tif", inside / "link.tif")
    for name in ("a.tif", "link.tif"):
        assert list(api.run("stack", input=inside / name, output="o.tif"))[-1].HasField("result")
    for output in (inside / "o.tif", Path("o.tif").absolute(), "../o.tif"):
        assert refused(api, input=inside / "a.tif", output=output).startswith("output: ")
    assert sorted(os.listdir(inside)) == ["a.tif", "link.tif"] and not os.path.exists("o.tif")


def test_no_spelling_of_a_path_leads_out(api, shared, inside, private, listener, tmp_path):
    os.symlink(private, inside / "link.tif")
    os.symlink(tmp_path, inside / "folder")
    os.symlink("folder/../" + tmp_path.name, inside / "roundabout")
    neighbour = Path(f"{shared.folder}-other")
    neighbour.mkdir()
    with zipfile.ZipFile(inside / "a.zip", "w") as archive:
        archive.write(private, "a.tif")
    Api(shared, "second-token").upload(private)
    others = next(Path(shared.temp).glob(".*/*/private.tif"))
    for path in [
            private, tmp_path / "absent.tif", f"{inside}/{os.path.relpath(private, inside)}", "../private.tif", inside / "link.tif",
            inside / "folder/private.tif", inside / "roundabout/private.tif", shutil.copy(private, neighbour), others,
            f"/vsisubfile/0,{private}", f"/vsizip/{inside}/a.zip/a.tif", f"/vsicurl/{listener}", listener, f"vrt://{private}",
            f"GTIFF_DIR:1:{private}", f"PG:host=127.0.0.1 port={listener.split(':')[2].split('/')[0]}", '<VRTDataset rasterXSize="1">']:
        message = refused(api, input=path)
        assert "neither an upload nor" in message or "cannot name a file" in message, path


def test_side_files_and_a_products_bands_cannot_be_links_that_lead_out(api, inside, private, tmp_path):
    shutil.copy(private, inside / "a.tif")
    Path("outside.xml").write_text("<PAMDataset/>")
    os.symlink(tmp_path / "outside.xml", inside / "a.tif.aux.xml")
    assert "neither an upload nor" in refused(api, input=inside / "a.tif")
    world.write_product(inside)
    assert list(api.run("calibrate", input=inside / "scene_MTL.txt", output="o.tif"))[-1].HasField("result")
    os.symlink(shutil.move(inside / "scene_B3.TIF", tmp_path), inside / "scene_B3.TIF")
    assert "neither an upload nor" in refused(api, "calibrate", input=inside / "scene_MTL.txt")


def test_uploads_that_point_elsewhere_are_not_followed_whatever_they_are_called(api, server, private, listener):
    def vrt(source):
        return ('<VRTDataset rasterXSize="8" rasterYSize="8"><VRTRasterBand dataType="Byte"><SimpleSource>'
                f"<SourceFilename>{source}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>")

    # A personal server does follow it, so the refusals below are the guard's.
    Path("a.vrt").write_text(vrt(private))
    assert files.read(server.run("stack", input=Path("a.vrt"), output=Path("o.tif"))["output"]).max() == 7
    wms = f'<GDAL_WMS><Service name="TMS"><ServerUrl>{listener}</ServerUrl></Service></GDAL_WMS>'
    for name, text in [("a.vrt", vrt(private)), ("a.tif", vrt(private)), ("b.tif", vrt(f"/vsicurl/{listener}")), ("c.tif", wms)]:
        api.send(name, text.encode())
        assert "this server reads only" in refused(api, input=name)

    layer, image = os.path.abspath(files.write_layer("private.gpkg", world.polygons())), api.upload(private)
    linked = '{"type": "FeatureCollection", "crs": {"type": "link", "properties": {"href": "%s"}}, "features": []}' % listener
    for text in (linked, f'<OGRVRTDataSource><OGRVRTLayer name="samples"><SrcDataSource>{layer}</SrcDataSource></OGRVRTLayer>'
                         "</OGRVRTDataSource>"):
        api.send("mask.gpkg", text.encode())
        assert "this server reads only" in refused(api, input=image, mask="mask.gpkg")


def test_nothing_in_an_archive_or_a_products_metadata_leads_out(api, private, listener):
    def packed(name, members):
        with zipfile.ZipFile(name, "w") as archive:
            for member, content in members.items():
                archive.writestr(member, content)
        return api.upload(name)

    def item(href):
        return json.dumps({"stac_version": "1.0.0", "assets": {"a": {"href": href, "type": "image/tiff"}}})

    image = Path(private).read_bytes()
    assert list(api.run("stack", input=packed("plain.zip", {"a.tif": image}), output="o.tif"))[-1].HasField("result")
    vrt = f'<VRTDataset rasterXSize="8" rasterYSize="8"><VRTRasterBand><SimpleSource><SourceFilename>{private}</SourceFilename>'
    assert "reads only" in refused(api, input=packed("a.zip", {"a.tif": vrt + "</SimpleSource></VRTRasterBand></VRTDataset>"}))
    assert "no separate overview" in refused(api, input=packed("b.zip", {"a.tif": image, "a.tif.ovr": image}))
    assert refused(api, input=packed("c.zip", {"../" * 12 + private[1:]: b"no image"})).startswith("input: ")
    with tarfile.open("d.tar", "w") as archive:
        link = tarfile.TarInfo("a.tif")
        link.type, link.linkname = tarfile.SYMTYPE, private
        archive.addfile(link)
    assert refused(api, input=api.upload("d.tar")).startswith("input: ")
    for href in (private, "../" * 12 + private[1:], f"file://{private}", listener, f"/vsicurl/{listener}"):
        api.send("item.json", item(href).encode())
        assert "neither an upload nor" in refused(api, input="item.json"), href


def test_overviews_masks_and_grids_of_a_plain_image_lead_nowhere(api, private, listener):
    for target in (private, f"/vsicurl/{listener}"):
        api.upload(private)
        api.send("private.tif.aux.xml", (
            f'<PAMDataset><Metadata domain="OVERVIEWS"><MDI key="OVERVIEW_FILE">{target}</MDI></Metadata></PAMDataset>').encode())
        assert "names another file" in refused(api, input="private.tif")
    api.send("private.tif.aux.xml", f"<PAMDataset><SRS>+proj=longlat +ellps=GRS80 +nadgrids={private}</SRS></PAMDataset>".encode())
    assert "names a file by its path" in refused(api, input="private.tif")
    api.send("private.tif.aux.xml", f"<PAMDataset><SRS>{listener}</SRS></PAMDataset>".encode())
    assert list(api.run("stack", input="private.tif", output="o.tif"))[-1].HasField("result")
    for name in ("private.tif.ovr", "private.tif.MSK"):
        assert "no separate overview or mask" in failure(lambda: api.send(name, b"x"))[1]


def test_a_geopackages_virtual_table_does_not_read_a_file(api, tmp_path):
    Path("private.txt").write_text("secret_column,class\n1,a\n2,b\n")
    with sqlite3.connect(files.write_layer("a.gpkg", world.polygons())) as database:
        database.execute("PRAGMA writable_schema = ON")
        database.execute("INSERT INTO sqlite_master VALUES ('table', 'leak', 'leak', 0, ?)", [
            f"CREATE VIRTUAL TABLE leak USING VirtualText('{tmp_path}/private.txt', 'UTF-8', 1, POINT, DOUBLEQUOTE, ',')"])
        database.execute("INSERT INTO gpkg_contents (table_name, data_type) VALUES ('leak', 'attributes')")
    database.close()
    message = refused(api, "define-features", table=api.upload("a.gpkg") + "|layername=leak", columns="wrong", output="f")
    assert "secret_column" not in message


def test_messages_do_not_tell_where_the_workspace_is(api, shared):
    assert shared.temp not in refused(api, input="absent.tif")
