using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Xml.Linq;

// They take longer than the compiler, and lint runs them.
const string SkipAnalysers = "-p:RunAnalyzers=false";

// Self-contained, because a QGIS started from a desktop menu may not find .NET.
void PublishSidecar(string runtime, string folder) => Run(
    "dotnet", "publish", "src/SidecarRs.Server", "-c", "Release", "-r", runtime, "--self-contained",
    "-p:PublishReadyToRun=true", SkipAnalysers, "--disable-build-servers", "-v", "quiet", "-o", folder);

// LightGBM needs it, and macOS has none.
void AddMacOpenMp(string sidecarFolder)
{
    if (!HasMicromamba())
    {
        Console.WriteLine("Without micromamba, the osx-x64 ZIP lacks OpenMP: its gradient boosting will ask for Homebrew's.");
        return;
    }

    string installed = Install(macOpenMp);
    CopyFile($"{installed}/lib/libomp.dylib", $"{sidecarFolder}/libomp.dylib");
    var receipt = JsonNode.Parse(System.IO.File.ReadAllText(GetFiles($"{installed}/conda-meta/llvm-openmp-*.json").Single().FullPath))!;
    CopyFile(GetFiles($"{receipt["extracted_package_dir"]}/info/licenses/**/LICENSE*").First(), $"{sidecarFolder}/libomp-LICENSE.txt");
}

string ProjectVersion() => XDocument.Load("src/Directory.Build.props").Descendants("Version").Single().Value;

// The official repository asks for addresses that only whoever publishes the plugin knows.
string PublisherMetadata() => string.Concat(new[] { "email", "homepage", "repository", "tracker" }.Where(key => HasArgument(key)).Select(key => $"{key}={Argument<string>(key)}\n"));

void ZipPlugin(string source, string? sidecarFolder, string zip)
{
    using var archive = new ZipArchive(System.IO.File.Create(zip), ZipArchiveMode.Create);
    void AddText(string name, string text)
    {
        using var writer = new StreamWriter(archive.CreateEntry($"sidecar_rs/{name}").Open());
        writer.Write(text);
    }

    void AddFolder(string folder, string prefix)
    {
        foreach (string file in System.IO.Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Order())
        {
            string name = System.IO.Path.GetRelativePath(folder, file).Replace('\\', '/');
            if (!name.Contains("__pycache__") && !name.EndsWith(".xml") && name is not ("metadata.txt" or "sidecar_path.txt" or "lightgbm.exe"))
            {
                archive.CreateEntryFromFile(file, $"sidecar_rs/{prefix}{name}");
            }
        }
    }

    AddFolder(source, "");
    AddText("metadata.txt", System.IO.File.ReadAllText($"{source}/metadata.txt") + PublisherMetadata());
    AddText("LICENSE", System.IO.File.ReadAllText("LICENSE"));
    if (sidecarFolder is not null)
    {
        AddFolder(sidecarFolder, "bin/");
        AddText("bin/NOTICES.txt", Notices(sidecarFolder));
    }

    Console.WriteLine($"Packed {zip}");
}

// Each library's copyright and licence, as its own package states them.
string Notices(string sidecarFolder)
{
    string[] stores = [.. JsonNode.Parse(System.IO.File.ReadAllText("src/SidecarRs.Server/obj/project.assets.json"))!["packageFolders"]!.AsObject().Select(folder => folder.Key)];
    var libraries = JsonNode.Parse(System.IO.File.ReadAllText($"{sidecarFolder}/sidecar-rs.deps.json"))!["libraries"]!.AsObject().Where(library => (string?)library.Value!["type"] != "project");
    return "The sidecar includes these libraries.\n" + string.Concat(libraries.Select(library => library.Key.Replace("runtimepack.", "")).Select(name =>
    {
        string folder = stores.Select(store => System.IO.Path.Join(store, name.ToLowerInvariant())).First(System.IO.Directory.Exists);
        var fields = XDocument.Load(System.IO.Directory.GetFiles(folder, "*.nuspec")[0]).Descendants().ToLookup(field => field.Name.LocalName, field => field.Value);
        var texts = System.IO.Directory.GetFiles(folder, "LICENSE*").Select(System.IO.File.ReadAllText);
        return $"\n{name}\n{fields["copyright"].Concat(fields["authors"]).First()}\nLicence: {fields["license"].Concat(fields["licenseUrl"]).FirstOrDefault()}\n{string.Concat(texts)}";
    }));
}
