#!/usr/bin/env bash
# Usage: ./build.sh [build | demo | test [--only=FOLDER,...] [--slow] [--windows] | bench [--accuracy] | install | package | format | lint | generate | atmosphere-tables]
set -euo pipefail
cd "$(dirname "$0")"

if ! dotnet --list-sdks 2>/dev/null | grep -qE '^[1-9][0-9]\.'; then
    echo "The .NET SDK 10 is needed: install it from https://dotnet.microsoft.com/download and run this again." >&2
    exit 1
fi

export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1
dotnet tool restore >/dev/null
exec dotnet cake build.cake --verbosity=quiet --no-report --target="${1:-build}" "${@:2}"
