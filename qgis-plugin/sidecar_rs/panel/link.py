"""The panel's session with the sidecar, in a thread of its own. It is opened again, with all samples, whenever it is lost."""
import itertools
import threading
from contextlib import closing
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Callable, Dict, List, Optional, Sequence, Tuple, Union

from qgis.core import QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtCore import QThread, pyqtSignal

from ..connection import Connector
from ..layers.base import Input
from ..rpc.client import Client
from ..rpc.codec import Message
from ..rpc.errors import Cancelled, ConnectionLost, SidecarError
from ..sender import Sender
from ..settings import Remote

# By id: the class and the WKT.
Samples = Dict[int, Tuple[str, str]]

# What a session is opened with.
Arguments = Dict[str, Sequence[Union[Input, str]]]

_NOT_FOUND, _UNAVAILABLE = 5, 14
_IDLE_SECONDS = 2
_LONGEST_PAUSE_SECONDS = 5
_BATCH_LETTERS = 1 << 20

# A request that has ended the local sidecar so often would do so again.
_MOST_DEATHS = 3


class Topic(IntEnum):
    """The first is the most urgent. An edit or a listing is never dropped; of the others, only the latest of a topic is wanted."""
    EDIT = 0
    COLOUR = 1
    PROFILE = 2
    PICTURE = 3
    BACKDROP = 4
    LISTING = 5
    PLACES = 6
    SCATTER = 7
    JUDGEMENT = 8


@dataclass(eq=False)
class Request:
    """The callbacks run in the main thread."""
    topic: Topic
    method: str
    fields: Message
    answered: Callable[[Message], None]
    refused: Callable[[str], None]
    is_dropped: bool = False
    deaths: int = 0


class Link(QThread):
    opened = pyqtSignal(object)
    lost = pyqtSignal(str)
    failed = pyqtSignal(str)
    _finished_request = pyqtSignal(object, object, str)

    def __init__(self, connector: Connector, remote: Optional[Remote], arguments: Arguments) -> None:
        super().__init__()
        self._connector, self._remote, self._arguments = connector, remote, arguments
        self._changed = threading.Condition()
        self._queue: List[Request] = []
        self._running: Optional[Request] = None
        self._undelivered: List[Request] = []
        self._read_samples: Optional[Callable[[], Samples]] = None
        self._samples: Samples = {}
        self._feedback = QgsProcessingFeedback()
        self._losses = 0
        self._finished_request.connect(self._deliver)

    @property
    def is_idle(self) -> bool:
        return not self._undelivered

    def set_samples(self, read: Callable[[], Samples]) -> None:
        """read is called in the link's thread, before the next request."""
        with self._changed:
            self._read_samples = read

    def ask(self, request: Request) -> None:
        with self._changed:
            if request.topic not in (Topic.EDIT, Topic.LISTING):
                self.drop(request.topic)
            self._queue.append(request)
            self._undelivered.append(request)
            self._changed.notify()

    def drop(self, topic: Topic) -> None:
        with self._changed:
            self._drop([request for request in self._undelivered if request.topic is topic])

    def drop_last_edit(self) -> bool:
        """Returns whether one was waiting."""
        with self._changed:
            edits = [request for request in self._undelivered if request.topic is Topic.EDIT]
            self._drop(edits[-1:])
            return bool(edits)

    def stop(self) -> None:
        """It does not wait for the thread to end."""
        with self._changed:
            for topic in Topic:
                self.drop(topic)
            self._feedback.cancel()
            self._changed.notify()

    def run(self) -> None:
        while not self._feedback.isCanceled():
            try:
                self._serve_one_session()
            except Cancelled:
                return
            except (SidecarError, QgsProcessingException, OSError) as failure:
                if not self._may_recover_from(failure):
                    self.failed.emit(str(failure))
                    return

    def _drop(self, requests: List[Request]) -> None:
        for request in requests:
            request.is_dropped = True
        self._queue = [request for request in self._queue if not request.is_dropped]
        self._undelivered = [request for request in self._undelivered if not request.is_dropped]

    def _may_recover_from(self, failure: Exception) -> bool:
        """Says so, and pauses longer each time."""
        self._losses += 1
        is_lost = _is_lost(failure)
        if not is_lost or (self._remote is None and self._losses > _MOST_DEATHS):
            return False
        if self._remote is None:
            self.lost.emit("The sidecar has stopped, and is being started again.")
        else:
            self.lost.emit(f"The server {self._remote.address} does not answer, and is being tried again.")
        with self._changed:
            self._changed.wait_for(self._feedback.isCanceled, min(self._losses - 1, _LONGEST_PAUSE_SECONDS))
        return True

    def _serve_one_session(self) -> None:
        """Until it expires."""
        self._running = None
        with closing(self._connector.open(self._remote, self._should_leave)) as client:
            session = self._open(client)
            try:
                sent: Samples = {}
                while True:
                    self._serve_next(client, session, sent)
            except SidecarError as failure:
                if failure.status != _NOT_FOUND:
                    raise
            except Cancelled:
                client.close_session(session)
                raise

    def _open(self, client: Client) -> str:
        # The session keeps its files when the workspace is given up.
        with closing(Sender(client, self._remote is None, self._feedback)) as sender:
            arguments = [
                {"name": name, "values": [one if isinstance(one, str) else sender.send(one) for one in values]}
                for name, values in self._arguments.items() if values]
            answer = client.call_session("OpenSession", {"arguments": arguments, "workspace": sender.workspace})
        self._losses = 0
        self.opened.emit(answer)
        return str(answer["session"])

    def _serve_next(self, client: Client, session: str, sent: Samples) -> None:
        request = self._most_urgent()
        if request is None:
            # So that a death is noticed, and made good, before the next stroke.
            client.handshake()
            return

        try:
            self._send_samples(client, session, sent)
            self._running = request
            self._finish(request, client.call_session(request.method, {"session": session, **request.fields}), "")
        except Cancelled:
            if self._feedback.isCanceled():
                raise
        except SidecarError as failure:
            request.deaths += self._remote is None and _is_lost(failure)
            if (_is_lost(failure) or failure.status == _NOT_FOUND) and request.deaths < _MOST_DEATHS:
                raise
            self._finish(request, None, str(failure))
        finally:
            self._running = None

    def _most_urgent(self) -> Optional[Request]:
        """It stays in the queue until it is answered. None after a while without any."""
        with self._changed:
            self._changed.wait_for(lambda: self._queue or self._feedback.isCanceled(), _IDLE_SECONDS)
            if self._feedback.isCanceled():
                raise Cancelled()
            by_urgency = sorted(self._queue, key=lambda request: request.topic)
            return by_urgency[0] if by_urgency else None

    def _should_leave(self) -> bool:
        with self._changed:
            running = self._running
            is_overtaken = running is not None and (running.is_dropped or any(other.topic < running.topic for other in self._queue))
            return bool(is_overtaken or self._feedback.isCanceled())

    def _send_samples(self, client: Client, session: str, sent: Samples) -> None:
        with self._changed:
            read, self._read_samples = self._read_samples, None
        if read is not None:
            self._samples = read()

        changes = {key: ("", "") for key in sent if key not in self._samples}
        changes.update({key: sample for key, sample in self._samples.items() if sent.get(key) != sample})
        for batch in _in_batches(changes):
            samples = [{"id": key, "class_name": name, "wkt": wkt} for key, (name, wkt) in batch.items()]
            client.call_session("UpdateSamples", {"session": session, "samples": samples})
            for key, sample in batch.items():
                sent.pop(key, None)
                sent.update({key: sample} if key in self._samples else {})

    def _finish(self, request: Request, answer: Optional[Message], refusal: str) -> None:
        with self._changed:
            self._queue = [other for other in self._queue if other is not request]
        self._finished_request.emit(request, answer, refusal)

    def _deliver(self, request: Request, answer: Any, refusal: str) -> None:
        if request.is_dropped:
            return
        self._undelivered.remove(request)
        if answer is None:
            request.refused(refusal)
        else:
            request.answered(answer)


def _is_lost(failure: Exception) -> bool:
    return isinstance(failure, ConnectionLost) or (isinstance(failure, SidecarError) and failure.status == _UNAVAILABLE)


def _in_batches(samples: Samples) -> List[Samples]:
    """Each fits one message."""
    batches: Dict[int, Samples] = {}
    letters = itertools.accumulate(len(wkt) for _, wkt in samples.values())
    for (key, sample), so_far in zip(samples.items(), letters):
        batches.setdefault(so_far // _BATCH_LETTERS, {})[key] = sample
    return list(batches.values())
