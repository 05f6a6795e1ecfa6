"""How time and memory follow the size of the work and the number of threads."""

import os
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

import workloads
from measure import Bench, Results, line, megabytes, seconds

# Takes 256 KB and rests, which is slower than frames of 320x180 are drawn.
SLOW_READER = "import sys, time\nwhile sys.stdin.buffer.read(1 << 18): time.sleep(0.005)"


def write_ply(path: Path, points: np.ndarray, normals: np.ndarray, triangles: np.ndarray) -> None:
    header = ["ply", "format binary_little_endian 1.0", f"element vertex {len(points)}",
              *(f"property float {name}" for name in ("x", "y", "z", "nx", "ny", "nz")),
              f"element face {len(triangles)}", "property list uchar int vertex_indices", "end_header\n"]
    faces = np.zeros(len(triangles), [("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, triangles
    with path.open("wb") as out:
        out.write("\n".join(header).encode())
        np.hstack([points, normals]).astype("<f4").tofile(out)
        faces.tofile(out)


def with_triangles(bench: Bench, count: int) -> str:
    around = 200 if count <= 1_000_000 else 625
    points, _, normals, triangles = workloads.knot(count // 2 // around, around,
                                                   np.random.default_rng(bench.seed))
    scene = bench.workload("dense")
    scene["objects"][0]["file"] = "knot.ply"
    write_ply(bench.scratch / "knot.ply", points, normals, triangles)
    return bench.raw(bench.save("triangles", scene), "--frames", "0-9")


def with_objects(bench: Bench, count: int) -> str:
    rng, scene = np.random.default_rng(bench.seed), bench.workload("cards")
    scene["objects"] = [{"type": "cube", "material": "ab"[i % 2], "scale": 0.05,
                         "position": rng.uniform(-7, 7, 3).round(3).tolist(),
                         "rotate": rng.uniform(0, 360, 3).round(1).tolist()} for i in range(count)]
    return bench.raw(bench.save("objects", scene), "--frames", "0-9")


def with_pixels(bench: Bench, count: int) -> str:
    side = round(count**0.5)
    return bench.render(bench.workload_folder() / "turntable.json", "--frames", 0, "--size", f"{side}x{side}",
                        "-o", bench.scratch / "large.png")


def with_frames(bench: Bench, count: int, size: str = "1920x1080") -> str:
    scene = bench.workload("turntable")
    scene["animation"]["frames"] = scene["camera"]["yaw"]["keys"][1][0] = count
    return bench.raw(bench.save("frames", scene), "--size", size)


def growth(bench: Bench) -> Results:
    """Time and memory at ten times the triangles, objects, pixels and frames"""
    results = Results()
    kinds: list[tuple[str, Callable[[Bench, int], str], int]] = [
        ("10M triangles", with_triangles, 10_000_000), ("100,000 objects", with_objects, 100_000),
        ("16384x16384", with_pixels, 16384**2), ("600 frames", with_frames, 600)]
    for name, script_for, count in kinds:
        tenth, whole = ((seconds(script, bench.runs), megabytes(script))
                        for script in (script_for(bench, size) for size in (count // 10, count)))
        results.rows[name] = {"tenth s": tenth[0], "s": whole[0], "time x": whole[0] / tenth[0],
                              "tenth MB": tenth[1], "MB": whole[1], "memory x": whole[1] / tenth[1]}
    for ratio in ("time x", "memory x"):
        results.at_most(f"{ratio}, worst", max(row[ratio] for row in results.rows.values()), 12)
    return results


def threads(bench: Bench) -> Results:
    """120 frames, loading included, on one thread, on two and on every core"""
    results, cores = Results(), len(os.sched_getaffinity(0))
    for name in bench.workload_names:
        scene = bench.workload_folder() / f"{name}.json"
        taken = {count: seconds(bench.raw(scene, "--set", "/animation/frames=120", "--threads", count),
                                bench.runs + 1)
                 for count in sorted({1, 2, cores})}
        results.rows[name] = {"1 thread s": taken[1]} | {
            f"{count} threads x": taken[1] / time for count, time in taken.items() if count > 1}
    results.at_least("2 threads x, worst", min(row["2 threads x"] for row in results.rows.values()), 1.8)
    return results


def memory(bench: Bench) -> Results:
    """Peak memory for 300 frames and for 3,000"""
    results = Results()
    for name, reader in (("fast reader", ""), ("slow reader", line([sys.executable, "-c", SLOW_READER]))):
        short, long = (megabytes(with_frames(bench, count, "320x180"), reader) for count in (300, 3000))
        results.rows[name] = {"300 MB": short, "3,000 MB": long, "memory x": long / short}
        results.at_most(f"memory x, {name}", long / short, 1.1)
    return results


def traced_memory(bench: Bench) -> Results:
    """Peak memory of a traced animation through glass, for one frame on one thread and for six on 16"""
    results = Results()
    scene = Path(__file__).parents[1] / "files/cases/traced-memory/full.json"
    for size in ("960x540", "1920x1080"):
        one, six = (megabytes(bench.raw(scene, "--size", size, "--subframes", 4, *flags))
                    for flags in (["--frames", 0, "--threads", 1], ["--frames", "0-5", "--threads", 16]))
        results.rows[size] = {"one MB": one, "six MB": six, "memory x": six / one}
        results.at_most(f"memory x, {size}", six / one, 2)
    return results


def text(bench: Bench) -> Results:
    """Time and memory at ten times the labels, touching glyphs and marks"""
    results = Results()
    kinds: dict[str, Callable[[int], dict]] = {
        "labels": lambda count: {"text": "label {index}", "repeat": {"count": count, "position": [0, 1, 0]}},
        "underscores": lambda count: {"text": "_" * count},
        "struck letters": lambda count: {"text": "o\u0336" * count},
        "marks": lambda count: {"text": "a" + "\u0301\u0336\u0338" * count}}
    for name, keys in kinds.items():
        scripts = (bench.raw(bench.save(f"text{count}", {"objects": [{"type": "text", **keys(count)}]}))
                   for count in (1000, 10_000))
        tenth, whole = ((seconds(script, bench.runs), megabytes(script)) for script in scripts)
        results.rows[name] = {"s": whole[0], "time x": whole[0] / tenth[0], "MB": whole[1]}
    results.at_most("time x, worst", max(row["time x"] for row in results.rows.values()), 12)
    return results
