"""32 clients that send jobs to one server on loopback."""
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from sidecar_rs_client import Busy, Client

from . import files
from .sidecar import run


def send_jobs(server, tokens, scene, jobs=500):
    """How each job ended, "right" or "busy"; anything else raises."""
    run("map-land-cover", **scene.arguments(model="m.srsmodel", trees=10, output="expected.tif"))
    expected = files.read("expected.tif")

    def ending(client, job):
        # Each job has its own right answer, so that mixed-up results would show.
        width, output = random.Random(job).randrange(31, 91), f"{job % 32}.tif"
        try:
            client.run("classify", input=scene.image, model="m.srsmodel", part=[0, 0, width, 100], output=output)
        except Busy:
            return "busy"
        np.testing.assert_array_equal(files.read(output), expected[:, :width])
        return "right"

    def work(number):
        with Client(server.url, tokens[number % len(tokens)], server.certificate) as client:
            return [ending(client, job) for job in range(number, jobs, 32)]

    with ThreadPoolExecutor(32) as pool:
        return sum(pool.map(work, range(32)), [])
