using System.Xml.Linq;

// Runs both suites to their ends, and prints one count for the two.
void RunTests(string solution, string results)
{
    CleanDirectory(results);
    int[] statuses =
    [
        Start(["dotnet", "test", solution, "-c", "Release", "--no-build", "--logger", "trx", "--results-directory", results]).Status,

        // Once more with the 128-bit vectors of ARM processors, and with the widest that this one has.
        .. new[] { ("DOTNET_EnableAVX", "0"), ("DOTNET_MaxVectorTBitWidth", "512") }.Select(width => Start(
            ["dotnet", "test", "tests/SidecarRs.Methods.Tests", "-c", "Release", "--no-build", "--filter", "Kernel|Contract", "--logger", "trx", "--results-directory", results],
            variables: new() { [width.Item1] = width.Item2 }).Status),
        Start([Python(), "-m", "pytest", "tests", "-q", "--numprocesses=2", "--durations=5", "-m", HasArgument("slow") ? "" : "not slow", $"--junitxml={results}/python.xml"]).Status,
    ];

    IEnumerable<XElement> Elements(string pattern, string name) =>
        GetFiles($"{results}/{pattern}").SelectMany(file => XDocument.Load(file.FullPath).Descendants()).Where(element => element.Name.LocalName == name);
    string[] outcomes =
    [
        .. Elements("*.trx", "UnitTestResult").Select(test => (string?)test.Attribute("outcome") switch { "Passed" => "passed", "NotExecuted" => "skipped", _ => "failed" }),
        .. Elements("python.xml", "testcase").Select(test =>
            test.Element("failure") is not null || test.Element("error") is not null ? "failed" : test.Element("skipped") is not null ? "skipped" : "passed"),
    ];

    // A suite that crashed reports no failed test, and must still count as a failure.
    int failed = Math.Max(outcomes.Count(outcome => outcome == "failed"), statuses.Count(status => status != 0));
    Console.WriteLine($"{outcomes.Count(outcome => outcome == "passed")} passed, {failed} failed, {outcomes.Count(outcome => outcome == "skipped")} skipped");
    if (failed > 0)
    {
        Environment.Exit(1);
    }
}
