"""FBX: Blender's files, and made ones whose shapes follow from the format's formulas."""

import numpy as np
from fbx import AUTO, BAR, CONSTANT, LINEAR, USER, Fbx, properties
from kit import BLUE, RED, UNLIT, FileTest, quarters, runs
from PIL import Image

FLAT = "--look", "technical", "--draw", "solid", "--size", "200x200"
TENTH = "--frames", 10, "--set", "/animation/frames=11"


def moved(*by):
    matrix = np.eye(4)
    matrix[:3, 3] = by
    return matrix


def turned(degrees, order="xyz"):
    matrix = np.eye(4)
    for axis in map("xyz".index, order):
        a, b, one = (axis + 1) % 3, (axis + 2) % 3, np.eye(4)
        cos, sin = np.cos(np.radians(degrees[axis])), np.sin(np.radians(degrees[axis]))
        one[[a, a, b, b], [a, b, a, b]] = cos, -sin, sin, cos
        matrix = one @ matrix
    return matrix


def scaled(*by):
    return np.diag([*by, 1.0])


def placed(matrix, points=BAR):
    return np.array(points) @ matrix[:3, :3].T + matrix[:3, 3]


class FbxTest(FileTest):
    def shape_of(self, picture):
        y, x = (picture[..., 3] > 127).nonzero()
        return (np.ptp(x) + 1) / (np.ptp(y) + 1)

    def spans(self, fbx, points, frame=None, version=7400):
        """Its outline from the front and from the right is that of the points. A unit is 20 pixels."""
        model = {"type": "mesh", "file": self.write("a.fbx", fbx.file(version))}
        for across, eye in ((1, 0, 0), (0, 0, 50)), ((0, 0, -1), (50, 0, 0)):
            camera = {"projection": "orthographic", "height": 20, "position": eye, "look_at": [0, 0, 0]}
            scene = {"animation": {"frames": 31, "fps": 30}, "camera": camera,
                     "objects": [model | ({} if frame is None else {"clip": "Take"})]}
            picture = self.draw(self.write("a.json", scene), "--size", "400x400", "--frames", frame or 0)
            y, x = (picture[..., 3] > 0).nonzero()
            wanted = np.array([points @ across, np.array(points)[:, 1]])
            self.near(np.array([x.min() - 200, 199 - y.max(), x.max() - 199, 200 - y.min()]) / 20,
                      [*wanted.min(1), *wanted.max(1)], 0.075)


class FbxFromBlender(FbxTest):
    def test_joints_with_a_rotation_of_their_own(self):
        self.take("fbx-joint-prerotation")
        picture = self.draw("post.fbx", *FLAT, "--clip", 0, *TENTH, "--view", "right")
        self.near(self.shape_of(picture), 0.44, 0.02)

    def test_z_up_stands(self):
        self.take("fbx-z-up")
        self.write("a.json", {"objects": [{"type": "mesh", "file": "cone.fbx", "rotate": [-90, 0, 0]}]})
        for words in ["cone.fbx"], ["cone.fbx", "--up", "z"], ["a.json"]:
            self.near(self.shape_of(self.draw(*words, *FLAT, "--view", "front")), 1 / 3, 0.02)

    def test_units(self):
        self.take("fbx-units")
        for unit, size in ("cm", 100), ("m", 1):
            file = f"cone-{unit}.fbx"
            self.assertEqual(self.info(file)["unit"], unit)
            self.near(self.info(file)["bounds"]["size"], np.array([1, 3, 1]) * size, 0.01 * size)
            self.near(self.info(file, "--unit", "m")["bounds"]["size"], [1, 3, 1], 0.01)
            self.write("a.json", {"objects": [{"type": "mesh", "file": file, "unit": "mm"}]})
            self.near(self.info("a.json")["bounds"]["size"], [1000, 3000, 1000], 10)

    def test_hidden_nodes_keep_their_names(self):
        self.take("fbx-hidden")
        for flags in (), ("--hide", "Proxy"):
            red, green, blue, _ = self.draw("collider.fbx", *UNLIT, *flags)[120, 160]
            self.assertGreater(red, 2 * max(green, blue))

    def test_blend_shapes(self):
        self.take("fbx-blend-shape-clip")
        picture = self.draw("grow.fbx", *FLAT, "--clip", "Scene", *TENTH, "--view", "front")
        self.near(self.shape_of(picture), 1 / 2.5, 0.02)

    def test_metal(self):
        self.take("fbx-metal")
        self.assertLess(np.abs(self.draw("gold-ball.fbx") - self.draw("gold-ball-reference.glb")).mean(), 0.3)

    def test_tiling(self):
        self.take("fbx-texture-tiling")
        row = self.draw("tiles.fbx", *UNLIT, "--size", "200x200", "--view", "front")[25]
        row = row[row[:, 3] == 255][:, :3]
        is_first = np.abs(row - row[3]).sum(1) < np.abs(row - row[3]).sum(1).max() / 2
        self.assertEqual(runs(is_first) + runs(~is_first) - 1, 7)

    def test_cut_outs(self):
        self.take("fbx-dae-cutout")
        picture = self.draw("leaf.fbx", "--size", "200x200")
        self.assertEqual([picture[25, 25, 3], picture[100, 100, 3]], [0, 255])


class FbxNodes(FbxTest):
    def test_pivots_offsets_and_orders(self):
        random = np.random.default_rng(1)
        for number, order in enumerate(["xyz", "xzy", "yzx", "yxz", "zxy", "zyx"]):
            move, r_off, r_pivot, s_off, s_pivot, g_move = random.uniform(-1, 1, (6, 3))
            turn, pre, post, g_turn = random.uniform(-180, 180, (4, 3))
            scale = random.uniform(0.5, 1.5, 3)
            fbx = Fbx()
            parent = fbx.node("p", kind="Null", turn=(0, 0, 30), GeometricTranslation=(5, 5, 5))
            fbx.mesh(fbx.node("a", parent, "Mesh", move, turn, scale, RotationOrder=number, PreRotation=pre,
                              PostRotation=post, RotationOffset=r_off, RotationPivot=r_pivot,
                              ScalingOffset=s_off, ScalingPivot=s_pivot, GeometricTranslation=g_move,
                              GeometricRotation=g_turn))
            steps = [turned((0, 0, 30)), moved(*move + r_off + r_pivot), turned(pre), turned(turn, order),
                     turned(post).T, moved(*s_off + s_pivot - r_pivot), scaled(*scale),
                     moved(*g_move - s_pivot), turned(g_turn)]
            self.spans(fbx, placed(np.linalg.multi_dot(steps)), version=(7300, 7400, 7500)[number % 3])

    def test_the_three_ways_to_inherit_a_scale(self):
        wide, turn = scaled(3, 1, 1), turned((0, 0, 90))
        for way, matrix in enumerate([turn @ wide, wide @ turn, turn]):
            fbx = Fbx()
            parent = fbx.node("p", kind="Null", scale=(3, 1, 1))
            fbx.mesh(fbx.node("a", parent, move=(1, 0, 0), turn=(0, 0, 90), InheritType=way))
            self.spans(fbx, placed(moved(3, 0, 0) @ matrix))

    def test_curves(self):
        # At a fifth of the way: a step, a line, an eased curve, and one that starts at a slope of 9.
        for flags, x in (CONSTANT, 0), (LINEAR, 1), (AUTO, 5 * 0.104), (USER, 5 * 0.104 + 9 * 0.128):
            for version in 7300, 7400:
                fbx = Fbx()
                node = fbx.node("a")
                fbx.mesh(node)
                fbx.animate(node, "Lcl Translation", flags, (9, 0), X={2: 0, 3: 5})
                self.spans(fbx, placed(moved(x, 0, 0)), 6, version)

    def test_a_skin_leaves_unbound_points_to_its_node(self):
        fbx = Fbx()
        joint = fbx.node("j", kind="LimbNode", move=(0, 1, 0), PreRotation=(0, 90, 0))
        bound = moved(0, 1, 0) @ turned((0, 90, 0))
        fbx.skin(fbx.mesh(fbx.node("a")), (joint, bound, [0] * 8 + [0.5] * 4))
        fbx.animate(joint, "Lcl Rotation", X={0: 0, 1: 90})
        bent = placed(bound @ turned((90, 0, 0)) @ np.linalg.inv(bound), BAR[8:])
        self.spans(fbx, np.vstack([BAR[:8], bent]), 30)

    def test_a_slider_runs_through_its_shapes(self):
        fbx = Fbx()
        slider = fbx.slider(fbx.mesh(fbx.node("a")), [8, 9, 10, 11], {50: (4, 0, 0), 100: (0, 4, 0)})
        fbx.animate(slider, "DeformPercent", DeformPercent={0: 0, 1: 100})
        for frame, move in (6, (1.6, 0, 0)), (24, (1.6, 2.4, 0)):
            self.spans(fbx, np.vstack([BAR[:8], placed(moved(*move), BAR[8:])]), frame)

    def test_blenders_weights_for_the_points_of_a_shape(self):
        fbx = Fbx()
        slider = fbx.slider(fbx.mesh(fbx.node("a")), [8, 9, 10, 11], {25: (0, 8, 0)})
        fbx.animate(slider, "DeformPercent", DeformPercent={0: 0, 1: 100})
        self.spans(fbx, placed(scaled(1, 2, 1)), 30)

    def test_a_clip_shows_a_hidden_group(self):
        fbx = Fbx()
        group = fbx.node("g", kind="Null", move=(3, 0, 0), Visibility=0.0)
        fbx.mesh(fbx.node("a", group))
        fbx.mesh(fbx.node("b"))
        fbx.animate(group, "Visibility", CONSTANT, Visibility={0: 0, 0.5: 1, 1: 1})
        self.spans(fbx, np.array(BAR), 14)
        self.spans(fbx, np.vstack([BAR, placed(moved(3, 0, 0))]), 15)

    def test_namesakes_and_levels_of_detail(self):
        fbx = Fbx()
        group = fbx.node("g", kind="LodGroup")
        for level in range(3):
            fbx.mesh(fbx.node("a", group, move=(level, 0, 0)))
        self.spans(fbx, np.array(BAR))
        self.draw("a.fbx", "--hide", "a_node", "--hide", "a_node_0")

    def test_a_camera_looks_along_its_x(self):
        fbx = Fbx()
        fbx.mesh(fbx.node("a"))
        camera = fbx.node("eye", kind="Camera", move=(0, 1, 4.3), turn=(0, 90, 0))
        fbx.add("NodeAttribute", "NodeAttribute::", "Camera", camera,
                properties({"FilmHeight": 1.0, "FocalLength": 25.4}))
        self.near((self.draw(self.write("a.fbx", fbx.file()), "--camera", "eye")[:, 160, 3] > 127).sum(), 120,
                  1)


class FbxSurfaces(FileTest):
    def square(self, *layers, faces=((0, 1, 2, 3),)):
        fbx = Fbx()
        node = fbx.node("a")
        fbx.mesh(node, *layers, points=[(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], faces=faces)
        return fbx, node

    def layer(self, name, mapping, *lists):
        return "LayerElement" + name, [0], [("MappingInformationType", [mapping]),
                                            ("ReferenceInformationType", ["IndexToDirect"]), *lists]

    def test_a_material_for_each_face(self):
        fbx, node = self.square(self.layer("Material", "ByPolygon", ("Materials", [np.int32([1, 0])])),
                                faces=[(0, 1, 2), (0, 2, 3)])
        for color in (1, 0, 0), (0, 0, 1):
            fbx.add("Material", "Material::m", "", node, properties({"DiffuseColor": color}))
        self.near(self.draw(self.write("a.fbx", fbx.file()), *UNLIT)[[80, 160], [120, 200]], [RED, BLUE])

    def test_textures_obey_the_asset_root_and_others_are_told(self):
        fbx, node = self.square(self.layer("UV", "ByVertice", ("UV", [np.float64([0, 1, 1, 1, 1, 0, 0, 0])]),
                                           ("UVIndex", [np.int32([3, 2, 1, 0])])))
        material = fbx.add("Material", "Material::m", "", node)
        texture = fbx.add("Texture", "Texture::", "", material, ("RelativeFilename", ["..\\t.png"]),
                          role="DiffuseColor")
        quarters().save(self.folder / "t.png")
        (self.folder / "in").mkdir()
        self.shows_quarters(self.draw(self.write("in/a.fbx", fbx.file()), *UNLIT, "--asset-root", "."))
        self.refused("in/a.fbx", "outside", "--asset-root", "in")
        fbx.link(texture, material, "Bump")
        self.draw(self.write("in/a.fbx", fbx.file()), warns='a texture for "Bump" is not drawn')

    def test_vertex_colors_are_srgb(self):
        fbx, _ = self.square(self.layer("Color", "AllSame", ("Colors", [np.float64([0.2, 0.4, 1, 1])])))
        self.all_are(self.draw(self.write("a.fbx", fbx.file()), *UNLIT), (51, 102, 255))

    def test_the_colours_own_alpha_cuts_out(self):
        fbx, node = self.square()
        Image.new("RGBA", (2, 2), (9, 9, 9, 100)).save(self.folder / "t.png")
        fbx.add("Texture", "Texture::", "", fbx.add("Material", "Material::m", "", node),
                ("FileName", ["t.png"]), role="DiffuseColor")
        self.near(self.draw(self.write("a.fbx", fbx.file()))[120, 160, 3], 100, 1)

    def test_a_label_on_a_skin_shows_in_a_clip(self):
        fbx = Fbx()
        joint = fbx.node("j", kind="LimbNode")
        fbx.animate(joint, "Lcl Rotation", Y={0: 0, 1: 40})
        for size, color, opacity in (1, (1, 0, 0), 1.0), (0.7, (0, 0, 1), 0.999):
            node = fbx.node("a")
            points = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]) * size
            fbx.skin(fbx.mesh(node, points=points, faces=[(0, 1, 2, 3)]), (joint, np.eye(4), [1] * 4))
            fbx.add("Material", "Material::m", "", node,
                    properties({"DiffuseColor": color, "Opacity": opacity}))
        picture = self.draw(self.write("a.fbx", fbx.file()), *UNLIT, "--clip", 0, "--frames", 17)
        self.near(picture[100:140, 145:175], BLUE, 5)

    def test_faults_have_their_place(self):
        fbx, _ = self.square(faces=[(0, 1, 9)])
        line = fbx.file(7300).split(b"PolygonVertexIndex")[0].count(b"\n") + 1
        self.refused(self.write("a.fbx", fbx.file(7300)), f"a.fbx:{line}: error: index 9")
        self.refused(self.write("a.fbx", fbx.file()), "at byte")
        self.refused(self.write("a.fbx", fbx.file(6100)), "version 6100 is too old")
        self.refused(self.write("a.fbx", "v 0 0 0"), "not an FBX file")
        self.refused(self.write("a.fbx", "a: {" * 200), "nested more than 128")

    def test_a_unit_that_has_no_name_cannot_be_converted(self):
        fbx = Fbx(UnitScaleFactor=7.0)
        fbx.mesh(fbx.node("a"))
        self.assertIn("unit is none",
                      self.tessera("info", self.write("a.fbx", fbx.file()), "--unit", "m", status=2))
