"""Chooses the tests that a folder needs. The choice is read from the sources each time, so there is no list to keep up."""
import functools
import re
from collections import defaultdict

import pytest

from .sidecar import ROOT, TOOLS

LIBRARIES = [ROOT / "src" / name for name in ("SidecarRs.Methods", "SidecarRs.Geo", "SidecarRs.Tools")]

# A tool's declaration begins with its name and title. A live session is no tool, but is chosen like one.
DECLARATIONS = {name: rf'"{name}",\s*"{re.escape(tool["title"])}"' for name, tool in TOOLS.items()}
DECLARATIONS["session"] = r"\bclass \w*Session\b"

# A test needs one of these folders if its module has one of the words, or if it takes a fixture of that name.
MARKS = {
    ROOT / "qgis-plugin": ["plugin", "run_in_window", "qgis_process", "SIDECAR_RS_PYQT"],
    ROOT / "src/python-client": ["sidecar_rs_client", "python-client", "python_client", "send_jobs"],
    ROOT / "src/node-example": ["node-example"],
    ROOT / "docs": ["docs/"]}


@functools.lru_cache(maxsize=None)
def text_of(path):
    return path.read_text(encoding="utf-8")


def is_inside(path, folder):
    return path == folder or folder in path.parents


def sources_by_namespace(libraries):
    sources = defaultdict(list)
    for library in libraries:
        for path in library.rglob("*.cs"):
            declared = re.search(r"^namespace ([\w.]+);", text_of(path), re.MULTILINE)
            if declared and path.relative_to(library).parts[0] not in ("bin", "obj"):
                sources[declared[1]].append(path)
    return sources


def code_with_usings(paths, libraries):
    """The text of some files, followed by the usings that apply to their whole project."""
    [library] = [library for library in libraries if is_inside(paths[0], library)]
    code = "\n".join(map(text_of, paths))
    usings = [text_of(library / f"{library.name}.csproj")]
    for path in library.glob("*.cs"):
        for using in re.finditer(r"global using (?:(\w+) =)?[^;]*;", text_of(path)):
            alias = using[1]
            if alias is None or alias in code:
                usings.append(using[0])
    return "\n".join([code, *usings])


def can_see(namespace, code, other):
    """Code sees the namespaces around its own, those that it imports, and those whose last word it puts before a type."""
    is_around = namespace.startswith(f"{other}.")
    is_imported = f"{other};" in code or f'"{other}"' in code
    is_spelt_out = re.search(rf"\b{other.rpartition('.')[2]}\.[A-Z]\w*[^\w;]", code)
    return is_around or is_imported or bool(is_spelt_out)


def sources_that_use(place, libraries):
    """The C# files of the namespaces in a folder or file, and of all that use these, directly or through others."""
    sources = sources_by_namespace(libraries)
    code = {namespace: code_with_usings(paths, libraries) for namespace, paths in sources.items()}
    reached = [namespace for namespace, paths in sources.items() if any(is_inside(path, place) for path in paths)]

    # The list grows while the loop walks along it.
    for used in reached:
        reached += [namespace for namespace in sources if namespace not in reached and can_see(namespace, code[namespace], used)]
    return [path for namespace in reached for path in sources[namespace]]


def tools_declared_in(paths):
    code = "\n".join(map(text_of, paths))
    return {name for name, pattern in DECLARATIONS.items() if re.search(pattern, code)}


def tools_that_use(place):
    everything = [path for paths in sources_by_namespace(LIBRARIES).values() for path in paths]
    lost = set(DECLARATIONS) - tools_declared_in(everything)
    if lost:
        raise pytest.UsageError(f"--only cannot find where these are declared: {sorted(lost)}; mend tests/support/selection.py.")

    # A place without C# may hold a template or a table, which any tool may read.
    return tools_declared_in(sources_that_use(place, LIBRARIES) or everything)


@functools.lru_cache(maxsize=None)
def tools_named_in(module):
    """By the names of the command line or those of QGIS, in the module or in the scripts that it runs in QGIS's window."""
    text = text_of(module)
    if "run_in_window" in text:
        text += "".join(map(text_of, (ROOT / "tests/in_window").glob("*.py")))
    named = {name for name in TOOLS if re.search(rf"""["':]{name.replace("-", "-?")}["']""", text)}
    if "Study " in text:
        named |= {name for name in TOOLS if name.startswith("study-")}
    if "open_session" in text or "panel" in text:
        named.add("session")
    return named


def may_run(item, tools):
    """Whether a test may run one of the tools. One whose module names no tool may run any."""
    given = item.callspec.params if hasattr(item, "callspec") else {}
    if given.get("tool") in TOOLS:
        return given["tool"] in tools
    named = tools_named_in(item.path)
    return not named or bool(named & tools)


def has_mark(item, words):
    return any(word in item.fixturenames or word in text_of(item.path) for word in words)


def needed_by(name):
    """Returns a function that tells whether a folder or file of the checkout needs a test."""
    place = (ROOT / name).resolve()
    if not place.exists():
        raise pytest.UsageError(f"--only: '{name}' is not in the checkout; give a path such as src/SidecarRs.Geo or tests/peers.")
    if is_inside(place, ROOT / "tests") and place.name != "conftest.py" and not is_inside(place, ROOT / "tests/support"):
        if is_inside(place, ROOT / "tests/in_window"):
            return lambda item: has_mark(item, ["run_in_window"])
        return lambda item: is_inside(item.path, place)
    if any(is_inside(place, library) for library in LIBRARIES):
        tools = tools_that_use(place)
        return lambda item: may_run(item, tools)
    for folder, words in MARKS.items():
        if is_inside(place, folder):
            return lambda item: has_mark(item, words)
    return lambda item: True
