"""Describes what this build offers and gives, in the form in which tests/compatibility keeps it for each release."""
import dataclasses
import importlib
import inspect
import json
import re
from pathlib import Path

from . import files, world
from .sidecar import PROGRAM, call

# Messages may be reworded, and paths differ from run to run.
NOT_FIGURES = ("warnings", "report", "output")


def tools():
    """Each tool's parameters with their choices and kinds, and its result keys."""
    offered = {}
    for tool in json.loads(call("tools", json=True).stdout)["tools"]:
        parameters = tool["parameters"]
        offered[tool["name"]] = {
            "required": " ".join(one["name"] for one in parameters if one.get("required")),
            "parameters": {one["name"]: choices(one) for one in parameters},
            "lists": " ".join(one["name"] for one in parameters if one.get("list")),
            "formats": {one["name"]: " ".join(one["extensions"]) for one in parameters if "extensions" in one},
            "results": " ".join(tool["result_keys"])}
    return offered


def choices(parameter):
    return " ".join(choice["value"] for choice in parameter.get("choices", []))


def flags(command):
    return re.findall(r"^ +(--[a-z-]+)", call(command, help=True).stdout, re.MULTILINE)


def key_paths(value, prefix=""):
    """Every key of a result at any depth, such as accuracy.classes.name."""
    paths = set()
    if isinstance(value, dict):
        for key, inner in value.items():
            paths.add(prefix + key)
            paths |= key_paths(inner, f"{prefix}{key}.")
    elif isinstance(value, list):
        for inner in value:
            paths |= key_paths(inner, prefix)
    return paths


def result_names(tool, result):
    """The keys of a result, and the columns of the tables and layers that the tool wrote."""
    names = {"result": sorted(key_paths(result))}
    for parameter, file in world.outputs(tool).items():
        if file.endswith((".csv", ".gpkg")):
            dataset = files.ogr.Open(result[parameter.replace("-", "_")])
            names[parameter] = [field.GetName() for field in dataset.GetLayer().schema]
    return names


def qgis_names(algorithm):
    """The kind of each parameter and output of an algorithm or a model."""
    names = {}
    for parameter in algorithm.parameterDefinitions():
        is_optional = parameter.flags() & parameter.FlagOptional or parameter.defaultValue()
        names[parameter.name()] = parameter.type() + ("" if is_optional else " required")
    for output in algorithm.outputDefinitions():
        names[f"{output.name()} (output)"] = output.type()
    return names


def signature(function):
    """Its parameters in order. A keyword-only one begins with a colon, and one that may be left out ends with an equals sign."""
    words = []
    for parameter in inspect.signature(function).parameters.values():
        start = {parameter.KEYWORD_ONLY: ":", parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind, "")
        end = "" if parameter.default is parameter.empty else "="
        words.append(start + parameter.name + end)
    return words


def members(kind):
    """The public methods of a class with their signatures, and its properties and fields with None."""
    found = {}
    for name, member in inspect.getmembers(kind):
        is_public = not name.startswith("_") or name in ("__init__", "__enter__")
        if is_public and inspect.isfunction(member):
            found[name] = signature(member)
        elif is_public and isinstance(member, property):
            found[name] = None
    if dataclasses.is_dataclass(kind):
        found.update(dict.fromkeys(field.name for field in dataclasses.fields(kind)))
    for base in kind.__mro__[1:-1]:
        found[f"is a {base.__name__}"] = None
    return found


def python_client(image):
    """The client's public names. A session on the image shows those that only an instance has."""
    package = importlib.import_module("sidecar_rs_client")
    cluster = importlib.import_module("sidecar_rs_client.cluster")
    session = importlib.import_module("sidecar_rs_client.session")
    public = {name: getattr(package, name) for name in package.__all__}
    public.update({f"cluster.{name}": getattr(cluster, name) for name in ("run_on_cluster", "Outcome")})
    public.update({f"session.{name}": getattr(session, name) for name in ("Picture", "Place")})

    names = {}
    for name, thing in public.items():
        names[name] = signature(thing) if inspect.isfunction(thing) else None
        if inspect.isclass(thing):
            names.update({f"{name}.{member}": words for member, words in members(thing).items()})

    # Only a client makes a session.
    del names["Session.__init__"]

    with package.LocalSidecar(PROGRAM) as client, client.open_session(input=image) as opened:
        for name, instance in (("Client", client), ("Session", opened)):
            names.update({f"{name}.{attribute}": None for attribute in vars(instance) if not attribute.startswith("_")})
    return names


def figures(result, arguments):
    """What a saved file gave, apart from its pixels: the result's figures, and the names and colours in the main output."""
    found = {key: value for key, value in result.items() if key not in NOT_FIGURES and key not in arguments}
    bands = files.bands(result["output"])
    found["band names"] = [band.GetDescription() for band in bands]
    found["class names"] = bands[0].GetCategoryNames()
    if found["class names"]:
        colours = bands[0].GetColorTable()
        found["class colours"] = [list(colours.GetColorEntry(code)) for code in range(len(found["class names"]))]
    return found


def rasters(arguments):
    """The pixels of each raster that the tool wrote, which is named after its parameter."""
    return {name: files.true_values(file) for name, file in arguments.items() if file == f"{name}.tif"}


def read_json(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))
