"""Holds the printed schema against the reader. Usage: schema_agreement.py TESSERA EMPTY_FOLDER FONT"""

import copy
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jsonschema
from PIL import Image

Steps = tuple[str | int, ...]
TESSERA, FOLDER = sys.argv[1], Path(sys.argv[2])
TRIANGLE = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]
MODEL = {
    "asset": {"version": "2.0"},
    "extensions": {"KHR_materials_variants": {"variants": [{"name": "plain"}]}},
    "scenes": [{"nodes": [0, 1]}],
    "nodes": [{"mesh": 0, "name": "fin"}, {"camera": 0, "translation": [0, 0, 3]}],
    "cameras": [{"type": "perspective", "perspective": {"yfov": 1, "znear": 0.1}}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
    "animations": [{"samplers": [{"input": 1, "output": 2}],
                    "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]}],
    "buffers": [{"byteLength": 36, "uri": "data:application/octet-stream;base64,"
                                          "AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA"}],
    "bufferViews": [{"buffer": 0, "byteLength": 36}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": count, "type": kind}
                  for count, kind in ((3, "VEC3"), (1, "SCALAR"), (1, "VEC3"))],
}
SMALL = {"width": 24, "height": 16}
MAPS = {f"{name}_texture": "grid" for name in (
    "emissive", "metallic_roughness", "normal", "occlusion", "clearcoat", "clearcoat_roughness",
    "clearcoat_normal", "sheen_color", "sheen_roughness", "specular", "specular_color", "iridescence",
    "iridescence_thickness", "anisotropy", "transmission", "thickness")}
LOBES = {"emissive_strength": 0.1, "ior": 2, "specular_strength": 0.5, "specular_color": "#f80",
         "clearcoat": 1, "clearcoat_roughness": 0.3, "clearcoat_normal_scale": 2, "sheen_color": "#08f",
         "sheen_roughness": 0.5, "iridescence": 1, "iridescence_ior": 1.8, "anisotropy_strength": 0.7,
         "iridescence_thickness_minimum": 50, "iridescence_thickness_maximum": 600, "anisotropy_rotation": 30}
GLASS = {"shading": "pbr", "transmission": 0.9, "thickness": 1, "attenuation_color": "#8f8",
         "attenuation_distance": 2, "dispersion": 0.5}

# Between them these use every key.
SCENES = [
    {"$schema": "x", "version": 1, "objects": [{"type": "sphere", "segments": [6, 4]}],
     "image": SMALL | {"background": [0, 0, 1], "samples": 8, "pixel_aspect": 2, "exposure": 1,
                       "tone_map": "neutral", "visibility": "painter", "layout_size": [9, 9]},
     "animation": {"frames": 1, "fps": 24},
     "golden": {"frames": "0", "tolerance": 1, "threshold": 0.1, "max_pixels": "1%",
                "ignore": [[0, 0, 1, 1]]},
     "camera": {"look_at": [0, 0, 0], "up": [0, 1, 0], "pitch": 9, "distance": 4, "fov": 50, "near": 1,
                "far": 9, "shift": [0.1, 0], "yaw": {"keys": [[-1, 0], [3, 90]], "ease": "Smooth"}}},
    {"image": SMALL, "objects": [{"type": "cube", "material": "m", "rotate": [9, 20, 0], "scale": [1, 2, 1],
                                  "position": [0.5, 0, 0], "pivot": [1, 0, 0], "visible": True}],
     "camera": {"position": [0, 0, 6], "rotate": [0, 0, 0], "projection": "orthographic", "height": 4},
     "lights": [{"type": "point", "position": [0, 2, 3], "falloff": "inverse_square", "color": "#FC8",
                 "intensity": 4, "shadows": True}, {"type": "directional", "direction": [0, 0, -1]}],
     "materials": {"m": {"color": "#80c0ff", "mapping": "forward-bilinear", "gaps": True, "shading": "phong",
                         "texture": {"checker": {"cells": 2, "colors": ["#fff", "transparent"]},
                                     "filter": "nearest", "wrap": "mirror"},
                         "specular": "#888", "shininess": 4, "emissive": "#200", "cull": "back",
                         "alpha": "mask", "cutoff": 0.3, "draw": "solid-wireframe", "line_color": "#f00",
                         "line_width": 2, "point_size": 2, "ball_radius": 0.1}}},
    {"image": SMALL, "textures": {"grid": {"file": "../#.png", "first": 0}},
     "override": {"mapping": "affine", "shading": "pbr", "draw": "solid", "line_color": "#fff",
                  "line_width": 1, "point_size": 1, "ball_radius": 1},
     "objects": [{"type": "mesh", "vertices": TRIANGLE, "faces": [[0, 1, 2]], "normals": [[0, 0, 1]] * 3,
                  "uvs": [[0, 0], [1, 0], [0, 1]], "colors": ["#fff"] * 3, "crease": 30,
                  "material": MAPS | LOBES | {"metallic": 1, "roughness": 0.2, "normal_scale": 2,
                                              "occlusion_strength": 0.5}}]},
    {"image": SMALL, "camera": {"model_camera": 0, "model": "m"},
     "objects": [{"type": "mesh", "file": "../model.gltf", "name": "m", "clip": 0, "variant": "plain",
                  "lights": True},
                 {"type": "group", "children": [{"type": "lines", "points": TRIANGLE, "closed": True}]},
                 {"type": "quad", "space": "screen", "behind": True,
                  "corners": [[0, 0], [9, 0], [9, 9], [0, 9]], "material": {"texture": {"checker": {}}},
                  "texture_frame": {"origin": [1, 0, 0], "u": [40, 0, 0], "v": [0, 40, 0]}}]},
    {"image": SMALL | {"subframes": 2}, "camera": {"shutter": 0.5, "aperture": 0.1, "focus": 3},
     "objects": [{"type": "cube"}],
     "lights": [{"type": "spot", "position": [0, 3, 0], "direction": [0, -1, 0], "inner": 9, "outer": 30},
                {"type": "environment", "file": "../0.png", "rotate": 40, "visible": True, "blur": 0.5,
                 "follows": "camera"}, {"type": "studio"}]},
    {"image": SMALL | {"lighting": "traced", "subframes": 2, "denoise": False, "bounces": 3},
     "objects": [{"type": "sphere", "material": GLASS}, {"type": "ground", "height": -1, "shadow": 0.5}],
     "lights": [{"type": "point", "position": [0, 3, 0], "radius": 0.5},
                {"type": "directional", "direction": [0, -1, 0], "angle": 9},
                {"type": "environment", "studio": "packshot"}]},
    {"image": SMALL, "override": {"plain": True, "exact_outlines": True, "color": "#ccc", "roughness": 1},
     "objects": [{"type": "cube", "material": {"texture": {"checker": {}}, "exact_outlines": True}}]},
    {"image": SMALL,
     "objects": [{"type": "text", "text": "a{index}\nbc", "font": "../font.ttf", "size": 2, "align": "right",
                  "line_height": 1, "max_width": 3, "depth": 0.2, "material": {"color": "Teal"},
                  "opacity": {"keys": [[-1, 0, "ease-in"], [2, 1, [0, 2, 1, -1]]], "ease": [0, 0, 1, 1]},
                  "repeat": {"count": 2, "position": [3, 0, 0], "rotate": [0, 0, 9], "scale": 0.5,
                             "delay": 0.5}},
                 {"type": "quad", "width": 2}]},
    {"image": SMALL,
     "camera": {"matrix": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 3], [0, 0, 0, 1]], "axes": "opengl",
                "intrinsics": {"fx": 20, "fy": 15, "cx": 9, "cy": 8, "size": [20, 12]}},
     "objects": [{"type": "mesh", "file": "../model.gltf",
                  "parts": {"fin": {"visible": True, "material": {"color": "red"}, "position": [0.2, 0, 0],
                                    "rotate": [0, 0, 9], "scale": 2, "opacity": 0.5}}}]},
    {"image": SMALL, "section": {"normal": [0, 1, 0], "point": [0, 0.4, 0], "color": "red"},
     "override": {"back_color": "blue"},
     "objects": [{"type": "mesh", "file": "../model.gltf", "explode": 1, "unit": "cm", "lines": False,
                  "materials": {"default": {"back_color": "red"}}, "fit": 2,
                  "section": {"normal": [1, 0, 0]}},
                 {"type": "axes"}, {"type": "dimensions", "rotate": [0, 9, 0]}]},
    {"image": SMALL | {"quality": "draft"}, "objects": [{"type": "cube"}]},
    {"image": SMALL | {"white_balance": 5000}, "camera": {"fill": 0.5, "baseline": 0.1},
     "lights": [{"type": "area", "position": [1, 3, 0], "look_at": [0, 1, 0], "size": [2, 1],
                 "temperature": 3000},
                {"type": "environment", "sky": {"elevation": 20, "yaw": 9, "haze": 0.5}}],
     "objects": [{"type": "ground", "reflection": 0.5, "roughness": 0.1, "reach": 2},
                 {"type": "cube", "hidden_from": ["reflections"],
                  "material": {"texture": {"checker": {}, "scale": 2, "rotate": 9, "offset": [0.5, 0]}},
                  "decals": [{"frame": {"u": [1, 0, 0], "v": [0, -1, 0]}, "material": {"color": "red"}},
                             {"cylinder": {"yaw": 9, "angle": 90, "top": 1, "bottom": 0, "axis": "y",
                                           "centre": [0, 0, 0]}}]}]},
    {"image": SMALL, "vars": {"n": 2}, "animation": {"seed": 3, "audio": "../0.png"},
     "objects": [{"type": "mesh", "vertices": TRIANGLE, "faces": [[0, 1, 2]], "scalars": [0, "{n}", 1],
                  "name": "a",
                  "color_map": {"by": "scalars", "range": [0, 2], "colors": "turbo"},
                  "scale": {"random": [1, 2], "per": "copy"}, "opacity": {"choice": [1, 0.5]}},
                 {"type": "mesh", "file": "../#.gltf", "first": 0,
                  "material": {"alpha_texture": {"file": "../0.png"}},
                  "position": {"keys": "../t.csv", "columns": ["x", "x", "x"]}},
                 {"type": "colorbar", "title": "T", "of": "a"},
                 {"type": "text", "text": "{}", "values": [1], "space": "screen", "size": 6,
                  "anchor": [0, 0, 0],
                  "leader": True, "position": [4, 4]},
                 {"type": "lines", "points": {"$ref": "#/objects/0/vertices"}, "arrow": "end"}]},
]
SECTION_OF_KEY = {"alpha_texture": "texture", "lights": "light", "objects": "object", "children": "object",
                  "decals": "decal", "frame": "texture_frame"}


def tessera(*words: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([TESSERA, *words], cwd=FOLDER, capture_output=True, text=True)


SCHEMA = json.loads(tessera("schema").stdout)
SECTIONS = {"scene": SCHEMA} | {name: rule for name, rule in SCHEMA["$defs"].items()
                                if "properties" in rule and name != "material_change"}
# A decal's other keys are a material's.
SECTIONS["decal"] = SECTIONS["decal"] | {"properties": {name: SECTIONS["decal"]["properties"][name]
                                                        for name in ("frame", "cylinder", "material")}}


def keys_in(value: Any, section: str = "scene", path: Steps = ()) -> Iterator[tuple[str, str, Steps]]:
    """Yields the section, name and path of each key."""
    if isinstance(value, list):
        for index, item in enumerate(value):
            yield from keys_in(item, section, (*path, index))
    elif isinstance(value, dict) and section in ("textures", "materials", "parts"):
        for name, item in value.items():
            yield from keys_in(item, section[:-1], (*path, name))
    elif isinstance(value, dict):
        for name, item in value.items():
            if name == "$ref":
                continue
            own = "track" if "keys" in value else "draw" if value.keys() & {"random", "choice"} else section
            yield own, name, (*path, name)
            if name == "vars":
                continue
            yield from keys_in(item, SECTION_OF_KEY.get(name, name), (*path, name))


def edited(scene: Any, path: Steps, *value: Any) -> Any:
    """With the value at the path, or without the key if none is given."""
    node = result = copy.deepcopy(scene)
    for step in path[:-1]:
        node = node[step]
    node.update({path[-1]: value[0]}) if value else node.pop(path[-1])
    return result


def write_all(name: str, scenes: list[Any]) -> str:
    (FOLDER / name).mkdir()
    for index, scene in enumerate(scenes):
        (FOLDER / name / f"{index:04}.json").write_text(json.dumps(scene))
    return name


def check_verdicts(name: str, scenes: list[Any], expected: bool) -> None:
    validator = jsonschema.Draft202012Validator(SCHEMA)
    results = json.loads(tessera("validate", write_all(name, scenes), "--json").stdout)["inputs"]
    assert len(results) == len(scenes)
    for scene, result in zip(scenes, results):
        assert result["valid"] == expected, (name, scene, result)
        assert validator.is_valid(scene) == expected, (name, scene)


def out_of_range(rule: dict[str, Any]) -> Iterator[float]:
    steps = {"minimum": -1, "maximum": 1, "exclusiveMinimum": 0, "exclusiveMaximum": 0}
    # The second option is a variable or a reference.
    rule = rule.get("anyOf", [rule])[0]
    for option in (rule, *rule.get("anyOf", [])[:1]):
        yield from (option[bound] + step for bound, step in steps.items() if bound in option)


jsonschema.Draft202012Validator.check_schema(SCHEMA)
Image.new("RGB", (2, 2), "#8090f0").save(FOLDER / "0.png")
(FOLDER / "font.ttf").write_bytes(Path(sys.argv[3]).read_bytes())
(FOLDER / "model.gltf").write_text(json.dumps(MODEL))
(FOLDER / "0.gltf").write_text(json.dumps(MODEL))
(FOLDER / "t.csv").write_text("frame,x\n0,1\n")
uses = {(section, name): (scene, path)
        for scene in reversed(SCENES) for section, name, path in keys_in(scene)}
rules = {(section, name): rule
         for section in SECTIONS for name, rule in SECTIONS[section]["properties"].items()}
# These have tests of their own: they need a STEP file, a slicer's project, and another scene.
del rules["object", "tolerance_mm"], rules["object", "plate"], rules["scene", "$ref"]
assert uses.keys() == rules.keys(), uses.keys() ^ rules.keys()
assert all(rule["description"] for rule in rules.values())

check_verdicts("good", SCENES, True)
check_verdicts("mistyped", [edited(*use, None) for use in uses.values()], False)
one_of_each = {section: use for (section, _), use in uses.items()}.values()
check_verdicts("unknown", [edited(scene, (*path[:-1], "novelty"), 1) for scene, path in one_of_each], False)
check_verdicts("beyond", [edited(*uses[key], x) for key in rules for x in out_of_range(rules[key])], False)
check_verdicts("misplaced", [edited(SCENES[0], ("objects", 0, "closed"), True),
                             edited(SCENES[5], ("objects", 1, "scale"), 2),
                             edited(SCENES[1], ("lights", 0, "position"))], False)

# Stating a default draws the same as leaving the key out. Without two of the keys, others would not apply.
reset = [key for key in rules if "default" in rules[key] and key[1] not in ("projection", "space")]
stated = write_all("stated", [edited(*uses[key], rules[key]["default"]) for key in reset])
absent = write_all("absent", [edited(*uses[key]) for key in reset])
for folder in (stated, absent):
    done = tessera("render", folder, "-o", folder + "/{name}.png")
    assert done.returncode == 0, done.stderr
for index, key in enumerate(reset):
    a, b = (Image.open(FOLDER / folder / f"{index:04}.png").tobytes() for folder in (stated, absent))
    assert a == b, key
