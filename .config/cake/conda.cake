// What Debian does not have comes from conda-forge. It is kept outside the checkout, so that only the first run installs it.
record CondaEnvironment(string Name, string Platform, params string[] Packages);

var currentQgis = new CondaEnvironment(
    "qgis", "linux-64", "qgis=3.44", "pytest", "pytest-xdist", "scipy", "scikit-learn", "hypothesis", "openpyxl", "grpcio");

// PyQt6 comes with Qt 6.8. The transport's tests put the newest Qt in its place, since QGIS 4 for Windows has 6.11.
var pyQt6 = new CondaEnvironment("pyqt6", "linux-64", "pyqt6", "pytest", "numpy", "gdal", "grpcio");
var newestQt = new CondaEnvironment("qt", "linux-64", "qt6-main>=6.11");

// The reference for radiative transfer.
var sixS = new CondaEnvironment("sixs", "linux-64", "sixs=1.1.3");

// It has the responses of the sensors that 6S lacks.
var py6S = new CondaEnvironment("py6s", "linux-64", "py6s=1.9.2");

// The benchmark's fastest peer for forests and the SVM.
var intelExtension = new CondaEnvironment("intel", "linux-64", "python=3.12", "scikit-learn-intelex", "scikit-learn=1.7", "gdal");

// The benchmark's peer for composites.
var odcStac = new CondaEnvironment("odc-stac", "linux-64", "odc-stac", "xarray", "dask", "rasterio", "pystac");

// The benchmark's peer for zonal statistics.
var exactExtract = new CondaEnvironment("exactextract", "linux-64", "exactextract", "gdal");

var windowsPython = new CondaEnvironment("windows-python", "win-64", "python=3.12");
var macOpenMp = new CondaEnvironment("macos-openmp", "osx-64", "llvm-openmp=22");

string CacheFolder()
{
    string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
    return $"{EnvironmentVariable("XDG_CACHE_HOME") ?? $"{home}/.cache"}/sidecar-rs";
}

bool HasMicromamba() => Works("micromamba", "--version");

// Returns its folder.
string Install(CondaEnvironment environment)
{
    string folder = $"{CacheFolder()}/{environment.Name}";
    string receipt = $"{folder}/installed.txt";
    string wanted = string.Join(' ', environment.Packages);
    if (FileExists(receipt) && System.IO.File.ReadAllText(receipt) == wanted)
    {
        return folder;
    }

    // Without its receipt it is out of date, or its installation was interrupted.
    if (DirectoryExists(folder))
    {
        System.IO.Directory.Delete(folder, recursive: true);
    }

    Console.WriteLine($"Installing {wanted} from conda-forge in {folder}; this can take a few minutes.");
    string[] create = ["micromamba", "create", "--yes", "--quiet", "--override-channels", "--channel", "conda-forge"];
    string[] command = [.. create, "--platform", environment.Platform, "--prefix", folder, .. environment.Packages];

    // Packages for macOS ask for its version, which only a Mac can tell.
    Checked(command, Start(command, capture: true, new() { ["CONDA_OVERRIDE_OSX"] = "12" }));
    System.IO.File.WriteAllText(receipt, wanted);
    return folder;
}

bool CanTestCurrentQgis() => ownRuntime == "linux-x64" && HasMicromamba();

Task("needs-current-qgis").Does(() =>
{
    if (CanTestCurrentQgis())
    {
        Install(currentQgis);
        Install(pyQt6);
        Install(newestQt);
        Install(sixS);
    }
    else if (EnvironmentVariable("CI") is not null)
    {
        throw new Exception("CI tests in current QGIS and Qt and beside 6S, which needs micromamba on x64 Linux.");
    }
});
