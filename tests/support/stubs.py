"""Python code generated from protos/ by the stock compiler."""
import functools
import importlib.util
import subprocess
import sys
import tempfile
from pathlib import Path

from .sidecar import ROOT


@functools.lru_cache()
def generated():
    folder = tempfile.TemporaryDirectory()
    protos = ROOT / "protos"
    subprocess.run(
        [sys.executable, "-m", "grpc_tools.protoc", f"-I{protos}", f"--python_out={folder.name}", f"--grpc_python_out={folder.name}",
         *map(str, protos.glob("sidecar_rs/v1/*.proto"))], check=True)
    return folder


@functools.lru_cache()
def modules(service="sidecar"):
    """The generated package has the plugin's name, so it is imported while the plugin's is set aside."""
    def take_out():
        return {name: sys.modules.pop(name) for name in list(sys.modules) if name.split(".")[0] == "sidecar_rs"}

    plugin, path = take_out(), sys.path[:]
    (Path(generated().name) / "sidecar_rs" / "__init__.py").touch()
    sys.path.insert(0, generated().name)
    try:
        return [importlib.import_module(f"sidecar_rs.v1.{name}") for name in (f"{service}_pb2", f"{service}_pb2_grpc")]
    finally:
        take_out()
        sys.modules.update(plugin)
        sys.path[:] = path
