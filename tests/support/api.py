"""The API through stock grpcio and code generated from protos/ alone."""
import hashlib
from pathlib import Path

import grpc
import pytest

from . import stubs

pb, pb_grpc = stubs.modules()


class Api:
    def __init__(self, server, token=None):
        self.channel = server.connect()
        self.stub = pb_grpc.SidecarServiceStub(self.channel)
        self.auth = [("authorization", f"Bearer {token or server.token}")]
        self.workspace = self.call("CreateWorkspace").workspace

    def call(self, method, **fields):
        return getattr(self.stub, method)(getattr(pb, f"{method}Request")(**fields), metadata=self.auth, timeout=120)

    def send(self, name, data, offset=0, digest=None):
        chunk = pb.Chunk(offset=offset, data=data, sha256=digest or hashlib.sha256(data).digest())
        return self.call("Upload", workspace=self.workspace, name=name, chunk=chunk)

    def offer(self, name, data):
        return self.call("OfferFile", workspace=self.workspace, name=name, size=len(data), sha256=hashlib.sha256(data).digest()).offset

    def upload(self, path):
        data = Path(path).read_bytes()
        for offset in range(0, len(data), 50000):
            self.send(Path(path).name, data[offset:offset + 50000], offset)
        return Path(path).name

    def download(self, name):
        chunks = [piece.chunk for piece in self.call("Download", workspace=self.workspace, name=name)]
        assert all(hashlib.sha256(chunk.data).digest() == chunk.sha256 for chunk in chunks)
        return b"".join(chunk.data for chunk in chunks)

    def run(self, tool, **values):
        arguments = [pb.Argument(name=name.replace("_", "-"), values=[str(value)]) for name, value in values.items()]
        return self.call("Run", tool=tool, arguments=arguments, workspace=self.workspace)


def failure(action):
    with pytest.raises(grpc.RpcError) as caught:
        action()
    return caught.value.code().name, caught.value.details()
