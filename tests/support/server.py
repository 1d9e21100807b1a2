"""A real server on a free loopback port, with its own temporary folder."""
import json
import os
import re
import subprocess
import tempfile

import grpc

from . import stubs
from .sidecar import PROGRAM, TOOLS, Refused

FILE_KINDS = re.compile("RASTER|VECTOR|TABLE|FILE")

# Such as /vsizip/a.zip, https://host/a.tif and NETCDF:"a.nc":red.
NAME_FOR_GDAL = re.compile("/vsi|[a-z]+://|[A-Z][A-Z0-9_]+:")


def texts(tool, name, value):
    """A parameter's values as a server needs them. It does not share the test's current folder, so paths become absolute."""
    kinds = {one["name"]: one["kind"] for one in TOOLS[tool]["parameters"]}
    is_file = FILE_KINDS.search(kinds.get(name, ""))
    found = []
    for one in value if isinstance(value, (list, tuple, range)) else [value]:
        is_path = is_file and not NAME_FOR_GDAL.match(str(one))
        found.append(os.path.join(os.getcwd(), one) if is_path else str(one))
    return found


class Server:
    token = "test-token"

    def __init__(self, *flags, env=None, certificate=None, address="127.0.0.1:0", **options):
        self.address = address
        self.flags, self.env, self.certificate, self.options = list(map(str, flags)), env or {}, certificate, options

    def __enter__(self):
        self._folder = tempfile.TemporaryDirectory()
        self.temp = self._folder.name
        variables = {**os.environ, "SIDECAR_RS_TOKEN": self.token, "TMPDIR": self.temp, "DOTNET_EnableDiagnostics": "0", **self.env}
        self.process = subprocess.Popen(
            [PROGRAM, "serve", "--listen", self.address, "--exit-with-stdin", *self.flags], stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, text=True, env=variables, **self.options)
        self.url = self.process.stdout.readline().strip().rpartition(" ")[2]
        self.address = self.url.rpartition("//")[2]
        self.channel = self.connect()
        return self

    def connect(self):
        options = [("grpc.enable_http_proxy", 0)]
        if not self.certificate:
            return grpc.insecure_channel(self.address, options)
        return grpc.secure_channel(self.address.replace("127.0.0.1", "localhost"), grpc.ssl_channel_credentials(
            self.certificate.read_bytes()), options)

    def start(self, tool, **values):
        pb, pb_grpc = stubs.modules()
        given = {name.replace("_", "-"): value for name, value in values.items() if value is not None}
        arguments = [pb.Argument(name=name, values=texts(tool, name, value)) for name, value in given.items()]
        return pb_grpc.SidecarServiceStub(self.channel).Run(
            pb.RunRequest(tool=tool, arguments=arguments), metadata=[("authorization", f"Bearer {self.token}")], timeout=600)

    def run(self, tool, **values):
        try:
            *_, last = self.start(tool, **values)
        except grpc.RpcError as failure:
            if failure.code() != grpc.StatusCode.INVALID_ARGUMENT:
                raise
            raise Refused(failure.details()) from None
        return json.loads(last.result.json)

    def stored(self):
        """The names of the files that it keeps."""
        return [name for _, _, names in os.walk(self.temp) for name in names]

    def __exit__(self, *_):
        self.channel.close()
        self.process.stdin.close()
        self.process.wait(30)
        self.process.stdout.close()
        self._folder.cleanup()
