"""The race against Blender's Cycles with Open Image Denoise, to the same quality.

dB      PSNR against a reference: Cycles at 256 samples, denoised. It is made once for each seed.
s       The whole Tessera process.
peer s  What the peer needs for as many dB, interpolated between doublings of its samples. Starting Blender
        and loading the scene are left out. It is never less than one sample's time, nor more than 64's.
"""

import json
import math

import re
import subprocess
from pathlib import Path
from statistics import geometric_mean, mean

import numpy as np
from PIL import Image

import light_scenes
from measure import (CACHE, HERE, ROOT, Bench, Results, conda_program, digest, install, psnr, run_quietly,
                     seconds)

REFERENCE_SAMPLES = 256


def cycles(scene: Path, samples: int, folder: Path) -> tuple[np.ndarray, float]:
    """The denoised picture in sRGB levels, and the seconds of rendering and denoising."""
    # Blender takes its Python from the PATH.
    run_quietly(["env", "PATH=/usr/bin", "blender", "--background", "--factory-startup",
                 "--python-exit-code", 1, "--python", HERE / "cycles.py", "--", scene, samples, folder])
    denoiser = conda_program("denoiser", "oidnDenoise", "openimagedenoise", "libopenimageio")
    flags = "--hdr color.pfm --alb albedo.pfm --nrm normal.pfm --output clean.pfm".split()
    said = subprocess.check_output([str(denoiser), *flags], cwd=folder, text=True)
    denoising = float(re.findall(r"msec=([0-9.]+)", said.partition("Denoising")[2])[0]) / 1e3
    shape = light_scenes.HEIGHT, light_scenes.WIDTH, 3
    linear = np.frombuffer((folder / "clean.pfm").read_bytes()[-4 * math.prod(shape):], np.float32)
    linear = np.flipud(linear.reshape(shape)).clip(0, 1)
    levels = np.where(linear > 0.0031308, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear)
    return (255 * levels + 0.5).astype(np.uint8), float((folder / "seconds").read_text()) + denoising


def race_scene(bench: Bench, scene: Path) -> dict[str, float]:
    stored, ours = scene.with_suffix(".png"), scene.with_suffix(".tessera.png")
    if not stored.exists():
        Image.fromarray(cycles(scene, REFERENCE_SAMPLES, bench.scratch)[0]).save(stored)
    reference = np.asarray(Image.open(stored))
    our_time = seconds(bench.render(scene, "-o", ours), bench.runs)
    quality = psnr(np.asarray(Image.open(ours)), reference)
    qualities: list[float] = []
    times: list[float] = []
    while len(times) <= 6 and max(qualities, default=0) < quality:
        picture, time = cycles(scene, 2 ** len(times), bench.scratch)
        qualities.append(psnr(picture, reference))
        times.append(time)
    peer_time = 2 ** float(np.interp(quality, qualities, np.log2(times)))
    return {"dB": quality, "s": our_time, "peer s": peer_time, "x": peer_time / our_time}


def light(bench: Bench) -> Results:
    """Traced light against Blender's Cycles, to the same quality"""
    install("blender")
    folder = CACHE / f"light-{digest(HERE / 'light_scenes.py')}-{bench.seed}"
    light_scenes.write_all(folder, bench.seed)
    results = Results({name: race_scene(bench, folder / f"{name}.json") for name in light_scenes.NAMES})
    qualities, ratios = ([row[title] for row in results.rows.values()] for title in ("dB", "x"))
    results.at_least("dB, mean", mean(qualities), 38)
    results.at_least("dB, worst", min(qualities), 34)
    results.at_least("x, geometric mean", geometric_mean(ratios), 3)
    results.at_least("x, worst", min(ratios), 1.5)
    return results


def rays(bench: Bench) -> Results:
    """Millions of rays a second on one thread against Embree, in a room"""
    install("libembree-dev", "libgtest-dev", "libgmock-dev")
    run_quietly(["cmake", "-S", ROOT, "--preset", "release", "-DTESSERA_TESTS=ON"])
    run_quietly(["cmake", "--build", ROOT / "build", "--target", "embree_race"])
    light_scenes.write_all(bench.scratch, bench.seed)
    row = json.loads(run_quietly([ROOT / "build/tests/bench/embree_race",
                                  bench.model or bench.scratch / "room.json"]))
    results = Results({"room": row | {"x": row["tessera"] / row["embree"]}})
    results.at_least("x", results.rows["room"]["x"], 0.9)
    return results
