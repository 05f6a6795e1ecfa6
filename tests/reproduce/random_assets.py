"""Small pictures and models for the random scenes to use, one or more for each reader."""

import base64
import json
import shutil
import struct
import zipfile
from pathlib import Path
from random import Random
from typing import Any

from PIL import Image

PICTURES = ("noise.png", "veil.png", "grey16.png", "photo.jpg", "dot.png", "film##.png",
            "web.webp", "scan.tif")
MODELS = ("hills.obj", "hills.stl", "hills.ply", "cloud.ply", "hills.gltf", "tangents.gltf",
          "copies.gltf", "hills.3mf", "hills.off", "joint.fbx")
PANORAMAS = ("sky.hdr", "sky.exr", "noise.png", "dot.png")
SIDE = 9

Point = tuple[float, ...]


def write_exr(file: Path, random: Random) -> None:
    """Uncompressed scan lines of half floats."""
    width, height = 16, 8
    window = ("box2i", struct.pack("<4i", 0, 0, width - 1, height - 1))
    channels = b"".join(name + struct.pack("<xi4x2i", 1, 1, 1) for name in (b"B", b"G", b"R")) + bytes(1)
    attributes = {
        "channels": ("chlist", channels), "compression": ("compression", bytes(1)),
        "dataWindow": window, "displayWindow": window, "lineOrder": ("lineOrder", bytes(1)),
        "pixelAspectRatio": ("float", struct.pack("<f", 1)), "screenWindowCenter": ("v2f", bytes(8)),
        "screenWindowWidth": ("float", struct.pack("<f", 1)),
    }
    header = b"v/1\x01\x02\0\0\0" + b"".join(
        f"{name}\0{kind}\0".encode() + struct.pack("<i", len(value)) + value
        for name, (kind, value) in attributes.items()) + bytes(1)
    lines = [struct.pack(f"<2i{3 * width}e", y, 6 * width, *(random.expovariate(2) for _ in range(3 * width)))
             for y in range(height)]
    offsets = (len(header) + 8 * height + y * len(lines[0]) for y in range(height))
    file.write_bytes(header + struct.pack(f"<{height}Q", *offsets) + b"".join(lines))


def write_pictures(folder: Path, random: Random) -> None:
    def noise(mode: str, width: int, height: int, pixel_bytes: int) -> Image.Image:
        return Image.frombytes(mode, (width, height), random.randbytes(width * height * pixel_bytes))

    noise("RGB", 128, 64, 3).save(folder / "noise.png")
    noise("RGBA", 37, 23, 4).save(folder / "veil.png")
    noise("I;16", 19, 50, 2).save(folder / "grey16.png")
    noise("RGB", 9, 7, 3).resize((301, 203), Image.BICUBIC).save(folder / "photo.jpg")
    noise("RGBA", 1, 1, 4).save(folder / "dot.png")
    for number in (4, 5):
        noise("RGB", 16, 16, 3).save(folder / f"film{number:02}.png")
    noise("RGBA", 21, 30, 4).save(folder / "web.webp", lossless=True)
    noise("RGB", 33, 18, 3).save(folder / "scan.tif", compression="tiff_lzw")
    write_exr(folder / "sky.exr", random)
    # Radiance's flat form: three mantissas and an exponent. One texel is a sun.
    sky = (bytes([*(random.randint(128, 255) for _ in range(3)), 135 if i == 140 else 127])
           for i in range(512))
    (folder / "sky.hdr").write_bytes(b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 16 +X 32\n" + b"".join(sky))


def rows(prefix: str, values: list[Any]) -> str:
    return "".join(prefix + " ".join(map(str, value)) + "\n" for value in values)


def write_obj(folder: Path, points: list[Point], uvs: list[Point], quads: list[list[int]]) -> None:
    faces = [[f"{corner + 1}/{corner + 1}" for corner in quad] for quad in quads]
    (folder / "hills.mtl").write_text(
        "newmtl shiny\nKd 0.9 0.6 0.3\nKs 0.5 0.5 0.5\nNs 60\nmap_Kd -s 2 3 1 photo.jpg\n"
        "newmtl glass\nKd 0.2 0.5 0.9\nd 0.6\n"
    )
    (folder / "hills.obj").write_text(
        "mtllib hills.mtl\n" + rows("v ", points) + rows("vt ", uvs)
        + "usemtl shiny\ng near\n" + rows("f ", faces[:20]) + "g far\n" + rows("f ", faces[20:40])
        + "usemtl glass\n" + rows("f ", faces[40:])
    )


def write_stl(file: Path, points: list[Point], triangles: list[list[int]]) -> None:
    facets = (struct.pack("<12x9f2x", *(x for corner in face for x in points[corner])) for face in triangles)
    file.write_bytes(struct.pack("<80xI", len(triangles)) + b"".join(facets))


def write_ply(file: Path, points: list[Point], faces: list[list[int]], random: Random) -> None:
    file.write_text(
        f"ply\nformat ascii 1.0\nelement vertex {len(points)}\n"
        + rows("property float ", list("xyz")) + rows("property uchar ", [["red"], ["green"], ["blue"]])
        + f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n"
        + rows("", [(*point, *random.randbytes(3)) for point in points]) + rows("4 ", faces)
    )


def write_off(file: Path, points: list[Point], faces: list[list[int]], random: Random) -> None:
    colored = [[len(face), *face, *(random.randrange(256) for _ in range(3))] for face in faces]
    file.write_text(f"OFF\n{len(points)} {len(faces)} 0\n" +
                    "".join(" ".join(map(str, row)) + "\n" for row in [*points, *colored]))


def write_3mf(file: Path, points: list[Point], triangles: list[list[int]], random: Random) -> None:
    """In centimetres, with a colour for each corner."""
    colors = "".join(f'<m:color color="#{random.randbytes(3).hex()}"/>' for _ in points)
    vertices = "".join(f'<vertex x="{x / 10}" y="{y / 10}" z="{z / 10}"/>' for x, y, z in points)
    faces = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}" pid="1" p1="{a}" p2="{b}" p3="{c}"/>'
                    for a, b, c in triangles)
    schemas = "http://schemas.microsoft.com/3dmanufacturing"
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr("_rels/.rels", f"""<Relationships>
            <Relationship Target="/3D/3dmodel.model" Type="{schemas}/2013/01/3dmodel"/></Relationships>""")
        package.writestr("3D/3dmodel.model", f"""<model unit="centimeter" xmlns="{schemas}/core/2015/02"
            xmlns:m="{schemas}/material/2015/02"><resources><m:colorgroup id="1">{colors}</m:colorgroup>
            <object id="2" pid="1" pindex="0"><mesh><vertices>{vertices}</vertices>
            <triangles>{faces}</triangles></mesh></object></resources>
            <build><item objectid="2" transform="0.8 0.6 0 -0.6 0.8 0 0 0 1 0 0 0"/></build></model>""")


def write_gltf(file: Path, points: list[Point], uvs: list[Point], triangles: list[list[int]],
               tangents: bool = False, copies: bool = False) -> None:
    """Skinned, morphed and animated, with every texture of the pbr material.

    With `tangents` it also has normals and second uvs. With `copies` it is instanced and not skinned.
    """
    data = bytearray()
    views: list[dict[str, int]] = []
    accessors: list[dict[str, Any]] = []

    def accessor(values: list[Any], code: str = "f") -> int:
        packed = b"".join(struct.pack(f"<{len(value)}{code}", *value) for value in values)
        views.append({"buffer": 0, "byteOffset": len(data), "byteLength": len(packed)})
        data.extend(packed)
        accessors.append({
            "bufferView": len(views) - 1, "count": len(values),
            "componentType": {"f": 5126, "I": 5125, "H": 5123}[code],
            "type": "SCALAR" if len(values[0]) == 1 else f"VEC{len(values[0])}",
            "min": list(map(min, zip(*values))), "max": list(map(max, zip(*values))),
        })
        return len(accessors) - 1

    more = {
        "NORMAL": accessor([(0.6 * u, 0.1, 1) for u, _ in uvs]),
        "TANGENT": accessor([(1, 0.3 * v, -0.6 * u, -1 if u < 0.5 else 1) for u, v in uvs]),
        "TEXCOORD_1": accessor([(3 * v, u * u) for u, v in uvs]),
    } if tangents else {}
    primitive = {
        "attributes": {
            **more,
            "POSITION": accessor(points), "TEXCOORD_0": accessor(uvs),
            "JOINTS_0": accessor([(0, 1, 0, 0)] * len(points), "H"),
            "WEIGHTS_0": accessor([(u, 1 - u, 0, 0) for u, _ in uvs]),
        },
        "targets": [{"POSITION": accessor([(0, u * v, 0) for u, v in uvs])}],
        "indices": accessor([[corner] for face in triangles for corner in face], "I"),
        "material": 0,
        "extensions": {"KHR_materials_variants": {"mappings": [{"material": 1, "variants": [0]}]}},
    }
    times = accessor([[0], [0.1]])
    turns = accessor([(0, 0, 0, 1), (0.36, 0.48, 0, 0.8)])
    weights = accessor([[0], [1]])
    turned = {"KHR_texture_transform": {"rotation": 0.4, "scale": [2, 1]}}
    lobes = {
        "clearcoat": {"clearcoatFactor": 0.8, "clearcoatNormalTexture": {"index": 1, "scale": 0.3}},
        "sheen": {"sheenColorFactor": [0.5, 0.1, 0.3], "sheenRoughnessFactor": 0.4},
        "specular": {"specularColorFactor": [2, 1, 0.5]}, "ior": {"ior": 1.7},
        "iridescence": {"iridescenceFactor": 0.7, "iridescenceThicknessTexture": {"index": 0}},
        "anisotropy": {"anisotropyStrength": 0.6, "anisotropyRotation": 1},
    }
    lamps = [{"type": "spot", "intensity": 20, "spot": {"innerConeAngle": 0.2}}]
    lamp = {"translation": [0, 0, 2], "extensions": {"KHR_lights_punctual": {"light": 0}}}
    instances = {"ROTATION": turns, "SCALE": accessor([(0.7, 0.7, 1), (1, 0.5, 2)])}
    instanced: dict[str, Any] = {"extensions": {"EXT_mesh_gpu_instancing": {"attributes": instances}}}
    file.write_text(json.dumps({
        "extensions": {"KHR_materials_variants": {"variants": [{"name": "coated"}]},
                       "KHR_lights_punctual": {"lights": lamps}},
        "asset": {"version": "2.0"}, "extensionsUsed": list(turned),
        "scenes": [{"nodes": [0, 1]}],
        "nodes": [{"mesh": 0, **(instanced if copies else {"skin": 0})},
                  {"children": [2]}, {"children": [3]}, lamp],
        "meshes": [{"primitives": [primitive]}], "skins": [{"joints": [1, 2]}],
        "animations": [{
            "samplers": [{"input": times, "output": turns}, {"input": times, "output": weights}],
            "channels": [{"sampler": 0, "target": {"node": 2, "path": "rotation"}},
                         {"sampler": 1, "target": {"node": 0, "path": "weights"}}],
        }],
        "materials": [{
            "pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "extensions": turned},
                                     "metallicRoughnessTexture": {"index": 1}},
            "normalTexture": {"index": 0}, "doubleSided": True,
            "occlusionTexture": {"index": 1, "texCoord": int(tangents)},
            "emissiveTexture": {"index": 1}, "emissiveFactor": [0.1, 0, 0.2],
        }, {
            "pbrMetallicRoughness": {"metallicFactor": 0.3, "roughnessFactor": 0.4}, "doubleSided": True,
            "extensions": {f"KHR_materials_{name}": keys for name, keys in lobes.items()},
        }],
        "textures": [{"source": 0}, {"source": 1}], "images": [{"uri": "photo.jpg"}, {"uri": "noise.png"}],
        "accessors": accessors, "bufferViews": views,
        "buffers": [{"byteLength": len(data),
                     "uri": "data:application/octet-stream;base64," + base64.b64encode(data).decode()}],
    }))


def write_assets(folder: Path, random: Random) -> None:
    write_pictures(folder, random)
    uvs: list[Point] = [(i % SIDE / (SIDE - 1), i // SIDE / (SIDE - 1)) for i in range(SIDE * SIDE)]
    points: list[Point] = [(2 * u - 1, 1 - 2 * v, round(random.uniform(0, 0.3), 4)) for u, v in uvs]
    quads = [[i, i + SIDE, i + SIDE + 1, i + 1] for i in range(SIDE * (SIDE - 1)) if i % SIDE < SIDE - 1]
    triangles = [face for a, b, c, d in quads for face in ([a, b, c], [a, c, d])]
    write_obj(folder, points, uvs, quads)
    write_stl(folder / "hills.stl", points, triangles)
    write_ply(folder / "hills.ply", points, quads, random)
    write_ply(folder / "cloud.ply", points, [], random)
    write_gltf(folder / "hills.gltf", points, uvs, triangles)
    write_gltf(folder / "tangents.gltf", points, uvs, triangles, tangents=True)
    write_gltf(folder / "copies.gltf", points, uvs, triangles, copies=True)
    write_3mf(folder / "hills.3mf", points, triangles, random)
    write_off(folder / "hills.off", points, quads, random)
    # It has a skin, a blend shape and curves, and names this texture.
    shutil.copy(Path(__file__).resolve().parents[1] / "model/files/binary.fbx", folder / "joint.fbx")
    shutil.copy(folder / "noise.png", folder / "a.png")
