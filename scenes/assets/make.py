#!/usr/bin/env python3
"""Makes the pictures and models in this folder. It needs Pillow and NumPy."""

from collections.abc import Iterable, Sequence
from math import cos, pi, sin, tau
from pathlib import Path

import numpy as np
from PIL import Image, ImageColor, ImageDraw

HERE = Path(__file__).parent
CREAM, SAND, OCHRE, CLAY = "#f4ead8", "#e8dac2", "#e8a93c", "#cf5b3e"
MINT, TEAL, NAVY = "#8fc1b5", "#2a8587", "#1f3552"
Point = tuple[float, float]


class Canvas:
    """A square from (0, 0) to (1, 1), drawn at four times its size for smooth edges."""

    def __init__(self, side: int, color: str) -> None:
        self.image = Image.new("RGB", (4 * side, 4 * side), color)

    def fill(self, color: str, points: Iterable[Point]) -> None:
        side = self.image.width
        ImageDraw.Draw(self.image).polygon([(x * side, y * side) for x, y in points], color)

    def box(self, color: str, left: float, top: float, right: float, bottom: float) -> None:
        self.fill(color, [(left, top), (right, top), (right, bottom), (left, bottom)])

    def star(self, color: str, centre: Point, outer: float, inner: float, tips: int = 8) -> None:
        spokes = [(inner if i % 2 else outer, pi * i / tips) for i in range(2 * tips)]
        self.fill(color, [(centre[0] + r * cos(a), centre[1] + r * sin(a)) for r, a in spokes])

    def disc(self, color: str, centre: Point, radius: float) -> None:
        self.star(color, centre, radius, radius, 64)

    def grid(self, color: str, cells: int, half_width: float) -> None:
        for at in np.linspace(0, 1, cells + 1):
            self.box(color, at - half_width, 0, at + half_width, 1)
            self.box(color, 0, at - half_width, 1, at + half_width)

    def save(self, name: str) -> None:
        self.image.reduce(4).quantize(96, method=1).save(HERE / name, optimize=True)


def tile(name: str, ground: str, rings: Sequence[str], corner: str, joint: str) -> None:
    canvas = Canvas(512, ground)
    for color, radius in zip(rings, (0.46, 0.425, 0.39, 0.27, 0.235, 0.13)):
        canvas.star(color, (0.5, 0.5), radius, radius * (0.765 if radius > 0.3 else 0.54))
    for x in (0, 1):
        for y in (0, 1):
            for color, radius in ((corner, 0.2), (ground, 0.14), (rings[-1], 0.09)):
                canvas.star(color, (x, y), radius, radius * 0.7071, 4)
    canvas.grid(joint, 1, 0.007)
    canvas.save(name)


def poster() -> None:
    """Its grid, rays and round sun show how a mapping bends a picture."""
    canvas = Canvas(768, "#f7d9a4")
    sun = (0.5, 0.5)
    for i in range(0, 32, 2):
        ends = [(0.5 + cos(a * tau / 32), 0.5 + sin(a * tau / 32)) for a in (i, i + 1)]
        canvas.fill("#f3c384", [sun, *ends])
    canvas.disc(OCHRE, sun, 0.28)
    canvas.disc(CLAY, sun, 0.25)
    canvas.fill(NAVY, [(0, 0.625), (0, 0.5), (0.125, 0.375), (0.25, 0.5), (0.28, 0.47), (0.435, 0.625)])
    for row, color in enumerate((MINT, "#5aa5a0", TEAL, "#23607a", NAVY)):
        level = 0.625 + 0.075 * row
        crest = [(x, level + 0.004 * row * sin(tau * 4 * x + 2 * row)) for x in np.linspace(0, 1, 200)]
        canvas.fill(color, [*crest, (1, 1), (0, 1)])
    canvas.fill("#fffaf0", [(0.745, 0.43), (0.745, 0.715), (0.6, 0.715)])
    canvas.fill("#fffaf0", [(0.76, 0.48), (0.86, 0.715), (0.76, 0.715)])
    canvas.fill(NAVY, [(0.59, 0.73), (0.88, 0.73), (0.84, 0.775), (0.62, 0.775)])
    canvas.grid(CREAM, 8, 0.0018)
    canvas.grid(CREAM, 1, 0.02)
    canvas.save("poster.png")
    canvas.image.reduce(16).save(HERE / "poster-small.png", optimize=True)


def gradient(name: str, stops: dict[float, str]) -> None:
    channels = np.array([ImageColor.getrgb(color) for color in stops.values()]).T
    column = np.stack([np.interp(np.linspace(0, 1, 128), list(stops), channel) for channel in channels], -1)
    Image.fromarray(column[:, None].round().astype(np.uint8)).save(HERE / name)


def plaster() -> None:
    """Faint clouds of grey, to be multiplied by a colour. It repeats, being a sum of whole waves."""
    frequency = np.hypot(*np.meshgrid(*2 * [np.fft.fftfreq(256, 1 / 256)]))
    noise = np.random.default_rng(1).normal(size=(256, 256))
    clouds = np.fft.ifft2(np.fft.fft2(noise) / (frequency + 6)).real
    levels = 246 + 2.4 * clouds / clouds.std()
    Image.fromarray(levels.clip(0, 255).astype(np.uint8)).save(HERE / "plaster.png")


def glass() -> None:
    """White, and clear but for its ground edges and two slanting gleams."""
    x, y = np.meshgrid(np.linspace(0, 1, 128), np.linspace(0, 1, 256))
    edge = np.maximum(abs(x - 0.5) > 0.488, abs(y - 0.5) > 0.494)
    gleams = sum(np.exp(-((x + 1.3 * y - at) / width) ** 6) for at, width in ((0.62, 0.13), (0.86, 0.035)))
    alpha = np.maximum(edge, 0.38 + 0.34 * y**2 + 0.2 * gleams)
    Image.fromarray((255 * np.stack([np.ones_like(x), alpha], -1)).astype(np.uint8)).save(HERE / "glass.png")


def save_obj(name: str, points: Iterable[Sequence[float]], faces: Iterable[Iterable[int]],
             uvs: Sequence[Point] = ()) -> None:
    lines = ["v " + " ".join(f"{round(x, 4) + 0:g}" for x in point) for point in points]
    lines += [f"vt {u:.4f} {v:.4f}" for u, v in uvs]
    lines += ["f " + " ".join(f"{i + 1}/{i + 1}" if uvs else f"{i + 1}" for i in face) for face in faces]
    (HERE / name).write_text("\n".join(lines) + "\n")


def arch() -> None:
    """One bay of an arcade: 3 wide, 5 high and 0.7 deep."""
    curve = [(1.1 * cos(a), 3 + 1.1 * sin(a)) for a in np.linspace(pi, 0, 33)]
    outline = [(-1.5, 5), (-1.5, 0), (-1.1, 0), *curve, (1.1, 0), (1.5, 0), (1.5, 5)]
    n = len(outline)
    sides = [(i, n + i, n + (i + 1) % n, (i + 1) % n) for i in range(n)]
    points = [(x, y, z) for z in (0.35, -0.35) for x, y in outline]
    uvs = [((x + z) / 3, (y + z) / 3) for x, y, z in points]
    save_obj("arch.obj", points, [range(n), range(2 * n - 1, n - 1, -1), *sides], uvs)


def knot(rings: int = 144, sides: int = 14) -> None:
    """A tube around a trefoil."""
    t = np.linspace(0, tau, rings, endpoint=False)
    x, y, z = np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), -1.1 * np.sin(3 * t)
    path = np.stack([x, y, z], -1) / 3
    ahead = np.roll(path, -1, 0) - np.roll(path, 1, 0)
    across = np.cross(ahead, (0, 0, 1))
    u, v = (w / np.linalg.norm(w, axis=1, keepdims=True) for w in (across, np.cross(ahead, across)))
    points = [path[i] + 0.19 * (cos(tau * j / sides) * u[i] + sin(tau * j / sides) * v[i])
              for i in range(rings) for j in range(sides)]
    faces = [[(i + di) % rings * sides + (j + dj) % sides for di, dj in ((0, 0), (0, 1), (1, 1), (1, 0))]
             for i in range(rings) for j in range(sides)]
    save_obj("knot.obj", points, faces)


def terrace() -> None:
    """A Radiance panorama: a low sun in a blue sky, over sand, behind a ring of arches."""
    width, height = 512, 256
    # Twice the size, for smooth edges.
    turn, down = np.meshgrid((np.arange(2 * width) + 0.5) / width * pi,
                             (np.arange(2 * height) + 0.5) / height * pi / 2)
    up = np.cos(down)[..., None]
    way = np.dstack([-np.sin(down) * np.sin(turn), np.cos(down), np.sin(down) * np.cos(turn)])
    sun = (way @ np.array([-0.62, 0.58, 0.53]) / 1.0008)[..., None]
    haze = np.exp(-4 * up.clip(0, 1))
    light = (1 - haze) * np.array([0.3, 0.5, 1.0]) + haze * np.array([1.2, 1.1, 1.0])
    light += np.exp(40 * (sun - 1)) * np.array([2.5, 2, 1.3]) + (sun > 0.9998) * np.array([1700, 1450, 1100])
    across, rise = (turn * 9 / tau % 1 - 0.5) * tau / 9, 1 / np.tan(down)
    wall = (rise < 0.5) & (np.hypot(across, (rise - 0.14).clip(0)) > 0.25)
    sunlit = 0.25 + 0.75 * (-way[..., ::2] @ np.array([-0.76, 0.65])).clip(0)[..., None]
    light = np.where(wall[..., None], sunlit * np.array([0.85, 0.5, 0.3]), light)
    light = np.where(up < -0.06, np.array([0.42, 0.33, 0.24]) * (1 + 0.5 * up), light)
    light = light.reshape(height, 2, width, 2, 3).mean((1, 3))
    exponent = np.frexp(light.max(2, keepdims=True))[1]
    rgbe = np.dstack([np.ldexp(light, 8 - exponent), exponent + 128]).astype(np.uint8)
    header = f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {height} +X {width}\n"
    (HERE / "terrace.hdr").write_bytes(header.encode() + rgbe.tobytes())


def card(name: str, sky: str, sun: str, hills: Sequence[str], phase: float) -> None:
    """A postcard of hills, drawn at twice its size for smooth edges."""
    picture = Image.new("RGB", (640, 480), sky)
    pen = ImageDraw.Draw(picture)
    x, y = 320 + 170 * cos(phase), 150 + 30 * sin(phase)
    pen.ellipse((x - 56, y - 56, x + 56, y + 56), sun)
    for i, color in enumerate(hills):
        ridge = [(x, 250 + 62 * i + 34 * sin(x / (90 + 25 * i) + phase + 2 * i)) for x in range(0, 641, 8)]
        pen.polygon([*ridge, (640, 480), (0, 480)], color)
    pen.rectangle((0, 0, 639, 479), outline=CREAM, width=14)
    picture.reduce(2).save(HERE / name, optimize=True)


card("card-0.png", SAND, CLAY, (MINT, TEAL, NAVY), 0.4)
card("card-1.png", NAVY, CREAM, (TEAL, MINT, SAND), 2.6)
card("card-2.png", OCHRE, CREAM, (CLAY, "#8c3a34", NAVY), 4.2)
card("card-3.png", MINT, OCHRE, (SAND, OCHRE, CLAY), 5.6)
tile("glazed.png", CREAM, (NAVY, CREAM, TEAL, CREAM, CLAY, OCHRE), NAVY, NAVY)
tile("paving.png", CREAM, ("#b4c8c0", CREAM, SAND, CREAM, "#b4c8c0", "#e0ac8c"), "#84a4ac", "#c8baa2")
poster()
gradient("sky.png", {0: "#3f7fbf", 0.45: "#86b8dc", 0.75: "#cfdde0", 1: "#ffe0bc"})
gradient("sea.png", {0: "#b4ccd0", 0.06: "#6fb0c0", 0.3: "#2f8ca8", 1: "#14587c"})
plaster()
glass()
arch()
knot()
terrace()
