#!/usr/bin/python3
"""Holds PROGRAM to what its releases drew and stored. See docs/reproducibility.md.

The archives are frozen. Each holds random scenes with their assets. Those that are named for a version also
hold the goldens and sealed frames that it wrote for the scenes in few/. The scenes are files, so they stay
the same when their generator changes. The lists of hashes:

  fixed, models  Version 1.0 (commit 16783bf), without and with model files
  added          The keys and input formats of version 1.1 (3c08f30), but for those that need assimp
  traced         Its traced light, with no ground and no glass
  deep, meshopt  Its 16-bit PNG and EXR output, and its compressed glTF
  corrected      Scenes of those kinds that render revision 3 changed, as version 1.2 draws them
  random         The keys and input formats of version 1.2
"""

import argparse
import hashlib
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import Image

HERE = Path(__file__).resolve().parent
PASSES_OF_1_0 = ("depth", "distance", "uv", "normal", "id")
PASSES_OF_1_1 = (*PASSES_OF_1_0, "albedo", "part")
FRAMES = (0, 2)


@dataclass(frozen=True)
class Family:
    """The scenes whose names start with one word."""
    archive: str
    passes: tuple[str, ...] = PASSES_OF_1_1
    is_deep: bool = False


FAMILIES = {
    "fixed": Family("version-1.0", PASSES_OF_1_0), "models": Family("version-1.0", PASSES_OF_1_0),
    "added": Family("keys-1.1"), "traced": Family("version-1.1"), "meshopt": Family("version-1.1"),
    "deep": Family("version-1.1", (), is_deep=True),
    "random": Family("keys-1.2", (*PASSES_OF_1_1, "flow")),
}
# The flags under which each release stored its goldens.
GOLDEN_FLAGS = {"version-1.0": (), "version-1.1": ("--size", "48x32")}


def tessera(program: str, folder: Path, *words: object) -> Any:
    result = subprocess.run([program, *map(str, words), "--json"], cwd=folder, capture_output=True, text=True)
    if result.returncode != 0:
        sys.exit(f"{result.stdout[:2000]}{result.stderr[-2000:]}ended with status {result.returncode}")
    return json.loads(result.stdout)


def unpacked(archive: str, scratch: Path) -> Path:
    folder = scratch / archive
    if not folder.exists():
        folder.mkdir()
        subprocess.run(["cmake", "-E", "tar", "xf", HERE / f"{archive}.tar.xz"], cwd=folder, check=True)
    return folder


def digest(parts: list[bytes]) -> str:
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


def deep_values(frames: Path, extension: str, layout: str) -> bytes:
    """PIL reads neither 16-bit colour nor EXR."""
    return subprocess.run(["ffmpeg", "-v", "error", "-pattern_type", "glob", "-i", f"*.{extension}",
                           "-f", "rawvideo", "-pix_fmt", layout, "-"],
                          cwd=frames, capture_output=True, check=True).stdout


def hashes_of(frames: Path, family: Family) -> dict[str, str]:
    """Of the decoded values, since a file also holds the render revision."""
    if family.is_deep:
        alpha = "a" if Image.open(frames / "00.png").mode == "RGBA" else ""
        return {"16-bit pixels": digest([deep_values(frames, "png", "rgba64be" if alpha else "rgb48be")]),
                "EXR values": digest([deep_values(frames, "exr", f"gbr{alpha}pf32le")])}
    return {"pixels": digest([Image.open(frames / f"{n:02}.png").convert("RGBA").tobytes() for n in FRAMES]),
            "passes": digest([(frames / f"{n:02}.{name}.pfm").read_bytes()
                              for n in FRAMES for name in family.passes])}


def draw(options: argparse.Namespace, names: list[str], family: Family, folder: Path) -> None:
    outputs = [["-o", "out/{name}/##.png", *(f"--pass={x}=out/{{name}}/##.{x}.pfm" for x in family.passes)]]
    if family.is_deep:
        outputs = [[*outputs[0], "--bits", "16"], ["-o", "out/{name}/##.exr"]]
    for output in outputs:
        summary = tessera(options.program, folder, "render", *(f"{name}.json" for name in names), *output,
                          "--frames", ",".join(map(str, FRAMES)),
                          *(["--simd", options.simd] if options.simd else []))
        if options.simd and summary["simd"] != options.simd:
            sys.exit(f"The program drew at {summary['simd']}, not at {options.simd}.")


def check_hashes(options: argparse.Namespace, scratch: Path) -> list[str]:
    listed = HERE / f"{options.what}.txt"
    expected = {name: hashes for name, *hashes in map(str.split, listed.read_text().splitlines())}
    if options.store and any(expected.values()):
        sys.exit(f"{listed.name} has its hashes, which may never change.")
    chosen = list(expected)[::options.every]
    actual: dict[str, dict[str, str]] = {}
    for word, family in FAMILIES.items():
        if names := [name for name in chosen if name.startswith(word)]:
            folder = unpacked(family.archive, scratch)
            draw(options, names, family, folder)
            actual |= {name: hashes_of(folder / "out" / name, family) for name in names}
    print(f"Drew {len(chosen)} scenes.")
    if options.store:
        listed.write_text("".join(" ".join([name, *actual[name].values()]) + "\n" for name in expected))
        return []
    return [f"{name}: the {part} differ" for name in chosen
            for (part, new), old in zip(actual[name].items(), expected[name], strict=True) if old != new]


def check_goldens(options: argparse.Namespace, scratch: Path) -> list[str]:
    faults = []
    for release, flags in GOLDEN_FLAGS.items():
        folder = unpacked(release, scratch)
        before = {file: file.read_bytes() for file in folder.glob("golden/**/*.png")}
        for action in (["check"], ["update", "--prune"]):
            result = tessera(options.program, folder, "golden", *action, "few", "--golden", "golden", *flags)
            if result["summary"] != f"{len(before)} pictures: {len(before)} same":
                faults.append(f"{release}, {action[0]}: {result['summary']}")
        faults += [f"{file} was rewritten" for file, old in before.items() if file.read_bytes() != old]
    return faults


def check_resume(options: argparse.Namespace, scratch: Path) -> list[str]:
    faults = []
    for release in GOLDEN_FLAGS:
        folder = unpacked(release, scratch)
        before = {file: Image.open(file).tobytes() for file in folder.glob("frames/*.png")}
        for skip in (0, len(before)):
            run = tessera(options.program, folder, "render", "few/moving.json", "-o", "frames/##.png",
                          "--resume")
            if (run["frames"], run["skipped"], run["warnings"]) != (len(before) - skip, skip, []):
                faults.append(f"{release}: expected to skip {skip} frames with no warning: {run}")
        faults += [f"{file} changed" for file, old in before.items() if Image.open(file).tobytes() != old]
    return faults


def main() -> int:
    checks = {name: check_hashes for name in (file.stem for file in sorted(HERE.glob("[a-z]*.txt")))}
    checks |= {"goldens": check_goldens, "resume": check_resume}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("program", metavar="PROGRAM", type=lambda text: str(Path(text).resolve()))
    parser.add_argument("what", choices=[*checks, "all"], nargs="+")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="draw only every N-th scene")
    parser.add_argument("--simd", metavar="LEVEL")
    parser.add_argument("--store", action="store_true", help="add the hashes to a new list of bare names")
    options = parser.parse_args()
    faults = []
    for options.what in list(checks if "all" in options.what else options.what):
        with tempfile.TemporaryDirectory() as scratch:
            faults += checks[options.what](options, Path(scratch))
    print("\n".join(faults) or "All is as released.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
