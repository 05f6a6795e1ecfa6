"""What the parts of the bench share: their settings, their results, and the clock."""

import hashlib
import json
import shlex
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

import workloads

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
CACHE = ROOT / "build" / "bench"

Words = Sequence[object]


@dataclass
class Target:
    name: str
    value: float
    bound: float
    is_floor: bool

    @property
    def met(self) -> bool:
        return bool(self.value >= self.bound if self.is_floor else self.value <= self.bound)


@dataclass
class Results:
    """One part's table, by row and then by column, and how it stands against its targets."""

    rows: dict[str, dict[str, float]] = field(default_factory=dict)
    targets: list[Target] = field(default_factory=list)

    def at_least(self, name: str, value: float, bound: float) -> None:
        self.targets.append(Target(name, value, bound, is_floor=True))

    def at_most(self, name: str, value: float, bound: float) -> None:
        self.targets.append(Target(name, value, bound, is_floor=False))


@dataclass
class Bench:
    binary: Path
    render_flags: list[str]
    seed: int
    runs: int
    workload_names: list[str]
    model: Path | None
    scratch: Path

    def workload_folder(self) -> Path:
        """Made once for each seed and each version of the generator."""
        folder = CACHE / f"workloads-{digest(HERE / 'workloads.py')}-{self.seed}"
        if not (folder / "complete").exists():
            workloads.write_all(folder, self.seed)
            (folder / "complete").touch()
        return folder

    def workload(self, name: str) -> dict:
        """A workload's scene, changed so that it can be saved in any folder."""
        folder = self.workload_folder()
        scene = json.loads((folder / f"{name}.json").read_text())
        for entry in [*scene["textures"].values(), *scene["objects"]]:
            if "file" in entry:
                entry["file"] = str(folder / entry["file"])
        return scene

    def save(self, name: str, scene: dict) -> Path:
        path = self.scratch / f"{name}.json"
        path.write_text(json.dumps(scene))
        return path

    def render(self, scene: Path, *flags: object) -> str:
        return line([self.binary, "render", scene, "--quiet", *self.render_flags, *flags])

    def raw(self, scene: Path, *flags: object) -> str:
        return self.render(scene, "-o", "-", "--format", "raw", *flags)

    def still_and_frame(self, scene: Path, *flags: object) -> tuple[float, float]:
        """Seconds to the first raw frame, loading included, and for each one after it."""
        later_frames = json.loads(scene.read_text())["animation"]["frames"] - 1
        still = seconds(self.raw(scene, *flags, "--frames", 0), self.runs + 2)
        return still, max(seconds(self.raw(scene, *flags), self.runs + 2) - still, 1e-3) / later_frames


def digest(*paths: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:8]


def line(words: Words) -> str:
    return shlex.join(map(str, words))


def install(*packages: str) -> None:
    subprocess.run([str(ROOT / "dev"), "install", *packages], check=True)


def conda_program(environment: str, program: str, *packages: str) -> Path:
    """For what Debian lacks. Needs micromamba."""
    path = CACHE / environment / "bin" / program
    if not path.exists():
        subprocess.run(["micromamba", "create", "--quiet", "--yes", "--prefix", str(CACHE / environment),
                        "--channel", "conda-forge", *packages], check=True)
    return path


def run_quietly(command: str | Words, status: int = 0) -> bytes:
    """Returns the stderr, and shows it only on another exit status. A string goes through the shell."""
    words = ["bash", "-o", "pipefail", "-c", command] if isinstance(command, str) else list(map(str, command))
    run = subprocess.run(words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    if run.returncode != status:
        sys.stderr.buffer.write(run.stderr)
        raise subprocess.CalledProcessError(run.returncode, words)
    return run.stderr


def seconds(command: str | Words, runs: int, status: int = 0) -> float:
    """The best wall time of a whole process."""

    def once() -> float:
        start = time.perf_counter()
        run_quietly(command, status)
        return time.perf_counter() - start

    return min(once() for _ in range(runs))


def megabytes(script: str, reader: str = "") -> float:
    """The peak resident memory of one process, whose output goes to `reader` if there is one."""
    timed = f"/usr/bin/time -f %M {script}" + (f" | {reader}" if reader else "")
    return int(run_quietly(timed).split()[-1]) / 1024


def psnr(picture: np.ndarray, other: np.ndarray) -> float:
    """In dB, of 8-bit red, green and blue."""
    error = picture[..., :3].astype(float) - other[..., :3]
    return 10 * np.log10(255**2 / max((error**2).mean(), 1e-5))
