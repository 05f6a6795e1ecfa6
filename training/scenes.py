"""Random rooms, products and gardens for the denoiser to learn from."""

import json
import math
import random
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

Json = dict[str, Any]
SIDE = 128


class Maker:
    """Writes its textures and panorama into `folder`."""

    def __init__(self, seed: int, folder: Path) -> None:
        self.random, self.numbers = random.Random(seed), np.random.default_rng(seed)
        self.between = self.random.uniform
        self.folder = folder
        self.objects: list[Json] = []
        self.lights: list[Json] = []
        self.textures = [self.texture(f"{index}.png") for index in range(4)]
        self.palette = [self.material() for _ in range(7)]

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def color(self) -> list[float]:
        level, saturation = self.between(0.1, 1) ** 0.6 * 0.95, self.random.choice([0.05, 0.25, 0.7])
        return [level * (1 - saturation * self.random.random()) for _ in range(3)]

    def texture(self, name: str) -> str:
        """Grain, planks or tiles."""
        columns, rows = (self.random.choice([4, 8, 32, 128]) for _ in range(2))
        blur = self.random.choice([Image.NEAREST, Image.BICUBIC])
        grain = self.numbers.random((rows, columns)).astype(np.float32)
        share = np.asarray(Image.fromarray(grain).resize((128, 128), blur)).clip(0, 1)[..., None]
        color = np.array(self.color()) * share + np.array(self.color()) * (1 - share)
        if self.chance(0.4):
            color[::16] *= 0.3
            color[:, ::self.random.choice([16, 64])] *= 0.3
        Image.fromarray((255 * color).astype(np.uint8)).save(self.folder / name)
        return name

    def material(self, is_wall: bool = False) -> Json:
        material: Json = {"color": self.color()}
        if self.chance(0.35):
            material = {"texture": {"file": self.random.choice(self.textures), "wrap": "repeat"}}
        if self.chance(0.3):
            return material
        material |= {"shading": "pbr", "metallic": 0,
                     "roughness": self.random.choice([0.05, 0.15, 0.25, 0.35, 0.45, 0.7])}
        if not is_wall and self.chance(0.25):
            material["metallic"] = 1
        elif not is_wall and self.chance(0.12):
            material = {"shading": "pbr", "metallic": 0, "transmission": 1, "thickness": 1,
                        "roughness": self.random.choice([0, 0, 0.2])}
        return material

    def shape(self, kind: str, place: Any, half: Any, material: Json, turn: Any = (0, 0, 0)) -> Json:
        segments = {} if kind in ("cube", "plane") else {"segments": self.random.choice([12, 24])}
        return {"type": kind, "position": list(place), "scale": list(half), "rotate": list(turn),
                "material": material} | segments

    def plant(self, size: float) -> list[Json]:
        leaves = self.random.choice([40, 200])
        corners = self.numbers.normal(0, size / 3, (leaves, 1, 3)) + [0, size, 0]
        corners = corners + self.numbers.normal(0, size / math.sqrt(leaves), (leaves, 3, 3))
        return [{"type": "mesh", "vertices": corners.reshape(-1, 3).tolist(),
                 "faces": np.arange(3 * leaves).reshape(-1, 3).tolist(),
                 "material": self.random.choice(self.palette[:1] + [{"color": [0.3, 0.5, 0.2]}])}]

    def lumpy(self, size: float, material: Json) -> list[Json]:
        """A cushion or a casting."""
        down, around = np.meshgrid(np.linspace(0.01, 3.13, 25), np.arange(40) * math.pi / 20, indexing="ij")
        waves = sum(self.between(0, 0.1) * np.sin(self.random.randint(0, 9) * around + self.between(0, 6))
                    * np.sin(self.between(1, 14) * down) for _ in range(3))
        points = np.dstack([np.sin(down) * np.cos(around), np.cos(down), np.sin(down) * np.sin(around)])
        points = points * np.expand_dims(1 + waves, 2) * size * 0.6 + [0, size * 0.6, 0]
        faces = [[40 * y + x, 40 * y + (x + 1) % 40, 40 * y + 40 + (x + 1) % 40, 40 * y + 40 + x]
                 for y in range(24) for x in range(40)]
        return [{"type": "mesh", "vertices": points.reshape(-1, 3).tolist(), "faces": faces,
                 "material": material, "crease": 80}]

    def furniture(self, size: float) -> list[Json]:
        """It stands on y = 0."""
        top, frame = self.random.choices(self.palette, k=2)
        wide, high, deep = (size * self.between(0.4, 1) for _ in range(3))
        thin, kind = self.between(0.008, 0.035), self.random.randrange(7)
        rod = self.random.choice(["cube", "cylinder"])
        legs = [self.shape(rod, (x * wide, high / 2, z * deep), (thin, high / 2, thin), frame)
                for x in (-0.9, 0.9) for z in (-0.9, 0.9)]
        table = legs + [self.shape("cube", (0, high, 0), (wide, thin, deep), top)]
        if kind == 0:
            return table + [self.shape("sphere", (0, high + size / 5, 0), [size / 5] * 3, self.material())]
        if kind == 1:
            return table + [self.shape(rod, (x * wide / 4, 1.6 * high, deep), (thin, 0.6 * high, thin), frame)
                            for x in range(-4, 5)]
        if kind == 2:
            return [self.shape("cube", (0, y * high / 2, y * thin * 3), (wide, self.between(0.01, 0.1), deep),
                               self.random.choice([top, frame])) for y in range(6)]
        if kind == 3:
            return self.plant(size)
        if kind == 4:
            return self.lumpy(size, top)
        solid = self.random.choice(["cube", "cube", "sphere", "cylinder", "torus", "cone"])
        return [self.shape(solid, (0, high, 0), (wide, high, deep), top)]

    def furnish(self, count: int, wide: float, deep: float) -> None:
        for _ in range(count):
            self.objects.append({"type": "group", "children": self.furniture(self.between(0.25, 0.9)),
                                 "position": [self.between(-wide, wide), 0, self.between(-deep, deep)],
                                 "rotate": [0, self.random.choice([0, 90, self.between(0, 360)]), 0]})

    def sky(self, spots: int, power: float) -> None:
        down, around = np.meshgrid((np.arange(128) + 0.5) * math.pi / 128, np.arange(256) * math.pi / 128,
                                   indexing="ij")
        ways = np.dstack([np.sin(down) * np.cos(around), np.cos(down), np.sin(down) * np.sin(around)])
        light = np.where(ways[..., 1:2] > 0, 1 + self.between(0, 2) * ways[..., 1:2], self.between(0.1, 1))
        light = light * (0.5 + np.array(self.color()))
        for _ in range(spots):
            centre = ways[self.random.randint(10, 58), self.random.randrange(256)]
            width = self.random.choice([0.025, 0.1, 0.3])
            light[ways @ centre > math.cos(width)] += self.between(1, 8) / width**2
        exponent = np.frexp(light.max(2, keepdims=True))[1]
        texels = np.dstack([np.ldexp(light, 8 - exponent), exponent + 128]).astype(np.uint8)
        head = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 128 +X 256\n"
        (self.folder / "sky.hdr").write_bytes(head + texels.tobytes())
        self.lights.append({"type": "environment", "file": "sky.hdr", "visible": True, "intensity": power})

    def sun(self, power: float) -> None:
        self.lights.append({
            "type": "directional", "intensity": power, "angle": self.random.choice([0, 2, 15]), "direction":
            [self.between(-1, 1), self.between(-1, -0.2),
             self.between(-1, 1)]
        })

    def lamps(self, count: int, wide: float, high: float, deep: float) -> None:
        for _ in range(count):
            place = [self.between(-wide, wide), self.between(0.6, 0.95) * high, self.between(-deep, deep)]
            if count < 4 and self.chance(0.6):
                size = self.between(0.1, 0.7)
                glow = {"emissive": "#fff0e0", "emissive_strength": 5 / size**2}
                self.objects.append(self.shape("plane", place, [size] * 3, glow,
                                               (self.random.choice([180, 90]), 0, 0)))
            else:
                self.lights.append({"type": "point", "position": place, "falloff": "inverse-square",
                                    "intensity": 4 / count, "radius": self.random.choice([0, 0.05, 0.3])})

    def wall(self, half: float, high: float, paint: Json, windows: int, glows: bool) -> list[Json]:
        """Along x, with mouldings, and windows that have bars."""
        def block(left: float, right: float, low: float, top: float, depth: float, material: Json) -> Json:
            return self.shape("cube", ((left + right) / 2, (low + top) / 2, 0),
                              ((right - left) / 2, (top - low) / 2, depth), material)

        trim, sill, lintel = self.palette[0], self.between(0.3, 1.1), high - self.between(0.2, 0.7)
        parts = [block(-half, half, 0, sill, 0.1, paint), block(-half, half, lintel, high, 0.1, paint)]
        parts += [block(-half, half, low, low + 0.08, self.between(0.11, 0.2), trim)
                  for low in (0, high - 0.08, high - 0.18)]
        left = -half
        for index in range(windows):
            centre = half * ((2 * index + 1) / windows - 1)
            size = self.between(0.25, 0.8) * half / windows
            parts.append(block(left, centre - size, sill, lintel, 0.1, paint))
            parts += [block(x - 0.02, x + 0.02, sill, lintel, 0.03, trim)
                      for x in np.linspace(centre - size, centre + size, self.random.randint(2, 5))]
            parts += [block(centre - size, centre + size, y - 0.015, y + 0.015, 0.03, trim)
                      for y in np.linspace(sill, lintel, self.random.choice([2, 4, 12]))]
            if glows:
                parts.append(block(centre - size, centre + size, sill, lintel, 0.005,
                                   {"emissive": "white", "emissive_strength": 6}))
            left = centre + size
        return parts + [block(left, half, sill, lintel, 0.1, paint)]

    def room(self) -> Json:
        wide, high, deep = self.between(2, 4.5), self.between(2.4, 3.6), self.between(2, 4.5)
        light = self.random.choice(["sky", "sky", "sky", "glow", "glow", "lamps"])
        paint = self.material(is_wall=True)
        for side in range(4):
            windows = self.random.randint(1, 3) if light != "lamps" and (side == 0 or self.chance(0.3)) else 0
            half, away = (wide, deep) if side % 2 == 0 else (deep, wide)
            wall = {"type": "group", "position": [0, 0, away],
                    "children": self.wall(half, high, paint, windows, light == "glow")}
            self.objects.append({"type": "group", "rotate": [0, 90 * side, 0], "children": [wall]})
        self.objects += [self.shape("cube", (0, y, 0), (wide + 0.1, 0.1, deep + 0.1), self.material(True))
                         for y in (-0.1, high + 0.1)]
        self.furnish(self.random.randint(8, 28), wide, deep)
        if light == "sky":
            self.sky(0, 3)
            if self.chance(0.4):
                self.sun(6)
        if light == "lamps" or self.chance(0.15):
            self.lamps(self.random.choice([1, 1, 2, 3, 20]), 0.8 * wide, high, 0.8 * deep)
        eye = [
            self.random.choice([-0.85, 0.85]) * wide,
            self.between(1.2, 2),
            self.between(-0.85, 0.85) * deep
        ]
        return {"position": eye, "fov": self.between(22, 50),
                "look_at": [-0.5 * eye[0], self.between(0, 1.7), self.between(-0.7, 0.7) * deep]}

    def outdoors(self) -> Json:
        """Or on a studio's table."""
        if self.chance(0.85):
            self.objects.append(self.shape("plane", (0, 0, 0), (6, 1, 6), self.material(is_wall=True)))
        self.furnish(self.random.randint(4, 12), 1.5, 1.5)
        self.sky(self.random.choice([0, 1, 1, 3]), self.random.choice([0.05, 0.5]))
        if self.chance(0.3):
            self.sun(1)
            self.lamps(1, 3, 4, 3)
        turn = self.between(0, 2 * math.pi)
        return {"position": [5 * math.cos(turn), self.between(1, 3.5), 5 * math.sin(turn)],
                "look_at": [0, 0.4, 0], "fov": self.between(12, 30)}


def write_scene(seed: int, folder: Path) -> Path:
    maker = Maker(seed, folder)
    camera = maker.outdoors() if seed % 5 < 2 else maker.room()
    scene = {"image": {"width": SIDE, "height": SIDE, "quality": "good"}, "camera": camera,
             "lights": maker.lights, "objects": maker.objects}
    (folder / "scene.json").write_text(json.dumps(scene))
    return folder / "scene.json"
