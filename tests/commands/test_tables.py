"""Tables that could mean two things give the right wall, or a refusal whose option then gives it."""

import math
import unittest

from harness import SOURCE, CommandTest, read_csv, read_json

INPUTS = SOURCE / "tests" / "inputs"
SLIDING = ("series", "-max_order", 0, "-v0", 1, "-v1", 0)
SPREAD = ("-units", "um", "-period", 240, "-clearance", 2)
HEIGHTS = [float(line) for line in (INPUTS / "03-step-above.txt").read_text().split()[1:]]


def reynolds_flux(gaps):
    """Of even samples over one period, for a unit speed and with the largest gap as the unit."""
    return sum(h**-2 for h in gaps) / sum(h**-3 for h in gaps) / (2 * max(gaps))


FLUX = reynolds_flux([2 + max(HEIGHTS) - z for z in HEIGHTS])


def column(values):
    return "".join(f"{z:.5f}\n" for z in values)


def pairs(values, header=""):
    return header + "".join(f"{5 * i},{z:.5f}\n" for i, z in enumerate(values))


class Profiles(CommandTest):
    def gives(self, path, *words, flux=FLUX):
        self.thingap(*SLIDING, "-profile", path, *words)
        self.assert_close(read_csv(self.out / "flux.csv")[0]["Q"], flux, relative=2e-3)
        return read_json(self.out / "profile_fit.json")

    def doubts(self, path, *words, saying):
        self.refuses(*SLIDING, "-profile", path, *words, saying=saying)

    def test_any_mark_of_dropouts_is_named(self):
        path = INPUTS / "01-mark-not-nines.csv"
        self.doubts(path, "-clearance", 2, saying=("line 10", "-dropout -25400"))
        self.assertEqual(self.gives(path, "-clearance", 2, "-dropout", -25400)["dropouts"], 4)
        for marks in ({3: 0, 4: 0}, {20: -10}, {0: 99.99}, dict.fromkeys(range(20, 40), -99), {5: 250, 30: -300},
                      {5: -25400, 30: -12700}):
            with self.subTest(marks):
                path = self.write("wall.csv", pairs(marks.get(i, z) for i, z in enumerate(HEIGHTS)))
                self.doubts(path, "-clearance", 2, saying="-dropout none")

    def test_a_mark_that_is_not_listed_is_still_named(self):
        marks = {5: -25400, 17: 8888, 30: -12700}
        path = self.write("wall.csv", pairs(marks.get(i, z) for i, z in enumerate(HEIGHTS)))
        self.doubts(path, "-clearance", 2, "-dropout", -25400, saying=("-dropout -25400,8888", "-dropout -25400,none"))
        self.assertEqual(self.gives(path, "-clearance", 2, "-dropout", "-25400,8888,-12700")["dropouts"], 3)
        self.thingap(*SLIDING, "-profile", path, "-clearance", 2, "-dropout", "-25400,none", "-level", "off")
        self.assertEqual(read_json(self.out / "profile_fit.json")["dropouts"], 1)

    def test_a_pocket_is_no_dropout(self):
        for gaps in ([7 if 18 <= i < 26 else 2 for i in range(48)], [10 - i / 30 if i < 30 else 5 for i in range(48)]):
            self.thingap(*SLIDING, "-profile", self.write("wall.csv", pairs(gaps)))
            self.assertEqual(read_json(self.out / "profile_fit.json")["dropouts"], 0)

    def test_settings_are_never_heights(self):
        self.assertEqual(self.gives(INPUTS / "11-settings-above-heights.txt", *SPREAD)["rows"], 48)
        for name, lines in (("02-length-and-count-above.txt", "3:50"), ("03-step-above.txt", "2:49")):
            self.doubts(INPUTS / name, *SPREAD, saying=f"-data_lines {lines}")
            self.assertEqual(self.gives(INPUTS / name, *SPREAD, "-data_lines", lines)["rows"], 48)
        for above, below, lines in (("1.2\n", "", "2:49"), ("48\n0.00500\n1\n0.24000\n", "", "5:52"),
                                    ("", "25271\n", "1:48")):
            self.doubts(self.write("wall.txt", above + column(HEIGHTS) + below), *SPREAD, saying=f"-data_lines {lines}")
        self.doubts(self.write("wall.txt", "Step 0.005 mm\n" + column(HEIGHTS)), *SPREAD, saying="-data_lines")
        self.gives(self.write("wall.txt", "48\n" + column(HEIGHTS)), *SPREAD)

    def test_a_short_column_ends_where_its_numbers_do(self):
        path = INPUTS / "04-short-column-padded.csv"
        self.assertEqual(self.gives(path, "-columns", "worn", *SPREAD)["rows"], 48)
        padded = self.write("wall.csv", path.read_text().replace(",,", ",NaN,"))
        self.doubts(padded, "-columns", "worn", *SPREAD, saying="-data_lines 2:49")
        self.gives(padded, "-columns", "worn", *SPREAD, "-data_lines", "2:49")

    def test_points_in_space(self):
        self.gives(INPUTS / "05-cad-z-roundoff.csv", "-units", "mm", "-clearance", "2um")
        self.doubts(INPUTS / "06-oblique-section.csv", "-clearance", 2, saying=("at an angle", "-columns 3"))
        self.gives(INPUTS / "06-oblique-section.csv", "-columns", 3, *SPREAD)

    def test_names_say_what_a_column_means(self):
        self.gives(INPUTS / "07-aperture-column.csv")
        renamed = (INPUTS / "07-aperture-column.csv").read_text().replace("aperture", "local aperture")
        self.doubts(self.write("wall.csv", renamed), saying="-columns")
        pocket = reynolds_flux([2] * 5 + [7])
        self.gives(INPUTS / "08-depth-column.csv", "-clearance", 2, flux=pocket)
        text = (INPUTS / "08-depth-column.csv").read_text()
        self.gives(self.write("wall.csv", text.replace("depth", "Groove depth")), "-clearance", 2, flux=pocket)
        self.doubts(self.write("wall.csv", text.replace(",5", ",-5")), "-clearance", 2, saying="negative")

    def test_a_first_word_does_not_decide_between_two_gaps(self):
        gaps = [20 + 5 * math.sin(math.pi * i / 16) for i in range(32)]
        rows = "".join(f"{i},{h:.5f},{h / 10 + i % 3 / 100:.5f}\n" for i, h in enumerate(gaps))
        for header in "x,mean gap,gap std", "x,oil film thickness,film pressure":
            path = self.write("wall.csv", f"{header}\n{rows}")
            self.doubts(path, saying="-columns")
            self.gives(path, "-columns", "1,2", flux=reynolds_flux(gaps))
        self.gives(self.write("wall.csv", f"x,gap,gap std\n{rows}"), flux=reynolds_flux(gaps))

    def test_a_doubtful_eps_is_never_used(self):
        steep = self.write("steep.csv", "".join(f"{i / 200},{3 + z}\n" for i, z in enumerate(HEIGHTS)))
        level = self.write("level.csv", pairs((1000 + z for z in HEIGHTS), "x (um),z (um)\n"))
        for path, option in (steep, "-units"), (level, "-clearance"):
            words = ["bound", "-orders", 0, "-v0", 1, "-profile", path]
            self.refuses(*words, saying=(option, "-eps"))
            self.thingap(*words, "-eps", 0.01)
            self.assertIn(option, self.thingap(*SLIDING, "-profile", path).stderr)

    def test_a_lower_wall_needs_an_upper_one(self):
        self.refuses(*SLIDING[:3], "-dp", 1, "-bottom", "0.1*sin(2*pi*x)", saying=("-top", "-gap", "-a"))
        self.thingap(*SLIDING[:3], "-dp", 1, "-bottom", "0.1*sin(2*pi*x)", "-a", 0.2)

    def test_forms_that_are_not_read_are_named(self):
        self.doubts(INPUTS / "10-softgauge.smd", "-clearance", 2, saying="ISO 5436")
        self.doubts(INPUTS / "13-profile-in-rows.csv", "-clearance", 2, saying="transpose")

    def test_units_need_no_decoding(self):
        for encoding, micro in (("latin-1", "µ"), ("shift_jis", "μ"), ("gbk", "μ"), ("utf-8", "μ")):
            text = pairs(HEIGHTS, f"# 20 °C\nx (mm),z ({micro}m)\n")
            fit = self.gives(self.write("wall.csv", text.encode(encoding)), "-clearance", 2)
            self.assertEqual(fit["gap_unit"], "um")
        path = self.write("wall.csv", pairs(HEIGHTS, "x/мм,z/мкм\n").encode("cp1251"))
        self.doubts(path, "-clearance", 2, saying=("line 1", "-encoding"))
        self.assertEqual(self.gives(path, "-clearance", 2, "-encoding", "CP1251")["gap_unit"], "um")


class Text(CommandTest):
    def cases(self, path, *words):
        self.thingap("batch", path, "-orders", 0, "-method", "ritz", "-digits", 3, *words)
        return read_csv(self.out / "errors.csv")

    def test_a_name_is_utf8_or_is_converted(self):
        for name, text in (("b.csv", "name,a,eps\n軸受,0.5,0.1\n"), ("b.yaml", "- a: 0.5\n  name: 軸受\n")):
            path = self.write(name, text.encode("shift_jis"))
            self.refuses("batch", path, saying=("line 2", "-encoding"))
            self.assertEqual(self.cases(path, "-encoding", "SHIFT_JIS", "-eps", 0.1)[0]["case"], "軸受")

    def test_a_stray_byte_in_a_comment_changes_nothing(self):
        for name, text in (("o.opts", b"# 20 \xb0C\n-period 200\xc2\xb5m # \xff\n-height 2\xb5m\n"),
                           ("o.yaml", b"# 20 \xb0C\nperiod: 200\xc2\xb5m # \xff\nheight: 2 \xb5m\n")):
            self.thingap("bound", "-orders", 0, "-v0", 1, "-options_file", self.write(name, text))
            self.assert_close(read_csv(self.out / "bounds.csv")[0]["eps"], 0.01, relative=1e-14)

    def test_a_header_gives_its_unit_to_each_cell(self):
        text = (INPUTS / "14-wide-brackets-batch.csv").read_text(encoding="utf-8")
        gaps = [1 - 0.4 * math.sin(math.pi * i / 64) ** 2 for i in range(64)]
        for header in ("height （um）", "height_um", "Height in µm", "height [microns]"):
            self.cases(self.write("b.csv", text.replace("height （um）", header)))
            (reynolds,) = [row for row in read_csv(self.out / "si.csv") if row["model"] == "reynolds"]
            self.assert_close(reynolds["flux_m2_per_s"], 2 * 12e-6 * reynolds_flux(gaps), relative=1e-9)

    def test_a_header_may_spell_its_unit_as_the_results_do(self):
        self.cases(self.write("b.csv", "gap,period_mm,height_um,viscosity,v0_mm_per_s\n1,1,10,0.05,200\n"))
        self.assert_close(read_csv(self.out / "si.csv")[0]["flux_m2_per_s"], 0.2 * 10e-6 / 2, relative=1e-9)


if __name__ == "__main__":
    unittest.main()
