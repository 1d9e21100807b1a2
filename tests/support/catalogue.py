"""A STAC API on loopback, with synthetic Sentinel-2 scenes of three crops over two UTM zones."""
import functools
import json
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import numpy as np
from osgeo import osr

from . import files, web

# The zones 32 and 33 meet at 12 degrees east. The crops are stripes of latitude.
PLACE = [11.985, 46.0, 12.015, 46.018]
CROPS = ["maize", "meadow", "wheat"]
NEAR_INFRARED = {4: [1500, 3000, 3500], 5: [2500, 3000, 4500], 6: [4500, 3000, 2500]}
RED = 500
SIDE = 70
PIXEL = 30
DAYS = [f"2024-{month:02}-{day:02}" for month in NEAR_INFRARED for day in (5, 20)]


def crop_at(latitude):
    return np.clip((np.asarray(latitude) - PLACE[1]) // 0.006, 0, 2).astype(int)


def in_degrees(x, y, epsg):
    places = osr.CoordinateTransformation(files.crs(epsg), files.crs(4326)).TransformPoints(np.column_stack([x.ravel(), y.ravel()]))
    return [np.reshape(axis, x.shape) for axis in np.transpose(places)[:2]]


def write_scene(folder, day, epsg, url_of):
    """On the 5th a cloud crosses the scene, and on the 20th of May it covers all of it. The newer baseline adds 1,000."""
    west = {32632: 11.98, 32633: 11.993}[epsg]
    x0, y0, _ = osr.CoordinateTransformation(files.crs(4326), files.crs(epsg)).TransformPoint(west, 46.02)
    x0, y0 = x0 // PIXEL * PIXEL, y0 // PIXEL * PIXEL
    rows, columns = np.indices((SIDE + 15, SIDE))
    longitude, latitude = in_degrees(x0 + PIXEL * (columns + 0.5), y0 - PIXEL * (rows + 0.5), epsg)
    is_cloudy = (abs(columns - 40) < 8) & day.endswith("05") | (day == "2024-05-20")
    has_offset = day > "2024-05-10"
    name = f"S2A_{epsg % 100}TXX_{day.replace('-', '')}_0_L2A"
    values = {"B04": np.full(rows.shape, RED), "B08": np.array(NEAR_INFRARED[int(day[5:7])])[crop_at(latitude)]}
    bands = {band: np.uint16(np.where(is_cloudy, 8000, plane) + 1000 * has_offset) for band, plane in values.items()}
    (folder / name).mkdir()
    paths = {
        band: files.write_raster(folder / name / f"{band}.tif", plane, 0, transform=(x0, PIXEL, 0, y0, 0, -PIXEL), epsg=epsg)
        for band, plane in {**bands, "SCL": np.uint8(np.where(is_cloudy, 9, 4))}.items()}
    corners = [
        [float(longitude[row, column]), float(latitude[row, column])] for row, column in [(0, 0), (-1, 0), (-1, -1), (0, -1), (0, 0)]]
    return {
        "type": "Feature", "stac_version": "1.0.0", "id": name, "collection": "sentinel-2-l2a", "links": [],
        "geometry": {"type": "Polygon", "coordinates": [corners]},
        "properties": {
            "datetime": f"{day}T10:10:{epsg % 100}Z", "platform": "Sentinel-2A", "s2:product_type": "S2MSI2A",
            "s2:processing_baseline": "05.10" if has_offset else "03.01", "eo:cloud_cover": 100 * float(is_cloudy.mean())},
        "assets": {band: {"href": url_of(path), "type": "image/tiff"} for band, path in paths.items()}}


class Handler(web.Handler):
    PAGE = 5

    def do_GET(self):
        address = urlsplit(self.path)
        if address.path.startswith("/token"):
            return self.reply({"token": "sig=secret", "msft:expiry": "2099-01-01T00:00:00Z"})
        if address.path == "/search":
            query = {key: values[0] for key, values in parse_qs(address.query).items()}
            return self.search({**query, "collections": query.get("collections", "sentinel-2-l2a").split(",")})
        return self.answer(with_body=True)

    def do_POST(self):
        self.search(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))

    def answer(self, with_body):
        if self.server.signs and "sig=secret" not in self.path:
            return self.send_error(403)
        super().answer(with_body)

    def search(self, query):
        """The pages after the first are asked for by POST, with a body that is merged into the last request."""
        for failure in self.server.failures:
            if failure.strikes("search", 0, 0):
                return self.send_error(failure.status)
        self.server.queries.append(query)
        start, end = query.get("datetime", "0/9").split("/")
        found = [
            item for item in self.server.items
            if start <= item["properties"]["datetime"] <= end and item["collection"] in query["collections"]]
        first = query.get("token", 0)
        following = {"rel": "next", "href": "search", "method": "POST", "merge": True, "body": {"token": first + self.PAGE}}
        links = [following] if first + self.PAGE < len(found) else []
        self.reply({"type": "FeatureCollection", "features": found[first:first + self.PAGE], "links": links})

    def reply(self, content):
        body = json.dumps(content).encode()
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


class Catalogue(web.WebServer):
    """If it signs, its items are marked as the Planetary Computer's are, and a file needs the token that it hands out."""

    def __init__(self, folder=None, signs=False):
        super().__init__()
        self.RequestHandlerClass = Handler
        self.url, self.signs, self.queries = f"http://127.0.0.1:{self.server_port}", signs, []
        self.items = [write_scene(Path(folder), day, epsg, self.publish) for day in (DAYS if folder else []) for epsg in (32632, 32633)]
        for item in self.items if signs else []:
            item["links"].append({"rel": "root", "href": "https://planetarycomputer.microsoft.com/api/stac/v1/"})

    def search(self, **more):
        """Gives the arguments of find-images."""
        return {"catalogue": self.url, "collection": "sentinel-2-l2a", "extent": PLACE, "start": DAYS[0], "end": DAYS[-1], **more}


@functools.lru_cache(maxsize=None)
def empty():
    return Catalogue()
