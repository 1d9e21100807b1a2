"""How accurate the maps are that the same few labels give. The argument is the number of draws; by default three."""
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from sidecar_rs_client import Client

from support.analyst import Analyst
from support.dense import DENSE, WITH_POLYGONS, Draw, write_patches
from support.files import read
from support.server import Server

from .inputs import DATA

METHODS = {
    "Forest": ("map-land-cover", {}), "Forest, 5 × 5 majority": ("map-land-cover", {"size": 5}), "`auto-map`": ("auto-map", {}),
    "Thorough": ("auto-map", {"effort": "thorough"})}


def judge_each_method(server, draw):
    for tool, settings in METHODS.values():
        server.run(tool, **draw.arguments, **settings, folds=0, output=Path("map.tif"))
        yield draw.judge("map.tif")


def show_row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def show_heading(*cells):
    show_row(*cells)
    show_row(*["---"] * len(cells))


def show_scores(name, scores):
    show_row(name, *(" / ".join(f"{100 * score:.1f}" for score in of_method) for of_method in scores))


def dense_references(server, draws):
    print(f"Overall accuracy / mean F1 / accuracy within two pixels of a border, in percent; means of {draws} draws.\n")
    show_heading("Data", *METHODS)
    by_scene = []
    for name in DENSE:
        by_scene.append(np.mean([list(judge_each_method(server, Draw(DATA, name, seed))) for seed in range(draws)], axis=0))
        show_scores(name, by_scene[-1])
    show_scores("Mean", np.mean(by_scene, axis=0))

    forest, filtered, automatic, _ = 100 * np.array(by_scene)[:, :, 0].T
    print(f"\n`auto-map` gains {np.mean(automatic - forest):.1f} points on the forest and {np.mean(automatic - filtered):.1f} on the "
          f"filtered forest. Its least gain on the forest in a scene is {np.min(automatic - forest):.1f}.\n")


def polygons(server, draws):
    print(f"Overall accuracy in five folds of whole polygons, dealt {draws} times.\n")
    show_heading("Data", "Forest", "`auto-map`", "Gain, with its 95% interval")
    for name, image in WITH_POLYGONS.items():
        result = server.run(
            "auto-map", input=DATA / name / image, samples=DATA / name / "training.gpkg", class_field="class", repeats=draws,
            output=Path("map.tif"))
        low, high = result["gain_ci95"]
        accuracies = [f"{100 * result[key]['overall_accuracy']:.1f}" for key in ("forest_accuracy", "accuracy")]
        show_row(name, *accuracies, f"{100 * result['gain']:.1f} ({100 * low:.1f} to {100 * high:.1f})")


def intervals(server, draws):
    print(f"\nWhere the map's accuracy on 200 fresh patches a class lay, beside the interval that `auto-map` gave; {draws} draws.\n")
    show_heading("Data", "Below it", "In it", "Above it", "Mean of figure less truth")
    for name in DENSE:
        places, errors = [], []
        for seed in range(draws):
            draw = Draw(DATA, name, seed)
            accuracy = server.run("auto-map", **draw.arguments, output=Path("map.tif"))["accuracy"]
            truth = draw.judge_on_fresh_patches("map.tif", seed)
            places.append(np.searchsorted(accuracy["ci95"], truth))
            errors.append(accuracy["overall_accuracy"] - truth)
        show_row(name, *map(str, np.bincount(places, minlength=3)), f"{100 * np.mean(errors):.0f}")


def area_estimates(server, draws):
    """With other seeds than those on which the method was chosen. The mask makes the map the ground whose truth is known."""
    print(f"\nMean distance from the map's true accuracy, of the samples' figure / of the estimate for the area; {draws} draws.\n")
    runs = [(tool, is_masked) for is_masked in (True, False) for tool in ("map-land-cover", "auto-map")]
    show_heading("Data", *(f"`{tool}`{', masked' * is_masked}" for tool, is_masked in runs))
    by_scene, held = [], []
    for name in DENSE:
        errors = np.zeros((len(runs), 2))
        for seed in range(300, 300 + draws):
            draw = Draw(DATA, name, seed)
            for number, (tool, is_masked) in enumerate(runs):
                mask = DATA / name / "reference.tif" if is_masked else None
                result = server.run(tool, **draw.arguments, mask=mask, output=Path("map.tif"))
                truth = draw.judge("map.tif")[0]
                errors[number] += np.abs([result["overall_accuracy"] - truth, result["area_weighted_accuracy"] - truth]) / draws
                low, high = result["area_weighted"]["interval"]
                held.append(low <= truth <= high)
        by_scene.append(errors)
        show_scores(name, errors)
    show_scores("Mean", np.mean(by_scene, axis=0))
    print(f"\nThe estimate's interval held the truth in {np.mean(held):.0%} of these runs.")


def where_next(server, draws):
    """With other seeds than those on which the method's constants were chosen."""
    print(f"\nOverall accuracy from one patch a class and 20 more, at random / where \"Where next?\" points; means of {draws} draws.\n")
    show_heading("Data", "The preview", "`auto-map`")
    by_scene = []
    for name in DENSE:
        with Client(server.url, server.token, shares_files=True) as client:
            analyst = Analyst(client, DATA, name)
            by_scene.append(np.mean([both_ways_of_labelling(server, analyst, 100 + seed) for seed in range(draws)], axis=0))
        show_scores(name, by_scene[-1])
    show_scores("Mean", np.mean(by_scene, axis=0))


def both_ways_of_labelling(server, analyst, seed):
    labellings, previews = zip(*(analyst.label(20, seed, is_guided) for is_guided in (False, True)))
    maps = []
    for drawn in labellings:
        samples = write_patches(drawn, "polygons", analyst.images[0])
        server.run("auto-map", **analyst.reading, samples=samples, class_field="class", folds=0, output=Path("map.tif"))
        maps.append(read("map.tif"))
    judging = analyst.judging(*labellings)
    return [[analyst.accuracy(mapped, judging) for mapped in pair] for pair in (previews, maps)]


if __name__ == "__main__":
    if not (DATA / "enmap-potsdam").is_dir():
        sys.exit("SIDECAR_RS_DATA must name the folder of real imagery.")
    with tempfile.TemporaryDirectory() as folder, Server() as running:
        os.chdir(folder)
        count = int(sys.argv[1]) if sys.argv[1:] else 3
        dense_references(running, count)
        polygons(running, count)
        intervals(running, count)
        area_estimates(running, 2 * count)
        where_next(running, 3 * count)
