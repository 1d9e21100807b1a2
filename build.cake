// Run through build.sh or build.ps1.
#nullable enable
#load ".config/cake/processes.cake"
#load ".config/cake/prerequisites.cake"
#load ".config/cake/conda.cake"
#load ".config/cake/windows.cake"
#load ".config/cake/manual.cake"
#load ".config/cake/packaging.cake"
#load ".config/cake/qgis.cake"
#load ".config/cake/testing.cake"

const string Solution = "SidecarRs.sln";
const string PluginSource = "qgis-plugin/sidecar_rs";
const string ClientSource = "src/python-client/sidecar_rs_client";
const string ModelsScript = "qgis-plugin/make_models.py";
const string TablesSource = "src/atmosphere-tables";

string artifacts = MakeAbsolute(Directory("artifacts")).FullPath;
string sidecarFolder = $"{artifacts}/sidecar-rs";
string sidecar = $"{sidecarFolder}/sidecar-rs{(IsRunningOnWindows() ? ".exe" : "")}";
string ownRuntime = $"{(IsRunningOnWindows() ? "win" : IsRunningOnMacOs() ? "osx" : "linux")}-{System.Runtime.InteropServices.RuntimeInformation.OSArchitecture}".ToLowerInvariant();
string plugin = $"{artifacts}/plugin/sidecar_rs";

// The compiler and the analysers take a quarter less time when .NET does not profile them. Our own programs never ask for that.
Environment.SetEnvironmentVariable("DOTNET_TieredPGO", "0");

// PROJ would fetch datum grids from the internet. tests/support says the same to conda's QGIS, which turns it on again.
if (Argument("target", "build") == "test")
{
    Environment.SetEnvironmentVariable("PROJ_NETWORK", "OFF");
}

void CopyPlugin(string target)
{
    CleanDirectory(target);
    CopyDirectory(PluginSource, target);
    WriteManual($"{target}/manual");
    DeleteDirectories(GetDirectories($"{target}/**/__pycache__"), new DeleteDirectorySettings { Recursive = true });
}

Task("sidecar").Does(() => PublishSidecar(ownRuntime, sidecarFolder));

Task("build").IsDependentOn("sidecar").Does(() =>
{
    CopyPlugin(plugin);
    System.IO.File.WriteAllText($"{plugin}/sidecar_path.txt", sidecar);
    Console.WriteLine($"Built {sidecar} and the plugin {plugin}");
});

Task("generate").IsDependentOn("needs-test-tools").IsDependentOn("sidecar").Does(() =>
{
    Run(Buf(), "build", "protos", "--path", "protos/sidecar_rs/v1/session.proto", "--as-file-descriptor-set", "--exclude-source-info", "-o", $"{ClientSource}/api.binpb");
    System.IO.File.WriteAllText($"{PluginSource}/catalogue.json", Output(sidecar, "tools", "--json").ReplaceLineEndings("\n"));
    CopyFile($"{ClientSource}/placement.py", $"{PluginSource}/placement.py");
    Run(Python(), ModelsScript);
    System.IO.File.WriteAllText("docs/tools.md", Output(sidecar, "tools", "--markdown").ReplaceLineEndings("\n"));
});

// It takes some minutes, and is needed only after a change to the script.
Task("atmosphere-tables").Does(() =>
    Run($"{Install(py6S)}/bin/python", $"{TablesSource}/make_tables.py", $"{Install(sixS)}/bin/sixs", "src/SidecarRs.Methods/Atmosphere/Tables"));

Task("install").IsDependentOn("build").Does(() =>
{
    string profile = Argument("profile", DefaultQgisProfile()), target = $"{profile}/python/plugins/sidecar_rs";
    CopyPlugin(target);
    CopyDirectory(sidecarFolder, $"{target}/bin");
    EnablePlugin(profile);
    Console.WriteLine($"Installed in {target}\nStart QGIS anew, and find SidecarRs in the Processing toolbox.");
});

void Package(string[] runtimes)
{
    foreach (string runtime in runtimes)
    {
        string folder = runtime == ownRuntime ? sidecarFolder : $"{artifacts}/runtimes/{runtime}";
        if (runtime != ownRuntime)
        {
            CleanDirectory(folder);
            PublishSidecar(runtime, folder);
        }

        if (runtime == "osx-x64")
        {
            AddMacOpenMp(folder);
        }

        ZipPlugin(plugin, folder, $"{artifacts}/sidecar_rs-{ProjectVersion()}-{runtime}.zip");
    }

    ZipPlugin(plugin, null, $"{artifacts}/sidecar_rs-{ProjectVersion()}-source.zip");
    Run("dotnet", "pack", "src/SidecarRs.Server", "-c", "Release", "-p:PackAsTool=true", SkipAnalysers, "--disable-build-servers", "-v", "quiet", "-o", artifacts);
    Console.WriteLine($"Packed {artifacts}/SidecarRs.{ProjectVersion()}.nupkg");
}

Task("package").IsDependentOn("build").Does(() => Package(Argument("runtimes", "linux-x64,win-x64,osx-x64,osx-arm64").Split(',')));

Task("demo").IsDependentOn("needs-qgis").IsDependentOn("build").Does(() =>
{
    string folder = $"{artifacts}/demo";
    CleanDirectory(folder);
    RunInQgis(folder, plugin, "sidecarrs:demodata", $"OUTPUT={folder}/synthetic_scene.tif", $"SAMPLES={folder}/synthetic_samples.gpkg");
    var results = RunInQgis(
        folder, plugin, "sidecarrs:maplandcover", $"INPUT={folder}/synthetic_scene.tif", $"SAMPLES={folder}/synthetic_samples.gpkg", "CLASS_FIELD=class",
        $"OUTPUT={folder}/land_cover.tif", $"REPORT={folder}/report.html");
    Console.WriteLine(FormattableString.Invariant($"""

        QGIS classified a synthetic scene with a random forest.
        Overall accuracy: {(double)results["OVERALL_ACCURACY"]!:0.0%}, kappa {(double)results["KAPPA"]!:0.000}, on polygons held out from training
        Map:    {results["OUTPUT"]}
        Report: {results["REPORT"]}
        """));
});

Task("format").Does(() => Run("dotnet", "csharpier", "format", "src", "tests"));

// The analysers run as the solution compiles.
string[] compile = ["dotnet", "build", Solution, "-c", "Release", "--disable-build-servers", "-v", "quiet"];

// The solution must have been compiled before these.
IEnumerable<string[]> Linters()
{
    yield return ["dotnet", "csharpier", "check", "src", "tests"];
    yield return ["dotnet", "format", "style", Solution, "--verify-no-changes", "--no-restore"];
    yield return [Python(), "-m", "flake8", "."];
    yield return [Python(), "-m", "mypy", "--config-file", ".config/mypy.ini", "--cache-dir", $"{artifacts}/mypy", PluginSource, ClientSource, TablesSource, ModelsScript];

    // As the official plugin repository does.
    yield return [Python(), "-m", "bandit", "--quiet", "--recursive", PluginSource];
    yield return [Buf(), "lint", "protos"];
    foreach (var released in GetFiles("tests/compatibility/**/api.binpb"))
    {
        yield return [Buf(), "breaking", "protos", "--against", released.FullPath];
    }
}

Task("lint").IsDependentOn("needs-test-tools").Does(() =>
{
    Run(compile);
    foreach (string[] linter in Linters())
    {
        Run(linter);
    }
});

string testResults = $"{artifacts}/test-results";

// No stage keeps every core busy, so the others run beside the longest.
Task("test").IsDependentOn("needs-test-tools").IsDependentOn("needs-current-qgis").IsDependentOn("build").Does(() =>
{
    Package([ownRuntime]);
    CleanDirectory(testResults);
    var others = System.Threading.Tasks.Task.Run(() => RunOtherStages(testResults));
    int python = RunPythonTests(testResults);
    int[] statuses = [python, .. others.Result];
    if (!CanTestCurrentQgis())
    {
        Console.WriteLine("Skipped: the tests in QGIS 3.44, under the newest Qt and beside 6S, which need micromamba on x64 Linux.");
    }

    Conclude(statuses, testResults);
});

List<int> RunOtherStages(string results)
{
    List<int> statuses = [];
    if (IsWholeSuite())
    {
        statuses.Add(RunBeside(compile));
        statuses.AddRange(Linters().Select(linter => RunBeside(linter)));
    }
    else if (NeedsCSharpTests())
    {
        statuses.Add(RunBeside([.. compile, SkipAnalysers]));
    }

    // The first status, if there is one, is the compiler's.
    if (statuses is [0, ..])
    {
        statuses.AddRange(RunCSharpTests(Solution, results));
    }
    else if (statuses.Count > 0)
    {
        Console.WriteLine("The xunit tests were not run, because the solution did not compile.");
    }

    if (CanTestCurrentQgis() && NeedsCurrentQgis())
    {
        statuses.Add(RunInCurrentQgis(results));
    }

    return statuses;
}

Task("test-windows").IsDependentOn("needs-test-tools").IsDependentOn("build").Does(() =>
{
    PrepareWindowsTests();
    Package(["win-x64"]);
    CleanDirectory(testResults);
    Conclude(RunWindowsTests(testResults), testResults);
});

// ./build.sh bench --rows=forest,ace runs only those, and --accuracy judges maps in place of timing them.
Task("bench").IsDependentOn(HasArgument("accuracy") ? "needs-test-tools" : "needs-peers").IsDependentOn("build").Does(() =>
{
    string[] rows = Argument("rows", "").Split(',', StringSplitOptions.RemoveEmptyEntries);
    string[] command = HasArgument("accuracy") ? [Python(), "-m", "benchmarks.accuracy", Argument("draws", "3")] : [Python(), "-m", "benchmarks", .. rows];
    var variables = new Dictionary<string, string>
    {
        ["PYTHONPATH"] = $"{MakeAbsolute(Directory("tests"))}:{MakeAbsolute(Directory("src/python-client"))}",
        ["SIDECAR_RS_INTEL"] = HasArgument("accuracy") ? "" : Install(intelExtension),
        ["SIDECAR_RS_ODC"] = HasArgument("accuracy") ? "" : Install(odcStac),
        ["SIDECAR_RS_EXACT"] = HasArgument("accuracy") ? "" : Install(exactExtract),
    };
    Checked(command, Start(command, variables: variables));
});

// The verdict of the tests is the last line, which a report from Cake would bury.
try
{
    string target = Argument("target", "build");
    RunTarget(target == "test" && HasArgument("windows") ? "test-windows" : target);
}
catch (Exception failure)
{
    Console.Error.WriteLine(failure.GetBaseException().Message);
    Environment.Exit(1);
}
