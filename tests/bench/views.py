"""Draws colour and depth of a textured OBJ from many sides: views.py tessera|pyrender MODEL TEXTURE

Prints the seconds that the views took, and the sum of their depths, by which the two are held together.
"""

import sys
import time
from collections.abc import Callable

import numpy as np

VIEWS, SIDE, FOCAL = 200, 512, 700

Draw = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]


def with_tessera(model: str, texture: str) -> Draw:
    import tessera
    material = {"texture": {"file": texture, "filter": "trilinear"}, "shading": "pbr", "metallic": 0,
                "roughness": 0.5, "cull": "back"}
    # pyrender always takes four samples.
    scene = tessera.Scene({
        "image": {"width": SIDE, "height": SIDE, "samples": 4},
        "lights": [{"type": "ambient", "intensity": 0.2}, {"type": "directional", "direction": [0, 0, -1]}],
        "objects": [{"type": "mesh", "file": model, "material": material}]})

    def draw(pose: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        arrays = scene.render(camera={"matrix": pose, "intrinsics": {"fx": FOCAL}}, passes=["color", "depth"])
        return arrays["color"], arrays["depth"]
    return draw


def with_pyrender(model: str, texture: str) -> Draw:
    vars(np)["infty"] = np.inf
    import pyrender
    import trimesh
    from PIL import Image
    material = pyrender.MetallicRoughnessMaterial(baseColorTexture=np.array(Image.open(texture)),
                                                  metallicFactor=0, roughnessFactor=0.5)
    scene = pyrender.Scene(ambient_light=[0.2] * 3)
    scene.add(pyrender.Mesh.from_trimesh(trimesh.load(model, process=False), material=material))
    scene.add(pyrender.DirectionalLight(intensity=np.pi))
    camera = scene.add(pyrender.IntrinsicsCamera(FOCAL, FOCAL, SIDE / 2, SIDE / 2))
    renderer = pyrender.OffscreenRenderer(SIDE, SIDE)

    def draw(pose: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        scene.set_pose(camera, pose)
        return renderer.render(scene)
    return draw


def main() -> None:
    draw = {"tessera": with_tessera, "pyrender": with_pyrender}[sys.argv[1]](*sys.argv[2:])
    poses = [np.array([[c, 0, s, 3.8 * s], [0, 1, 0, 0], [-s, 0, c, 3.8 * c], [0, 0, 0, 1]])
             for turn in np.arange(VIEWS) * 2 * np.pi / VIEWS for c, s in [(np.cos(turn), np.sin(turn))]]
    # The first view compiles shaders and makes mipmaps.
    draw(poses[0])
    start = time.perf_counter()
    depths = sum(float(draw(pose)[1][::4, ::4].sum()) for pose in poses)
    print(time.perf_counter() - start, depths)


if __name__ == "__main__":
    main()
