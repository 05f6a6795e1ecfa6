"""STEP and IGES files, which the program that SAMPLES names makes from known solids."""

import json
import os
import shutil
import subprocess
import unittest

import numpy as np

from kit import UNLIT, FileTest

PLATE = 8000 - np.pi * 16 * 10
MILLIMETRE = "( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );"
INCH = """( CONVERSION_BASED_UNIT('INCH',#9002) LENGTH_UNIT() NAMED_UNIT(#9001) );
#9001 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
#9002 = LENGTH_MEASURE_WITH_UNIT(25.4,#9003);
#9003 = """


class Cad(FileTest):
    def setUp(self):
        super().setUp()
        subprocess.run([os.environ["SAMPLES"], self.folder], check=True, capture_output=True)

    def test_meshes_are_closed_and_in_millimetres(self):
        # Only the unit is changed, and by hand: versions of Open CASCADE differ in how they write inches.
        text = (self.folder / "plate.step").read_text()
        self.write("inch.step", text.replace(MILLIMETRE, INCH + MILLIMETRE))
        for file, volume in (("plate.step", PLATE), ("inch.step", PLATE * 25.4**3), ("plate.igs", PLATE),
                             ("ball.step", 4000 * np.pi / 3)):
            facts = self.info(file)
            self.near(facts["volume"], volume, 0.003 * volume)
            self.assertEqual(facts["unit"], "mm")
            self.tessera("validate", file, "--solid", "--strict")
        self.near(self.info("plate.step", "--unit", "cm")["bounds"]["size"], (4, 2, 1), 1e-6)

    def test_the_tolerance_bounds_how_far_a_mesh_strays(self):
        for tolerance in (0.2, 0.004):
            radius = (self.info("ball.step", "--tolerance-mm", tolerance)["volume"] * 0.75 / np.pi) ** (1 / 3)
            self.assertTrue(tolerance / 20 < 10 - radius < tolerance, radius)

    def test_an_assembly_keeps_names_and_colours_also_across_files(self):
        for file in ("pins.step", "split/pins.step"):
            parts = self.info(file)["parts"]
            self.assertEqual(sorted(part["name"] for part in parts), ["base", "pin", "pin", "pin"])
            self.near(sorted(part["bounds"]["min"][0] for part in parts), [0, 8, 18, 28], 0.01)
            self.all_are(self.draw(file, "--hide", "base", *UNLIT), (255, 0, 0))

    def test_parts_in_other_files_are_assets(self):
        files = self.info("split/pins.step")["files"]
        self.assertEqual(len(files), 3)
        pin = next(file for file in files if "pin." in file)
        os.rename(pin, self.folder / "away.step")
        self.assertIn("missing", self.tessera("info", "split/pins.step"))
        os.symlink(self.folder / "away.step", pin)
        self.refused("split/pins.step", "outside the asset root", "--asset-root", "split")

    def test_a_damaged_file_is_an_error(self):
        for name in ("plate.step", "plate.igs"):
            whole = (self.folder / name).read_bytes()
            for length in np.linspace(0, len(whole) - 100, 12, dtype=int):
                self.refused(self.write("cut" + name, whole[:length]), "error")

    def test_a_missing_or_failing_converter_is_named(self):
        program = shutil.copy(os.environ["TESSERA"], self.folder)

        def message():
            done = subprocess.run([program, "info", "plate.step"], cwd=self.folder, env={"PATH": "/nowhere"},
                                  capture_output=True, text=True)
            self.assertEqual(done.returncode, 2)
            return done.stderr
        self.assertIn("needs the tessera-cad program", message())
        (self.folder / self.write("tessera-cad", "#!/bin/sh\nkill -9 $$\n")).chmod(0o755)
        self.assertIn("ended by signal 9", message())

    def test_formats_agree_and_a_revision_differs(self):
        self.tessera("compare", "plate.step", "plate.igs")
        self.tessera("compare", "old.step", "new.step", "--json", status=1)
        result = json.loads(self.out)
        self.assertEqual((result["parts_removed"], result["parts_changed"]), (["core"], ["housing"]))
        self.near(result["volume_change"], np.pi * 25 * 6 - 600, 3)

    def test_a_folder_takes_them_on_request_and_a_record_holds_the_mesher(self):
        self.tessera("golden", "update", "split", "--include", "pins.step", "--golden", "g", "--size",
                     "32x32")
        self.assertEqual(os.listdir(self.folder / "g"), ["pins.png"])
        self.assertIn(b"Open CASCADE 7.", (self.folder / "g/pins.png").read_bytes())


if __name__ == "__main__":
    unittest.main()
