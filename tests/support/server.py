"""A real server on a free loopback port, with its own temporary folder."""
import json
import os
import subprocess
import tempfile

import grpc

from . import stubs
from .sidecar import PROGRAM


class Server:
    token = "test-token"

    def __enter__(self):
        self._folder = tempfile.TemporaryDirectory()
        self.temp = self._folder.name
        self.process = subprocess.Popen(
            [PROGRAM, "serve", "--listen", "127.0.0.1:0", "--exit-with-stdin"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            text=True, env={**os.environ, "SIDECAR_RS_TOKEN": self.token, "TMPDIR": self.temp, "DOTNET_EnableDiagnostics": "0"})
        self.address = self.process.stdout.readline().strip().rpartition("http://")[2]
        return self

    def run(self, tool, **values):
        """Spares a test of many small jobs the start of as many processes."""
        pb, pb_grpc = stubs.modules()
        arguments = [
            pb.Argument(name=name.replace("_", "-"), values=[os.path.abspath(value) if isinstance(value, os.PathLike) else str(value)])
            for name, value in values.items()]
        with grpc.insecure_channel(self.address, options=[("grpc.enable_http_proxy", 0)]) as channel:
            *_, last = pb_grpc.SidecarServiceStub(channel).Run(
                pb.RunRequest(tool=tool, arguments=arguments), metadata=[("authorization", f"Bearer {self.token}")])
        return json.loads(last.result.json)

    def __exit__(self, *_):
        self.process.stdin.close()
        self.process.wait(30)
        self.process.stdout.close()
        self._folder.cleanup()
