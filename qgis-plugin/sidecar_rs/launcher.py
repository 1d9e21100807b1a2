"""Starts the local sidecar on first use, and again after it has died."""
import os
import secrets
import shutil
import subprocess  # nosec B404: it starts the sidecar
import tempfile
import threading
import time
from collections import deque
from pathlib import Path
from typing import Callable, Deque, Dict, Optional, Sequence, Tuple

from .rpc.errors import Cancelled, SidecarError

_GREETING = "Listening on "
_START_SECONDS = 60
_STOP_SECONDS = 3


class _Process:
    def __init__(self, program: str, variables: Dict[str, str]) -> None:
        self.program, self.token, self.address = program, secrets.token_hex(24), ""
        self.output: Deque[str] = deque(maxlen=3)
        self.settled = threading.Event()
        # Other users can read a command line, but not the environment. The pipe closes however QGIS ends.
        self.handle = subprocess.Popen(  # nosec B603: no shell, and fixed arguments
            [program, "serve", "--listen", "127.0.0.1:0", "--exit-with-stdin"],
            env={**os.environ, **variables, "SIDECAR_RS_TOKEN": self.token, "DOTNET_EnableDiagnostics": "0"},
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0))
        threading.Thread(target=self._read_output, daemon=True).start()

    def stop(self) -> None:
        if self.handle.stdin:
            self.handle.stdin.close()
        try:
            self.handle.wait(_STOP_SECONDS)
        except subprocess.TimeoutExpired:
            self.handle.kill()
            self.handle.wait()

    def _read_output(self) -> None:
        for raw in self.handle.stdout or []:
            line = raw.decode("utf-8", "replace").strip()
            if line.startswith(_GREETING):
                self.address = line[len(_GREETING):]
                self.settled.set()
            elif line and not line.startswith("at "):
                self.output.append(line)
        if self.handle.stdout:
            self.handle.stdout.close()
        self.settled.set()


class LocalSidecar:
    """Shared by all jobs, in any thread."""

    def __init__(self, variables: Callable[[], Dict[str, str]]) -> None:
        self._variables = variables
        self._lock = threading.RLock()
        self._process: Optional[_Process] = None

    @property
    def pid(self) -> Optional[int]:
        return self._process.handle.pid if self._process else None

    def ensure(self, program: str, is_cancelled: Callable[[], bool]) -> Tuple[str, str]:
        """The address and token of a running sidecar."""
        with self._lock:
            process = self._process
            if process is None or process.program != program or process.handle.poll() is not None:
                self.stop()
                try:
                    process = self._process = _Process(program, self._variables())
                except OSError as failure:
                    raise _not_started(program, failure.strerror or "") from None

        deadline = time.monotonic() + _START_SECONDS
        while not process.settled.wait(0.05) and time.monotonic() < deadline:
            if is_cancelled():
                raise Cancelled()
        if not process.address:
            self.stop(only_with_token=process.token)
            raise _not_started(program, " ".join(process.output) or "it gave no reason")
        return process.address, process.token

    def tidy_after_death(self, output_folders: Sequence[str]) -> None:
        """A sidecar that was killed leaves its working folders, which carry its process id."""
        process = self._process
        if process is not None and process.handle.poll() is not None:
            for parent in {*output_folders, tempfile.gettempdir()}:
                for folder in Path(parent).glob(f".sidecar-rs-*-{process.handle.pid}-*"):
                    shutil.rmtree(folder, ignore_errors=True)

    def last_words(self) -> str:
        return " ".join(self._process.output) if self._process else ""

    def stop(self, only_with_token: Optional[str] = None) -> None:
        with self._lock:
            if self._process is not None and only_with_token in (None, self._process.token):
                self._process.stop()
                self._process = None


def _not_started(program: str, cause: str) -> SidecarError:
    return SidecarError(
        f"The sidecar '{program}' did not start ({cause}); check that it is the program for this system and may be run.")
