using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Samples;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Framework.Running;

namespace SidecarRs.Tools.Setup;

internal sealed class CheckInstallation()
    : Tool<CheckInstallation.Options, CheckInstallation.Result>(
        "check-installation",
        "Check installation",
        ToolGroups.Setup,
        """
        Starts the sidecar, tries what the tools depend on, and says how to mend whatever is wrong.

        With a remote server in the settings, it checks that server.
        """
    )
{
    protected override string[] Keywords => ["version", "GDAL", "troubleshoot", "diagnose"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var gdal = Try("GDAL", () => $"{GdalLibrary.Version}, from {GdalLibrary.Location}");
        List<Check> checks =
        [
            new("Sidecar", Works: true, $"{ToolCatalogue.Version}, from {Environment.ProcessPath}"),
            new("Computer", Works: true, Computer()),
            gdal,
        ];
        if (gdal.Works)
        {
            checks.Add(Try("Coordinate systems", () => $"EPSG:4326 is {Crs.FromEpsg(4326).Name}"));
            checks.Add(Try("File formats", Formats));
        }

        checks.Add(Try("Temporary folder", TemporaryFolder));
        checks.Add(Try("Gradient boosting", () => Boosting(job)));

        foreach (var check in checks)
        {
            Action<string> tell = check.Works ? job.Log : job.Warn;
            tell($"{check.Name}: {check.Finding}");
        }

        int problems = checks.Count(check => !check.Works);
        string summary = problems == 0 ? "Everything works." : $"{Phrase.Count(problems, "problem")} found.";
        job.Log(summary);
        report.Add(() =>
            [new Paragraph(summary), new TableBlock(["Part", "State", "Finding"], [.. checks.Select(Row)])]
        );
        return new Result(ToolCatalogue.Version, gdal.Works ? GdalLibrary.Version : null, problems, [.. checks]);
    }

    private static Cell[] Row(Check check)
    {
        Cell state = check.Works ? new("works", Emphasis: Emphasis.Right) : new("problem", Emphasis: Emphasis.Wrong);
        return [check.Name, state, check.Finding];
    }

    private static string Computer()
    {
        string cores = Phrase.Count(Environment.ProcessorCount, "core");
        int vectorBits = Vector512.IsHardwareAccelerated ? 512 : 8 * Vector<byte>.Count;
        double gigabytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1e9;
        return $"{RuntimeInformation.RuntimeIdentifier}, {cores}, {vectorBits}-bit vectors, {gigabytes:0} GB of memory";
    }

    private static Check Try(string name, Func<string> test)
    {
        try
        {
            return new Check(name, true, test());
        }
        catch (InputException problem)
        {
            return new Check(name, false, problem.Problem);
        }
    }

    private static string Formats()
    {
        if (!GdalLibrary.HasDriver("GTiff") || !GdalLibrary.HasDriver("GPKG") || !GdalLibrary.HasDriver("PNG"))
        {
            throw new InputException(
                "GDAL",
                "this GDAL lacks GeoTIFF, GeoPackage or PNG, which the tools write; unset GDAL_SKIP, or install QGIS again."
            );
        }

        if (!GdalLibrary.HasDriver("JP2OpenJPEG"))
        {
            throw new InputException(
                "GDAL",
                "this GDAL lacks OpenJPEG, which Sentinel-2 products need; install its JPEG 2000 plugin, or convert them to GeoTIFF."
            );
        }

        return "GeoTIFF, GeoPackage and JPEG 2000 are there";
    }

    private static string TemporaryFolder()
    {
        try
        {
            File.Delete(Path.GetTempFileName());
            return "it can be written to";
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                "TMPDIR",
                $"'{Path.GetTempPath()}' cannot be written to, so layers cannot be sent to the sidecar; make room there, or set TMPDIR (TEMP on Windows) to another folder."
            );
        }
    }

    private static string Boosting(Job job)
    {
        int[] rows = [.. Enumerable.Range(0, 40)];
        float[] feature = Array.ConvertAll(rows, row => (float)row);
        int[] labels = Array.ConvertAll(rows, row => row / 20);
        var samples = new SampleSet<int>([feature], labels, rows, new ClassVariable(["low", "high"]));
        new BoostingTrainer(Rounds: 1).Train(samples, job.SilentOnOneThread());
        return "it trains";
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter(
            Common.ReportLabel,
            "The findings as an HTML file, to send with a question.",
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    /// <param name="Finding">Where it does not work, the cause and the remedy.</param>
    internal sealed record Check(string Name, bool Works, string Finding);

    internal sealed record Result(
        string Version,
        string? GdalVersion,
        [property: Scalar("Problems")] int ProblemCount,
        Check[] Checks
    );
}
