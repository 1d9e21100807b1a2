# Usage: .\build.ps1 [build | demo | test | install | lint | generate]
param([string]$Target = "build")
Set-Location $PSScriptRoot

if (-not (Get-Command dotnet -ErrorAction SilentlyContinue) -or -not (dotnet --list-sdks | Select-String '^[1-9][0-9]\.')) {
    Write-Host "The .NET SDK 10 is needed: run 'winget install Microsoft.DotNet.SDK.10' and then this again."
    exit 1
}

$env:DOTNET_NOLOGO = "1"
$env:DOTNET_CLI_TELEMETRY_OPTOUT = "1"
dotnet tool restore | Out-Null
dotnet cake build.cake --verbosity=quiet --no-report --target=$Target @args
exit $LASTEXITCODE
