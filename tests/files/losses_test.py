"""No run destroys a user's file, and no check passes over a difference."""

import json
import os
import shutil

from PIL import Image

from kit import FileTest

CUBE: dict = {"image": {"width": 32, "height": 24}, "objects": [{"type": "cube"}]}
FILM = {**CUBE, "animation": {"frames": 3}}


class KeepingTest(FileTest):
    def contents(self):
        return {file: file.read_bytes() for file in self.folder.rglob("*") if file.is_file()}

    def refuses(self, cause, *words):
        """And leaves every file as it is."""
        before = self.contents()
        self.assertIn(cause, self.tessera(*words, status=2))
        self.assertEqual(self.contents(), before)


class NamedFiles(KeepingTest):
    def test_the_photos_of_a_cameras_file_are_kept(self):
        self.take("cameras-overwrite-photos")
        for output in (["-o", "images/####.png"], ["-o", "a/#.png", "--pass", "normal=images/####.png"]):
            self.refuses("images/0000.png", "render", "cube.json", "--cameras", "transforms.json", *output)

    def test_so_are_its_depths_masks_and_photos_without_an_extension(self):
        self.take("cameras-overwrite-photos")
        text = (self.folder / "transforms.json").read_text()
        for old, new in (("file_path", "depth_file_path"), ("file_path", "mask_path"), (".png", "")):
            self.refuses("overwrite", "render", "cube.json", "-o", "images/####.png",
                         "--cameras", self.write("other.json", text.replace(old, new)))

    def test_so_are_masks_beside_our_own_pictures_and_photos_outside_the_asset_root(self):
        self.take("cameras-overwrite-photos")
        self.tessera("render", "cube.json", "--cameras", "transforms.json", "-o", "own/####.png")
        text = (self.folder / "transforms.json").read_text()
        self.write("t.json", text.replace('"file_path"', '"file_path": "own/0000.png", "mask_path"'))
        self.refuses("overwrite", "render", "cube.json", "--cameras", "t.json", "-o", "images/####.png")
        self.write("own/t.json", text.replace("images/", "../images/")), self.write("own/a.json", CUBE)
        self.refuses("overwrite", "render", "own/a.json", "--cameras", "own/t.json", "--asset-root", "own",
                     "-o", "images/####.png")

    def test_a_dataset_of_our_own_can_be_drawn_again(self):
        self.write("a.json", CUBE)
        for kind in ("png", "jpg", "exr"):
            outputs = "-o", f"set/#.{kind}", "--pass", "depth=set/#.npy"
            self.tessera("render", "a.json", "--turntable", 2, *outputs, "--write-cameras", "set/t.json")
            self.tessera("render", "a.json", "--cameras", "set/t.json", *outputs)

    def test_maps_that_assimp_drops_are_kept(self):
        self.take("asset-overwrites")
        self.refuses("b.png", "render", "m.3ds", "-o", "b.png")

    def test_files_of_models_that_are_not_read_are_kept(self):
        self.take("asset-overwrites")
        for texture in ("t.png", "b.png"):
            self.refuses(texture, "render", "count0.json", "-o", texture)
        self.write("a.json", {"objects": [{"type": "mesh", "file": "q.obj"}]})
        self.refuses("t.png", "render", "a.json", "--set", '/objects=[{"type": "cube"}]', "-o", "t.png")
        shutil.copy(self.folder / "q.obj", self.folder / "q7.obj")
        self.write("b.json", {"objects": [{"type": "mesh", "file": "q{index}.obj", "repeat": {"count": 0}}]})
        self.refuses("t.png", "render", "b.json", "-o", "t.png")

    def test_every_command_keeps_them(self):
        self.take("asset-overwrites")
        self.refuses("overwrite", "mappings", "count0.json", "-o", "t.png")
        self.refuses("overwrite", "mappings", "m.3ds", "-o", "b.png")


class UnwritableOutputs(KeepingTest):
    def setUp(self):
        super().setUp()
        self.write("a.json", FILM)

    def test_too_wide_for_webp(self):
        for output in ("wide#.webp", "wide.webp"):
            self.refuses(output.replace("#", "0"), "render", "a.json", "--size", "16384x2", "-o", output,
                         "--pass", "id=#.npy")
        self.refuses("s.webp", "render", "a.json", "--size", "9000x2", "--sheet", "-o", "s.webp",
                     "--pass", "id=#.npy")

    def test_a_later_frame_is_read_only_or_a_folder(self):
        os.chmod(self.folder / self.write("2.png", "kept"), 0o444)
        self.refuses("2.png", "render", "a.json", "-o", "#.png")
        (self.folder / "f2.png").mkdir()
        self.refuses("f2.png", "render", "a.json", "-o", "f#.png")

    def test_under_a_file(self):
        self.write("plain", "kept")
        self.refuses("plain/t.json", "render", "a.json", "-o", "#.png", "--write-cameras", "plain/t.json")
        self.refuses("plain/x/s.png", "render", "a.json", "--sheet", "-o", "plain/x/s.png",
                     "--pass", "id=#.npy")

    def test_under_another_output(self):
        self.refuses("folder of another", "render", "a.json", "-o", "#.png", "--pass", "id=2.png/#.npy")

    def test_too_wide_for_mp4(self):
        self.refuses("at most 16384", "render", "a.json", "--size", "17000x2", "-o", "a.mp4")

    def test_a_name_that_is_too_long(self):
        self.refuses("too long", "render", "a.json", "-o", "#.png", "--write-cameras", "n" * 300)

    def test_the_results_of_a_comparison(self):
        self.write("plain", "kept")
        self.tessera("golden", "update", "a.json", "--golden", "g")
        self.refuses("plain/j.xml", "golden", "check", "a.json", "--golden", "g", "--background", "red",
                     "--diff", "d", "--junit", "plain/j.xml")

    def test_resume_passes_over_finished_frames_that_are_read_only(self):
        self.tessera("render", "a.json", "-o", "#.png", "--frames", "0")
        os.chmod(self.folder / "0.png", 0o444)
        self.tessera("render", "a.json", "-o", "#.png", "--resume")


class Sheets(KeepingTest):
    def test_a_failed_input_leaves_the_older_sheet(self):
        self.write("a.json", CUBE), self.write("b.json", "{"), self.write("s.png", "older")
        self.refuses("b.json", "render", "a.json", "b.json", "--sheet", "-o", "s.png", "--json")
        self.assertEqual(json.loads(self.out)["files"], [])

    def test_only_a_written_sheet_is_listed(self):
        self.write("a.json", CUBE)
        os.symlink("/dev/full", self.folder / "full.png")
        self.tessera("render", "a.json", "--sheet", "-o", "full.png", "--json", status=2)
        self.assertEqual(json.loads(self.out)["files"], [])
        self.tessera("render", "a.json", "--sheet", "-o", "s.png", "--json")
        self.assertEqual(json.loads(self.out)["files"], ["s.png"])


class WrongPasses(FileTest):
    def test_folders_that_differ_in_a_video(self):
        self.take("compare-skips-video")
        self.assertIn("v.mp4", self.tessera("compare", "a", "b", status=2))
        shutil.copy(self.folder / "a/v.mp4", self.folder / "b")
        self.tessera("compare", "a", "b")
        (self.folder / "b/v.mp4").unlink()
        self.tessera("compare", "a", "b", status=1)

    def test_other_files_are_named(self):
        self.take("compare-skips-video")
        (self.folder / "a/v.mp4").rename(self.folder / "a/notes.txt")
        (self.folder / "b/v.mp4").unlink()
        self.assertIn("notes.txt", self.tessera("compare", "a", "b", "--json"))
        self.assertEqual(json.loads(self.out)["passed_over"], ["notes.txt"])

    def test_inks_that_look_alike(self):
        self.take("compare-cmyk")
        self.assertIn("CMYK", self.tessera("compare", "a.tif", "b.tif", status=2))
        self.tessera("compare", "a.tif", "a.tif")
        for name, inks in (("a.jpg", (255, 255, 255, 255)), ("b.jpg", (0, 0, 0, 255))):
            Image.new("CMYK", (8, 8), inks).save(self.folder / name)
        self.assertIn("CMYK", self.tessera("compare", "a.jpg", "b.jpg", status=2))

    def test_a_further_channel(self):
        for name, level in (("a.tif", 0), ("b.tif", 9)):
            Image.new("RGBX", (8, 8), (1, 2, 3, level)).save(self.folder / name)
        self.assertIn("channels", self.tessera("compare", "a.tif", "b.tif", status=2))

    def test_lost_cameras(self):
        self.take("golden-shortened")
        shutil.copy(self.folder / "six.json", self.folder / "t.json")
        words = "cube.json", "--golden", "g", "--cameras", "t.json"
        self.tessera("golden", "update", *words)
        shutil.copy(self.folder / "two.json", self.folder / "t.json")
        self.tessera("golden", "check", *words, status=1)
        self.assertIn("6 pictures: 4 missing, 2 same", self.out)
        self.tessera("golden", "check", *words, "--frames", "0-1")
        self.tessera("golden", "update", *words)
        self.assertEqual(len(list(self.folder.glob("g/cube/*"))), 6)
        self.tessera("golden", "update", *words, "--prune")
        self.tessera("golden", "check", *words)

    def test_lost_frames(self):
        (self.folder / "s").mkdir()
        self.write("s/a.json", FILM)
        self.tessera("golden", "update", "s", "--golden", "g")
        self.write("s/a.json", {**FILM, "animation": {"frames": 2}})
        self.tessera("golden", "check", "s", "--golden", "g", status=1)
        self.assertIn("a/0002.png", self.out)
        self.write("s/a.json", {**FILM, "golden": {"frames": "0"}})
        self.tessera("golden", "check", "s", "--golden", "g")

    def test_models_that_are_not_read_are_named(self):
        names = "a.step", "b.USDZ", "c.splat", "d.spz", "e.igs"
        for name in names:
            self.write(name, "x")
        said = self.tessera("render", ".", self.write("z.json", CUBE), "-o", "out/")
        for name in names:
            self.assertIn(name, said)


class NamesStayText(FileTest):
    def test_a_placeholder_in_a_name(self):
        self.tessera("render", self.write("{view}.json", CUBE), "--view", "top,left", "-o", "out/")
        self.assertEqual(sorted(os.listdir(self.folder / "out/{view}")), ["left.png", "top.png"])

    def test_an_escape_character_in_a_name(self):
        idle = {"objects": [{"type": "cube", "material": {"metallic": 1}}]}
        good, bad = self.write("a\x1b[2J.json", CUBE | idle), self.write("b\x1b[2J\r.json", "{")
        for status, words in ((2, ["render", good, bad]), (2, ["validate", good, bad]), (0, ["info", good]),
                              (2, ["golden", "update", good, bad, "--golden", "g"]),
                              (2, ["compare", good, bad])):
            self.assertNotIn("\x1b", self.tessera(*words, status=status) + self.out)


class Flags(FileTest):
    def test_a_number_as_text(self):
        self.write("a.json", {"objects": [{"type": "text", "text": "x"}]})
        for text in ("2024", "1.10", "true", "null", "[draft]"):
            self.tessera("render", "a.json", "--set", f"/objects/0/text={text}", "--print-scene")
            self.assertEqual(json.loads(self.out)["objects"][0]["text"], text)

    def test_an_error_prints_once(self):
        said = self.tessera("validate", self.write("a.json", {"objects": [{"type": "text", "text": 1}]}),
                            status=2)
        self.assertEqual(said.count("error:"), 1)

    def test_a_folder_as_a_panorama(self):
        (self.folder / "skies").mkdir()
        said = self.tessera("render", self.write("a.json", CUBE), "--environment", "skies", status=2)
        self.assertIn("it is a folder", said)

    def test_a_material_that_nothing_uses(self):
        scene = {"materials": {"used": {}, "spare": {}}, "objects": [{"type": "cube", "material": "used"}]}
        self.draw(self.write("a.json", scene), "--set", "/materials/used/color=red")
        for name in ("spare", "new"):
            self.draw("a.json", "--set", f"/materials/{name}/color=red", warns=f'uses the material "{name}"')
