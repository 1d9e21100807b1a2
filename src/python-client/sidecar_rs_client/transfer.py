"""One job's files, to a workspace on the server and back."""
import re
from pathlib import Path
from typing import Dict, List, Sequence, Set

from . import placement
from .api import Api
from .errors import BadInput

_SIDE_FILES = {".hdr": r"(\.(sli|bsq|bil|bip|dat|img|raw))?", ".shp": r"\.(shx|dbf|prj|cpg)", ".gpkg": r"\.gpkg-wal"}
_RASTER_SIDE_FILES = r"(\.\w+)?\.(aux\.xml|hdr|tfw|j2w|wld|msk)"

# The server's system need not be this one: /data, D:\data or \\host\data.
_ABSOLUTE_ON_ANY_SYSTEM = re.compile(r"/|[A-Za-z]:[\\/]|\\\\")


def path_of(location: str) -> str:
    """Without what may follow it, such as |layername=roads."""
    return re.split(r"\|(?=(?:layername|subset|encoding|crs|colours|names)=)", location)[0]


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
            if _ABSOLUTE_ON_ANY_SYSTEM.match(location):
                return location
            raise BadInput(f"{parameter}: '{path}' is not a file here; check the path, or give the full path in a shared folder.")
        name = self.name_for(path)
        for one in [path, *companions(path)]:
            self.bytes_sent += self._api.upload(self.workspace, one, placement.beside(name, path.name, one.name))
        return name + location[len(path_of(location)):]

    def fetch(self, outputs: Dict[Path, Sequence[str]]) -> None:
        def download(name: str, path: str) -> None:
            self._api.download(self.workspace, name, Path(path))

        placement.place_all({str(path): names for path, names in outputs.items()}, download)
