#!/usr/bin/python3
"""Holds PROGRAM to what its releases drew and stored. See docs/reproducibility.md.

The archives are frozen. stored.tar.xz holds random scenes with their assets, and goldens and sealed frames
that version 1.0 wrote for the scenes in few/. added.tar.xz holds random scenes for version 1.1.
"""

import argparse
import hashlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image

HERE = Path(__file__).resolve().parent
PASSES = ("depth", "distance", "uv", "normal", "id")
ADDED_PASSES = ("albedo", "part")
FRAMES = (0, 2)


def tessera(program: str, folder: Path, *words: object) -> Any:
    result = subprocess.run([program, *map(str, words), "--json"], cwd=folder, capture_output=True, text=True)
    if result.returncode != 0:
        sys.exit(f"{result.stdout[:2000]}{result.stderr[-2000:]}ended with status {result.returncode}")
    return json.loads(result.stdout)


def hashes_of(frames: Path, names: tuple[str, ...]) -> list[str]:
    """Of the decoded pixels, since a file also holds the render revision, and of the passes."""
    pixels, passes = hashlib.sha256(), hashlib.sha256()
    for frame in FRAMES:
        pixels.update(Image.open(frames / f"{frame:02}.png").convert("RGBA").tobytes())
        for name in names:
            passes.update((frames / f"{frame:02}.{name}.pfm").read_bytes())
    return [pixels.hexdigest()[:16], passes.hexdigest()[:16]]


def check_hashes(options: argparse.Namespace, folder: Path) -> list[str]:
    scenes = sorted(folder.glob(f"{options.what}-*.json"))[::options.every]
    names = PASSES + ADDED_PASSES if options.what == "added" else PASSES
    summary = tessera(
        options.program, folder, "render", *scenes, "-o", "out/{name}/##.png",
        "--frames", ",".join(map(str, FRAMES)), *(["--simd", options.simd] if options.simd else []),
        *(f"--pass={name}=out/{{name}}/##.{name}.pfm" for name in names),
    )
    print(f"Drew {len(scenes)} scenes at the vector level {summary['simd']}.")
    actual = {scene.stem: hashes_of(folder / "out" / scene.stem, names) for scene in scenes}
    listed = HERE / f"{options.what}.txt"
    if options.accept:
        listed.write_text("".join(" ".join([name, *hashes]) + "\n" for name, hashes in actual.items()))
    expected = {name: hashes for name, *hashes in map(str.split, listed.read_text().splitlines())}
    return [f"{name}: the {part} differ" for name in list(expected)[::options.every]
            for part, old, new in zip(("pixels", "passes"), expected[name], actual[name]) if old != new]


def check_goldens(options: argparse.Namespace, folder: Path) -> list[str]:
    before = {file: file.read_bytes() for file in folder.glob("golden/**/*.png")}
    faults = []
    for action in (["check"], ["update", "--prune"]):
        result = tessera(options.program, folder, "golden", *action, "few", "--golden", "golden")
        if result["summary"] != f"{len(before)} pictures: {len(before)} same":
            faults.append(f"{action[0]}: {result['summary']}")
    return faults + [f"{file.name} was rewritten" for file, old in before.items() if file.read_bytes() != old]


def check_resume(options: argparse.Namespace, folder: Path) -> list[str]:
    before = {file: Image.open(file).tobytes() for file in folder.glob("frames/*.png")}
    faults = []
    for skipped in (0, len(before)):
        result = tessera(options.program, folder, "render", "few/moving.json", "-o", "frames/##.png",
                         "--resume")
        if (result["frames"], result["skipped"], result["warnings"]) != (len(before) - skipped, skipped, []):
            faults.append(f"expected to skip {skipped} frames with no warning: {result}")
    return faults + [f"{file.name} changed" for file, old in before.items()
                     if Image.open(file).tobytes() != old]


def main() -> int:
    checks = {"fixed": check_hashes, "models": check_hashes, "added": check_hashes,
              "goldens": check_goldens, "resume": check_resume}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", metavar="PROGRAM", type=lambda text: str(Path(text).resolve()))
    parser.add_argument("what", choices=checks)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="draw only every N-th scene")
    parser.add_argument("--simd", metavar="LEVEL")
    parser.add_argument("--accept", action="store_true", help="store the hashes; for a new render revision")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        archive = "added.tar.xz" if options.what == "added" else "stored.tar.xz"
        subprocess.run(["cmake", "-E", "tar", "xf", HERE / archive], cwd=folder, check=True)
        faults = checks[options.what](options, Path(folder))
    print("\n".join(faults) or "All is as released.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
