"""Chooses between the local sidecar and a remote server, as the settings say."""
from contextlib import closing, contextmanager
from typing import Callable, Iterator, Optional, Sequence

from . import environment, program, settings
from .launcher import LocalSidecar
from .rpc.channel import Channel
from .rpc.client import Client
from .rpc.errors import ConnectionLost, SidecarError


class Connector:
    def __init__(self) -> None:
        self.local = LocalSidecar(environment.gdal_variables)

    @contextmanager
    def connect(
        self, remote: Optional[settings.Remote], is_cancelled: Callable[[], bool], output_folders: Sequence[str] = ()
    ) -> Iterator[Client]:
        """A client for the calling thread."""
        try:
            with closing(self.open(remote, is_cancelled)) as client:
                yield client
        except ConnectionLost as failure:
            if remote:
                raise SidecarError(
                    f"The server {remote.address} does not answer, or the connection was lost ({failure}); check its address and "
                    f"certificate under {settings.PLACE}, and run the tool again, which resumes the uploads.") from None
            self.local.tidy_after_death(output_folders)
            raise SidecarError(
                f"The sidecar stopped in the middle of the job ({self.local.last_words() or failure}); "
                "run the tool again, which starts a new one.") from None

    def open(self, remote: Optional[settings.Remote], is_cancelled: Callable[[], bool]) -> Client:
        """For a caller that closes the client, and deals with a lost connection, by itself."""
        return _greet(remote.address, remote.token, is_cancelled, remote.certificate) if remote else self._greet_local(is_cancelled)

    def close(self) -> None:
        self.local.stop()

    def _greet_local(self, is_cancelled: Callable[[], bool]) -> Client:
        path = _find_program()
        address, token = self.local.ensure(path, is_cancelled)
        try:
            return _greet(address, token, is_cancelled)
        except ConnectionLost:
            # It has died so lately that it still looks alive, or it hangs.
            self.local.stop(only_with_token=token)
            return _greet(*self.local.ensure(path, is_cancelled), is_cancelled)


def _find_program() -> str:
    configured = settings.value(settings.SIDECAR_PATH)
    path = program.find(configured)
    if path is None:
        raise SidecarError(
            f"The sidecar program {configured or program.NAME} was not found; install the plugin ZIP that is named for your system "
            f"and holds it (see the plugin's README.txt), or give the program's path under {settings.PLACE}.")
    return path


def _greet(address: str, token: str, is_cancelled: Callable[[], bool], certificate: str = "") -> Client:
    client = Client(Channel(address, token, is_cancelled, certificate))
    try:
        client.handshake()
    except BaseException:
        client.close()
        raise
    return client
