"""Writes the scenes of the race against Cycles. Each is hard for a path tracer in another way."""

import json
from pathlib import Path

import numpy as np

import workloads

NAMES = ["lamps", "columns", "room", "metals", "glass"]
WIDTH, HEIGHT = 640, 360
CHALK = "#e6e6e6"


def write_solids(folder: Path) -> None:
    """A ball and a box, each from -1 to 1."""
    rings, segments = 40, 80
    with (folder / "ball.obj").open("w") as out:
        for down in np.linspace(1e-3, np.pi - 1e-3, rings):
            for turn in np.arange(segments) * 2 * np.pi / segments:
                point = f"{np.sin(down) * np.cos(turn)} {np.cos(down)} {np.sin(down) * np.sin(turn)}"
                print("v", point, "\nvn", point, file=out)
        for first in range(1, (rings - 1) * segments, segments):
            for step in range(segments):
                a, b = first + step, first + (step + 1) % segments
                print("f", *(f"{i}//{i}" for i in (a, b, b + segments, a + segments)), file=out)
    with (folder / "box.obj").open("w") as out:
        for axis in range(3):
            for side in (-1, 1):
                for u, v in ((-1, -1), (1, -1), (1, 1), (-1, 1))[::side]:
                    print("v", *np.roll([side, u, v], axis), file=out)
                print("f -4 -3 -2 -1", file=out)


def write_sky(path: Path, discs: list[tuple[list[float], float, float]]) -> None:
    """A blue gradient with white discs, each a direction, a radius in degrees and a radiance."""
    height = 256
    turn, down = np.meshgrid(*((np.arange(count) + 0.5) * np.pi / height for count in (2 * height, height)))
    ways = np.stack([-np.sin(turn) * np.sin(down), np.cos(down), np.cos(turn) * np.sin(down)], -1)
    sky = (0.3 + 0.12 * ways[..., 1:2]) * [0.85, 0.95, 1.15]
    for direction, degrees, radiance in discs:
        sky[ways @ direction > np.linalg.norm(direction) * np.cos(np.radians(degrees))] = radiance
    power = np.floor(np.log2(sky.max(-1, keepdims=True))) + 1
    texels = np.concatenate([sky * 2 ** (8 - power), power + 128], -1).astype(np.uint8)
    header = f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {height} +X {2 * height}\n"
    path.write_bytes(header.encode() + texels.tobytes())


def scenes(rng: np.random.Generator) -> dict[str, dict]:
    def paint() -> str:
        return "#" + bytes(rng.permutation([220, 140, 80]).tolist()).hex()

    def solid(name: str, position: list, scale: list, material: dict, turn: float = 40) -> dict:
        return {"type": "mesh", "file": f"{name}.obj", "position": position, "scale": scale,
                "rotate": [0, round(rng.uniform(-turn, turn)), 0], "material": material}

    def slab(position: list, scale: list, **material: object) -> dict:
        return solid("box", position, scale, material, turn=0)

    def still_life(box: dict, knot: dict, ball: dict) -> list:
        return [solid("box", [-2.2, 0.61, 0], [0.6] * 3, box), solid("knot", [0, 1.2, -0.3], [1] * 3, knot),
                solid("ball", [2.1, 0.8, 0.6], [0.8] * 3, ball)]

    def metal(color: str, roughness: float) -> dict:
        return {"shading": "pbr", "color": color, "metallic": 1, "roughness": roughness}

    def scene(eye: list, lights: list, objects: list) -> dict:
        return {"image": {"width": WIDTH, "height": HEIGHT, "lighting": "traced", "background": "#000000"},
                "camera": {"position": eye, "look_at": [0, 1, 0], "fov": 36},
                "lights": lights, "objects": objects}

    def under(sky: str) -> list:
        return [{"type": "environment", "file": f"{sky}.hdr", "visible": True}]

    def painted() -> list:
        return still_life({"color": paint()}, {"color": CHALK}, {"color": paint()})

    floor = [workloads.quad([[-20, 0, -20], [20, 0, -20], [20, 0, 20], [-20, 0, 20]], [8, 8], "")
             | {"material": {"texture": {"file": "floor.png", "wrap": "repeat"}}}]
    lamps = [{"type": "directional", "direction": [0.8, -1, -0.4], "intensity": 0.7, "angle": 10},
             {"type": "point", "position": [3, 4, 3], "intensity": 12, "falloff": "inverse-square",
              "radius": 0.5}]
    columns = [solid("box", [x, 1.5, z], [0.3, 1.5, 0.3], {"color": CHALK})
               for x in (-6, -3.6, 3.6, 6) for z in range(-9, 3, 2)]
    walls = [slab([0, y, 0], [4, 0.1, 4], color=CHALK) for y in (-0.1, 3.4)]
    walls += [slab([x, 2, 0], [0.1, 2.2, 4], color=paint()) for x in (-3.6, 3.6)]
    walls += [slab([0, 2, -2.6], [4, 2.2, 0.1], color=CHALK),
              slab([0, 3.28, 0.6], [0.8, 0.01, 0.8], color="#000000", emissive="#ffffff",
                   emissive_strength=12)]
    glass = {"shading": "pbr", "metallic": 0, "roughness": 0, "transmission": 1, "thickness": 1, "ior": 1.5}
    near = [0.6, 3, 6.5]
    return {
        "lamps": scene([0.6, 4.5, 6], lamps, floor + painted()),
        "columns": scene([2, 3, 10], under("sunny"), floor + columns + painted()),
        "room": scene([0, 1.4, 6], [], walls + painted()),
        "metals": scene(near, under("studio"),
                        floor + still_life(metal(paint(), 0.2), metal("#f2cc80", 0.3), metal(CHALK, 0.05))),
        "glass": scene(near, under("studio"), floor + still_life(glass, {"color": paint()}, glass)),
    }


def write_all(folder: Path, seed: int) -> None:
    rng = np.random.default_rng(seed)
    folder.mkdir(parents=True, exist_ok=True)
    write_solids(folder)
    workloads.write_knot(folder / "knot.obj", 500, 40, rng)
    workloads.write_texture(folder / "floor.png", 256, rng)
    write_sky(folder / "sunny.hdr", [([-1, 0.9, 0.5], 1.5, 1400)])
    write_sky(folder / "studio.hdr", [([-1, 1, 1], 20, 6), ([1, 0.4, 0.2], 18, 2.5), ([0, 1, -1], 18, 3)])
    for name, content in scenes(rng).items():
        (folder / f"{name}.json").write_text(json.dumps(content))
