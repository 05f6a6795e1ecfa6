"""Jobs that the tidy workloads leave out: a furnished room, and a folder of thumbnails."""

import resource
import shutil
import time

import numpy as np
from PIL import Image

from measure import ROOT, Bench, Results, megabytes, psnr, run_quietly, seconds

THUMBNAILS = 100


def interior(bench: Bench) -> Results:
    """A furnished room by daylight at 480x270, at each quality, against a converged picture"""
    picture = bench.scratch / "room.png"

    def command(*flags: object) -> str:
        return bench.render(ROOT / "docs/gallery/room.json", "--size", "480x270", "-o", picture, *flags)

    run_quietly(command("--quality", "best", "--subframes", 512))
    reference = np.asarray(Image.open(picture))
    return Results({quality: {"s": seconds(command("--quality", quality), bench.runs),
                              "dB": psnr(np.asarray(Image.open(picture)), reference)}
                    for quality in ("draft", "good", "best")})


def thumbnails(bench: Bench) -> Results:
    """A folder of small models to 256x256 PNG files, in one run"""
    models, folder = sorted((ROOT / "docs/recipes/models").iterdir()), bench.scratch / "models"
    folder.mkdir()
    for number in range(THUMBNAILS):
        shutil.copy(models[number % len(models)], folder / f"{number}.stl")
    results = Results()
    for name in ("plain", "technical", "product"):
        flags = [] if name == "plain" else ["--look", name]
        # Traced light takes far longer, so a tenth of the models do.
        few = ["--exclude", "??.stl"] if name == "product" else []
        script = bench.render(folder, "--size", "256x256", "-o", f"{bench.scratch}/thumbs/", *flags, *few)
        results.rows[name] = {"ms each": 1e3 * seconds(script, bench.runs) / (10 if few else THUMBNAILS)}
    return results


def serial(bench: Bench) -> Results:
    """The share of the work, in percent, during which the second of two threads has nothing to do"""

    def share(script: str) -> float:
        def busy() -> float:
            return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

        before, start = busy(), time.perf_counter()
        run_quietly(script)
        wall, work = time.perf_counter() - start, busy() - before
        return 100 * (2 * wall - work) / work

    results = Results()
    for name in bench.workload_names:
        scene = bench.workload_folder() / f"{name}.json"
        results.rows[name] = {
            title: min(share(bench.raw(scene, "--threads", 2, *flags)) for _ in range(bench.runs + 2))
            for title, flags in (("still %", ["--frames", "0"]), ("sequence %", list[str]()))}
    return results


def spare_threads(bench: Bench) -> Results:
    """Peak memory of a sequence on two threads, and on far more than there are cores"""
    results = Results()
    for name in bench.workload_names:
        scene = bench.workload_folder() / f"{name}.json"
        few, many = (megabytes(bench.raw(scene, "--threads", count)) for count in (2, 64))
        results.rows[name] = {"2 threads MB": few, "64 threads MB": many, "MB a thread": (many - few) / 62}
    # A thread may hold a frame of 8 MB, and its tile's tools.
    results.at_most("MB a thread, worst", max(row["MB a thread"] for row in results.rows.values()), 10)
    return results
