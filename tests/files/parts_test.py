"""Parts by name, and the passes and formats that label data."""

import base64
import json
import zipfile

import numpy as np
from PIL import Image

from kit import SQUARE, UNLIT, FileTest, quarters

NAMES = "left", "mid/dle", "right"
TRIANGLE = np.array([[-1, -1, 0], [1, -1, 0], [0, 1, 0]], np.float32)
ROW = [TRIANGLE + [x, 0, 0] for x in (-3, 0, 3)]
# It sees x = -3, 0 and 3 at the columns 15, 45 and 75.
CAMERA = {"position": [0, 0, 5], "projection": "orthographic", "height": 3}


def obj():
    """A face with no area and a quad come first, so that faces and triangles count differently."""
    text = "".join("v {} {} {}\n".format(*corner) for corner in np.concatenate(ROW)) + "v -4 1 0\n"
    return text + "o all\ng left\nf 1 1 2\nf 1 2 3 10\ng mid/dle\nf 4 5 6\ng right\nf 7 8 9\n"


def text_stl():
    def facet(corners):
        vertices = "".join("vertex {} {} {}\n".format(*corner) for corner in corners)
        return f"facet normal 0 0 1\nouter loop\n{vertices}endloop\nendfacet\n"
    return "".join(f"solid {name}\n{facet(corners[[0, 0, 1]])}{facet(corners)}endsolid\n"
                   for name, corners in zip(NAMES, ROW))


def gltf():
    nodes = [{"name": name, "mesh": 0, "translation": [x, 0, 0]} for name, x in zip(NAMES, (-3, 0, 3))]
    return {"asset": {"version": "2.0"}, "scenes": [{"nodes": [3]}],
            "nodes": [*nodes, {"name": "all", "children": [0, 1, 2]}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
            "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
            "bufferViews": [{"buffer": 0, "byteLength": 36}],
            "buffers": [{"byteLength": 36, "uri": "data:application/octet-stream;base64,"
                         + base64.b64encode(TRIANGLE.tobytes()).decode()}]}


def write_3mf(path):
    objects = items = ""
    for i, (name, corners) in enumerate(zip(NAMES, ROW), 1):
        vertices = "".join('<vertex x="{}" y="{}" z="{}"/>'.format(*corner) for corner in corners)
        objects += (f'<object id="{i}" name="{name}"><mesh><vertices>{vertices}</vertices>'
                    '<triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object>')
        items += f'<item objectid="{i}"/>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("_rels/.rels", '<Relationships><Relationship Target="/3D/3dmodel.model" Type='
                         '"http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>')
        archive.writestr("3D/3dmodel.model",
                         f"<model><resources>{objects}</resources><build>{items}</build></model>")


class PassTest(FileTest):
    def scene(self, *objects):
        return self.write("s.json", {"image": {"width": 90, "height": 30}, "camera": CAMERA,
                                     "objects": objects})

    def values(self, name, *flags):
        self.tessera("render", "s.json", "-o", "out.png", "--pass", f"{name}=p.npy", *flags)
        return np.load(self.folder / "p.npy")

    def labels(self, *flags):
        return self.values("part", *flags)[15, 15::30].tolist()


class Parts(PassTest):
    def test_hide_reaches_the_models_of_a_repeat(self):
        self.write("m0.obj", obj())
        self.write("m1.obj", obj())
        self.scene({"type": "mesh", "file": "m{index}.obj", "repeat": {"count": 2}})
        self.assertEqual([bool(label) for label in self.labels("--hide", "left")], [False, True, True])
        self.assertIn('"right"', self.tessera("render", "s.json", "--hide", "rihgt", status=2))

    def test_each_format_lists_labels_hides_and_restyles(self):
        write_3mf(self.folder / "m.3mf")
        for file in ("m.3mf", self.write("m.obj", obj()), self.write("m.stl", text_stl()),
                     self.write("m.gltf", gltf())):
            with self.subTest(file):
                self.tessera("info", file, "--json")
                self.assertEqual([{key: part[key]
                                   for key in ("id", "name")} for part in json.loads(self.out)["parts"]],
                                 [{"id": i, "name": name} for i, name in enumerate(NAMES, 1)])
                self.assertIn('"right"', self.tessera("render", file, "--hide", "rihgt", status=2))
                self.scene({"type": "mesh", "file": file})
                self.assertEqual(self.labels(), [1, 2, 3])
                self.assertEqual(self.labels("--hide", "mid/dle"), [1, 0, 3])
                self.scene({"type": "mesh", "file": file, "material": {"color": "blue"},
                            "parts": {"right": {"material": {"color": "red"}}}})
                self.assertEqual(self.labels(*UNLIT), [1, 2, 3])
                self.near(self.pixels("out.png")[15, 45::30], [[0, 0, 255], [255, 0, 0]])

    def test_a_parent_hides_its_children(self):
        for file in self.write("m.obj", obj()), self.write("m.gltf", gltf()):
            self.scene({"type": "mesh", "file": file}, {"type": "sphere"})
            self.assertEqual(self.labels("--hide", "all"), [0, 4, 0])

    def test_labels_and_faces_survive_every_style(self):
        # The default radius suits each mesh, and hiding cuts this one into three.
        self.scene({"type": "mesh", "file": self.write("m.obj", obj()), "material": {"ball_radius": 0.2}})
        for style in "solid-wireframe", "hidden-line", "solid-outline", "wireframe", "points", "balls":
            with self.subTest(style):
                whole = self.values("part", "--draw", style)
                self.assertEqual([whole[:, x:x + 30].max() for x in (0, 30, 60)], [1, 2, 3])
                self.near(self.values("part", "--draw", style, "--hide=right")[:, :60], whole[:, :60])

    def test_children_and_copies_are_parts(self):
        copies = {"type": "sphere", "repeat": {"count": 2, "position": [3, 0, 0]}}
        first = {"type": "cube", "name": "box", "position": [-3, 0, 0]}
        self.scene({"type": "group", "children": [first, copies]})
        self.assertEqual(self.labels(), [1, 2, 3])
        self.assertEqual(self.labels("--hide=box"), [0, 2, 3])
        self.assertEqual(self.values("id").max(), 1)


class Passes(PassTest):
    def test_albedo_is_the_linear_base_colour_top_row_first(self):
        quarters().save(self.folder / "q.png")
        self.scene({"type": "mesh", "file": self.write("m.obj", SQUARE + "f 1/1 2/2 3/3 4/4\n"),
                    "material": {"texture": {"file": "q.png"}, "color": "#bcbcbc", "shading": "pbr"}})
        albedo = self.values("albedo")
        self.assertEqual((albedo.shape, albedo.dtype), ((30, 90, 3), np.float32))
        self.near(albedo[[10, 20, 0], [40, 40, 0]], [[0.503, 0, 0], [0, 0, 0.503], [0, 0, 0]], 1e-3)

    def test_sixteen_bits_hold_thousandths_and_numbers(self):
        def levels(name, z):
            self.scene({"type": "quad", "width": 2, "height": 2, "position": [0, 0, z]})
            said = self.tessera("render", "s.json", "-qo", "out.jpg", "--bits=16", f"--pass={name}=p.png")
            with Image.open(self.folder / "p.png") as picture:
                return np.unique(picture).tolist(), "do not fit" in said
        self.assertEqual(levels("depth", 0.679), ([0, 4321], False))
        self.assertEqual(levels("depth", -70), ([0, 65535], True))
        self.assertEqual(levels("part", 0), ([0, 1], False))
        self.assertEqual((self.values("id").dtype, self.values("depth").shape), (np.int32, (30, 90)))
