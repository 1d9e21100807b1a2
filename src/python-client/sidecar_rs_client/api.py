"""The gRPC calls. Messages are built from the API's descriptors, since generated code is tied to one protobuf version."""
import hashlib
import ipaddress
import os
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator, Optional
from urllib.parse import urlsplit

import grpc
from google.protobuf import descriptor_pb2, message_factory

from .errors import BadInput, Busy, SidecarError

REVISION = 1
SESSIONS_SINCE_REVISION = 3

_CHUNK_BYTES = 3 << 20
_CALL_SECONDS = 300
_FILES = list(descriptor_pb2.FileDescriptorSet.FromString(Path(__file__).with_name("api.binpb").read_bytes()).file)
_MESSAGES = message_factory.GetMessages(_FILES)
_SERVICE_OF = {method.name: service.name for file in _FILES for service in file.service for method in service.method}


class Api:
    def __init__(self, url: str, token: str, certificate: Optional[Path]) -> None:
        self._url, self._metadata = url, [("authorization", f"Bearer {token}")]
        parts = urlsplit(url if "://" in url else f"//{url}")
        loopback = _is_loopback(parts.hostname or "")
        options = [("grpc.enable_http_proxy", int(not loopback)), ("grpc.keepalive_time_ms", 60000)]
        if parts.scheme == "https" or (not parts.scheme and (certificate or not loopback)):
            roots = certificate.read_bytes() if certificate else None
            self._channel = grpc.secure_channel(parts.netloc, grpc.ssl_channel_credentials(roots), options)
        elif loopback:
            self._channel = grpc.insecure_channel(parts.netloc, options)
        else:
            raise SidecarError(f"The token and the files would travel to {url} unencrypted; give an https:// address.")

    def close(self) -> None:
        self._channel.close()

    def call(self, method: str, /, timeout: float = _CALL_SECONDS, **fields: Any) -> Any:
        with self._translated():
            return self._start(self._channel.unary_unary, method, fields, timeout)

    def stream(self, method: str, **fields: Any) -> Iterator[Any]:
        """Leaving the iteration early cancels the call."""
        call = self._start(self._channel.unary_stream, method, fields, None)
        try:
            with self._translated():
                yield from call
        finally:
            call.cancel()

    def upload(self, workspace: str, path: Path, name: str) -> int:
        """How many bytes had to be sent."""
        with open(path, "rb") as file:
            digest, size = hashlib.sha256(), os.path.getsize(path)
            for data in iter(lambda: file.read(_CHUNK_BYTES), b""):
                digest.update(data)
            offset, sent = self.call("OfferFile", workspace=workspace, name=name, size=size, sha256=digest.digest()).offset, 0
            while offset < size:
                file.seek(offset)
                data = file.read(_CHUNK_BYTES)
                if not data:
                    raise SidecarError(f"'{path}' shrank while it was sent; run the tool again once the file is complete.")
                chunk = {"offset": offset, "data": data, "sha256": hashlib.sha256(data).digest()}
                offset, sent = self.call("Upload", workspace=workspace, name=name, chunk=chunk).size, sent + len(data)
        return sent

    def download(self, workspace: str, name: str, path: Path) -> None:
        with open(path, "wb") as file:
            for piece in self.stream("Download", workspace=workspace, name=name):
                if hashlib.sha256(piece.chunk.data).digest() != piece.chunk.sha256:
                    raise SidecarError(f"'{name}' was damaged on its way from the server; run the tool again.")
                file.write(piece.chunk.data)

    def _start(self, kind: Any, method: str, fields: Any, timeout: Optional[float]) -> Any:
        request, response = (_MESSAGES[f"sidecar_rs.v1.{method}{side}"] for side in ("Request", "Response"))
        stub = kind(f"/sidecar_rs.v1.{_SERVICE_OF[method]}/{method}", request.SerializeToString, response.FromString)
        return stub(request(**fields), metadata=self._metadata, timeout=timeout)

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except grpc.RpcError as failure:
            code, text = failure.code(), failure.details()
            if code in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.DEADLINE_EXCEEDED):
                text = f"{self._url} does not answer, or the connection was lost ({text}); check its address and certificate."
            busy = code == grpc.StatusCode.RESOURCE_EXHAUSTED and text.startswith("The server is busy")
            raise (BadInput if code == grpc.StatusCode.INVALID_ARGUMENT else Busy if busy else SidecarError)(text) from None


def _is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False
