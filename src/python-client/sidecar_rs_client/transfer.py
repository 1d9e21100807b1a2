"""One job's files, to a workspace on the server and back."""
import os
import re
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Dict, List, Sequence, Set

from .api import Api
from .errors import BadInput

_SIDE_FILES = {".hdr": r"(\.(sli|bsq|bil|bip|dat|img|raw))?", ".shp": r"\.(shx|dbf|prj|cpg)", ".gpkg": r"\.gpkg-wal"}
_RASTER_SIDE_FILES = r"(\.\w+)?\.(aux\.xml|hdr|tfw|j2w|wld|msk)"


def path_of(location: str) -> str:
    """Without what may follow it, such as |layername=roads."""
    return re.split(r"\|(?=(?:layername|subset|encoding|crs)=)", location)[0]


def companions(path: Path) -> List[Path]:
    """The other files that make up a data set."""
    wanted = re.escape(path.stem) + _SIDE_FILES.get(path.suffix.lower(), _RASTER_SIDE_FILES)
    if path.stem.upper().endswith("_MTL"):
        wanted = re.escape(path.stem[:-len("MTL")]) + r".*\.tif"
    return [other for other in sorted(path.parent.iterdir()) if re.fullmatch(wanted, other.name, re.IGNORECASE) and other.is_file()]


class Transfer:
    def __init__(self, api: Api) -> None:
        self._api = api
        self._stems: Set[str] = set()
        self.workspace: str = api.call("CreateWorkspace").workspace
        self.bytes_sent = 0

    def name_for(self, path: Path) -> str:
        """A workspace has no folders, and side files go by the stem, so each file gets a stem of its own."""
        stem = re.sub(r"^\.|[:<>\\]", "_", path.stem)
        while stem.lower() in self._stems:
            stem += "_"
        self._stems.add(stem.lower())
        return stem + path.suffix

    def send(self, parameter: str, location: str) -> str:
        """An absolute path that is no file here may be one in a folder that the server shares."""
        path = Path(path_of(location))
        if not path.is_file():
            if path.is_absolute():
                return location
            raise BadInput(f"{parameter}: '{path}' is not a file here; check the path, or give the full path in a shared folder.")
        name = self.name_for(path)
        for one in [path, *companions(path)]:
            self.bytes_sent += self._api.upload(self.workspace, one, _beside(name, path.name, one.name))
        return name + location[len(path_of(location)):]

    def fetch(self, outputs: Dict[Path, Sequence[str]]) -> None:
        """Replaces older outputs only once all the new ones have arrived."""
        targets = {path.with_name(_beside(path.name, names[0], name)): name for path, names in outputs.items() for name in names}
        with ExitStack() as folders:
            staged = {target: Path(folders.enter_context(tempfile.TemporaryDirectory(dir=target.parent)), "part") for target in targets}
            for target, name in targets.items():
                self._api.download(self.workspace, name, staged[target])
            # An older output's statistics and overviews would be taken to describe the new one.
            for stale in (Path(f"{path}{side}") for path in outputs for side in (".aux.xml", ".ovr", ".msk", "-wal", "-shm")):
                stale.unlink(missing_ok=True)
            for target in targets:
                os.replace(staged[target], target)


def _beside(new_main: str, main: str, side: str) -> str:
    stem = Path(main).stem
    return Path(new_main).stem + side[len(stem):] if side.startswith(stem) else Path(side).name
