"""A sidecar on this computer."""
import os
import secrets
import shutil
import subprocess
from pathlib import Path
from typing import Union

from .client import Client
from .errors import SidecarError


class LocalSidecar(Client):
    """Starts the program, by default SIDECAR_RS_PROGRAM or sidecar-rs on the PATH. It ends with this process at the latest."""

    def __init__(self, program: Union[str, Path, None] = None) -> None:
        wanted = str(program or os.environ.get("SIDECAR_RS_PROGRAM") or "sidecar-rs")
        found, token = shutil.which(wanted), secrets.token_hex(24)
        if not found:
            raise SidecarError(f"The program '{wanted}' was not found; give its path, or set SIDECAR_RS_PROGRAM.")
        self._process = subprocess.Popen(
            [found, "serve", "--listen", "127.0.0.1:0", "--exit-with-stdin"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
            env={**os.environ, "SIDECAR_RS_TOKEN": token, "DOTNET_EnableDiagnostics": "0"})
        url = self._process.stdout.readline().strip().rpartition(" ")[2] if self._process.stdout else ""
        if not url:
            raise SidecarError(f"'{found}' did not start; check that it is the sidecar for this system.")
        super().__init__(url, token, shares_files=True)

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def close(self) -> None:
        super().close()
        self._process.communicate()
