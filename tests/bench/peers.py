"""Single commands against the programs that people use for the same job, as whole processes."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from measure import CACHE, HERE, Bench, Results, Words, conda_program, install, seconds

ODIFF_VERSION = "4.5.0"
PYRENDER_VERSION = "0.1.45"
GENERATED_MODELS = ["knot-80k.obj", "knot-1m.obj"]
WARP_CORNERS = ["210,90", "1750,160", "1640,1010", "120,930"]


def duel(ours: Words, theirs: Words, runs: int, statuses: tuple[int, int] = (0, 0)) -> dict[str, float]:
    our_time, their_time = seconds(ours, runs, statuses[0]), seconds(theirs, runs, statuses[1])
    return {"ms": our_time * 1e3, "peer ms": their_time * 1e3, "x": their_time / our_time}


def with_floor(rows: dict[str, dict[str, float]], floor: float) -> Results:
    results = Results(rows)
    results.at_least("x, worst", min(row["x"] for row in rows.values()), floor)
    return results


def frame_of(bench: Bench, workload: str, name: str, *flags: object) -> Path:
    """Saved again by ImageMagick, so that Tessera is not timed on files of its own making."""
    install("imagemagick")
    path = bench.scratch / f"{name}.png"
    seconds(bench.render(bench.workload_folder() / f"{workload}.json", "--frames", 9, "-o", path, *flags), 1)
    subprocess.run(["convert", str(path), f"PNG24:{path}"], check=True)
    return path


def odiff_program() -> Path:
    """The native program, since starting it through Node would add more than it takes."""
    folder = CACHE / f"odiff-{ODIFF_VERSION}"
    pattern = "node_modules/@odiff/*/odiff"
    if not any(folder.glob(pattern)):
        if not shutil.which("npm"):
            install("npm")
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["npm", "install", "--silent", "--prefix", str(folder), f"odiff-bin@{ODIFF_VERSION}"],
                       check=True)
    return next(folder.glob(pattern))


def odiff(bench: Bench) -> Results:
    """tessera compare against odiff, on two 1080p PNGs at a threshold of 0.1"""
    peer, rows, differ = odiff_program(), {}, (1, 22)
    for name in bench.workload_names:
        files = [frame_of(bench, name, "before"),
                 frame_of(bench, name, "after", "--set", "/camera/shift=[0.001,0]")]
        ours, difference = [bench.binary, "compare", *files, "--threshold", 0.1], bench.scratch / "diff.png"
        rows[name] = duel(ours, [peer, *files], bench.runs + 4, differ)
        rows[f"{name}, diff"] = duel([*ours, "--diff", difference], [peer, *files, difference],
                                     bench.runs + 4, differ)
    return with_floor(rows, 1.5)


def imagemagick(bench: Bench) -> Results:
    """tessera warp against ImageMagick's -distort Perspective, from 1080p PNG to PNG"""
    picture, photo = frame_of(bench, "turntable", "picture"), frame_of(bench, "corridor", "photo")
    out = bench.scratch / "warped.png"
    pairs = " ".join(map(" ".join, zip(["0,0", "1920,0", "1920,1080", "0,1080"], WARP_CORNERS)))
    distort = ["-alpha", "set", "-virtual-pixel", "transparent", "-distort", "Perspective", pairs]

    def warp(source: Path, *flags: object) -> Words:
        return [bench.binary, "warp", source, "--corners", *WARP_CORNERS, "-o", out, *flags]

    runs = bench.runs + 1
    rows = {name: duel(warp(source, "--size", "1920x1080"), ["convert", source, *distort, out], runs)
            for name, source in (("smooth picture", picture), ("detailed picture", photo))}
    rows["onto a photo"] = duel(warp(picture, "--onto", photo),
                                ["convert", photo, "(", picture, *distort, ")", "-composite", out], runs)
    return with_floor(rows, 5)


def f3d(bench: Bench) -> Results:
    """A model file to a 1080p PNG against F3D, whose X server is started beforehand"""
    install("f3d", "xvfb", "libgl1-mesa-dri")
    models = [bench.model] if bench.model else [bench.workload_folder() / name for name in GENERATED_MODELS]
    out = bench.scratch / "model.png"
    with subprocess.Popen(["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1920x1080x24"],
                          stdout=subprocess.PIPE, text=True) as server:
        try:
            display = server.stdout.readline().strip() if server.stdout else ""
            if not display:
                raise OSError("Xvfb did not start")
            ours = [bench.binary, "render", "--quiet", "--size", "1920x1080", "-o", out, *bench.render_flags]
            theirs = ["env", f"DISPLAY=:{display}", "f3d", "--dry-run", "--resolution=1920,1080",
                      f"--output={out}"]
            return with_floor({model.name: duel([*ours, model], [*theirs, model], bench.runs + 1)
                               for model in models}, 4)
        finally:
            server.terminate()


def pyrender_python() -> Path:
    install("libegl-mesa0", "libgl1-mesa-dri")
    return conda_program(f"pyrender-{PYRENDER_VERSION}", "python", f"pyrender={PYRENDER_VERSION}",
                         "python=3.11")


def pyrender(bench: Bench) -> Results:
    """The Python module against pyrender on llvmpipe: 200 views at 512x512, with colour and depth"""
    folder = bench.workload_folder()
    settings = {"PYTHONPATH": str(bench.binary.parent / "python"), "PYOPENGL_PLATFORM": "egl",
                "EGL_PLATFORM": "surfaceless", "LIBGL_ALWAYS_SOFTWARE": "1", "GALLIUM_DRIVER": "llvmpipe"}

    def once(python: Path, library: str) -> tuple[float, ...]:
        start = time.perf_counter()
        words = [python, "-B", HERE / "views.py", library, folder / "knot-80k.obj", folder / "a.png"]
        said = subprocess.check_output(list(map(str, words)), env=os.environ | settings)
        return time.perf_counter() - start, *map(float, said.split())

    our_python = Path(os.environ.get("TESSERA_PYTHON", sys.executable))
    sides = (our_python, "tessera"), (pyrender_python(), "pyrender")
    ours, theirs = ([min(column) for column in zip(*(once(*side) for _ in range(bench.runs)))]
                    for side in sides)
    results = with_floor({name: {"s": ours[i], "peer s": theirs[i], "x": theirs[i] / ours[i]}
                          for i, name in enumerate(("whole process", "the views alone"))}, 4)
    results.at_most("difference in summed depth, %", 100 * abs(ours[2] / theirs[2] - 1), 1)
    return results
