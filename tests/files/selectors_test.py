"""Names, globs and numbers, in --hide, `parts` and masks."""

import numpy as np

from kit import BLUE, GREEN, RED, UNLIT, FileTest

NAMES = "wheel1", "wheel2", "wheel*", "door"
ACROSS = {"position": [0, 0, 5], "projection": "orthographic", "height": 3}


class SelectorTest(FileTest):
    def setUp(self):
        """Four unit squares in a row, which each cover 80 by 80 pixels."""
        super().setUp()
        corners = (0, -0.5), (1, -0.5), (1, 0.5), (0, 0.5)
        self.write("a.obj", "".join(f"g {name}\n" + "".join(f"v {i - 2 + x} {y} 0\n" for x, y in corners)
                                    + "f -4 -3 -2 -1\n" for i, name in enumerate(NAMES)))

    def scene(self, *others, **keys):
        return self.write("a.json", {"camera": ACROSS,
                                     "objects": [*others, {"type": "mesh", "file": "a.obj", **keys}]})

    def squares(self, *words):
        return self.draw(*words, *UNLIT)[120, 40::80]


class Selectors(SelectorTest):
    def test_hide(self):
        for text, shown in (("door", [1, 1, 1, 0]), ("wheel?", [0, 0, 0, 1]), ("wheel*", [1, 1, 0, 1]),
                            ("#2", [1, 0, 1, 1]), ("*[12]", [0, 0, 1, 1])):
            self.near(self.squares(self.scene(), "--hide", text)[:, 3] / 255, shown)

    def test_a_flag_counts_the_parts_of_the_whole_scene(self):
        far = {"type": "cube", "position": [0, 50, 0], "repeat": {"count": 3}}
        self.near(self.squares(self.scene(far), "--hide", "#4")[:, 3] / 255, [0, 1, 1, 1])
        self.assertIn("copies", self.tessera("render", "a.json", "--hide", "#2", status=2))

    def test_an_exact_name_wins_over_a_glob_in_parts(self):
        parts = {"wheel2": {"material": {"color": "blue"}}, "*": {"material": {"color": "red"}},
                 "#4": {"material": {"color": "lime"}}}
        self.near(self.squares(self.scene(parts=parts)), [RED, BLUE, RED, GREEN])

    def test_no_match_is_an_error_with_a_hint(self):
        for words, hint in ((["--hide", "dor"], "door"), (["--hide", "#5"], "#1 to #4"), (["--hide",
                                                                                           "x*"], "x*"),
                            (["--pass", "mask:dor=m.png"], "door"), (["--pass", "mask=m.png"], "mask:NAME")):
            self.assertIn(hint, self.tessera("render", self.scene(), *words, status=2))


class Masks(SelectorTest):
    def mask(self, scene, text, *flags):
        plain = self.draw(scene, *flags)
        self.near(self.draw(scene, *flags, "--pass", f"mask:{text}=m.npy"), plain)
        return np.load(self.folder / "m.npy")

    def test_parts_objects_and_materials(self):
        self.scene(name="car", parts={"door": {"material": "paint"}})
        for text, squares in (("wheel?", 3), ("#1", 1), ("car", 4), ("paint", 1)):
            self.near(self.mask("a.json", text, "--set", "/materials/paint={}").sum(), squares * 6400, 0.01)

    def test_what_lies_before_it_takes_its_share(self):
        veil = {"type": "quad", "width": 9, "position": [0, 0, 1], "material": {"color": [1, 1, 1, 0.25]}}
        self.near(self.mask(self.scene(veil), "door")[120, [40, 280]], [0, 0.75], 1e-6)

    def test_a_mask_of_everything_is_the_alpha_with_its_blur(self):
        moving = self.scene(rotate=[0, 0, {"keys": [[-1, -10], [1, 30]]}])
        for flags in ([], ["--set", "/camera/shutter=1"], ["--lighting", "traced"]):
            self.near(255 * self.mask(moving, "*", *flags), self.pixels("out.png")[..., 3], 0.51)
