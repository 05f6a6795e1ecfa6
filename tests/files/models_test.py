"""glTF, OBJ, STL and PLY files that are easily misdrawn."""

import json

import numpy as np

from kit import BLUE, CASES, GREEN, RED, SQUARE, UNLIT, FileTest, arc, grid, lathe, prism, runs, stl

BOX = prism([(1, 1), (-1, 1), (-1, -1), (1, -1)], 2)
FLAT, BY_ANGLE = ("--set", "/objects/0/crease=0"), ("--set", "/objects/0/crease=40")
POINTS = ("--samples", "1", "--set", "/override/point_size=3")
CAMERA = ("--camera", "0")


def ply(properties, rows):
    fields = "".join(f"property {field}\n" for field in ("float x", "float y", "float z", *properties))
    lines = "".join(" ".join(map(str, row)) + "\n" for row in rows)
    return f"ply\nformat ascii 1.0\nelement vertex {len(rows)}\n{fields}end_header\n{lines}"


class MachinedParts(FileTest):
    def test_flat_faces_have_their_own_normal(self):
        parts = {"ridge": [(9, -3), (9, 2), (0, 3), (-9, 2), (-9, -3)],
                 "chamfer": [(9, -5), (9, 4), (7, 5), (-7, 5), (-9, 4), (-9, -5)],
                 "two bevels": [(9, -5), (9, 3), (8, 4.4), (5, 5), (-9, 5), (-9, -5)]}
        files = [self.write(f"{name}.stl", stl(prism(outline, 6))) for name, outline in parts.items()]
        for file in (*files, CASES / "stl-machined/wedge.stl"):
            with self.subTest(file):
                view = ("--yaw", "150")
                self.near(self.normals(file, *view), self.normals(file, *view, *FLAT), 1e-4)

    def test_a_shallow_frustum_has_five_flat_faces(self):
        ring = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)])
        for x, y in ((5, 3), (4, 4), (6, 2)):
            rows = (0, 0, 0), (8, 6, 0), (8, 6, 2), (x, y, 3), (0, 0, 3)
            points = np.array([[(a * u, b * v, z) for u, v in ring] for a, b, z in rows], float)
            file = self.write("a.stl", stl(grid(points)))
            self.near(self.normals(file), self.normals(file, *FLAT), 1e-4)

    def test_a_shallow_cone_round_a_cap_stays_smooth(self):
        found = self.normals(self.write("a.stl", stl(lathe([(0, 0), (5, 0), (1.5, 0.6), (0, 0.6)], 16))))
        self.assertGreater(len(np.unique(found[:, 0].round(4))), 200)

    def test_a_crease_that_is_set_decides_alone(self):
        file = self.write("a.stl", stl(prism([(9, -3), (9, 2), (0, 3), (-9, 2), (-9, -3)], 6)))
        self.assertGreater(len(np.unique(self.normals(file, "--yaw", "180", *BY_ANGLE).round(3), axis=0)), 50)

    def test_the_tray_has_even_faces(self):
        file = CASES / "stl-machined/tray.stl"
        found, flat = self.normals(file, "--pitch", "50"), self.normals(file, "--pitch", "50", *FLAT)
        is_square = np.abs(flat).max(1) > 1 - 1e-6
        self.near(found[is_square], flat[is_square], 1e-3)

    def test_a_chamfered_shaft_is_round_with_a_flat_end(self):
        for steps in (16, 48, 360):
            with self.subTest(steps):
                file = self.write("a.stl", stl(lathe([(0, 0), (5, 0), (5, 9), (3.2, 10), (0, 10)], steps)))
                found, flat = self.normals(file), self.normals(file, *FLAT)
                # Z is up, so y is a face's tilt, which no neighbour may change.
                self.near(found[:, 1], flat[:, 1], 0.02)
                self.assertGreater(len(np.unique(found[:, 0].round(4))), max(steps, 120))

    def test_a_fillet_is_smooth_and_leaves_its_faces_flat(self):
        for steps in (4, 8, 24):
            with self.subTest(steps):
                outline = [*arc(7, -3, 2, -90, 0, steps), (9, 5), (-9, 5), (-9, -5)]
                file = self.write("a.stl", stl(prism(outline, 6)))
                found, flat = self.normals(file), self.normals(file, *FLAT)
                is_square = np.abs(flat).max(1) > 1 - 1e-6
                self.near(found[is_square], flat[is_square], 1e-3)
                self.assertGreater(len(np.unique(found[~is_square, 0].round(3))), 25)


class SmoothMeshes(FileTest):
    def test_they_are_smoothed_by_angle_alone(self):
        x, y = np.mgrid[0:30, 0:30]
        bumps = np.random.default_rng(1).normal(0, 0.1, x.shape)
        shapes = {f"ball{n}": lathe(arc(0, 0, 1, -90, 90, n // 2), n) for n in (12, 16, 32, 96)}
        shapes |= {f"can{n}": lathe([(0, 0), (1, 0), (1, 3), (0, 3)], n) for n in (12, 64)}
        shapes |= {"ring": lathe(arc(3, 0, 1, 0, 360, 16), 32),
                   "cone": lathe([(0, 0), (1, 0), (0, 2)], 32),
                   "capsule": lathe(arc(0, 0, 1, -90, 0, 8) + arc(0, 4, 1, 0, 90, 8), 32),
                   "vase": lathe([(2 + np.sin(z), z) for z in np.linspace(0, 7, 24)], 24),
                   "oval": prism([(3 * u, v) for u, v in arc(0, 0, 1, 0, 360, 48)[:-1]], 2),
                   "scan": grid(np.stack([y, x, 3 * np.sin(x / 4) + bumps], 2))}
        for name, triangles in shapes.items():
            with self.subTest(name):
                file = self.write("a.stl", stl(triangles))
                self.assertTrue(np.array_equal(self.normals(file), self.normals(file, *BY_ANGLE)))


class StlFiles(FileTest):
    def test_a_relief_shows_its_walls(self):
        picture = self.draw(CASES / "thin-plate-relief/sign.stl")
        levels = picture[picture[..., 3] == 255][:, 0]
        self.assertGreater((np.abs(levels - np.median(levels)) > 20).sum(), 200)

    def test_a_plain_plate_is_seen_face_on(self):
        self.near(self.normals(self.write("a.stl", stl(BOX * (90, 60, 0.5)))), (0, 1, 0), 1e-6)

    def test_text_variants(self):
        plain = (CASES / "stl-text-variants/endsp.stl").read_text().replace("end solid", "endsolid")
        wanted = self.draw(self.write("plain.stl", plain))
        doubled = self.write("a.stl", plain.replace("endloop", "end loop\nendloop") + "\nend solid\n")
        for file in (doubled, *(CASES / "stl-text-variants").iterdir()):
            self.near(self.draw(file), wanted)

    def test_colors(self):
        picture = self.draw(CASES / "stl-colour/magics.stl", *UNLIT)
        self.near(picture[[25, 130], [160, 130]], [RED, GREEN])
        magics = b"COLOR=\0\0\xff\xff"
        for header, word, color in ((magics, 31, RED), (magics, 0x8000, BLUE), (b"", 0x801f, BLUE),
                                    (b"", 0xfc00, RED), (b"", 31, [204] * 3), (b"", 0xffff, [204] * 3)):
            self.all_are(self.draw(self.write("a.stl", stl(BOX, header, word)), *UNLIT), color)


class ObjFiles(FileTest):
    def test_blender_colors_are_linear(self):
        self.all_are(self.draw(CASES / "obj-blender-kd/blender.obj", *UNLIT), (231, 128, 32))
        file = self.write("a.obj", "mtllib a.mtl\nusemtl m\n" + SQUARE + "f 1 2 3 4\n")
        for first, level in (("# Blender MTL File: 'None'", 170), ("# Other\n# Blender", 102)):
            self.write("a.mtl", first + "\nnewmtl m\nKd .4 .4 .4\n")
            self.all_are(self.draw(file, *UNLIT), [level] * 3)

    def test_a_doubled_face_shows_the_side_that_faces_the_eye(self):
        picture = self.draw(CASES / "obj-two-sided-faces/cube.obj", *UNLIT)
        self.all_are(picture, picture[120, 160])
        self.assertGreater(picture[120, 160, 0], 3 * picture[120, 160, 2])
        self.write("a.mtl", "newmtl a\nKd 1 0 0\nnewmtl b\nKd 0 0 1\n")
        file = self.write("a.obj", f"mtllib a.mtl\n{SQUARE * 2}usemtl b\nf 6 5 8 7\nusemtl a\nf 1 2 3 4\n")
        for yaw, color in ((20, RED), (200, BLUE)):
            self.all_are(self.draw(file, "--yaw", yaw, *UNLIT), color)

    def test_an_only_material_needs_no_usemtl(self):
        self.shows_quarters(self.draw(CASES / "obj-no-usemtl/nousemtl.obj", *UNLIT))
        self.write("a.mtl", "newmtl a\nKd 1 0 0\nnewmtl b\nKd 0 0 1\n")
        self.all_are(self.draw(self.write("a.obj", f"mtllib a.mtl\n{SQUARE}f 1 2 3 4\n"), *UNLIT), [204] * 3)

    def test_nan_is_left_out(self):
        self.near(self.unevenness(CASES / "nan-normals/nan.obj", "normals"), 0)
        self.near(self.unevenness(CASES / "nan-normals/nantan.gltf", "tangents"), 0)
        wanted = self.draw(self.write("a.obj", SQUARE + "f 1 2 3 4\n"))
        for line, face, what in (("vt nan -nan", "f 1/5 2/2 3/3 4/4", "uvs"),
                                 ("vn -nan(ind) 1.#QNAN inf", "f 1//1 2//1 3//1 4//1", "normals")):
            self.near(self.draw(self.write("a.obj", f"{SQUARE}{line}\n{face}\n"), warns=what), wanted)

    def unevenness(self, file, what):
        return np.ptp(self.draw(file, warns=f"some {what} are NaN")[40:200, 80:240], axis=(0, 1)) // 3


class Clouds(FileTest):
    BALL = np.random.default_rng(2).uniform(-1, 1, (600, 3)).round(4).tolist()

    def test_nan_points_are_left_out(self):
        self.draw(CASES / "ply-nan-points/cloud.ply", warns="some points are NaN")
        wanted = self.draw(self.write("a.ply", ply([], self.BALL)))
        self.near(self.draw(self.write("a.ply", ply([], [["nan"] * 3] + self.BALL)), warns="NaN"), wanted)

    def test_the_view_frames_the_bulk(self):
        points = self.BALL + [[900, 0, 0], [0, -4000, 70], [-50, 50, 50]]
        obj = self.write("a.obj", "".join("v {} {} {}\n".format(*point) for point in points))
        for file in (CASES / "ply-outliers/cloud.ply", self.write("a.ply", ply([], points)), obj):
            for flags in ((), ("--draw", "balls"), ("--look", "technical"), ("--ground",)):
                with self.subTest(file=file, flags=flags):
                    picture = self.draw(file, *flags, "--subframes", "1", warns="frames its bulk")
                    shown = picture[..., :3].any(2)
                    self.assertGreater(np.ptp(np.nonzero(shown)[0]), 150)
                    self.assertLess(shown.mean(), 0.4)

    def test_16_bit_colors(self):
        self.all_are(self.draw(CASES / "ply-uint16-levels/cloud.ply", *POINTS), (255, 60, 60))
        rows = [[*point, 65535, 60 * 257, 0] for point in self.BALL]
        file = self.write("a.ply", ply(["ushort red", "ushort green", "ushort blue"], rows))
        self.all_are(self.draw(file, *POINTS), (255, 60, 0))

    def test_splats_are_points_in_their_colors(self):
        self.draw(CASES / "ply-splat/splat.ply", warns="drawn as points")
        fields = [f"float {name}" for name in ("f_dc_0", "f_dc_1", "f_dc_2", "opacity", "scale_0")]
        file = self.write("a.ply", ply(fields, [[*point, 1, -1, 9, -2, 1] for point in self.BALL]))
        self.all_are(self.draw(file, *POINTS, warns="as points"), (199.4, 55.6, 255), 1)


class GltfFiles(FileTest):
    def test_meshopt_and_webp_are_as_the_plain_file(self):
        folder = CASES / "gltf-meshopt-webp"
        self.near(self.draw(folder / "meshopt.glb"), self.draw(folder / "plain.glb"))
        self.shows_quarters(self.draw(folder / "webp.gltf", *UNLIT))
        self.shows_quarters(self.draw(CASES / "obj-tiff-texture/tif.obj", *UNLIT))

    def test_lights_and_metadata_need_no_warning(self):
        file = json.loads((CASES / "gltf-lights-required/lights.gltf").read_text())
        file["extensionsUsed"] += ["KHR_xmp_json_ld", "EXT_mesh_features"]
        self.assertEqual(self.draw(self.write("a.gltf", file))[120, 160, 3], 255)

    def test_instances(self):
        picture = self.draw(CASES / "gltf-instancing/inst.gltf", "--yaw", "0", "--pitch", "0")
        self.assertEqual(runs(picture[120, :, 3] > 0), 3)

    def test_frame_i_shows_step_i(self):
        self.tessera("render", CASES / "gltf-step-late/hop.gltf", *CAMERA, "--clip", "hop", "--size", "32x32",
                     "--background", "transparent", "-o", "#.png")
        self.assertEqual([self.pixels(f"{i}.png")[16, :, 3].argmax() for i in range(30)], list(range(30)))

    def test_a_wide_camera_is_not_cropped(self):
        # It sees 2.4 to each side, and the outer bars end at 2.3.
        for size, width in (("320x240", 320), ("96x240", 96)):
            row = self.draw(CASES / "gltf-camera-aspect/wide.gltf", *CAMERA, "--size", size)[120, :, 3]
            self.assertEqual(runs(row > 0), 3)
            self.near((row > 127).argmax(), width / 48, 0.5)

    def test_missing_tangents_are_smooth(self):
        made, given = (self.draw(CASES / f"gltf-mikktspace/{kind}-tangents.gltf") for kind in ("no", "with"))
        self.assertLess(np.abs(made - given).mean(), 0.5)
        # MikkTSpace does not smooth across the seam in the uvs, which is on the right.
        self.near(made[:, :190], given[:, :190], 1)

    def test_nearest_magnification_with_smooth_minification(self):
        file = CASES / "gltf-minfilter/checker.gltf"
        self.assertEqual(set(self.draw(file, *CAMERA, "--size", "601x601")[2:-2, 2:-2, 0].flat), {0, 255})
        # Half of white's light.
        self.near(self.draw(file, *CAMERA, "--size", "13x13")[1:-1, 1:-1], [188] * 3, 2)

    def test_the_default_material_is_opaque(self):
        for name in ("vcol_a0", "vcol_a100"):
            self.assertEqual(self.draw(CASES / f"gltf-no-material-alpha/{name}.gltf")[120, 160, 3], 255)

    def test_green_in_each(self):
        for name in ("uv-sets-1-and-2/sets", "morph-colour/morph", "line-emissive/line"):
            column = self.draw(CASES / f"gltf-{name}.gltf", *CAMERA, "--tone-map", "none")[115:125, 160]
            red, green, blue, _ = column[column[:, 3].argmax()]
            self.assertGreater(green, 150 + max(red, blue), name)

    def test_uvs_address_the_stored_pixels(self):
        self.shows_quarters(self.draw(CASES / "gltf-exif-texture/exif.gltf", *UNLIT), 3)
