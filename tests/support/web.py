"""A web server of the tests' own, on loopback. It answers ranges as a cloud store does, and can be told to fail."""
import functools
import http.server
import re
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Optional
from urllib.parse import quote, unquote, urlsplit


@dataclass
class Failure:
    """So many requests for a file get this status. With a byte, only the requests for that byte do."""
    name: str
    status: int
    times: int
    byte: Optional[int] = None

    def strikes(self, name, start, end):
        is_meant = name == self.name and self.times > 0 and (self.byte is None or start <= self.byte < end)
        self.times -= is_meant
        return is_meant


class Handler(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_HEAD(self):
        self.answer(with_body=False)

    def do_GET(self):
        self.answer(with_body=True)

    def answer(self, with_body):
        self.server.asked.append(urlsplit(self.path).path.rpartition("/")[2])
        path = self.server.files.get(unquote(urlsplit(self.path).path))
        if path is None or not path.is_file():
            return self.send_error(404)
        size = path.stat().st_size
        asked = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers.get("Range", ""))
        start, end = (int(asked[1]), min(size, int(asked[2] or size) + 1)) if asked else (0, size)
        for failure in self.server.failures:
            if failure.strikes(path.name, start, end if with_body else 0):
                return self.send_error(failure.status)
        fault = self.server.fault if with_body and end > self.server.sound_bytes else None
        if isinstance(fault, int):
            return self.send_error(fault)
        self.send_response(206 if asked else 200)
        self.send_header("Accept-Ranges", "bytes")
        self.send_header("Content-Length", str(end - start))
        if asked:
            self.send_header("Content-Range", f"bytes {start}-{end - 1}/{size}")
        self.end_headers()
        if with_body:
            self.close_connection = fault == "cut"
            count = (end - start) // 2 if fault == "cut" else end - start
            with path.open("rb") as file:
                sent = self.connection.sendfile(file, start, count) if count > 0 else 0
            self.server.sent += sent

    def log_message(self, *_):
        pass


class WebServer(http.server.ThreadingHTTPServer):
    """Beyond the first sound_bytes of a file, it answers with the fault: an HTTP status, or "cut" for half a reply."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.files, self.sent, self.fault, self.sound_bytes = {}, 0, None, 0
        self.failures, self.asked = [], []
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def handle_error(self, *_):
        """GDAL hangs up as soon as it has what it wants."""

    def publish(self, path):
        """With the files beside it. Returns its URL."""
        path = Path(path).absolute()
        folder = f"/{len(self.files)}"
        self.files.update({f"{folder}/{other.name}": other for other in path.parent.iterdir()})
        return f"http://127.0.0.1:{self.server_port}{folder}/{quote(path.name)}"

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


@functools.lru_cache(maxsize=None)
def lasting():
    return WebServer()


def url_of(path):
    return lasting().publish(path)
