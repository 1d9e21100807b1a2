"""A real server on a free loopback port, with its own temporary folder."""
import json
import os
import subprocess
import tempfile

import grpc

from . import stubs
from .sidecar import PROGRAM


class Refused(Exception):
    """INVALID_ARGUMENT; any other failure stays a gRPC error."""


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
        def text(value):
            return os.path.abspath(value) if isinstance(value, os.PathLike) else str(value)

        pb, pb_grpc = stubs.modules()
        arguments = [
            pb.Argument(name=name.replace("_", "-"), values=map(text, value if isinstance(value, list) else [value]))
            for name, value in values.items()]
        return pb_grpc.SidecarServiceStub(self.channel).Run(
            pb.RunRequest(tool=tool, arguments=arguments), metadata=[("authorization", f"Bearer {self.token}")], timeout=120)

    def run(self, tool, **values):
        """Spares a test of many small jobs the start of as many processes."""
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
