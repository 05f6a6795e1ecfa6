"""Blender runs this to draw a scene of light_scenes.py with Cycles.

    blender --background --python cycles.py -- SCENE SAMPLES FOLDER

It leaves the picture, albedo and normals in FOLDER as PFM files, and the time of the render in `seconds`.
"""

import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

# Takes Y up to Z up, and the middle of Tessera's panorama to the middle of Blender's.
AXES = Matrix.Rotation(-math.pi / 2, 4, "Z") @ Matrix.Rotation(math.pi / 2, 4, "X")
PASSES = {"color": "Image", "albedo": "Denoising Albedo", "normal": "Denoising Normal"}


def light_of(color: str) -> list[float]:
    levels = [byte / 255 for byte in bytes.fromhex(color[1:])]
    return [x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in levels] + [1]


def picture_node(tree: Any, kind: str, path: Path) -> Any:
    node = tree.nodes.new(kind)
    node.image = bpy.data.images.load(str(path))
    return node.outputs["Color"]


def material_of(keys: dict, folder: Path) -> Any:
    color = light_of(keys.get("color", "#ffffff"))
    inputs: dict[str, Any]
    if "emissive" in keys:
        kind, inputs = "Emission", {"Color": light_of(keys["emissive"]),
                                    "Strength": keys["emissive_strength"]}
    elif "transmission" in keys:
        kind, inputs = "BsdfGlass", {"Color": color, "IOR": keys["ior"], "Roughness": 0}
    elif "metallic" in keys:
        kind, inputs = "BsdfPrincipled", {"Base Color": color, "Metallic": 1, "Roughness": keys["roughness"]}
    else:
        kind, inputs = "BsdfDiffuse", {"Color": color}
    material = bpy.data.materials.new("material")
    material.use_nodes = True
    tree = material.node_tree
    shader = tree.nodes.new("ShaderNode" + kind)
    for name, value in inputs.items():
        shader.inputs[name].default_value = value
    if "texture" in keys:
        tree.links.new(picture_node(tree, "ShaderNodeTexImage", folder / keys["texture"]["file"]),
                       shader.inputs["Color"])
    tree.links.new(shader.outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    return material


def add(data: Any, placement: Any) -> Any:
    thing = bpy.data.objects.new("thing", data)
    thing.matrix_world = AXES @ placement
    bpy.context.scene.collection.objects.link(thing)
    return thing


def aimed(position: list[float], direction: Any) -> Any:
    """Cameras and lamps look along their -Z."""
    turn = (AXES.to_3x3() @ Vector(direction)).to_track_quat("-Z", "Y").to_matrix().to_4x4()
    return Matrix.Translation(position) @ AXES.inverted() @ turn


def add_object(keys: dict, folder: Path) -> None:
    if keys["type"] == "quad":
        mesh = bpy.data.meshes.new("quad")
        mesh.from_pydata(keys["corners"], [], [range(4)])
        mesh.uv_layers.new().data.foreach_set("uv", [x for u, v in keys["uvs"] for x in (u, 1 - v)])
        add(mesh, Matrix())
    else:
        bpy.ops.wm.obj_import(filepath=str(folder / keys["file"]), forward_axis="Y", up_axis="Z")
        mesh = bpy.context.object.data
        turn = Matrix.Rotation(math.radians(keys["rotate"][1]), 3, "Y")
        bpy.context.object.matrix_world = AXES @ Matrix.LocRotScale(keys["position"], turn, keys["scale"])
    mesh.materials.clear()
    mesh.materials.append(material_of(keys["material"], folder))


def add_light(keys: dict, folder: Path) -> None:
    """Tessera's intensity of 1 lights a white surface to 1, which takes an irradiance of pi."""
    if keys["type"] == "environment":
        world = bpy.context.scene.world = bpy.data.worlds.new("world")
        world.use_nodes = True
        tree = world.node_tree
        tree.links.new(picture_node(tree, "ShaderNodeTexEnvironment", folder / keys["file"]),
                       tree.nodes["Background"].inputs["Color"])
    elif keys["type"] == "directional":
        sun = bpy.data.lights.new("sun", "SUN")
        sun.energy, sun.angle = keys["intensity"] * math.pi, math.radians(keys["angle"])
        add(sun, aimed([0, 0, 0], keys["direction"]))
    else:
        bulb = bpy.data.lights.new("bulb", "POINT")
        bulb.energy, bulb.shadow_soft_size = keys["intensity"] * (2 * math.pi) ** 2, keys["radius"]
        add(bulb, Matrix.Translation(keys["position"]))


def build(path: Path, samples: int) -> None:
    keys = json.loads(path.read_text())
    bpy.ops.wm.read_factory_settings(use_empty=True)
    for thing in keys["objects"]:
        add_object(thing, path.parent)
    for light in keys["lights"]:
        add_light(light, path.parent)
    scene, view, lens = bpy.context.scene, keys["camera"], bpy.data.cameras.new("lens")
    lens.sensor_fit = "VERTICAL"
    lens.angle_y = math.radians(view["fov"])
    scene.camera = add(lens, aimed(view["position"], Vector(view["look_at"]) - Vector(view["position"])))
    scene.render.engine = "CYCLES"
    scene.render.resolution_x, scene.render.resolution_y = keys["image"]["width"], keys["image"]["height"]
    # Unbiased, and with Tessera's pixel filter. Each count of samples has its own noise.
    settings = {"samples": samples, "seed": samples, "use_adaptive_sampling": False, "use_denoising": False,
                "pixel_filter_type": "BOX", "sample_clamp_indirect": 0, "blur_glossy": 0,
                "diffuse_bounces": 12, "glossy_bounces": 12}
    for name, value in settings.items():
        setattr(scene.cycles, name, value)


def render_into(folder: Path) -> None:
    scene = bpy.context.scene
    scene.view_layers[0].cycles.denoising_store_passes = True
    scene.use_nodes = True
    tree = scene.node_tree
    writer = tree.nodes.new("CompositorNodeOutputFile")
    writer.base_path, writer.format.file_format, writer.format.exr_codec = str(folder), "OPEN_EXR", "NONE"
    for name, source in PASSES.items():
        tree.links.new(tree.nodes["Render Layers"].outputs[source], writer.file_slots.new(name))
    start = time.perf_counter()
    bpy.ops.render.render()
    (folder / "seconds").write_text(str(time.perf_counter() - start))
    for name in PASSES:
        image = bpy.data.images.load(str(folder / f"{name}{scene.frame_current:04}.exr"))
        values = np.delete(np.float32(image.pixels[:]), np.s_[3::4])
        header = f"PF\n{image.size[0]} {image.size[1]}\n-1\n"
        (folder / f"{name}.pfm").write_bytes(header.encode() + values.tobytes())


if __name__ == "__main__":
    build(Path(sys.argv[-3]), int(sys.argv[-2]))
    render_into(Path(sys.argv[-1]))
