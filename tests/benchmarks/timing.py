"""Times whole processes, and prints the table's rows."""
import os
import subprocess
import sys
import time
from collections import namedtuple
from pathlib import Path

from support import files
from support.sidecar import command

Run = namedtuple("Run", "seconds megabytes output")
HEADER = "| Work | Ours | Floor | Peer | Theirs | Ratio | Notes |\n| --- | --- | --- | --- | --- | --- | --- |"

# A run that is shorter than this is repeated, and its median counts.
SHORT_SECONDS = 5


def once(commands):
    start, peak = time.perf_counter(), 0
    for words in commands:
        done = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", "peak.txt", *map(str, words)], capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"{words} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
        peak = max(peak, int(Path("peak.txt").read_text()) / 1024)
    return Run(time.perf_counter() - start, peak, done.stdout)


def timed(*commands):
    # What an earlier run wrote must not go to the disk during this one.
    os.sync()
    first = once(commands)
    return first if first.seconds > SHORT_SECONDS else sorted([first, once(commands), once(commands)])[1]


def ours(tool, **parameters):
    return timed(command(tool, json=True, **parameters))


def python(*arguments):
    return timed([sys.executable, "-m", "benchmarks.peers", *arguments])


def intel(*arguments):
    """The same peer with Intel's extension of scikit-learn, which has a Python of its own."""
    home = os.environ["SIDECAR_RS_INTEL"]
    return timed(["env", "WITH_INTEL=1", f"PROJ_DATA={home}/share/proj", f"{home}/bin/python", "-m", "benchmarks.peers", *arguments])


def floor(paths, output=None):
    """The seconds for reading these rasters once, and for writing this one again. Starting Python is not among them."""
    paths = [paths] if isinstance(paths, (str, Path)) else paths
    words = [sys.executable, "-m", "benchmarks.floor", output or "", *paths]
    reading, writing = map(float, timed(words).output.split())
    return reading, writing


def alike():
    return f"{(files.read('ours.tif') == files.read('peer.tif')).mean():.2%} of pixels agree"


def seconds(value):
    return f"{value:.2f} s" if value < 3 else f"{value:.1f} s"


def cost(run):
    return f"{seconds(run.seconds)}, {run.megabytes:,.0f} MB"


def show(work, own, least=None, peers=(), notes="", per=(1, 1)):
    """Peers are (name, run, notes), and the fastest comes first. Where the two sides do unequal amounts, per has them."""
    start = [work, cost(own), seconds(sum(least)) if least else ""]
    rows = [] if peers else [[*start, "", "", "", notes]]
    for name, theirs, remark in sorted(peers, key=lambda peer: peer[1].seconds):
        ratio = (theirs.seconds / per[1]) / (own.seconds / per[0])
        rows.append([*(["", "", ""] if rows else start), name, cost(theirs), f"{ratio:.1f}×", remark])
    for row in rows:
        print(f"| {' | '.join(row)} |".replace("|  |", "| |").replace("|  |", "| |"), flush=True)
