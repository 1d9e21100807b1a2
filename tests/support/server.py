"""A real server on a free loopback port, with its own temporary folder."""
import os
import subprocess
import tempfile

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

    def __exit__(self, *_):
        self.process.stdin.close()
        self.process.wait(30)
        self.process.stdout.close()
        self._folder.cleanup()
