using System.Xml.Linq;

// Each of these runs its suites to their ends, and returns their exit statuses.
int[] RunCSharpTests(string solution, string results)
{
    string[] options = ["-c", "Release", "--no-build", "--logger", "trx", "--results-directory", results];
    int everything = Start(["dotnet", "test", solution, .. options]).Status;

    // Once more with the 128-bit vectors of ARM processors, and with the widest that this one has.
    string[] kernels = ["dotnet", "test", "tests/SidecarRs.Methods.Tests", "--filter", "Kernel|Contract|Shortcut", .. options];
    int narrow = Start(kernels, variables: new() { ["DOTNET_EnableAVX"] = "0" }).Status;
    int wide = Start(kernels, variables: new() { ["DOTNET_MaxVectorTBitWidth"] = "512" }).Status;
    return [everything, narrow, wide];
}

int[] RunPythonTests(string results)
{
    // Tests often wait for a server, so a spare worker keeps the cores busy. NumPy's idle threads would only spin.
    Environment.SetEnvironmentVariable("OPENBLAS_NUM_THREADS", "1");
    string[] options = ["-q", "--numprocesses=3", "--durations=5", "-m", HasArgument("slow") ? "" : "not slow"];
    int everything = Start([Python(), "-m", "pytest", "tests", "--ignore=tests/windows", .. options, $"--junitxml={results}/python.xml"]).Status;
    if (!CanTestCurrentQgis())
    {
        Console.WriteLine("Skipped: the tests in QGIS 3.44, under the newest Qt and beside 6S, which need micromamba on x64 Linux.");
        return [everything];
    }

    // These two spend minutes in the sidecar, which is the same under any QGIS.
    const string NotOfTheSidecar = "not searches_lose_little and not from_23_dates";

    // The codec's tests use no QGIS, and need a protocol compiler that cannot be installed beside this one.
    string[] python = ["micromamba", "run", "--prefix", Install(currentQgis), "python"];
    string[] pluginTests = ["tests/plugin", "--ignore=tests/plugin/test_codec.py", "-k", NotOfTheSidecar];
    int inCurrentQgis = Start([.. python, "-m", "pytest", .. pluginTests, .. options, $"--junitxml={results}/current-qgis.xml"]).Status;
    return [everything, inCurrentQgis];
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
