"""3MF, and the formats that the assimp program converts."""

import io
import json
import os
import re
import resource
import shutil
import subprocess
import zipfile
from pathlib import Path

import numpy as np
from kit import BLUE, CASES, GREEN, SQUARE, UNLIT, FileTest, quarters
from PIL import Image

SPECS = "http://schemas.microsoft.com/3dmanufacturing"
ITEM = '<item objectid="1"/>'


def square(keys="", first="", second=""):
    """Object 1: from 0 to 1 in x and z, facing the front."""
    vertices = "".join(f'<vertex x="{x}" y="0" z="{z}"/>' for x, z in ((0, 0), (1, 0), (1, 1), (0, 1)))
    return (f'<object id="1" {keys}><mesh><vertices>{vertices}</vertices><triangles>'
            f'<triangle v1="0" v2="1" v3="2" {first}/><triangle v1="0" v2="2" v3="3" {second}/>'
            '</triangles></mesh></object>')


def model(resources, build=ITEM, keys=""):
    return (f'<model xmlns="{SPECS}/core/2015/02" xmlns:m="{SPECS}/material/2015/02" {keys} '
            f'xmlns:p="{SPECS}/production/2015/06"><resources>{resources}</resources>'
            f'<build>{build}</build></model>')


def group(number, components):
    return f'<object id="{number}"><components>{components}</components></object>'


class ThreeMfFiles(FileTest):
    def pack(self, root, **parts):
        link = f'<Relationship Target="/3D/a.model" Type="{SPECS}/2013/01/3dmodel"/>'
        with zipfile.ZipFile(self.folder / "a.3mf", "w", zipfile.ZIP_DEFLATED) as package:
            package.writestr("_rels/.rels", f"<Relationships>{link}</Relationships>")
            for name, content in {"a.model": root, **parts}.items():
                package.writestr("3D/" + name, content)
        return "a.3mf"

    def test_units_components_and_transforms_across_parts(self):
        turned = group(2, '<component p:path="/3D/b" objectid="1" transform="0 1 0 -1 0 0 0 0 2 1 0 0"/>')
        root = model(turned, '<item objectid="2" transform="1 0 0 0 1 0 0 0 1 0 0 3"/>',
                     'unit="centimeter" requiredextensions="p"')
        self.tessera("info", self.pack(root, b=model(square(), "")), "--json")
        bounds = json.loads(self.out)["bounds"]
        self.near([bounds["min"], bounds["max"]], [(10, 0, 30), (10, 10, 50)], 1e-6)

    def test_colors(self):
        paints = ('<basematerials id="5"><base name="a" displaycolor="#FF0000"/>'
                  '<base name="b" displaycolor="#3366CC"/></basematerials>'
                  '<m:colorgroup id="6"><m:color color="#00FF00FF"/></m:colorgroup>')
        picture = self.draw(self.pack(model(paints + square('pid="5" pindex="1"', 'pid="6" p1="0"'))), *UNLIT)
        self.near(picture[[60, 180], [100, 220]], [(51, 102, 204), GREEN])

    def test_a_texture_stands_upright(self):
        file = io.BytesIO()
        quarters().save(file, "png")
        uvs = "".join(f'<m:tex2coord u="{u}" v="{v}"/>' for u, v in ((0, 0), (1, 0), (1, 1), (0, 1)))
        paints = f'<m:texture2d id="5" path="/3D/t"/><m:texture2dgroup id="6" texid="5">{uvs}'
        mesh = square('pid="6" pindex="0"', 'p1="0" p2="1" p3="2"', 'pid="6" p1="0" p2="2" p3="3"')
        package = self.pack(model(paints + "</m:texture2dgroup>" + mesh), t=file.getvalue())
        self.shows_quarters(self.draw(package, *UNLIT))

    def test_faults_and_bombs_are_refused_in_a_gigabyte(self):
        doubling = "".join(group(i + 1, f'<component objectid="{i}"/>' * 2) for i in range(1, 60))
        for root, cause in (
                (model(square()).replace('v3="3"', 'v3="4"'), "vertex index 4"),
                (model(square()).replace('x="1"', 'x="nan"'), "finite number"),
                (model(square('pid="9"')), "resource 9"),
                (model(square(), keys='unit="ell"'), "unknown unit"),
                (model(square(), keys='xmlns:b="urn:lattice" requiredextensions="b"'), "urn:lattice"),
                (model(group(1, '<component objectid="1"/>')), "part of itself"),
                (model(square() + doubling, '<item objectid="60"/>'), "multiplied out"),
                ('<!DOCTYPE a [<!ENTITY b "c">]>' + model(square()), "DOCTYPE"),
                (model("<a>" * 100_000 + "</a>" * 100_000), "nested"),
                (model("<a/>" * 3_000_000), "would unpack")):
            with self.subTest(cause):
                self.refused(self.pack(root), cause, "--threads", "2", preexec_fn=self.cap_memory)

    def test_a_part_that_lies_about_its_size(self):
        file = (self.folder / self.pack(model(square()))).read_bytes()
        for size, cause in ((2 ** 31, "would unpack"), (9, "damaged")):
            at = file.rindex(b"PK\1\2") + 24
            self.refused(self.write("b.3mf", file[:at] + size.to_bytes(4, "little") + file[at + 4:]), cause)

    @staticmethod
    def cap_memory():
        # AddressSanitizer reserves terabytes.
        if b"__asan_init" not in Path(os.environ["TESSERA"]).read_bytes():
            resource.setrlimit(resource.RLIMIT_DATA, (2 ** 30, 2 ** 30))


class AssimpFiles(FileTest):
    def setUp(self):
        super().setUp()
        if not shutil.which("assimp") and "TESSERA_NO_SKIPS" not in os.environ:
            self.skipTest("needs assimp")

    def converted(self, file, extension):
        # assimp 5.2 cannot read the binary FBX that it writes.
        kind = {"fbx": "fbxa", "dae": "collada"}.get(extension, extension)
        subprocess.run(["assimp", "export", file, "b." + extension, "-f" + kind], cwd=self.folder,
                       check=True, capture_output=True)
        return "b." + extension

    def textured_square(self, material):
        quarters().save(self.folder / "t.png")
        self.write("a.mtl", f"newmtl m\n{material}\n")
        return self.write("a.obj", f"mtllib a.mtl\nusemtl m\n{SQUARE}f 1/1 2/2 3/3 4/4\n")

    def test_textures(self):
        for extension in ("fbx", "dae", "3ds"):
            with self.subTest(extension):
                file = self.converted(self.textured_square("Kd .5 .1 0\nmap_Kd t.png"), extension)
                self.shows_quarters(self.draw(file, *UNLIT))
                (self.folder / "t.png").unlink()
                self.draw(file, warns="t.png")

    def test_colors(self):
        for extension in ("fbx", "dae", "3ds"):
            file = self.converted(self.textured_square("Kd 0 0 1\nKs 1 1 1\nNs 50\nd .4"), extension)
            subprocess.run(["assimp", "export", file, "c.gltf", "-fgltf2"], cwd=self.folder, check=True,
                           capture_output=True)
            materials = json.loads((self.folder / "c.gltf").read_text())["materials"]
            if extension != "3ds" or materials[-1]["pbrMetallicRoughness"]["baseColorFactor"][3] < 1:
                self.near(self.draw(file, *UNLIT)[120, 160], (*BLUE, 102))
            else:
                self.near(self.draw(file, *UNLIT, warns="drops a material's opacity")[120, 160], BLUE)

    def test_collada_faces_back_to_back(self):
        self.take("dae-two-sided")
        front, back = (self.draw("sign.dae", *UNLIT, "--view", side)[120, 160] for side in ("front", "back"))
        self.assertEqual([front[:3].argmax(), back[:3].argmax()], [0, 2])

    def test_collada_opacity(self):
        self.take("dae-transparency-zero")
        self.assertEqual(self.draw("a.dae", warns="would be invisible")[120, 160, 3], 255)
        mask = np.full((32, 32, 4), 255, np.uint8)
        mask[:, :16, 3] = 0
        Image.fromarray(mask).save(self.folder / "m.png")
        texture = '<texture texture="sa" texcoord="uv"/>'
        text = re.sub("<library_images>.*</library_images>", "", (self.folder / "a.dae").read_text(),
                      flags=re.S)
        text = text.replace("<library_effects>", '<library_images><image id="i"><init_from>m.png</init_from>'
                            "</image></library_images><library_effects>").replace("<float>0<", "<float>1<")
        text = text.replace("<color>1 1 1 1</color>", texture)
        for variant in text, text.replace("<color>0.8 0.1 0.1 1</color>", texture):
            self.near(self.draw(self.write("b.dae", variant))[120, [120, 200], 3], [0, 255])

    def test_3ds_with_keys_gives_its_still(self):
        self.take("3ds-animated")
        self.assertEqual(self.draw("moving.3ds", warns="keys of a 3DS file")[120, 160, 3], 255)

    def test_animation(self):
        # A bar, 1 wide and 4 high, slides by 6 in a second. Here a unit is 20 pixels.
        camera = {"projection": "orthographic", "height": 12, "position": [0, 0, 9], "look_at": [0, 0, 0]}
        for file in (CASES / "assimp-animation").iterdir():
            scene = {"animation": {"frames": 31, "fps": 30}, "camera": camera,
                     "objects": [{"type": "mesh", "file": str(file), "clip": 0}]}
            for frame in (0, 15, 30):
                y, x = (self.draw(self.write("a.json", scene), "--frames", frame)[..., 3] > 127).nonzero()
                self.near([x.min(), x.max(), y.min(), y.max()], [160 + 4 * frame, 179 + 4 * frame, 40, 119])

    def test_trouble(self):
        file = self.converted(self.textured_square("Kd 1 1 1"), "dae")
        self.refused(file, "--asset-root refuses", "--asset-root", ".")
        self.refused(file, "needs the assimp program", env={"PATH": str(self.folder)})
        for script, cause in (("echo ERROR: bad; exit 1", "ERROR: bad"), ("kill -SEGV $$", "cannot convert"),
                              ("exit 0", "no GLB")):
            (self.folder / self.write("assimp", "#!/bin/sh\n" + script)).chmod(0o700)
            self.refused(file, cause, env={"PATH": str(self.folder)})
