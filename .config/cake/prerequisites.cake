// On Debian and its kin, what is missing is installed. Elsewhere the message says what to install.
string[] qgisPackages = ["qgis", "qgis-providers", "python3-qgis", "python3-gdal", "gdal-bin", "libgomp1"];
string[] testPackages =
[
    "flake8", "mypy", "python3-pytest", "python3-pytest-xdist", "python3-numpy", "python3-scipy", "python3-sklearn", "libopenblas0-pthread",
    "python3-grpcio", "python3-grpc-tools", "python3-protobuf", "python3-spectral", "python3-skimage", "python3-hypothesis", "python3-openpyxl",
    "python3-distributed", "python3-tifffile", "python3-pip", "python3-setuptools", "python3-wheel", "python3-pyqt6", "bandit", "openssl",
    "xvfb", "xauth", "r-cran-survey", "python3-xarray", "python3-rasterio", "python3-geopandas", "poppler-utils",
];

bool HasApt() => IsRunningOnLinux() && Works("apt-get", "--version");

// Debian's QGIS, GDAL and scikit-learn are in its own Python, which need not be the first on the PATH.
string Python() => EnvironmentVariable("SIDECAR_RS_PYTHON") ?? (HasApt() ? "/usr/bin/python3" : IsRunningOnWindows() ? "python" : "python3");

string Buf() => MakeAbsolute(File($".config/node_modules/.bin/buf{(IsRunningOnWindows() ? ".cmd" : "")}")).FullPath;

void AptInstall(string[] packages)
{
    string[] missing = [.. packages.Where(package => Start(["dpkg-query", "-W", "-f=${db:Status-Status}", package], capture: true).Output != "installed")];
    if (missing.Length == 0)
    {
        return;
    }

    string[] asRoot = Environment.IsPrivilegedProcess ? [] : Works("sudo", "-V") ? ["sudo"]
        : throw new Exception($"Packages are missing. As root, run: apt-get install {string.Join(' ', missing)}");
    string[] apt = [.. asRoot, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=300"];
    Console.WriteLine($"Installing {string.Join(' ', missing)}; this can take a few minutes.");

    // One unreachable source must not stop an installation from the others.
    Start([.. apt, "update"]);
    Output([.. apt, "install", "-y", "--no-install-recommends", .. missing]);
}

Task("needs-qgis").Does(() =>
{
    if (HasApt())
    {
        AptInstall(qgisPackages);
    }
    else if (QgisProcess() is null)
    {
        throw new Exception("Install QGIS 3.22 or later, with its Python support, from https://qgis.org/download, and put the folder that holds qgis_process on the PATH.");
    }
});

Task("needs-test-tools").IsDependentOn("needs-qgis").Does(() =>
{
    string npm = IsRunningOnWindows() ? "npm.cmd" : "npm";
    if (HasApt())
    {
        AptInstall(Works(npm, "--version") ? testPackages : [.. testPackages, "npm"]);
    }
    else if (!Works(Python(), "-c", "import qgis, osgeo, pytest, xdist, flake8, mypy, scipy, sklearn, skimage, spectral, grpc, grpc_tools, hypothesis, openpyxl, distributed, tifffile") || !Works(npm, "--version"))
    {
        throw new Exception(
            "The tests need Node.js with npm, and QGIS's own Python, named in SIDECAR_RS_PYTHON. In that Python, run:\n"
            + "  python -m pip install pytest pytest-xdist flake8 mypy bandit numpy scipy scikit-learn scikit-image spectral grpcio grpcio-tools hypothesis openpyxl distributed tifffile");
    }

    foreach (string folder in new[] { ".config", "src/node-example" })
    {
        Output(npm, "install", "--prefix", folder, "--no-package-lock", "--no-audit", "--no-fund");
    }
});

Task("needs-peers").IsDependentOn("needs-qgis").Does(() => AptInstall(HasApt()
    ? ["python3-sklearn", "libopenblas0-pthread", "python3-spectral", "python3-pytest", "python3-grpcio", "python3-grpc-tools", "python3-distributed",
        "otb-bin", "r-cran-strucchange", "time"]
    : throw new Exception("The benchmark takes its peers from Debian's packages; run it on Debian or Ubuntu.")));
