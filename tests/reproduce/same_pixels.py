#!/usr/bin/python3
"""Renders the example scenes and seeded random ones in many ways, and demands the same pixels of all.

The reference is PROGRAM on one thread at its best vector level. Pictures are compared as Pillow decodes them,
and passes byte for byte.
"""

import argparse
import json
import platform
import re
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from PIL import Image

import random_scenes

EXAMPLES = Path(__file__).resolve().parents[2] / "scenes"
PASSES = ("depth", "distance", "uv", "normal", "id", "part", "albedo", "mask:#1", "flow")
SLOW_STEP = 10
# The CPU's own flags, apart from anything that Tessera says, for the levels that it must accept.
LEVEL_FLAGS: dict[str, set[str]] = {
    "avx512": {"avx512f", "avx512vl", "avx512dq", "avx512bw"},
    "avx2": {"avx2", "bmi2", "fma", "f16c"},
    "sse4": {"sse4_2", "aes", "pclmulqdq"},
    "neon": {"asimd", "aes"},
    "portable": set(),
}


@dataclass(frozen=True)
class Group:
    """Scenes that one command can render."""

    scenes: list[Path]
    frames: list[int]
    folder: str = "{name}"
    flags: tuple[str, ...] = ()
    passes: bool = False


@dataclass(frozen=True)
class Way:
    build: str
    program: list[str]
    level: str
    threads: int
    last_frame_alone: bool = False
    is_slow: bool = False

    def __str__(self) -> str:
        return f"{self.build}-{self.level}-{self.threads}-threads" + "-alone" * self.last_frame_alone


def tessera_json(program: list[str], *words: object) -> Any:
    command = [*program, *map(str, words)]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode != 0:
        sys.exit(f"{result.stderr}{shlex.join(command)[:300]} ended with status {result.returncode}")
    return json.loads(result.stdout)


def levels_of(program: list[str]) -> list[str]:
    """Every level that the processor has, best first. The one that qemu emulates has NEON."""
    if Path(program[0]).name == "qemu-aarch64":
        return ["neon", "portable"]
    if "level wasm" in subprocess.run([*program, "--version"], capture_output=True, text=True).stdout:
        return ["wasm", "portable"]
    listed = re.search(r"^(?:flags|Features)\s*:(.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    if not listed:
        sys.exit(f"the vector levels of {platform.machine()} are unknown")
    return [level for level, needed in LEVEL_FLAGS.items() if needed <= set(listed[1].split())]


def example_groups(program: list[str], size: str) -> Iterator[Group]:
    for scene in sorted(EXAMPLES.rglob("*.json")):
        length = tessera_json(program, "render", scene, "--print-scene").get("animation", {}).get("frames", 1)
        name = str(scene.relative_to(EXAMPLES).with_suffix(""))
        yield Group([scene], sorted({0, length // 2, length - 1}), name, ("--size", size))


def random_groups(folder: Path, seed: int, count: int) -> Iterator[Group]:
    scenes = random_scenes.write_scenes(folder, seed, count)
    frames = list(range(random_scenes.FRAMES))
    # Passes take ten times the room of pictures.
    yield Group(scenes[:count // 3], frames, passes=True)
    yield Group(scenes[count // 3:], frames)


def render(way: Way, groups: list[Group], folder: Path) -> int:
    """Returns the most threads that drew in one command."""
    most_threads = 0
    for group in groups:
        frames = group.frames[-1:] if way.last_frame_alone else group.frames
        stem = folder / group.folder / "####"
        passes = [f"--pass={name}={stem}.{name.split(':')[0]}.pfm" for name in PASSES if group.passes]
        summary = tessera_json(
            way.program, "render", *group.scenes, *group.flags, *passes, "-o", f"{stem}.png",
            "--frames", ",".join(map(str, frames)), "--simd", way.level, "--threads", way.threads, "--json",
        )
        if (summary["simd"], summary["frames"]) != (way.level, len(frames) * len(group.scenes)):
            sys.exit(f"{way} drew {summary['frames']} frames at the level {summary['simd']}")
        most_threads = max(most_threads, summary["threads_used"])
    return most_threads


def count_differences(expected: Path, actual: Path) -> int:
    """In pixels of a picture, or in numbers of a pass."""
    if expected.read_bytes() == actual.read_bytes():
        return 0
    first, second = (
        Image.open(file).convert("RGBA").tobytes() if file.suffix == ".png" else file.read_bytes()[::-1]
        for file in (expected, actual)
    )
    return sum(first[i:i + 4] != second[i:i + 4] for i in range(0, max(len(first), len(second)), 4))


def check(way: Way, groups: list[Group], work: Path) -> bool:
    """Leaves only the files that differ from the reference."""
    began = time.monotonic()
    folder = work / str(way)
    if way.is_slow:
        groups = [replace(group, scenes=group.scenes[::SLOW_STEP]) for group in groups
                  if EXAMPLES not in group.scenes[0].parents]
    threads_used = render(way, groups, folder)
    files = sorted(folder.rglob("*.p??"))
    faults = []
    for file in files:
        if differences := count_differences(work / "reference" / file.relative_to(folder), file):
            faults.append(f"{file}: {differences} differ")
        else:
            file.unlink()
    print(f"{way}: {len(faults)} of {len(files)} files differ; {threads_used} threads drew;",
          f"{time.monotonic() - began:.1f} s", flush=True)
    # Which threads get work is up to the system's scheduler, so on a busy machine some of seven may get none.
    if not min(way.threads, 3) <= threads_used <= way.threads:
        faults.insert(0, f"{threads_used} threads cannot stand for {way.threads}")
    for fault in faults[:10]:
        print("  " + fault)
    if not faults:
        shutil.rmtree(folder)
    return not faults


def ways_beside(reference: Way, builds: list[list[str]], slow: list[str]) -> Iterator[Way]:
    yield replace(reference, threads=2)
    yield replace(reference, threads=7)
    yield replace(reference, threads=2, last_frame_alone=True)
    for level in levels_of(reference.program)[1:]:
        yield replace(reference, level=level, threads=2)
    for name, command in builds:
        program = shlex.split(command)
        for level in levels_of(program):
            yield Way(name, program, level, threads=2, is_slow=name in slow)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", metavar="PROGRAM")
    parser.add_argument("--build", nargs=2, action="append", default=[], metavar=("NAME", "COMMAND"),
                        help="another build to check, at each of its levels")
    parser.add_argument("--slow", action="append", default=[], metavar="NAME",
                        help=f"that build draws only one in {SLOW_STEP} random scenes")
    parser.add_argument("--count", type=int, default=120, help="of random scenes")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--example-size", default="320x180", metavar="WxH")
    parser.add_argument("--no-examples", action="store_true", help="render only the random scenes")
    parser.add_argument("--keep", type=Path, default=Path("build/reproduce"), metavar="DIR",
                        help="gets a folder with the scenes and the pictures that differ")
    parser.add_argument("--builds-only", action="store_true",
                        help="check only the other builds, each at its best level")
    options = parser.parse_args()

    work = options.keep / f"seed-{options.seed}"
    shutil.rmtree(work, ignore_errors=True)
    program = [options.program]
    groups = [group for group in random_groups(work / "scenes", options.seed, options.count) if group.scenes]
    if not options.no_examples:
        groups += example_groups(program, options.example_size)
    reference = Way("main", program, levels_of(program)[0], threads=1)
    if render(reference, groups, work / "reference") != 1:
        sys.exit("the reference was drawn on more than one thread")

    print(f"{sum(len(group.scenes) for group in groups)} scenes, against {reference}", flush=True)
    ways = [way for way in ways_beside(reference, options.build, options.slow)
            if not options.builds_only or (way.build != "main" and way.level == levels_of(way.program)[0])]
    results = [check(way, groups, work) for way in ways]
    if not all(results):
        print(f"{results.count(False)} of {len(results)} ways failed. The scenes and pictures are in {work}")
        return 1
    shutil.rmtree(work)
    print(f"No pixel differs in {len(results)} ways of rendering.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
