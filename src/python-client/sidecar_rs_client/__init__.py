"""Runs SidecarRs's tools, with files or with the objects of NumPy, xarray, pandas and GeoPandas."""
from .client import Client
from .errors import BadInput, Busy, SidecarError
from .local import LocalSidecar
from .objects import ARRAY, FRAME, XARRAY
from .session import Session

__all__ = ["ARRAY", "FRAME", "XARRAY", "BadInput", "Busy", "Client", "LocalSidecar", "Session", "SidecarError"]
