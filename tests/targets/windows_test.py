"""What is Windows' own, for the program that TESSERA starts under Wine."""

import json
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from PIL import Image

RED, BLUE = (255, 0, 0), (0, 0, 255)


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


class Windows(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def scene(self, name, material=None, frames=1, **image):
        """8×4 pixels of blue, with the material over the left half."""
        quad = {"type": "quad", "space": "screen", "corners": [[0, 0], [4, 0], [4, 4], [0, 4]],
                "material": material or {"color": "#f00"}}
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(json.dumps({
            "image": {"width": 8, "height": 4, "background": "#00f", **image},
            "animation": {"frames": frames}, "objects": [quad]}))

    def tessera(self, *words, status=0, **options):
        result = subprocess.run([os.environ["TESSERA"], *words], cwd=self.folder, capture_output=True,
                                **options)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def files(self, folder):
        top = self.folder / folder
        return sorted(str(file.relative_to(top)) for file in top.rglob("*") if file.is_file())

    def assert_half_red(self, name):
        with Image.open(self.folder / name) as picture:
            self.assertEqual([picture.convert("RGB").getpixel((x, 1)) for x in (1, 6)], [RED, BLUE])

    def test_paths_with_spaces_accents_drives_and_backslashes(self):
        self.scene("mes scènes/日本 🙂.json", {"texture": {"file": "maps\\rouge é.png"}})
        (self.folder / "mes scènes/maps").mkdir()
        Image.new("RGB", (1, 1), RED).save(self.folder / "mes scènes/maps/rouge é.png")
        self.tessera("render", windows_path(self.folder / "mes scènes/日本 🙂.json"), "--strict",
                     "-o", windows_path(self.folder / "sortie ü") + "\\", "--pass", "depth=d\\#\\z.pfm",
                     "--asset-root", "mes scènes\\")
        self.assert_half_red("sortie ü/日本 🙂.png")
        self.assertIn("scènes/ß.json", self.tessera("render", "mes scènes\\ß.json", status=2).stderr.decode())

    def test_the_asset_root_keeps_other_drives_and_folders_out(self):
        Image.new("RGB", (1, 1), RED).save(self.folder / "secret.png")
        for name in ("..\\secret.png", windows_path(self.folder / "secret.png")):
            self.scene("in/a.json", {"texture": {"file": name}})
            said = self.tessera("render", "in\\a.json", "--asset-root", "in", status=2).stderr
            self.assertIn(b"outside the asset root", said)

    def test_wildcards(self):
        for name in ("in/a.json", "in/B.JSON", "in/sub/c.json"):
            self.scene(name)
        self.tessera("render", "in\\*.json", "-o", "out\\{name}.png")
        self.assertEqual(self.files("out"), ["B.png", "a.png"])
        self.assertIn(b"in/*.glb", self.tessera("render", "in\\*.glb", status=2).stderr)

    def test_stdin_and_stdout_are_binary(self):
        self.scene("a.json", {"color": "#0a0d1a"}, background="#0d0a00")
        drawn = self.tessera("render", "-", "-o", "-", "--format", "raw",
                             input=(self.folder / "a.json").read_bytes()).stdout
        self.assertEqual(drawn, (b"\n\r\x1a\xff" * 4 + b"\r\n\0\xff" * 4) * 4)

    def test_a_file_is_replaced_whole(self):
        self.scene("a.json")
        (self.folder / "out").mkdir()
        (self.folder / "out/a.png").write_bytes(b"old")
        os.link(self.folder / "out/a.png", self.folder / "link")
        self.tessera("render", "a.json", "-o", "out\\a.png")
        self.assert_half_red("out/a.png")
        self.assertEqual(((self.folder / "link").read_bytes(), self.files("out")), (b"old", ["a.png"]))

    def test_ctrl_c_leaves_whole_frames_to_resume_from(self):
        self.scene("a.json", frames=100000)
        words = ["render", "a.json", "-o", "out\\######.png", "--resume"]
        command = [os.environ["TESSERA"], *words]
        with subprocess.Popen(command, cwd=self.folder, stderr=subprocess.PIPE) as run:
            while not (self.folder / "out/000003.png").exists() and run.poll() is None:
                time.sleep(0.01)
            run.send_signal(signal.SIGINT)
            self.assertIn(b"--resume", run.communicate()[1])
            self.assertNotEqual(run.returncode, 0)
        for name in self.files("out"):
            self.assertRegex(name, r"^\d{6}\.png$")
            self.assert_half_red(f"out/{name}")
        self.assertEqual(json.loads(self.tessera(*words, "--frames", "0-3", "--json").stdout)["skipped"], 4)

    def test_a_golden_from_windows_holds_on_linux(self):
        self.scene("scenes/deep er/a.json")
        self.tessera("golden", "update", "scenes\\", "--golden", "golden\\")
        stored = (self.folder / "golden/deep er/a.png").read_bytes()
        self.assertIn(b"scene ../../scenes/deep er/a.json", stored)
        native = Path(__file__).resolve().parents[2] / "build/tessera"
        subprocess.run([native, "golden", "check", "scenes", "--golden", "golden"], cwd=self.folder,
                       check=True, capture_output=True)

        self.scene("scenes/deep er/a.json", {"color": "#0f0"})
        said = self.tessera("golden", "check", "scenes", "--golden", "golden", status=1).stdout
        self.assertIn(b'golden update "scenes/deep er/a.json" --golden "golden/deep er"', said)

    def test_another_program_gets_its_words_and_the_frames(self):
        self.scene("a.json", frames=2)
        self.assertIn(b"needs the ffmpeg", self.tessera("render", "a.json", "-o", "a.mp4", status=2).stderr)
        (self.folder / "bin").mkdir()
        subprocess.run(["x86_64-w64-mingw32-g++-posix", "-std=c++20", "-municode", "-static", "-o",
                        self.folder / "bin/ffmpeg.exe", Path(__file__).with_name("fake_ffmpeg.cpp")],
                       check=True)
        found = os.environ | {"WINEPATH": windows_path(self.folder / "bin")}
        (self.folder / "thé & co.wav").write_bytes(b"RIFF")
        self.tessera("render", "a.json", "-o", "vidéo 1\\a.mp4", "--audio", "thé & co.wav", env=found)
        written = (self.folder / "vidéo 1/a.mp4").read_bytes()
        self.assertIn("thé & co.wav\n".encode(), written)
        self.assertTrue(written.endswith((b"\xff\0\0\xff" * 4 + b"\0\0\xff\xff" * 4) * 8))

        said = self.tessera("render", "a.json", "-o", "vidéo 1\\b.mp4", status=2,
                            env=found | {"FAKE_FAILURE": "1"}).stderr
        self.assertIn(b"ended with status 7:\nno such encoder", said)
        self.assertEqual(self.files("vidéo 1"), ["a.mp4"])


if __name__ == "__main__":
    unittest.main()
