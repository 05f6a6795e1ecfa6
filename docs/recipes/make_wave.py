#!/usr/bin/python3
"""Stands in for a simulation: writes a spreading ripple as FOLDER/s0000.ply and on, with its speed."""

import math
import sys
from pathlib import Path

SIDE, STEPS = 60, 24


def height(x: float, y: float, step: float) -> float:
    behind = math.hypot(x, y) - 0.04 * step
    return 0.25 * math.cos(12 * behind) * math.exp(-14 * behind ** 2) / (1 + 0.08 * step)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    places = [(2 * i / SIDE - 1, 2 * j / SIDE - 1) for i in range(SIDE + 1) for j in range(SIDE + 1)]
    firsts = [i * (SIDE + 1) + j for i in range(SIDE) for j in range(SIDE)]
    for step in range(STEPS):
        lines = ["ply", "format ascii 1.0", f"element vertex {len(places)}",
                 *(f"property float {name}" for name in ("x", "y", "z", "speed")),
                 f"element face {len(firsts)}", "property list uchar int vertex_indices", "end_header"]
        lines += [f"{x:.4f} {height(x, z, step):.4f} {z:.4f} "
                  f"{30 * (height(x, z, step + 0.5) - height(x, z, step - 0.5)):.4f}" for x, z in places]
        lines += [f"4 {a} {a + 1} {a + SIDE + 2} {a + SIDE + 1}" for a in firsts]
        (folder / f"s{step:04}.ply").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
