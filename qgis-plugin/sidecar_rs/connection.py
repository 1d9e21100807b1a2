"""Chooses between the local sidecar and a remote server, as the settings say."""
from contextlib import closing, contextmanager
from typing import Callable, Iterator, Sequence, Tuple

from . import environment, settings
from .launcher import LocalSidecar
from .rpc.channel import Channel
from .rpc.client import Client
from .rpc.errors import ConnectionLost, SidecarError


class Connector:
    def __init__(self) -> None:
        self.local = LocalSidecar(environment.gdal_variables)

    @contextmanager
    def connect(self, is_cancelled: Callable[[], bool], output_folders: Sequence[str] = ()) -> Iterator[Tuple[Client, bool]]:
        """A client for the calling thread, and whether the sidecar sees this computer's files."""
        server = settings.value(settings.SERVER)
        try:
            client = _greet(server, settings.token(), is_cancelled) if server else self._greet_local(is_cancelled)
            with closing(client):
                yield client, not server
        except ConnectionLost as failure:
            if not server:
                self.local.tidy_after_death(output_folders)
            raise SidecarError(
                f"The server {server} does not answer ({failure}); check that it is running, and its address under "
                "Settings > Options > Processing > Providers > SidecarRs." if server else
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


def _greet(address: str, token: str, is_cancelled: Callable[[], bool]) -> Client:
    client = Client(Channel(address, token, is_cancelled))
    try:
        client.handshake()
    except BaseException:
        client.close()
        raise
    return client
