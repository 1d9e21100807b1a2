"""gRPC over Qt's HTTP/2, so that the plugin needs no grpcio."""
import ipaddress
import struct
import time
from pathlib import Path
from typing import Callable, Iterator, List, Optional
from urllib.parse import unquote

from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import (
    QAbstractSocket, QNetworkAccessManager, QNetworkDiskCache, QNetworkProxy, QNetworkReply, QNetworkRequest,
    QSslCertificate, QSslConfiguration, QTcpSocket)

from .errors import Cancelled, ConnectionLost, SidecarError

# A running job sends a heartbeat every second.
SILENCE_SECONDS = 60.0

# How long a server may be silent before its port is tried.
_DOUBT_SECONDS = 2.0
_POLL_MILLISECONDS = 50
_FRAME_HEADER = struct.Struct(">BI")

# What Qt puts between the values of a header that it has more than once.
_SEPARATOR = b", "


class Channel:
    """For one thread. It has its own network manager, because QGIS's has a timeout and the user's proxy."""

    def __init__(self, address: str, token: str, is_cancelled: Callable[[], bool], certificate: str = "") -> None:
        """certificate is a PEM file to trust in place of the system's authorities."""
        self._url = QUrl(address if "://" in address else f"https://{address}")
        self._token, self._is_cancelled = token, is_cancelled
        is_loopback = _is_loopback(self._url.host())
        if "://" not in address and is_loopback and not certificate:
            self._url.setScheme("http")
        if self._url.scheme() != "https" and not is_loopback:
            raise SidecarError(f"The server '{address}' would get the token and the layers unencrypted; give an https:// address.")
        self._tls = _tls_settings(certificate) if self._url.scheme() == "https" else None
        self._manager = QNetworkAccessManager()
        # It never stores a POST, but without a cache Qt prints a warning at every response's trailers.
        cache = QNetworkDiskCache(self._manager)
        self._manager.setCache(cache)
        if is_loopback:
            self._manager.setProxy(QNetworkProxy(QNetworkProxy.ProxyType.NoProxy))

    def close(self) -> None:
        sip.delete(self._manager)

    def stop_if_cancelled(self) -> None:
        if self._is_cancelled():
            raise Cancelled()

    def call(self, path: str, request: bytes, patience: float = SILENCE_SECONDS, cancellable: bool = True) -> Iterator[bytes]:
        """The response's messages as they arrive. Leaving the iteration early cancels the call on the server."""
        reply = self._manager.post(self._request(path), _FRAME_HEADER.pack(0, len(request)) + request)
        loop, timer, buffer = QEventLoop(), QTimer(), bytearray()
        for signal in (reply.readyRead, reply.finished, timer.timeout):
            signal.connect(loop.quit)
        timer.start(_POLL_MILLISECONDS)
        last_heard = time.monotonic()
        probe = _PortProbe(self._url, self._manager.proxy())
        try:
            while not reply.isFinished() or reply.bytesAvailable():
                if cancellable:
                    self.stop_if_cancelled()
                if reply.bytesAvailable():
                    buffer += bytes(reply.readAll())
                    yield from _take_messages(buffer)
                    last_heard = time.monotonic()
                elif time.monotonic() - last_heard > patience:
                    raise ConnectionLost(f"nothing was heard from it for {patience:g} seconds")
                elif probe.is_refused(last_heard):
                    raise ConnectionLost("it has closed the connection")
                else:
                    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            _check_status(reply)
        finally:
            timer.stop()
            probe.close()
            if not sip.isdeleted(reply):
                reply.abort()
                # Or PyQt would hear of its end later, in the main thread, and take the next reply at that address for it.
                reply.disconnect()
                sip.delete(reply)

    def _request(self, path: str) -> QNetworkRequest:
        url = QUrl(self._url)
        url.setPath(path)
        request = QNetworkRequest(url)
        # Over TLS, HTTP/2 has to be negotiated.
        attributes = QNetworkRequest.Attribute
        request.setAttribute(attributes.Http2DirectAttribute if self._tls is None else attributes.Http2AllowedAttribute, True)
        if self._tls is not None:
            request.setSslConfiguration(self._tls)
        request.setRawHeader(b"content-type", b"application/grpc")
        request.setRawHeader(b"te", b"trailers")
        request.setRawHeader(b"authorization", f"Bearer {self._token}".encode())
        return request


class _PortProbe:
    """Qt does not tell when the other end closes an HTTP/2 connection, so a silent server's port is tried.

    The answer is not waited for, since Windows takes two seconds to report a refusal.
    """

    def __init__(self, url: QUrl, proxy: QNetworkProxy) -> None:
        self._url = url
        self._proxy = proxy
        self._socket: Optional[QTcpSocket] = None
        self._last_answer = 0.0

    def is_refused(self, last_heard: float) -> bool:
        """Starts an attempt, or looks how the present one has gone."""
        if self._socket is None:
            if time.monotonic() - max(last_heard, self._last_answer) > _DOUBT_SECONDS:
                self._socket = self._connect()
            return False

        states = QAbstractSocket.SocketState
        if self._socket.state() in (states.HostLookupState, states.ConnectingState):
            return False
        is_refused = self._socket.error() == QAbstractSocket.SocketError.ConnectionRefusedError
        self._last_answer = time.monotonic()
        self.close()
        return bool(is_refused)

    def close(self) -> None:
        if self._socket is not None:
            self._socket.abort()
            self._socket = None

    def _connect(self) -> QTcpSocket:
        socket = QTcpSocket()
        socket.setProxy(self._proxy)
        socket.connectToHost(self._url.host(), self._url.port(443 if self._url.scheme() == "https" else 80))
        return socket


def _tls_settings(certificate: str) -> QSslConfiguration:
    settings = QSslConfiguration.defaultConfiguration()
    if certificate:
        trusted = QSslCertificate.fromData(Path(certificate).read_bytes()) if Path(certificate).is_file() else []
        if not trusted:
            raise SidecarError(f"'{certificate}' holds no PEM certificate; ask the server's operator for it.")
        settings.setCaCertificates(trusted)
    return settings


def _is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _take_messages(buffer: bytearray) -> List[bytes]:
    messages = []
    while len(buffer) >= _FRAME_HEADER.size:
        end = _FRAME_HEADER.size + _FRAME_HEADER.unpack_from(buffer)[1]
        if len(buffer) < end:
            break
        messages.append(bytes(buffer[_FRAME_HEADER.size:end]))
        del buffer[:end]
    return messages


def _check_status(reply: QNetworkReply) -> None:
    # From 6.9 on, Qt gives each trailer twice. A message may hold commas of its own, so the status says how many copies there are.
    statuses = bytes(reply.rawHeader(b"grpc-status")).split(_SEPARATOR)
    status = statuses[0]
    if not status:
        failed = reply.error() != QNetworkReply.NetworkError.NoError
        raise ConnectionLost(reply.errorString() if failed else "its answer was cut short")
    if status != b"0":
        encoded = _one_copy(bytes(reply.rawHeader(b"grpc-message")), len(statuses))
        message = unquote(encoded.decode("utf-8", "replace"))
        failure = SidecarError(message or f"The sidecar failed with gRPC status {status.decode()}; run the tool again.")
        failure.status = int(status) if status.isdigit() else 0
        raise failure


def _one_copy(joined: bytes, copies: int) -> bytes:
    length = (len(joined) - (copies - 1) * len(_SEPARATOR)) // copies
    first = joined[:length]
    return first if _SEPARATOR.join([first] * copies) == joined else joined
