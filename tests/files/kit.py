"""Runs the program that TESSERA names in a folder of its own, and makes small models."""

import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

CASES = Path(__file__).resolve().parent / "cases"
RED, GREEN, BLUE, YELLOW = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 0)
UNLIT = ("--shading", "unlit", "--tone-map", "none")
SQUARE = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n"


def quarters():
    """Red and green over blue and yellow."""
    return Image.fromarray(np.uint8([[RED, GREEN], [BLUE, YELLOW]]).repeat(16, 0).repeat(16, 1))


def grid(points):
    """The triangles between rows of points."""
    a, b, c, d = points[:-1, :-1], points[:-1, 1:], points[1:, 1:], points[1:, :-1]
    triangles = np.stack([a, b, c, a, c, d], 2).reshape(-1, 3, 3).round(6)
    return triangles[np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]).any(1)]


def lathe(profile, steps):
    """Turns (radius, z) pairs, from the bottom up, about Z."""
    turn = np.arange(steps + 1) % steps * 2 * np.pi / steps
    return grid(np.array([[(r * np.cos(a), r * np.sin(a), z) for a in turn] for r, z in profile]))


def prism(outline, height):
    """Of a convex, counter-clockwise outline round the origin."""
    ring = [*outline, outline[0]]
    rows = (0, 0), (1, 0), (1, height), (0, height)
    return grid(np.array([[(x * scale, y * scale, z) for x, y in ring] for scale, z in rows], float))


def arc(x, y, radius, start, end, steps):
    angles = np.radians(np.linspace(start, end, steps + 1))
    return [(x + radius * np.cos(a), y + radius * np.sin(a)) for a in angles]


def stl(triangles, header=b"", word=0):
    facets = np.zeros(len(triangles), [("normal", "3f4"), ("corners", "(3,3)f4"), ("word", "u2")])
    facets["corners"], facets["word"] = triangles, word
    return header.ljust(80) + len(facets).to_bytes(4, "little") + facets.tobytes()


def runs(flags):
    """How many unbroken stretches of a row are true."""
    return int((np.diff(np.int8(flags), prepend=0) == 1).sum())


class FileTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        content = json.dumps(content) if isinstance(content, dict) else content
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def take(self, case):
        """Copies a case into the folder."""
        shutil.copytree(CASES / case, self.folder, dirs_exist_ok=True)

    def tessera(self, *words, status=0, **options):
        """Returns the messages."""
        result = subprocess.run([os.environ["TESSERA"], *map(str, words)], cwd=self.folder,
                                capture_output=True, text=True, **options)
        self.assertEqual(result.returncode, status, result.stderr)
        self.out = result.stdout
        return result.stderr

    def started(self, *words):
        return subprocess.Popen([os.environ["TESSERA"], *map(str, words)], cwd=self.folder, text=True,
                                stderr=subprocess.PIPE)

    def ffmpeg(self, *words):
        return subprocess.run(["ffmpeg", "-v", "error", "-y", *map(str, words)], cwd=self.folder, check=True,
                              stdout=subprocess.PIPE).stdout

    def info(self, *words):
        self.tessera("info", *words, "--json")
        return json.loads(self.out)

    def pixels(self, name):
        with Image.open(self.folder / name) as picture:
            return np.array(picture.convert("RGBA"), int)

    def draw(self, file, *flags, warns=None):
        """RGBA on a transparent background. There is no warning, or else just the one."""
        said = self.tessera("render", file, "-q", "--size", "320x240", "--background", "transparent",
                            "-o", "out.png", *flags)
        self.assertEqual(len(said.splitlines()), 1 if warns else 0, said)
        self.assertIn(warns or "", said)
        return self.pixels("out.png")

    def normals(self, file, *flags):
        """Of the pixels that show something."""
        self.draw(file, "--pass", "normal=n.pfm", *flags)
        values = np.frombuffer((self.folder / "n.pfm").read_bytes()[-320 * 240 * 12:], "<f4").reshape(-1, 3)
        return values[values.any(1)]

    def refused(self, file, cause, *flags, **options):
        said = self.tessera("render", file, "-o", "out.png", *flags, status=2, **options)
        self.assertIn(file, said)
        self.assertIn(cause, said)

    def near(self, found, wanted, by=0):
        wanted = np.array(wanted)
        found = np.array(found)[..., :wanted.shape[-1]] if wanted.ndim else np.array(found)
        self.assertGreater(found.size, 0)
        self.assertLessEqual(np.abs(found - wanted).max(), by, f"{found} is not {wanted}"[:400])

    def all_are(self, picture, color, by=0):
        self.near(picture[picture[..., 3] == 255], color, by)

    def shows_quarters(self, picture, by=0):
        self.near(picture[[60, 60, 180, 180], [100, 220, 100, 220]], [RED, GREEN, BLUE, YELLOW], by)
