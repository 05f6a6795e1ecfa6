"""The race against Mesa's llvmpipe, on the same scenes in one run. A ratio is the peer over Tessera.

frame   One more frame, raw to a null device: (all frames - first frame) / (frames - 1). The peer gets the
        better of its own threads and one process per core.
still   From the start to the first raw frame, loading included.
png     The whole sequence as PNG files. The peer pipes into ffmpeg's fastest setting.
MB      Peak memory over the first ten frames. The peer's is that of one process.
PSNR    How well the two pictures of one frame agree. Under 35 dB they are not the same work.
"""

import json
import os
import shutil
import subprocess
from pathlib import Path
from statistics import geometric_mean

import numpy as np

import workloads
from measure import CACHE, HERE, Bench, Results, digest, install, line, megabytes, psnr, seconds

SAME_WORK_DB = 35
# For each ratio, the least geometric mean and the least on any workload.
TARGETS: dict[str, tuple[float, float]] = {"frame x": (7, 4), "still x": (8, 6), "png x": (7.5, 6)}


def build_peer() -> Path:
    install("g++", "libosmesa6-dev", "libglm-dev", "libstb-dev", "libtinyobjloader-dev", "nlohmann-json3-dev",
            "ffmpeg")
    source = HERE / "llvmpipe.cpp"
    peer = CACHE / f"llvmpipe-{digest(source, HERE / 'llvmpipe_shaders.hpp')}"
    if not peer.exists():
        subprocess.run(["g++", "-std=c++20", "-O2", str(source), "-o", str(peer), "-lOSMesa", "-lstb",
                        "-ltinyobjloader"], check=True)
    return peer


def raw_pixels(script: str) -> np.ndarray:
    return np.frombuffer(subprocess.check_output(["bash", "-c", script]), np.uint8).reshape(-1, 4)


def race_png(bench: Bench, scene: Path, peer_frames: str) -> dict[str, float]:
    out = bench.scratch / "frames"
    out.mkdir()
    ffmpeg = ("ffmpeg -v error -y -f rawvideo -pix_fmt rgba -s 1920x1080 -i - -pix_fmt rgb24 "
              f"-compression_level 1 -pred up {line([out / 'peer%04d.png'])}")
    theirs = seconds(f"{peer_frames} | {ffmpeg}", bench.runs)
    ours = seconds(bench.render(scene, "-o", out / "ours%04d.png"), bench.runs)
    sizes = [sum(file.stat().st_size for file in out.glob(f"{side}*")) for side in ("ours", "peer")]
    shutil.rmtree(out)
    return {"png x": theirs / ours, "png size": sizes[0] / sizes[1]}


def race_workload(bench: Bench, scene: Path, peer: str) -> dict[str, float]:
    last, cores = json.loads(scene.read_text())["animation"]["frames"] - 1, len(os.sched_getaffinity(0))
    our_still, our_frame = bench.still_and_frame(scene)
    peer_still = seconds(f"{peer} 0 0 1", bench.runs + 1)
    processes = " ".join(f"LP_NUM_THREADS=0 {peer} {i} {last} {cores} &" for i in range(cores)) + " wait"
    peer_all = min(seconds(f"{peer} 0 {last} 1", bench.runs), seconds(processes, bench.runs))
    peer_frame = (peer_all - peer_still) / last
    return {
        "frame ms": our_frame * 1e3,
        "peer ms": peer_frame * 1e3,
        "frame x": peer_frame / our_frame,
        "still ms": our_still * 1e3,
        "still x": peer_still / our_still,
        "PSNR": psnr(raw_pixels(bench.raw(scene, "--frames", last // 2)),
                     raw_pixels(f"{peer} {last // 2} {last // 2} 1")),
        "MB": megabytes(bench.raw(scene, "--frames", "0-9")),
        "peer MB": megabytes(f"{peer} 0 9 1"),
    } | race_png(bench, scene, f"{peer} 0 {last} 1")


def race(bench: Bench) -> Results:
    """Six 1080p workloads against Mesa's llvmpipe"""
    folder, peer, results = bench.workload_folder(), build_peer(), Results()
    for name in bench.workload_names:
        scene = folder / f"{name}.json"
        results.rows[name] = race_workload(bench, scene, line([peer, scene]))
    rows = results.rows.values()
    for ratio, (mean, worst) in TARGETS.items():
        if set(results.rows) == set(workloads.NAMES):
            results.at_least(f"{ratio}, geometric mean", geometric_mean(row[ratio] for row in rows), mean)
        results.at_least(f"{ratio}, worst", min(row[ratio] for row in rows), worst)
    results.at_least("PSNR, worst", min(row["PSNR"] for row in rows), SAME_WORK_DB)
    results.at_most("png size, worst", max(row["png size"] for row in rows), 1.15)
    results.at_most("memory over the peer's, worst", max(row["MB"] / row["peer MB"] for row in rows), 1)
    return results
