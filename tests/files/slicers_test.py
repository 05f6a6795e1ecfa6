"""3MF as slicers write it, and the layers of its materials extension."""

import zipfile

from kit import BLUE, GREEN, RED, UNLIT, FileTest

TOP = *UNLIT, "--size", "200x200", "--view", "top", "--set", "/camera/projection=orthographic"
CORNERS = [(0, 0, 0), (4, 0, 0), (0, 4, 0), (0, 0, -4)]
FACES = [(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)]


class SlicerProjects(FileTest):
    def project(self, codes=("",), attribute="slic3rpe:mmu_segmentation", volumes=""):
        """A tetrahedron for each code, which is that of its top, in PrusaSlicer's manner."""
        vertices = "".join(f'<vertex x="{x + 6 * i}" y="{y}" z="{z}"/>'
                           for i in range(len(codes)) for x, y, z in CORNERS)
        triangles = "".join(f'<triangle v1="{4 * i + a}" v2="{4 * i + b}" v3="{4 * i + c}" '
                            f'{attribute}="{code if c == 2 and a == 0 else ""}"/>'
                            for i, code in enumerate(codes) for a, b, c in FACES)
        with zipfile.ZipFile(self.folder / "a.3mf", "w") as package:
            package.writestr(
                "_rels/.rels", '<Relationships><Relationship Target="/3D/a.model" '
                'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>')
            package.writestr(
                "3D/a.model", f'<model><resources><object id="1" name="Old"><mesh><vertices>{vertices}'
                f'</vertices><triangles>{triangles}</triangles></mesh></object></resources>'
                '<build><item objectid="1"/></build></model>')
            package.writestr("Metadata/Slic3r_PE_model.config", '<config><object id="1">'
                             f'<metadata key="name" value="New"/>{volumes}</object></config>')
            package.writestr(
                "Metadata/Slic3r_PE.config", '; extruder_colour = "";#00FF00\n; filament_colour = '
                '#FF0000;#FFFFFF;#0000FF' + ";#000000" * 14 + ";#FFFF00\n")
        return "a.3mf"

    def colors_at(self, file, *points):
        """From above, at places in the model."""
        camera = {"projection": "orthographic", "height": 24, "position": [0, 0, 9], "look_at": [0, 0, 0]}
        self.write("a.json", {"camera": camera, "objects": [{"type": "mesh", "file": file}]})
        picture = self.draw("a.json", *UNLIT)
        return [picture[int(120 - 10 * y), int(160 + 10 * x)] for x, y in points]

    def test_helpers_are_not_drawn(self):
        self.take("3mf-modifiers")
        self.assertEqual(self.info("bambu.3mf")["bounds"]["size"], [20, 20, 20])
        self.assertEqual([part["name"] for part in self.info("bambu.3mf")["parts"]], ["Body"])

    def test_a_filament_for_each_part(self):
        self.take("3mf-filament-colours")
        self.near(self.draw("bambu.3mf", *TOP)[100, [50, 150]], [(0xe0, 0x20, 0x20), (0x20, 0x40, 0xe0)])

    def test_plates(self):
        self.take("3mf-plates")
        self.draw("four-plates.3mf", warns="plate 1 of 4")
        self.draw("four-plates.3mf", "--plate", 3)
        for flags, name in ((), "Part1"), (("--plate", 3), "Part3"):
            self.assertEqual([part["name"] for part in self.info("four-plates.3mf", *flags)["parts"]], [name])
        self.refused("four-plates.3mf", "no plate 5; the file has 4", "--plate", 5)

    def test_volumes_of_one_mesh(self):
        def volume(number, **settings):
            entries = "".join(f'<metadata key="{key}" value="{value}"/>' for key, value in settings.items())
            return f'<volume firstid="{4 * number}" lastid="{4 * number + 3}">{entries}</volume>'

        volumes = volume(0, name="Foot") + volume(1, extruder=2) + volume(2, volume_type="SupportBlocker")
        file = self.project([""] * 3, volumes=volumes)
        self.near(self.colors_at(file, (1, 1), (7, 1), (13, 1)), [(*RED, 255), (*GREEN, 255), (0, 0, 0, 0)])
        for name in "Old", "New", "Foot":
            self.draw(file, "--pass", f"mask:{name}=mask.png")
        self.draw(self.project([""] * 2, volumes=volume(0) + volume(1, volume_type="NegativeVolume")),
                  warns="negative volumes are not cut out")
        self.refused(self.project(volumes=volume(1)), "lacks triangles 4 to 7")

    def test_colours_by_height_are_told(self):
        with zipfile.ZipFile(self.folder / self.project(), "a") as package:
            package.writestr("Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml",
                             '<codes><code print_z="2" type="0" color="#00FF00"/></codes>')
        self.draw("a.3mf", warns="changes of filament at a height")

    def test_painted_triangles(self):
        # From the end: how it is split, then its pieces from the last. 4, 8 and 0C are filaments 1, 2 and 3.
        for code, colors in {"8": {(1, 1): GREEN}, "0C": {(1, 1): BLUE},
                             "80C1": {(2, 1): GREEN, (1, 2): BLUE},
                             "80C5": {(1, 1): BLUE, (.5, 3): GREEN},
                             "80C02": {(.5, .5): GREEN, (2, .5): BLUE, (1, 2.5): RED},
                             "080C80C13": {(.5, .5): RED, (2.5, .5): GREEN, (.5, 2.5): BLUE, (1.2, 1.2): BLUE,
                                           (1.7, 1.7): GREEN}}.items():
            for attribute in "slic3rpe:mmu_segmentation", "paint_color":
                file = self.project([code], attribute)
                self.near(self.colors_at(file, *colors), list(colors.values()))
            self.tessera("validate", file, "--solid")
        self.near(self.colors_at(self.project(["0FC"], "paint_color"), (1, 1)), [(255, 255, 0)])
        self.refused(self.project(["83"]), "damaged code")


class MaterialLayers(FileTest):
    def test_by_the_specification(self):
        self.take("3mf-layers")
        none = self.draw("none.3mf", *TOP)
        self.near(none[[30, 170], [30, 100]], BLUE)
        self.assertGreater(abs(none[100, 100, :3] - BLUE).max(), 100)
        self.all_are(self.draw("over.3mf", *TOP), GREEN)
        self.all_are(self.draw("mul.3mf", *TOP), RED)
        self.near(self.draw("grey-ramp.3mf", *TOP)[100, 100], [128] * 3, 2)
        row = self.draw("grad.3mf", *TOP)[100]
        self.near(row[row[:, 3] == 255][[0, -1]], [RED, BLUE], 6)
