"""Prints the table of docs/speed.md. Arguments name the rows to run; by default all."""
import os
import sys

from support.sidecar import ROOT

from . import beside_peers, breaks, composites, delivery, formats, inputs, serving, timing, whole_jobs

ROWS = {
    "forest": lambda: beside_peers.mapping("Forest, 100 trees, 4,000²", "rf", 4000),
    "large-forest": lambda: beside_peers.mapping("Forest, 500 trees from 50,000 pixels, 1,000²", "rf", 1000, 50000, 500),
    "training": beside_peers.training,
    "svm": lambda: beside_peers.mapping("RBF SVM, 2,000²", "svm", 2000),
    "mlc": lambda: beside_peers.mapping("Maximum likelihood, 4,000²", "mlc", 4000),
    "texture": beside_peers.texture,
    "svm-subsets": lambda: beside_peers.subsets("SVM subsets a second", "svm", 100, 300),
    "mlc-subsets": lambda: beside_peers.subsets("Maximum likelihood subsets a second", "mlc", 400, 1500),
    "ace": beside_peers.ace,
    "regression": beside_peers.regression,
    "segments": beside_peers.segments,
    "clusters": beside_peers.clusters,
    "composite": lambda: composites.median(10),
    "long-composite": lambda: composites.median(100),
    "breaks": breaks.beside_strucchange,
    "zones": delivery.zones,
    "polygons": delivery.polygons,
    "jp2": lambda: formats.on_disk("jp2", "a strip in ten files of JPEG 2000"),
    "vrt": formats.virtual,
    "one-strip": formats.one_strip,
    "cog": lambda: formats.on_disk("cog", "the strip as a deflated COG"),
    "url": formats.behind_url,
    "small": whole_jobs.small,
    "defaults": whole_jobs.defaults,
    "study-a": whole_jobs.swarms,
    "applicability": whole_jobs.applicability,
    "samples": whole_jobs.samples,
    "pixels": whole_jobs.pixels,
    "series": whole_jobs.series,
    "detector": whole_jobs.detector,
    "objects": whole_jobs.objects,
    "atmosphere": whole_jobs.atmosphere,
    "auto-map": whole_jobs.automatic,
    "cluster": serving.cluster,
    "latency": serving.latency,
    "live": serving.live,
    "profile": serving.profile,
    "load": serving.load,
}

if __name__ == "__main__":
    if not inputs.POTSDAM.is_dir() or set(sys.argv[1:]) - set(ROWS):
        sys.exit(f"SIDECAR_RS_DATA must name the folder of real imagery, and the rows are: {', '.join(ROWS)}.")
    (ROOT / "artifacts/bench").mkdir(exist_ok=True)
    os.chdir(ROOT / "artifacts/bench")
    os.environ.update(PYTHONPATH=os.pathsep.join([str(ROOT / "tests"), str(ROOT / "src/python-client")]), SIDECAR_RS_DATA=str(inputs.DATA))
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    print(timing.HEADER)
    for row in sys.argv[1:] or ROWS:
        ROWS[row]()
