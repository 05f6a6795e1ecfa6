"""TIFF, WebP and colour profiles."""

import io
import itertools
import json
import struct

import numpy as np
from PIL import Image, ImageCms, ImageOps, PngImagePlugin

from kit import CASES, SQUARE, UNLIT, FileTest

NOISE = np.random.default_rng(3).integers(0, 256, (21, 37, 4), np.uint8)
PHOTO = CASES / "warp-drops-p3/photo-p3.jpg"
WHOLE = ("--corners", "0,0", "37,0", "37,21", "0,21", "--filter", "nearest")


def tiff(samples, order, planar, tile, extra):
    """Uncompressed RGBA, in layouts that PIL does not write."""
    height, width, _ = samples.shape
    planes = np.split(samples, 4, 2) if planar else [samples]
    if tile:
        padded = [np.pad(plane, ((0, -height % 16), (0, -width % 16), (0, 0))) for plane in planes]
        planes = [plane[y:y + 16, x:x + 16] for plane in padded
                  for y in range(0, height, 16) for x in range(0, width, 16)]
    blocks = [plane.astype(f"{order}u{samples.itemsize}").tobytes() for plane in planes]
    sizes = [len(block) for block in blocks]
    starts = [8 + i * sizes[0] for i in range(len(sizes))]
    tags = {256: [width], 257: [height], 258: [8 * samples.itemsize] * 4, 262: [2], 277: [4],
            284: [1 + planar], 338: [extra]}
    tags |= {322: [16], 323: [16], 324: starts, 325: sizes} if tile else {273: starts, 279: sizes}
    body, entries = b"".join(blocks), b""
    for tag, values in sorted(tags.items()):
        place = 8 + len(body) if len(values) > 1 else values[0]
        entries += struct.pack(order + "HHII", tag, 4, len(values), place)
        body += struct.pack(f"{order}{len(values)}I", *values)
    return ((b"II" if order == "<" else b"MM") + struct.pack(order + "HI", 42, 8 + len(body)) + body
            + struct.pack(order + "H", len(tags)) + entries + bytes(4))


def icc(primaries, curve):
    def xyz(values):
        return b"XYZ \0\0\0\0" + struct.pack(">3i", *(round(value * 65536) for value in values))
    tags = {b"wtpt": xyz((0.9642, 1, 0.8249))}
    for channel, primary in zip((b"r", b"g", b"b"), primaries):
        tags |= {channel + b"XYZ": xyz(primary), channel + b"TRC": curve + bytes(-len(curve) % 4)}
    start, table, body = 132 + 12 * len(tags), b"", b""
    for name, tag in tags.items():
        table, body = table + name + struct.pack(">II", start + len(body), len(tag)), body + tag
    header = struct.pack(">I4xI12s12x4s28x", start + len(body), 0x2100000, b"mntrRGB XYZ ", b"acsp")
    return (header + tags[b"wtpt"][8:]).ljust(128, b"\0") + struct.pack(">I", len(tags)) + table + body


ADOBE = (0.60974, 0.31111, 0.01947), (0.20528, 0.62567, 0.06087), (0.14919, 0.06322, 0.74457)
ADOBE_RGB = icc(ADOBE, b"curv" + struct.pack(">4xIH", 1, 563))
SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


class TiffFiles(FileTest):
    def reads_as(self, file, picture, tolerance=0):
        picture.convert("RGBA").save(self.folder / "wanted.png")
        self.tessera("compare", file, "wanted.png", "--tolerance", tolerance)

    def test_inks_and_palettes_with_alpha_serve_as_textures(self):
        height, width = NOISE.shape[:2]
        corners = "0,0", f"{width},0", f"{width},{height}", f"0,{height}"
        for mode in ("CMYK", "PA"):
            picture = Image.fromarray(NOISE[..., :3]).convert(mode)
            picture.save(self.folder / "a.tif")
            self.tessera("warp", "a.tif", "--corners", *corners, "-o", "flat.png")
            self.reads_as("flat.png", picture)

    def test_what_pil_writes(self):
        for mode, packing in (("1", "group4"), ("L", "packbits"), ("LA", "raw"), ("P", "tiff_lzw"),
                              ("RGB", "tiff_adobe_deflate"), ("RGBA", "tiff_lzw"),
                              ("RGB", "jpeg"), ("YCbCr", "jpeg")):
            with self.subTest(mode=mode, packing=packing):
                picture = Image.fromarray(NOISE if mode in ("LA", "RGBA") else NOISE[..., :3])
                picture.convert(mode).save(self.folder / "a.tif", compression=packing)
                with Image.open(self.folder / "a.tif") as stored:
                    self.reads_as("a.tif", stored, 2 if packing == "jpeg" else 0)

    def test_byte_orders_planes_tiles_and_depths(self):
        for order, planar, tile, deep in itertools.product("<>", (0, 1), (0, 1), (0, 1)):
            samples = NOISE.astype(np.uint16) * 257 if deep else NOISE
            self.reads_as(self.write("a.tif", tiff(samples, order, planar, tile, 2)), Image.fromarray(NOISE))

    def test_folders_are_compared_by_pixels(self):
        for side, order in ("a<", "b>"):
            (self.folder / side).mkdir()
            self.write(f"{side}/a.tiff", tiff(NOISE, order, 0, 0, 2))
        self.tessera("compare", "a", "b")
        self.write("b/a.tiff", tiff(NOISE[::-1], "<", 0, 0, 2))
        self.tessera("compare", "a", "b", status=1)

    def test_premultiplied_alpha(self):
        file = self.write("a.tif", tiff(np.full((2, 2, 4), (51, 10, 0, 51), np.uint8), "<", 0, 0, 1))
        self.reads_as(file, Image.new("RGBA", (2, 2), (255, 50, 0, 51)))

    def test_orientations(self):
        for mode, turn in itertools.product(("RGB", "P"), range(1, 9)):
            with self.subTest(mode=mode, turn=turn):
                picture = Image.fromarray(NOISE[..., :3]).convert(mode)
                picture.save(self.folder / "a.tif", tiffinfo={274: turn})
                picture.getexif()[274] = turn
                self.reads_as("a.tif", ImageOps.exif_transpose(picture))

    def test_floats_and_pages_are_refused(self):
        picture = Image.new("L", (4, 4))
        picture.convert("F").save(self.folder / "a.tif")
        self.assertIn("floats", self.tessera("compare", "a.tif", "a.tif", status=2))
        picture.save(self.folder / "a.tif", save_all=True, append_images=[picture])
        self.assertIn("several pages", self.tessera("compare", "a.tif", "a.tif", status=2))


class WebpFiles(FileTest):
    SCENE = {"animation": {"frames": 3, "fps": 30},
             "image": {"width": 37, "height": 21, "background": "transparent"},
             "objects": [{"type": "cube", "rotate": [0, {"keys": [[0, 0], [2, 50]]}, 0]}]}

    def test_reading(self):
        for lossless in (False, True):
            Image.fromarray(NOISE).save(self.folder / "a.webp", lossless=lossless)
            Image.fromarray(np.uint8(self.pixels("a.webp"))).save(self.folder / "a.png")
            self.tessera("compare", "a.webp", "a.png")

    def test_stills_and_animations_are_lossless(self):
        scene = self.write("a.json", self.SCENE)
        for output in ("#.png", "#.webp", "all.webp"):
            self.tessera("render", scene, "-o", output)
        with Image.open(self.folder / "all.webp") as film:
            self.assertEqual((film.n_frames, film.info["loop"]), (3, 0))
            for frame, milliseconds in enumerate((33, 34, 33)):
                film.seek(frame)
                self.near(np.array(film.convert("RGBA"), int), self.pixels(f"{frame}.png"))
                self.near(self.pixels(f"{frame}.webp"), self.pixels(f"{frame}.png"))
                self.assertEqual(film.info["duration"], milliseconds)
        self.assertIn("animated", self.tessera("compare", "all.webp", "all.webp", status=2))

    def test_resume(self):
        words = ("render", self.write("a.json", self.SCENE), "--resume", "--json", "-o")
        self.tessera(*words, "#.webp")
        whole = (self.folder / "1.webp").read_bytes()
        self.write("1.webp", whole[:-1])
        self.tessera(*words, "#.webp")
        self.assertEqual(json.loads(self.out)["skipped"], 2)
        self.assertEqual((self.folder / "1.webp").read_bytes(), whole)
        self.assertIn("cannot be resumed", self.tessera(*words, "all.webp", status=2))

    def test_one_frame_of_an_animation_is_a_still(self):
        self.tessera("render", self.write("a.json", self.SCENE), "--frames", "1", "-o", "a.webp")
        self.tessera("render", "a.json", "--frames", "1", "-o", "a.png")
        self.tessera("compare", "a.webp", "a.png")


class ColorProfiles(FileTest):
    def warped(self, file):
        self.tessera("warp", file, *WHOLE, "-o", "out.png")
        return self.pixels("out.png")

    def test_p3_in_warp_and_as_a_texture(self):
        self.near(self.warped(PHOTO), (239, 51, 34), 2)
        quad = {"type": "quad", "material": {"texture": {"file": str(PHOTO)}},
                "corners": [[-1, 1, 0], [1, 1, 0], [1, -1, 0], [-1, -1, 0]]}
        self.all_are(self.draw(self.write("a.json", {"objects": [quad]}), *UNLIT), (239, 51, 34), 2)
        self.write("a.mtl", f"newmtl m\nmap_Kd {PHOTO}\n")
        model = self.write("a.obj", f"mtllib a.mtl\n{SQUARE}f 1/1 2/2 3/3 4/4\n")
        self.all_are(self.draw(model, *UNLIT), (239, 51, 34), 2)

    def test_profiles_agree_with_little_cms(self):
        table = b"curv" + struct.pack(">4xI99H", 99, *np.uint16(np.linspace(0, 1, 99) ** 1.8 * 65535))
        picture = Image.fromarray(NOISE[..., :3])
        with Image.open(PHOTO) as photo:
            profiles = ADOBE_RGB, icc(ADOBE, table), photo.info["icc_profile"]
        for profile, file in itertools.product(profiles, ("a.png", "a.tif", "a.webp")):
            picture.save(self.folder / file, icc_profile=profile, lossless=True)
            wanted = ImageCms.profileToProfile(picture, io.BytesIO(profile), io.BytesIO(SRGB), 1, flags=0x100)
            self.near(self.warped(file), np.array(wanted, int), 1)

    def test_cicp(self):
        Image.new("RGB", (4, 4), (221, 70, 51)).save(self.folder / "a.png")
        file = (self.folder / "a.png").read_bytes()
        chunk = io.BytesIO()
        PngImagePlugin.putchunk(chunk, b"cICP", bytes((12, 13, 0, 1)))
        # By P3's matrix the light .7231, .0612, .0331 is .8720, .0334, .0173.
        self.near(self.warped(self.write("a.png", file[:33] + chunk.getvalue() + file[33:])), (240, 51, 36))

    def test_srgb_and_damaged_profiles_change_nothing(self):
        for profile in (SRGB, ADOBE_RGB[:200], b"junk"):
            Image.fromarray(NOISE[..., :3]).save(self.folder / "a.png", icc_profile=profile)
            self.near(self.warped("a.png"), NOISE[..., :3])

    def test_compare_and_gltf_take_the_stored_values(self):
        picture = Image.new("RGB", (4, 4), (221, 70, 51))
        picture.save(self.folder / "a.png", icc_profile=ADOBE_RGB)
        picture.save(self.folder / "b.png")
        self.tessera("compare", "a.png", "b.png")
        model = json.loads((CASES / "gltf-minfilter/checker.gltf").read_text())
        self.all_are(self.draw(self.write("a.gltf", model | {"images": [{"uri": "a.png"}]})), (221, 70, 51))

    def test_onto_keeps_the_photos_values_and_profile(self):
        Image.new("RGB", (4, 4), (239, 51, 34)).save(self.folder / "a.png")
        words = ("warp", "a.png", "--corners", "0,0", "8,0", "8,8", "0,8", "--onto", PHOTO, "-o")
        for output, by in (("b.png", 1), ("b.webp", 1), ("b.jpg", 3)):
            self.tessera(*words, output)
            self.near(self.pixels(output), (221, 70, 51), by)
            with Image.open(self.folder / output) as result, Image.open(PHOTO) as photo:
                self.assertEqual(result.info["icc_profile"], photo.info["icc_profile"])
        self.tessera(*words, "b.bmp")
        self.near(self.pixels("b.bmp"), (239, 51, 34), 2)
