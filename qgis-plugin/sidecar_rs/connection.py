"""Chooses between the local sidecar and a remote server, as the settings say."""
from contextlib import closing, contextmanager
from typing import Callable, Iterator, Optional, Sequence

from . import environment, settings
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
            client = _greet(remote.address, remote.token, is_cancelled, remote.certificate) if remote else self._greet_local(is_cancelled)
            with closing(client):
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

    def close(self) -> None:
        self.local.stop()

    def _greet_local(self, is_cancelled: Callable[[], bool]) -> Client:
        program = environment.find_sidecar(settings.value(settings.SIDECAR_PATH))
        address, token = self.local.ensure(program, is_cancelled)
        try:
            return _greet(address, token, is_cancelled)
        except ConnectionLost:
            # It has died so lately that it still looks alive, or it hangs.
            self.local.stop(only_with_token=token)
            return _greet(*self.local.ensure(program, is_cancelled), is_cancelled)


def _greet(address: str, token: str, is_cancelled: Callable[[], bool], certificate: str = "") -> Client:
    client = Client(Channel(address, token, is_cancelled, certificate))
    try:
        client.handshake()
    except BaseException:
        client.close()
        raise
    return client
