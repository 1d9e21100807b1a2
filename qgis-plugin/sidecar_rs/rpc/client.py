"""The sidecar's API as Python calls."""
import hashlib
import os
from contextlib import suppress
from typing import Any, Callable, Dict, Iterator, List, NamedTuple, Optional

from . import codec
from .channel import Channel
from .codec import Message
from .errors import SidecarError
from .messages import API_REVISION, METHODS, SERVICE, SESSION_METHODS, SESSION_SERVICE

_CHUNK_BYTES = 3 << 20
_CHUNK_SECONDS = 300
_HANDSHAKE_SECONDS = 15
_CLEAN_UP_SECONDS = 0.5
_PLANS_CROPS_SINCE_REVISION = 2
_LIVE_SINCE_REVISION = 3
_LATER_METHODS = {"PreviewColours": 4, "GetProfile": 4, "ScatterSamples": 4, "ListSpectra": 4}

# These calls send no heartbeat, and a first look at a whole scene has to read it all.
_LIVE_SECONDS = 600

Progress = Callable[[float], None]


class PixelBox(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Client:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._revision = 0

    def close(self) -> None:
        self._channel.close()

    def handshake(self) -> None:
        self._revision = self._unary("Handshake", {"api_revision": API_REVISION}, patience=_HANDSHAKE_SECONDS)["api_revision"]

    @property
    def takes_colours(self) -> bool:
        return self._revision >= _LIVE_SINCE_REVISION

    def call_session(self, method: str, request: Message) -> Message:
        if self._revision < _LATER_METHODS.get(method, _LIVE_SINCE_REVISION):
            raise SidecarError("The server is too old for live work; ask its operator to update it.")
        return self._unary(method, request, patience=_LIVE_SECONDS)

    def close_session(self, session: str) -> None:
        with suppress(SidecarError):
            self._unary("CloseSession", {"session": session}, patience=_CLEAN_UP_SECONDS, cancellable=False)

    def plan_crop(self, parameters: List[str], used: PixelBox) -> Optional[PixelBox]:
        """None if the images must be sent whole, as they are to a server that cannot say."""
        if self._revision < _PLANS_CROPS_SINCE_REVISION:
            return None
        needed = self._unary("PlanCrop", {"parameters": parameters, "used": used._asdict()})["needed"]
        return None if needed is None else PixelBox(**needed)

    def run(self, tool: str, values: Dict[str, List[str]], workspace: str) -> Iterator[Message]:
        arguments = [{"name": name, "values": texts} for name, texts in values.items()]
        return self._stream("Run", {"tool": tool, "arguments": arguments, "workspace": workspace})

    def create_workspace(self) -> str:
        return str(self._unary("CreateWorkspace", {})["workspace"])

    def delete_workspace(self, workspace: str) -> None:
        # It follows failures and cancellations too, and must neither hide nor delay them.
        with suppress(SidecarError):
            self._unary("DeleteWorkspace", {"workspace": workspace}, patience=_CLEAN_UP_SECONDS, cancellable=False)

    def upload(self, workspace: str, path: str, name: str, progress: Progress, resumable: bool) -> None:
        """If it is resumable, the server keeps the file, and only what it lacks is sent."""
        size, offset = os.path.getsize(path), 0
        with open(path, "rb") as file:
            if resumable or not size:
                digest = hashlib.sha256()
                for data in iter(lambda: file.read(_CHUNK_BYTES), b""):
                    digest.update(data)
                    self._channel.stop_if_cancelled()
                offset = self._unary("OfferFile", {"workspace": workspace, "name": name, "size": size, "sha256": digest.digest()})["offset"]
            while offset < size:
                file.seek(offset)
                data = file.read(_CHUNK_BYTES)
                if not data:
                    raise SidecarError(f"'{path}' shrank while it was sent; run the tool again once the file is complete.")
                chunk = {"offset": offset, "data": data, "sha256": hashlib.sha256(data).digest()}
                offset = self._unary("Upload", {"workspace": workspace, "name": name, "chunk": chunk}, patience=_CHUNK_SECONDS)["size"]
                progress(offset / size)

    def download(self, workspace: str, name: str, path: str, progress: Progress) -> None:
        with open(path, "wb") as file:
            for piece in self._stream("Download", {"workspace": workspace, "name": name}):
                chunk = piece["chunk"]
                if chunk is None or chunk["offset"] != file.tell() or hashlib.sha256(chunk["data"]).digest() != chunk["sha256"]:
                    raise SidecarError(f"'{name}' was damaged on its way from the server; run the tool again.")
                file.write(chunk["data"])
                progress(file.tell() / max(1, piece["size"]))

    def _unary(self, method: str, request: Message, **options: Any) -> Message:
        responses = list(self._stream(method, request, **options))
        if len(responses) != 1:
            raise SidecarError(f"The server gave no proper answer to {method}; check that it is a SidecarRs server.")
        return responses[0]

    def _stream(self, method: str, request: Message, **options: Any) -> Iterator[Message]:
        request_schema, response_schema = METHODS[method]
        service = SESSION_SERVICE if method in SESSION_METHODS else SERVICE
        for data in self._channel.call(f"/{service}/{method}", codec.encode(request_schema, request), **options):
            try:
                yield codec.decode(response_schema, data)
            except codec.DecodeError as failure:
                raise SidecarError(f"The server's answer cannot be read ({failure}); check that it is a SidecarRs server.") from None
