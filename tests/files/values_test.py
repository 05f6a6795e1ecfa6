"""Variables, rows of tables, references and tables of keys."""

import json
import os
import shutil
import time
import unittest

import numpy as np
from PIL import Image

from kit import BLUE, GREEN, RED, FileTest, stl
from shapes import box

CARD = {"vars": {"color": "red", "x": 0, "on": True, "title": "Hello"}, "image": {"width": 16, "height": 12},
        "camera": {"position": [0, 0, 5]},
        "objects": [{"type": "cube", "name": "{title}", "position": ["{x}", 0, 0], "visible": "{on}",
                     "material": {"color": "{color}", "shading": "unlit"}}]}


class ValuesTest(FileTest):
    def setUp(self):
        super().setUp()
        self.write("card.json", CARD)

    def printed(self, *words):
        """Each scene that is printed."""
        self.tessera("render", *words, "--print-scene")
        return [json.loads("{" + text) for text in ("\n" + self.out).split("\n{")[1:]]

    def names_and_places(self, table, name="t.csv"):
        cubes = [
            scene["objects"][0] for scene in self.printed("card.json", "--each", self.write(name, table))
        ]
        return [(cube["name"], cube["position"][0]) for cube in cubes]

    def listed(self, folder):
        return sorted(os.listdir(self.folder / folder))


class Variables(ValuesTest):
    def test_a_value_keeps_its_defaults_type_and_is_not_expanded_again(self):
        self.write(
            "s.json", {
                "vars": {"n": 2, "t": "a", "v": [1, 2, 3]}, "objects": [{
                    "type": "text", "text": "{t}: {n} {other} {{n}}", "name": "{t}", "size": "{n}",
                    "position": "{v}"
                }]
            })
        [scene] = self.printed("s.json", "--var", "t={n}", "--var", "n=0.5", "--var", "v=[4,5,6]")
        self.assertEqual(scene, {"objects": [{"type": "text", "text": "{n}: 0.5 {other} {0.5}", "name": "{n}",
                                              "size": 0.5, "position": [4, 5, 6]}]})
        self.assertEqual(self.printed("s.json", "--var", "t=2024")[0]["objects"][0]["name"], "2024")

    def test_a_wrong_name_or_type_names_the_flag(self):
        for setting, words in (("titel=a", '"title"'), ("x=far", "expected a number"), ("color=rde",
                                                                                        "colour")):
            said = self.tessera("validate", "card.json", "--var", setting, status=2)
            self.assertIn(f"--var {setting}: error", said)
            self.assertIn(words, said)

    def test_a_format_on_a_variable_is_refused_with_the_way_to_do_it(self):
        self.write("s.json", {"vars": {"price": 2}, "objects": [{"type": "text", "text": "{price:.2f} €"}]})
        self.assertIn('"values": ["{price}"]', self.tessera("validate", "s.json", status=2))

    def test_a_mistyped_name_gets_a_warning_and_other_braces_none(self):
        for text, warns in ("Buy {titel}", True), ("{titel:.2f}", True), ("{x + y} {index} {}", False):
            self.write("s.json", {"vars": {"title": "a"}, "objects": [{"type": "text", "text": text}]})
            self.assertEqual('did you mean "title"?' in self.tessera("validate", "s.json"), warns)

    def test_set_finds_an_object_by_its_name(self):
        self.write("s.json", {"objects": [{"type": "group", "children": [{"type": "cube", "name": "lid"}]}]})
        [scene] = self.printed("s.json", "--set", "/objects/lid/scale=2")
        self.assertEqual(scene["objects"][0]["children"][0]["scale"], 2)
        self.assertIn('"lid"', self.tessera("info", "s.json", "--set", "/objects/lod/scale=2", status=2))


class References(ValuesTest):
    def test_keys_are_merged_over_and_paths_stay_with_their_file(self):
        (self.folder / "kit").mkdir()
        Image.new("RGB", (2, 2), GREEN).save(self.folder / "kit/t.png")
        self.write(
            "kit/kit.json", {
                "a/b": {"$ref": "#/base", "color": "white"}, "base":
                {"shading": "unlit", "color": "red", "texture": {"file": "t.png"}}
            })
        self.write("s.json", {"objects": [
            {"type": "cube", "material": {"$ref": "kit/kit.json#/a~1b", "texture": {"filter": "nearest"}}}]})
        self.all_are(self.draw("s.json"), GREEN)
        self.assertIn("overwrite",
                      self.tessera("render", "s.json", "--write-cameras", "kit/kit.json", status=2))
        self.assertEqual(len(self.info("s.json")["files"]), 3)

    def test_an_error_points_into_the_file_that_holds_the_value(self):
        self.write("kit.json", '{"m":\n {"color": "rde"}}')
        self.write("s.json", {"objects": [{"type": "cube", "material": {"$ref": "kit.json#/m"}}]})
        self.assertIn("kit.json:2:12: error", self.tessera("validate", "s.json", status=2))

    def test_a_change_to_one_use_leaves_the_other(self):
        self.write("s.json", {"objects": [{"type": "cube", "scale": [1, 1, 1]}, {"$ref": "#/objects/0"}]})
        [scene] = self.printed("s.json", "--set", "/objects/0/scale/0=3")
        self.assertEqual([cube["scale"][0] for cube in scene["objects"]], [3, 1])

    def test_a_scene_may_build_on_another(self):
        self.write("s.json", {"$ref": "card.json", "vars": {"color": "blue"}})
        self.all_are(self.draw("s.json"), BLUE)

    def test_cycles_and_endless_growth_are_refused(self):
        self.write("a.json", {"objects": {"$ref": "b.json#/x"}})
        self.write("b.json", {"x": [{"$ref": "a.json#/objects"}]})
        self.assertIn("cycle", self.tessera("validate", "a.json", status=2))
        self.write("b.json", {"x": [{"$ref": "#/0"}], "40": []} | {
            str(i): [{"$ref": f"#/{i + 1}"}] * 9 for i in range(40)})
        self.assertIn("multiply", self.tessera("validate", "a.json", status=2))

    def test_the_asset_root_holds_for_references_and_tables(self):
        (self.folder / "in").mkdir()
        self.write("t.csv", "frame,x\n0,1\n")
        for value in ({"$ref": "../card.json#/vars/x"}, {"keys": "../t.csv"}):
            self.write("in/s.json", {"objects": [{"type": "cube", "scale": value}]})
            self.assertIn("outside", self.tessera("validate", "in/s.json", "--asset-root", "in", status=2))


class Tables(ValuesTest):
    def test_tables_as_people_save_them(self):
        wanted = [('a, "b"', 1.5), ("é\n2", -2)]
        plain = 'title,x\n"a, ""b""",1.5\n"é\n2",-2\n'
        for name, table in (("t.csv", plain), ("t.csv", "\ufeff" + plain.replace("\n", "\r\n")),
                            ("t.txt", plain.encode("utf-16")),
                            ("t.csv", 'Prices;;\n\n;Title ; X\n1;"a, ""b""";1,5\n;;\n2;"é\n2";-2,0'),
                            ("t.csv", 'sep=;\ntitle;x\n"a, ""b""";1,500\n"é\n2";\u22122\n'),
                            ("t.tsv", 'title\tx\na, "b"\t1.5\n"é\n2"\t-2\n\n\n'),
                            ("t.jsonl", "\n".join(json.dumps({"title": t, "x": x}) for t, x in wanted)),
                            ("t.json", json.dumps([{"Title": t, "x": str(x)} for t, x in wanted]))):
            self.assertEqual(self.names_and_places(table, name), wanted, table)

    def test_what_is_ambiguous_is_an_error(self):
        self.assertEqual(self.names_and_places('title,x\na,"1,234"\nb,0.5\n')[0][1], 1234)
        self.assertEqual(self.names_and_places("title;x\na;1.234\nb;0,5\n")[0][1], 1234)
        for table, cause in (('title,x\na,"1,234"\n',
                              "could be 1234 or 1.234"), ("title,x\né,1".encode("cp1252"), "UTF-8"),
                             ('title,x\n"a,1\n', "never closed"), ("1,2\n3,4\n", "header"),
                             ("x,x\n1,2\n", "two columns"), ("title,x\n", "no rows"), ("", "empty")):
            self.assertIn(
                cause, self.tessera("validate", "card.json", "--each", self.write("t.csv", table), status=2))

    def test_keys_take_the_values_shape(self):
        self.write("t.csv", "Frame;a;b;c;d;e;f;g;h\n4;0;0;8;0;8;8;0;8,5\n2;;;;;;;;\n0;1;2;3;4;5;6;7;8\n")
        self.write("s.json", {"objects": [
            {"type": "quad", "space": "screen", "corners": {"keys": "t.csv"}},
            {"type": "cube", "position": {"keys": "t.csv", "columns": ["c", "b", "A"], "ease": "step"},
             "scale": {"keys": "t.csv", "columns": ["h"]}}]})
        quad, cube = self.printed("s.json")[0]["objects"]
        self.assertEqual(quad["corners"]["keys"][0], [0, [[1, 2], [3, 4], [5, 6], [7, 8]]])
        self.assertEqual(cube["position"], {"keys": [[0, [3, 2, 1]], [4, [8, 0, 0]]], "ease": "step"})
        self.assertEqual(cube["scale"], {"keys": [[0, 8], [4, 8.5]]})

    def test_a_fault_in_a_table_of_keys_names_its_line(self):
        self.write("s.json", {"objects": [{"type": "cube", "opacity": {"keys": "t.csv"}}]})
        for cell, words in (("x", 't.csv:3: row 2, column "a"'), ("7",
                                                                  "t.csv:3:3: error: 7 is out of range")):
            self.write("t.csv", f"frame,a\n0,1\n1,{cell}\n")
            self.assertIn(words, self.tessera("validate", "s.json", status=2))


class Rows(ValuesTest):
    TABLE = "sku,color,on\nA#1,red,yes\n../b,blue,\nc,lime,TRUE\n"

    def each(self, *words, status=0):
        return self.tessera("render", "card.json", "--each", "t.csv", *words, status=status)

    def test_each_row_has_its_file_and_stays_in_the_folder(self):
        self.write("t.csv", self.TABLE)
        self.each("-o", "out/{sku}-{row}.png")
        self.assertEqual(self.listed("out"), [".._b-2.png", "A#1-1.png", "c-3.png"])
        self.near([self.pixels("out/" + name)[6, 8] for name in self.listed("out")], [BLUE, RED, GREEN])
        self.assertIn("{row}", self.each("-o", "one.png", status=2))
        self.assertIn('"sku"', self.each("-o", "{sk}.png", status=2))

    def test_a_bad_row_is_named_and_the_rest_are_drawn(self):
        self.write("t.csv", "sku,color\na,red\n\nb,rde\nc,red,extra\na,blue\nd,blue\n")
        said = self.each("-o", "out/{sku}.png", "--json", status=2)
        for words in ('t.csv:4: row 2, column "color": error: unknown colour', "t.csv:5: row 3: error",
                      "row 4"):
            self.assertIn(words, said)
        self.assertEqual(self.listed("out"), ["a.png", "d.png"])
        self.assertEqual([(one["row"], one["status"]) for one in json.loads(self.out)["inputs"]],
                         [(1, "done"), (2, "failed"), (3, "failed"), (4, "failed"), (5, "done")])

    def test_columns_fill_inputs_and_flags_and_stay_text(self):
        self.write("m.stl", stl(box((0, 0, 0), (1, 1, 1))))
        self.write("t.csv", 'model;yaw;label\nm;12,5;"""x"", {yaw}"\n')
        [scene] = self.printed("{model}.stl", "--each", "t.csv", "--yaw", "{yaw}", "--set",
                               "/objects/0/name={label}", "--set",
                               '/objects/-={"type": "text", "text": "{label}", "size": {yaw}}')
        self.assertEqual(scene["camera"]["yaw"], 12.5)
        self.assertEqual(scene["objects"][0]["name"], '"x", {yaw}')
        self.assertEqual(scene["objects"][1], {"type": "text", "text": '"x", {yaw}', "size": 12.5})

    def test_a_column_with_a_built_in_name_needs_its_prefix(self):
        self.write("t.csv", "name\nx\ny\n")
        self.assertIn("{var:name}", self.each("-o", "out/{name}.png", status=2))
        self.each("-o", "out/{var:name}.png")
        self.assertEqual(self.listed("out"), ["x.png", "y.png"])

    def test_resume_redraws_only_the_row_that_changed(self):
        self.write("t.csv", self.TABLE)
        self.each("-o", "out/")
        self.write("t.csv", self.TABLE.replace("blue", "white"))
        self.each("-o", "out/", "--resume", "--json")
        self.assertEqual(json.loads(self.out)["files"], ["out/card-2.png"])

    def test_shards_sheets_goldens_and_farms_take_rows(self):
        self.write("t.csv", self.TABLE)
        self.tessera("farm", "card.json", "--each", "t.csv", "-o", "out/{row}.y4m", "--jobs", 9, status=2)
        self.tessera("farm", "card.json", "--each", "t.csv", "-o", "f/{row}/a.png", "--jobs", 9, "--dry-run",
                     "--json")
        plan = json.loads(self.out)
        self.assertEqual((plan["tasks"], os.path.basename(plan["logs"])), (3, "f"))
        self.each("-o", "out/{row}.y4m", "--shard", "2/2")
        self.assertEqual(self.listed("out"), ["2.y4m"])
        self.each("--sheet", "-o", "sheet.png")
        self.assertTrue(
            all((self.pixels("sheet.png")[..., :3] == color).all(2).any() for color in (RED, GREEN, BLUE)))
        golden = "card.json", "--each", "t.csv", "--golden", "g"
        self.tessera("golden", "update", *golden)
        self.tessera("golden", "check", *golden)
        self.write("t.csv", self.TABLE.replace("blue", "white"))
        self.tessera("golden", "check", *golden, status=1)
        self.assertIn("different card-2.png", self.out)

    def test_watch_follows_the_table(self):
        self.write("t.csv", "color\nred\n")
        with self.started("render", "card.json", "--each", "t.csv", "-o", "{color}.png",
                          "--watch") as program:
            while "Watching" not in program.stderr.readline():
                self.assertIsNone(program.poll())
            self.write("t.csv", "color\nred\nblue\n")
            for _ in range(600):
                if (self.folder / "blue.png").exists():
                    break
                time.sleep(0.1)
            program.terminate()
        self.near(self.pixels("blue.png")[6, 8], BLUE)


class Corners(ValuesTest):
    def test_a_column_of_notes_needs_no_name(self):
        self.write("t.csv", "title,x,\na,1,note\nb,2,note\nc,3,\n")
        said = self.tessera("render", "card.json", "--each", "t.csv", "-o", "o/{title}.png", status=2)
        self.assertIn("header on line 1", said)
        self.assertEqual(self.listed("o"), ["c.png"])

    def test_a_table_of_which_nothing_is_used_gets_a_warning(self):
        self.write("t.csv", "Exported,today\ntitle,x\na,1\n")
        said = self.tessera("render", "card.json", "--each", "t.csv", "-o", "o/{row}.png")
        self.assertIn("no column is used", said)

    def test_a_blank_colour_is_the_default_and_a_space_parts_only_thousands(self):
        [scene] = self.printed("card.json", "--each", self.write("t.csv", "x,color\n1 000,\n"))
        self.assertEqual(scene["objects"][0]["material"]["color"], "red")
        self.assertEqual(scene["objects"][0]["position"][0], 1000)
        self.write("t.csv", "x,color\n1 2,\n")
        self.assertIn("expected a number", self.tessera("render", "card.json", "--each", "t.csv", status=2))

    def test_a_reference_to_a_variable_follows_its_flag(self):
        self.write("s.json", {"vars": {"s": 1}, "objects": [{"type": "cube", "scale": {"$ref": "#/vars/s"}}]})
        self.assertEqual(self.printed("s.json", "--var", "s=3")[0]["objects"][0]["scale"], 3)

    def test_resume_keeps_rows_that_only_moved(self):
        words = "render", "card.json", "--each", "t.csv", "-o", "o/{title}.png", "--resume"
        self.write("t.csv", "title,x\na,1\n")
        self.tessera(*words)
        written = (self.folder / "o/a.png").stat().st_ino
        self.write("t.csv", "title,x,other\nb,2,z\na,1,z\n")
        self.tessera(*words)
        self.assertEqual((self.folder / "o/a.png").stat().st_ino, written)

    def test_a_sheet_holds_the_good_rows(self):
        self.write("t.csv", "title,x\na,0\nb,wide\n")
        self.tessera("render", "card.json", "--each", "t.csv", "--sheet", "-o", "sheet.png", status=2)
        self.assertTrue((self.pixels("sheet.png")[..., :3] == (255, 0, 0)).all(axis=2).any())

        good = (self.folder / "sheet.png").read_bytes()
        self.write("t.csv", "title,x\nb,wide\n")
        self.tessera("render", "card.json", "--each", "t.csv", "--sheet", "-o", "sheet.png", status=2)
        self.assertEqual((self.folder / "sheet.png").read_bytes(), good)


class Sound(ValuesTest):
    def loudness(self, video):
        """Of each tenth of a second."""
        samples = np.frombuffer(self.ffmpeg("-i", video, "-f", "s16le", "-ac", 1, "-ar", 8000, "-"), "<i2")
        return [np.abs(samples[i:i + 800].astype(int)).mean() for i in range(0, len(samples) - 500, 800)]

    @unittest.skipUnless(shutil.which("ffmpeg"), "needs ffmpeg")
    def test_sound_is_cut_and_padded_to_the_frames(self):
        self.ffmpeg("-f", "lavfi", "-i", "sine=440:d=0.5", "file:-a b:c.wav")
        flags = "card.json", "--set", "/animation/frames=30", "--audio=-a b:c.wav"
        for video, frames, wanted in (("a.mp4", "0-29", [1] * 5 + [0] * 5), ("a.webm", "9-20", [1, 1, 0, 0]),
                                      ("b.mp4", "0-5", [1, 1])):
            self.tessera("render", *flags, "--frames", frames, "-o", video)
            self.assertEqual([int(level > 1000) for level in self.loudness(video)], wanted)
        self.assertIn("no effect", self.tessera("render", *flags, "-o", "a.gif"))
        self.tessera("render", "card.json", "-o", "mute.mp4")
        self.assertIn("no sound",
                      self.tessera("render", "card.json", "--audio", "mute.mp4", "-o", "c.mp4", status=2))
        self.assertIn("overwrite",
                      self.tessera("render", "card.json", "--audio", "a.mp4", "-o", "a.mp4", status=2))
