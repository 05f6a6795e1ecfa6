#!/usr/bin/python3
"""Writes the recipes' models: binary STL in millimetres, with Z up and a colour in the header."""

import struct
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).resolve().parent / "models"


def save(name: str, color: str, rings: list[tuple[np.ndarray, float, float]]) -> None:
    """Joins rings about Z. Each is its radii all round, its height and its twist in radians."""
    turn = np.linspace(0, 2 * np.pi, len(rings[0][0]), endpoint=False)
    points = np.array([np.stack([radii * np.cos(turn + twist), radii * np.sin(turn + twist), 0 * turn + z], 1)
                       for radii, z, twist in rings])
    beside = np.roll(points, -1, axis=1)
    corners = points[:-1], beside[:-1], beside[1:], points[:-1], beside[1:], points[1:]
    triangles = np.stack(corners, 2).reshape(-1, 3, 3).round(4)
    triangles = triangles[np.cross(*(triangles[:, k] - triangles[:, 0] for k in (1, 2))).any(1)]
    header = (b"COLOR=" + bytes.fromhex(color + "ff")).ljust(80) + struct.pack("<I", len(triangles))
    facets = (struct.pack("<12x9fH", *triangle.flat, 0x8000) for triangle in triangles)
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / f"{name}.stl").write_bytes(header + b"".join(facets))


def main() -> None:
    teeth, bore = np.tile([24, 24, 29, 29], 16), np.full(64, 6)
    save("gear", "d9603b", [(bore, 0, 0), (teeth, 0, 0), (teeth, 8, 0), (2 * bore, 8, 0), (2 * bore, 15, 0),
                            (bore, 15, 0), (bore, 0, 0)])
    hole = np.full(48, 8)
    flats = 15 / np.cos((np.arange(48) % 8 - 4) * np.pi / 24)
    save("nut", "8d99a6", [(hole, 0, 0), (flats, 0, 0), (flats, 13, 0), (hole, 13, 0), (hole, 0, 0)])
    circle = np.ones(48)
    save("spool", "e8b84a", [(radius * circle, z, 0) for radius, z in (
        (5, 0), (22, 0), (22, 3), (11, 6), (11, 38), (22, 41), (22, 44), (5, 44), (5, 0))])
    star = np.tile([1, 0.86], 10)
    wall = [((19 + 7 * np.sin(z / 13)) * star, z, z / 70) for z in np.linspace(0, 72, 25)]
    save("vase", "2f8f9d", [(0 * star, 0, 0), *wall, *((0.9 * r, z, twist) for r, z, twist in wall[:0:-1]),
                            (0 * star, 3, 0)])


if __name__ == "__main__":
    main()
