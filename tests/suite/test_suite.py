"""The choice that --only makes, and the rule that tests stay off the network."""
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest

from support import environments, selection
from support.sidecar import ROOT, TOOLS


def write_library(usings="", **code):
    library = Path("Library").absolute()
    for name, text in code.items():
        (library / name).mkdir(parents=True)
        (library / name / f"{name}.cs").write_text(f"{text}\nnamespace Library.{name};\n")
    (library / "Library.csproj").write_text(usings)
    return library


def users(library, folder):
    return sorted(path.stem for path in selection.sources_that_use(library / folder, [library]))


def test_a_folder_reaches_those_that_use_it_directly_or_through_others():
    library = write_library(Base="", Middle="using Library.Base;", Top="using Library.Middle;", Spelt="Middle.Thing x;", Apart="")
    assert users(library, "Base") == ["Base", "Middle", "Spelt", "Top"]
    assert users(library, "Top") == ["Top"]


def test_a_folder_that_the_project_imports_reaches_all_of_it():
    library = write_library('<Using Include="Library.Base" />', Base="", Apart="")
    assert users(library, "Base") == ["Apart", "Base"]


def test_an_alias_counts_where_it_is_used():
    library = write_library(Base="", User="Short x;", Apart="")
    (library / "Aliases.cs").write_text("global using Short = Library.Base.Thing<int>;")
    assert users(library, "Base") == ["Base", "User"]


def test_the_declaration_of_every_tool_is_found():
    assert selection.tools_that_use(ROOT / "src/SidecarRs.Tools") == {*TOOLS, "session"}


def test_a_test_is_chosen_by_its_own_tool_or_else_by_those_of_its_module():
    module = Path("test_some.py").absolute()
    module.write_text('run("majority")\nprocess("maplandcover")')
    of_sieve = SimpleNamespace(path=module, callspec=SimpleNamespace(params={"tool": "sieve"}))
    assert selection.may_run(SimpleNamespace(path=module), {"map-land-cover"})
    assert not selection.may_run(SimpleNamespace(path=module), {"sieve"})
    assert selection.may_run(of_sieve, {"sieve"})
    assert not selection.may_run(of_sieve, {"majority"})


def test_a_path_that_does_not_exist_is_refused():
    with pytest.raises(pytest.UsageError, match="is not in the checkout"):
        selection.needed_by("src/SidecarRs.Tools/Nowhere")


def test_proj_stays_off_the_network_in_condas_qgis():
    python = environments.folder("qgis") / "bin/python"
    script = "from osgeo import osr; print(osr.GetPROJEnableNetwork())"
    assert subprocess.check_output([python, "-c", script], env=environments.activated("qgis"), text=True) == "False\n"
