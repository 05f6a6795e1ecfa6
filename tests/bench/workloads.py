"""Writes the six 1080p speed workloads, as scene files with their meshes and textures."""

import json
from pathlib import Path

import numpy as np
from PIL import Image

NAMES = ["corridor", "cards", "turntable", "dense", "field", "product"]
MAP_KEYS = ("texture", "metallic_roughness_texture", "occlusion_texture", "normal_texture")
LIGHTS = [
    {"type": "ambient", "intensity": 0.15},
    {"type": "directional", "direction": [-1, -2, -1.5], "intensity": 0.6},
    {"type": "point", "position": [-6, 8, 9], "color": "#ffe0c0", "intensity": 0.4},
]


def write_texture(path: Path, size: int, rng: np.random.Generator) -> None:
    """Tiling 1/f noise under a grid: detail at every scale, as a photograph has."""
    radius = np.hypot(*np.meshgrid(np.fft.rfftfreq(size, 1), np.fft.fftfreq(size, 1))) + 4 / size
    fields = [np.fft.irfft2(np.fft.rfft2(rng.normal(size=(size, size))) / radius**power)
              for power in (1.2, 2, 2, 2)]
    grain, *tints = (field / field.std() for field in fields)
    texels = rng.uniform(110, 180, 3) + 26 * grain[..., None] + 14 * np.dstack(tints)
    line = np.arange(size) % (size // 8) < size // 128
    texels[line[:, None] | line[None, :]] *= 0.45
    Image.fromarray(texels.clip(0, 255).astype(np.uint8)).save(path)


def write_surface_maps(folder: Path, size: int, rng: np.random.Generator) -> None:
    """Hammered metal: occlusion, roughness and metal in one picture, and normals in another."""
    def waves() -> np.ndarray:
        """Smooth and tiling, from about -1 to 1."""
        x, y = np.meshgrid(*[np.arange(size) * 2 * np.pi / size] * 2)
        return sum(np.sin(across * x + down * y + rng.uniform(0, 7))
                   for across, down in rng.integers(-14, 15, (16, 2))) / 6

    dents = waves()
    down, across = (np.roll(dents, -1, axis) - dents for axis in (0, 1))
    normals = np.dstack([-across * size / 120, down * size / 120, np.ones_like(dents)])
    pictures = {"packed": np.dstack([0.85 + 0.15 * dents, 0.5 + 0.2 * waves(), 0.5 + 4 * waves()]),
                "bumps": (1 + normals / np.linalg.norm(normals, axis=-1, keepdims=True)) / 2}
    for name, values in pictures.items():
        Image.fromarray((255.5 * values.clip(0, 1)).astype(np.uint8)).save(folder / f"{name}.png")


def knot(along: int, around: int, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    """A rippled trefoil tube of 2 * along * around triangles: its points, uvs, normals and triangles."""
    u, v = np.meshgrid(np.linspace(0, 1, along + 1), np.linspace(0, 1, around + 1), indexing="ij")
    phase = rng.uniform(0, 6)

    def spine(t: np.ndarray) -> np.ndarray:
        radius = 2 + np.cos(3 * t)
        return np.dstack([radius * np.cos(2 * t), radius * np.sin(2 * t), np.sin(3 * t)]) / 3

    def unit(x: np.ndarray) -> np.ndarray:
        return x / np.linalg.norm(x, axis=-1, keepdims=True)

    def surface(u: np.ndarray, v: np.ndarray) -> np.ndarray:
        t, a = 2 * np.pi * u, 2 * np.pi * v
        tangent = unit(spine(t + 1e-4) - spine(t - 1e-4))
        side = unit(np.cross(tangent, [0, 0, 1]))
        ring = np.cos(a)[..., None] * side + np.sin(a)[..., None] * np.cross(side, tangent)
        return spine(t) + (0.24 + 0.015 * np.sin(40 * t + phase) * np.sin(5 * a))[..., None] * ring

    points = surface(u, v)
    normals = unit(np.cross(surface(u + 1e-6, v) - points, surface(u, v + 1e-6) - points))
    index = np.arange(u.size).reshape(u.shape)
    a, b, c, d = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
    return (points.reshape(-1, 3), np.dstack([u * 8, v]).reshape(-1, 2), normals.reshape(-1, 3),
            np.dstack([a, b, c, a, c, d]).reshape(-1, 3))


def write_knot(path: Path, along: int, around: int, rng: np.random.Generator) -> None:
    points, uvs, normals, triangles = knot(along, around, rng)
    with path.open("w") as out:
        np.savetxt(out, points, "v %.6f %.6f %.6f")
        np.savetxt(out, uvs, "vt %.6f %.6f")
        np.savetxt(out, normals, "vn %.4f %.4f %.4f")
        np.savetxt(out, triangles.repeat(3, axis=1) + 1, "f" + " %d/%d/%d" * 3)


def quad(corners: list, repeat: list, material: str) -> dict:
    u, v = repeat
    return {"type": "quad", "corners": corners, "uvs": [[0, 0], [u, 0], [u, v], [0, v]],
            "material": material}


def scene(frames: int, samples: int, camera: dict, materials: dict, objects: list) -> dict:
    used = {material[key] for material in materials.values() for key in MAP_KEYS if key in material}
    return {
        "version": 1,
        "image": {"width": 1920, "height": 1080, "samples": samples, "background": "#20242c"},
        "animation": {"frames": frames},
        "camera": {"near": 0.1, "far": 1000, **camera},
        "lights": LIGHTS,
        "textures": {name: {"file": f"{name}.png", "filter": "trilinear", "wrap": "repeat"}
                     for name in sorted(used)},
        "materials": materials,
        "objects": objects,
    }


def scenes(rng: np.random.Generator) -> dict[str, dict]:
    unlit = {name: {"texture": name, "shading": "unlit"} for name in ("a", "b")}
    lit = {name: {"texture": name, "shading": "phong", "cull": "back"} for name in ("a", "b")}
    walls = [
        quad([[-3, -1.5, -90], [3, -1.5, -90], [3, -1.5, 9], [-3, -1.5, 9]], [1.5, 25], "a"),
        quad([[-3, 1.5, 9], [3, 1.5, 9], [3, 1.5, -90], [-3, 1.5, -90]], [1.5, 25], "a"),
        quad([[-3, 1.5, 9], [-3, 1.5, -90], [-3, -1.5, -90], [-3, -1.5, 9]], [33, 1], "b"),
        quad([[3, 1.5, -90], [3, 1.5, 9], [3, -1.5, 9], [3, -1.5, -90]], [33, 1], "b"),
    ]
    cards = [
        quad([[-0.5, 0.5, 0], [0.5, 0.5, 0], [0.5, -0.5, 0], [-0.5, -0.5, 0]], [0.5, 0.5], "ab"[i % 2])
        | {"position": rng.uniform(-7, 7, 3).round(3).tolist(),
           "rotate": rng.uniform(0, 360, 3).round(1).tolist()}
        for i in range(3000)
    ]
    field = [quad([[-60, -1, -60], [60, -1, -60], [60, -1, 60], [-60, -1, 60]], [20, 20], "b")] + [
        {"type": "mesh", "file": "knot-4k.obj", "material": "a", "position": [x * 2.6, 0.2, z * 2.6 - 1.3],
         "rotate": [0, round(rng.uniform(0, 360), 1), 0]}
        for x in range(-12, 13) if x for z in range(-12, 13)
    ]

    def orbit(frames: int, distance: float) -> dict:
        return {"look_at": [0, 0, 0], "distance": distance, "pitch": 15,
                "yaw": {"keys": [[0, 10], [frames, 370]]}, "fov": 40}

    def flight(frames: int, start: list, end: list) -> dict:
        return {"position": {"keys": [[0, start], [frames, end]]}, "look_at": [2, 0, -60], "fov": 60}

    return {
        "corridor": scene(120, 1, flight(120, [-1, 0.3, 5], [1, -0.3, -20]), unlit, walls),
        "cards": scene(60, 1, orbit(60, 16), unlit, cards),
        "turntable": scene(60, 4, orbit(60, 3.8), lit,
                           [{"type": "mesh", "file": "knot-80k.obj", "material": "a"}]),
        "dense": scene(30, 1, orbit(30, 3.8),
                       {"clay": {"color": "#d8c0a0", "shading": "phong", "cull": "back"}},
                       [{"type": "mesh", "file": "knot-1m.obj", "material": "clay"}]),
        "field": scene(30, 1, flight(30, [0, 1.5, 31], [0, 0.5, 5]), lit, field),
        "product": scene(30, 4, orbit(30, 3),
                         {"a": {"shading": "pbr", "cull": "back", "metallic": 1, "roughness": 1}
                          | dict(zip(MAP_KEYS, ("a", "packed", "packed", "bumps")))},
                         [{"type": "mesh", "file": "knot-80k.obj", "material": "a"}]),
    }


def write_all(folder: Path, seed: int) -> None:
    rng = np.random.default_rng(seed)
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("a", "b"):
        write_texture(folder / f"{name}.png", 1024, rng)
    for name, along, around in (("4k", 128, 16), ("80k", 625, 64), ("1m", 2500, 200)):
        write_knot(folder / f"knot-{name}.obj", along, around, rng)
    write_surface_maps(folder, 2048, rng)
    for name, content in scenes(rng).items():
        (folder / f"{name}.json").write_text(json.dumps(content))
