"""What the plugin adds in QGIS: python -m benchmarks.latency."""
import statistics
import sys
import time
from pathlib import Path

from support import headless, synthetic
from support.sidecar import ROOT


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def main():
    folder = Path("latency").resolve()
    folder.mkdir(exist_ok=True)
    (folder / "samples.gpkg").unlink(missing_ok=True)
    scene = synthetic.Scene(folder)
    application, plugin = headless.start(folder)
    import processing
    from qgis.core import QgsProcessingException, QgsProcessingFeedback

    plugin.unload()
    for name in [name for name in sys.modules if name.startswith("sidecar_rs")]:
        del sys.modules[name]
    sys.path.insert(0, str(ROOT / "artifacts/plugin"))
    loaded = []
    load = seconds(lambda: loaded.append(__import__("sidecar_rs").classFactory(None)) or loaded[0].initProcessing())
    job = {"INPUT": scene.image, "SAMPLES": scene.samples, "CLASS_FIELD": "class", "OUTPUT": "TEMPORARY_OUTPUT"}
    cold, *warm = [seconds(lambda: processing.run("sidecarrs:maplandcover", job)) for _ in range(8)]

    class Cancelling(QgsProcessingFeedback):
        def setProgressText(self, text):
            if text == "Training":
                self.asked = time.perf_counter()
                self.cancel()

    feedback = Cancelling()
    try:
        processing.run("sidecarrs:train", {key.upper(): value for key, value in synthetic.slow_job(folder).items()}, feedback=feedback)
    except QgsProcessingException:
        pass
    cancel = time.perf_counter() - feedback.asked
    print(f"loading {load:.3f} s, first job {cold:.2f} s, later jobs {statistics.median(warm):.3f} s, cancelling {cancel:.3f} s")
    loaded[0].unload()
    application.exit()


if __name__ == "__main__":
    main()
