using System.Xml.Linq;

// The folders or files of --only. tests/support/selection.py chooses the Python tests that they need.
string[] Only() => [.. Argument("only", "").Split(',', StringSplitOptions.RemoveEmptyEntries).Select(path => MakeAbsolute(Directory(path)).FullPath)];

bool IsWholeSuite() => Only().Length == 0;

bool OnlyTouches(params string[] patterns)
{
    var folders = patterns.SelectMany(pattern => GetDirectories(pattern)).Select(folder => $"{folder.FullPath}/");
    return folders.Any(folder => Only().Any(path => folder.StartsWith($"{path}/") || $"{path}/".StartsWith(folder)));
}

bool NeedsCSharpTests() => OnlyTouches("src/SidecarRs.*", "tests/SidecarRs.*", "tests/support", "protos");

bool NeedsCurrentQgis() => IsWholeSuite() || OnlyTouches("qgis-plugin", "tests/plugin", "tests/support", "src/SidecarRs.Geo/Gdal");

// Each of these runs its suites to their ends, and returns their exit statuses.
int[] RunCSharpTests(string solution, string results)
{
    string[] options = ["-c", "Release", "--no-build", "--logger", "trx", "--results-directory", results];
    int everything = RunBeside(["dotnet", "test", solution, .. options]);

    // Once more with the 128-bit vectors of ARM processors, and with the widest that this one has.
    string[] kernels = ["dotnet", "test", "tests/SidecarRs.Methods.Tests", "--filter", "Kernel|Contract|Shortcut", .. options];
    int narrow = RunBeside(kernels, new() { ["DOTNET_EnableAVX"] = "0" });
    int wide = RunBeside(kernels, new() { ["DOTNET_MaxVectorTBitWidth"] = "512" });
    return [everything, narrow, wide];
}

// NumPy's idle threads would only spin.
Dictionary<string, string> PytestVariables() => new() { ["OPENBLAS_NUM_THREADS"] = "1" };

// The summary gives the reason for each skipped test.
string[] PytestOptions(int workers, string marks, string file) =>
[
    "-q", "-rfEs", "--durations=5", $"--numprocesses={workers}", $"--only={string.Join(',', Only())}", $"--junitxml={file}",
    "-m", marks,
];

// A part of the checkout may need no test of this suite.
int PytestStatus(int status)
{
    const int NoTests = 5;
    return status == NoTests && !IsWholeSuite() ? 0 : status;
}

int RunPythonTests(string results)
{
    // Tests often wait for a server, so a spare worker keeps the cores busy.
    int workers = Math.Min(Environment.ProcessorCount + 1, 6);
    string[] options = PytestOptions(workers, HasArgument("slow") ? "" : "not slow", $"{results}/python.xml");
    return PytestStatus(Start([Python(), "-m", "pytest", "tests", "--ignore=tests/windows", .. options], variables: PytestVariables()).Status);
}

int RunInCurrentQgis(string results)
{
    string[] python = ["micromamba", "run", "--prefix", Install(currentQgis), "python"];
    string marks = HasArgument("slow") ? "not (one_qgis and slow)" : "not one_qgis and not slow";
    string[] options = PytestOptions(Environment.ProcessorCount > 2 ? 2 : 0, marks, $"{results}/current-qgis.xml");

    // The codec's tests use no QGIS, and need a protocol compiler that cannot be installed beside this one.
    return PytestStatus(RunBeside([.. python, "-m", "pytest", "tests/plugin", "--ignore=tests/plugin/test_codec.py", .. options], PytestVariables()));
}

int[] RunWindowsTests(string results) => [Start([Python(), "-m", "pytest", "tests/windows", "-q", $"--junitxml={results}/windows.xml"]).Status];

// Prints one count for all suites, and ends the build if any failed.
void Conclude(int[] statuses, string results)
{
    List<string> outcomes = [];
    foreach (var test in ResultElements($"{results}/*.trx", "UnitTestResult"))
    {
        outcomes.Add((string?)test.Attribute("outcome") switch { "Passed" => "passed", "NotExecuted" => "skipped", _ => "failed" });
    }

    foreach (var test in ResultElements($"{results}/*.xml", "testcase"))
    {
        var verdict = test.Element("failure") ?? test.Element("error") ?? test.Element("skipped");
        outcomes.Add(verdict?.Name.LocalName switch { null => "passed", "skipped" => "skipped", _ => "failed" });
    }

    // A suite that crashed reports no failed test, and must still count as a failure.
    int failed = Math.Max(outcomes.Count(outcome => outcome == "failed"), statuses.Count(status => status != 0));
    Console.WriteLine($"{outcomes.Count(outcome => outcome == "passed")} passed, {failed} failed, {outcomes.Count(outcome => outcome == "skipped")} skipped");
    if (failed > 0)
    {
        Environment.Exit(1);
    }
}

IEnumerable<XElement> ResultElements(string pattern, string name)
{
    var elements = GetFiles(pattern).SelectMany(file => XDocument.Load(file.FullPath).Descendants());
    return elements.Where(element => element.Name.LocalName == name);
}
