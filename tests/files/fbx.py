"""Makes small FBX files, binary or ASCII."""

import struct
import zlib
from pathlib import Path

import numpy as np

TICKS = 46186158000
CONSTANT, LINEAR, CUBIC, AUTO, USER = 0x2, 0x4, 0x8, 0x6108, 0x408
# A bar from y = 0 to 2, in two storeys.
BAR = [(x, y, z) for y in (0, 1, 2) for x, z in ((-.2, -.3), (-.2, .3), (.2, .3), (.2, -.3))]
BAR_FACES = [(3, 2, 1, 0), (8, 9, 10, 11),
             *((s + k, s + (k + 1) % 4, s + 4 + (k + 1) % 4, s + 4 + k) for s in (0, 4) for k in range(4))]


class Id(int):
    pass


def properties(values):
    def entry(name, value):
        if isinstance(value, int):
            kind = "int" if "Axis" in name else "bool" if name == "RotationActive" else "enum"
            return "P", [name, kind, "Integer" if kind == "int" else "", "", value]
        kind = name if name.startswith("Lcl") else "Vector3D" if np.ndim(value) else "Number"
        return "P", [name, kind, "", "A", *map(float, np.ravel(value))]

    return "Properties70", [], [entry(*item) for item in values.items()]


def packed(value):
    if isinstance(value, np.ndarray):
        body = zlib.compress(value.tobytes())
        letter = {"int32": b"i", "int64": b"l", "float32": b"f", "float64": b"d"}[value.dtype.name]
        return letter + struct.pack("<III", value.size, 1, len(body)) + body
    if isinstance(value, str):
        text = "\0\1".join(value.split("::")[::-1]).encode()
        return b"S" + struct.pack("<I", len(text)) + text
    letter, form = {Id: (b"L", "<q"), int: (b"I", "<i"), float: (b"D", "<d")}[type(value)]
    return letter + struct.pack(form, value)


def binary(records, at, sizes):
    out = b""
    for name, values, *children in records:
        data = b"".join(map(packed, values))
        start = at + len(out) + struct.calcsize(sizes) + len(name) + len(data)
        inner = binary(children[0], start, sizes) if children else b""
        out += struct.pack(sizes, start + len(inner), len(values), len(data), len(name))
        out += name.encode() + data + inner
    return out + bytes(struct.calcsize(sizes))


def text(records):
    out = ""
    for name, values, *children in records:
        if values and isinstance(values[0], np.ndarray):
            numbers = values[0].view(np.int32) if name == "KeyAttrDataFloat" else values[0]
            out += f"{name}: *{numbers.size} {{\n a: {','.join(map(str, numbers.ravel()))}\n}}\n"
            continue
        out += f"{name}: " + ", ".join(f'"{v}"' if isinstance(v, str) else str(v) for v in values)
        out += f" {{\n{text(children[0])}}}\n" if children else " ; a comment\n"
    return out


class Fbx:
    def __init__(self, **settings):
        self.objects, self.links, self.layer = [], [], None
        self.settings = {"UnitScaleFactor": 100.0, "UpAxis": 1, "FrontAxis": 2, "CoordAxis": 0} | settings

    def add(self, record, name, kind, owner, *children, role=None):
        number = Id(2**60 + len(self.objects))
        self.objects.append((record, [number, name, kind], list(children)))
        if owner is not None:
            self.link(number, owner, role)
        return number

    def link(self, number, owner, role=None):
        self.links.append(("C", ["OP", number, Id(owner), role] if role else ["OO", number, Id(owner)]))

    def node(self, name, parent=0, kind="Mesh", move=(0, 0, 0), turn=(0, 0, 0), scale=(1, 1, 1), **more):
        placing = {"Lcl Translation": move, "Lcl Rotation": turn, "Lcl Scaling": scale}
        return self.add("Model", "Model::" + name, kind, parent,
                        properties(placing | {"RotationActive": 1, "InheritType": 1} | more))

    def mesh(self, node, *layers, points=BAR, faces=BAR_FACES):
        corners = [corner for face in faces for corner in (*face[:-1], ~face[-1])]
        return self.add("Geometry", "Geometry::", "Mesh", node, ("Vertices", [np.float64(points)]),
                        ("PolygonVertexIndex", [np.int32(corners)]), *layers)

    def skin(self, mesh, *joints):
        """Each joint is its node, where it was bound, and a weight for each point."""
        skin = self.add("Deformer", "Deformer::", "Skin", mesh)
        for node, bound, weights in joints:
            cluster = self.add("Deformer", "SubDeformer::", "Cluster", skin,
                               ("Indexes", [np.int32(np.nonzero(weights)[0])]),
                               ("Weights", [np.float64([w for w in weights if w])]),
                               ("Transform", [np.linalg.inv(bound).T.copy()]),
                               ("TransformLink", [np.float64(bound).T.copy()]))
            self.link(node, cluster)

    def slider(self, mesh, points, stops):
        """`stops` has, for each percentage, how far the points move."""
        blend = self.add("Deformer", "Deformer::b", "BlendShape", mesh)
        channel = self.add(
            "Deformer", "SubDeformer::k", "BlendShapeChannel", blend, ("DeformPercent", [0.0]),
            ("FullWeights", [np.float64(list(stops) * (len(points) if len(stops) == 1 else 1))]))
        for move in stops.values():
            self.add("Geometry", "Geometry::k", "Shape", channel, ("Indexes", [np.int32(points)]),
                     ("Vertices", [np.float64([move] * len(points))]))
        return channel

    def animate(self, owner, role, flags=LINEAR, slopes=(0, 0), **curves):
        """Each curve maps seconds to values."""
        if not self.layer:
            stack = self.add("AnimationStack", "AnimStack::Take", "", None)
            self.layer = self.add("AnimationLayer", "AnimLayer::Base", "", stack)
        group = self.add("AnimationCurveNode", "AnimCurveNode::", "", self.layer)
        self.link(group, owner, role)
        for axis, keys in curves.items():
            self.add("AnimationCurve", "AnimCurve::", "", group,
                     ("KeyTime", [np.int64([round(TICKS * seconds) for seconds in keys])]),
                     ("KeyValueFloat", [np.float32(list(keys.values()))]),
                     ("KeyAttrFlags", [np.int32([flags])]),
                     ("KeyAttrDataFloat", [np.float32([*slopes, 0, 0])]),
                     ("KeyAttrRefCount", [np.int32([len(keys)])]), role="d|" + axis)

    def file(self, version=7400):
        """Version 7300 is written as text."""
        records = [("FBXHeaderExtension", [], [("FBXVersion", [version])]),
                   ("GlobalSettings", [], [properties(self.settings)]), ("Objects", [], self.objects),
                   ("Connections", [], self.links)]
        if version == 7300:
            return text(records).encode()
        header = b"Kaydara FBX Binary  \0\x1a\0" + struct.pack("<I", version)
        return header + binary(records, len(header), "<QQQB" if version >= 7500 else "<IIIB")


def sample():
    """A little of everything. Run as a program, this module stores it for the tests of damaged files."""
    fbx = Fbx()
    joint, node = fbx.node("j", kind="LimbNode", PreRotation=(0, 9, 0)), fbx.node("a", Visibility=1.0)
    uvs = "LayerElementUV", [0], [("MappingInformationType", ["ByVertice"]),
                                  ("UV", [np.float64([0, 1, 1, 0])]), ("UVIndex", [np.int32([0, 1, 1, 0])])]
    mesh = fbx.mesh(node, uvs, points=BAR[:4], faces=BAR_FACES[:1])
    fbx.skin(mesh, (joint, np.eye(4), [1, 1, 0, 0]))
    fbx.animate(fbx.slider(mesh, [1], {100: (0, 1, 0)}), "DeformPercent", DeformPercent={0: 0, 1: 100})
    fbx.animate(joint, "Lcl Rotation", AUTO, X={0: 0, 1: 90, 2: 99})
    material = fbx.add("Material", "Material::m", "", node, properties({"Opacity": 0.5}))
    fbx.add("Texture", "Texture::", "", material, ("FileName", ["a.png"]), role="DiffuseColor")
    return fbx


if __name__ == "__main__":
    folder = Path(__file__).resolve().parent.parent / "model" / "files"
    (folder / "binary.fbx").write_bytes(sample().file())
    (folder / "text.fbx").write_bytes(b"; FBX\n" + sample().file(7300).strip())
