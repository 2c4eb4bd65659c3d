"""Files as instruments, spreadsheets and scripts save them, from tests/inputs and of the same kinds."""

import json
import math
import unittest

from harness import SOURCE, CommandTest, read_csv, read_json

INPUTS = SOURCE / "tests" / "inputs"
PAD = ["-v0", 2, "-v1", 0, "-viscosity", 0.03]


class Profiles(CommandTest):
    def fit(self, name, *words):
        self.result = self.thingap("bound", "-orders", 0, "-profile", INPUTS / name, *words)
        return read_json(self.out / "profile_fit.json")

    def test_spaces_between_thousands_and_units_that_are_not_found(self):
        rows = "".join(f"{1000 + 125 * i:,};{3500 + 1500 * math.cos(math.pi * i / 8):,.2f}\n" for i in range(16))
        path = self.write("wall.csv", rows.replace(",", " ").replace(".", ","))
        result = self.thingap("series", "-max_order", 0, "-profile", path)
        self.assert_close(read_json(self.out / "profile_fit.json")["eps"], 2.5, relative=1e-5)
        self.assertIn("no units were found", result.stderr)

    def test_one_trace_in_seven_forms(self):
        forms = {"two-curves-dashes.txt": "-columns 1,2 -clearance 2",
                 "index-equals-level.txt": "-units mm -clearance 0.002",
                 "heights-only.txt": "-period 200 -units um -clearance 2",
                 "index-and-step.txt": "-columns 1,3 -period 0.2mm -clearance 2um",
                 "stray-tab.txt": "-columns 1,2 -clearance 2",
                 "units-above.txt": "-clearance 2",
                 "dropouts.txt": "-clearance 2"}
        for name, words in forms.items():
            with self.subTest(name):
                fit = self.fit(name, *words.split())
                self.assertEqual(fit["rows"] + fit["dropouts"], 32)
                self.assert_close(fit["eps"], 0.025, relative=1e-5)
                self.assert_close(fit["gap_min"] / fit["gap_max"], 0.4, relative=1e-5)
        self.assertIn("2 dropouts skipped", self.result.stdout)

    def test_units_and_sizes_are_kept(self):
        for name in ("wide-brackets.csv", "r-table.csv", "flat-maximum.csv"):
            with self.subTest(name):
                self.assert_close(self.fit(name)["eps"], 0.013, relative=1e-4)
                self.assertEqual(read_csv(self.out / "bounds.csv")[0]["within_theorem"], 1)
        self.refuses("bound", "-profile", INPUTS / "thousands-mark.csv", saying=("line 2", "between thousands"))

    def test_whole_numbers_keep_their_groove(self):
        fits = [self.fit(f"{name}.csv", "-v0", 1) for name in ("step-whole-numbers", "groove-whole-numbers", "groove-three-decimals")]
        self.assertEqual(fits[1], fits[2])
        for fit in fits:
            self.assertEqual((fit["gap_min"], fit["gap_max"]), (1, 2))

    def test_steps_and_tapers_give_reynolds_flux(self):
        step = (143.6 / 9.33**2 + 56.4 / 5**2) / (143.6 / 9.33**3 + 56.4 / 5**3)
        taper = (160 / 50 + 40 / 5**2) / (160 * 15 / (2 * 50**2) + 40 / 5**3)
        for name, flux, tolerance in (("corner-list", step, 1e-12), ("step-at-the-ends", step, 2.5e-3),
                                      ("tapered-land", taper, 2e-3)):
            with self.subTest(name):
                self.assertEqual(self.fit(f"{name}.csv", *PAD, "-period", 200)["period"], 200)
                self.assert_close(read_csv(self.out / "si.csv")[0]["flux_m2_per_s"], 1e-6 * flux, relative=tolerance)
                self.assertNotIn("-fit lines", self.result.stderr)
        self.assertLess(self.fit("tapered-land.csv", "-fit", "fourier", "-level", "off", *PAD)["gap_min"], 5)
        self.assertIn("-fit lines", self.result.stderr)

    def test_two_walls_in_one_file_give_the_formulas_flux(self):
        angles = [2 * math.pi * i / 40 for i in range(40)]
        rows = "".join(f"{t / (2 * math.pi):.9f},{0.8 + 0.2 * math.cos(t):.9f},{0.1 * math.sin(t):.9f}\n" for t in angles)
        path = self.write("walls.csv", "x,top,bottom\n" + rows)
        words = ["series", "-dp", 1, "-max_order", 4]
        self.thingap(*words, "-top", "0.8+0.2*cos(2*pi*x)", "-bottom", "0.1*sin(2*pi*x)")
        expected = read_csv(self.out / "flux.csv")
        self.thingap(*words, "-profile", path, "-columns", "x,top", "-bottom_profile", path, "-bottom_columns", "x,bottom",
                     "-height", 1)
        for row, wanted in zip(read_csv(self.out / "flux.csv"), expected, strict=True):
            self.assert_close(row["Q"], wanted["Q"], relative=1e-6)
        self.assertEqual(read_json(self.out / "bottom_profile_fit.json")["values"], "y")


class Batches(CommandTest):
    def cases(self, path, *words):
        self.result = self.thingap("batch", path, "-orders", 0, "-method", "ritz", "-digits", 2, *words)
        return read_csv(self.out / "errors.csv")

    def test_lists_mappings_and_numbered_names(self):
        self.assertEqual([row["d"] for row in self.cases(INPUTS / "set-mapping.yaml")], [0.5])
        self.assertEqual([row["eps"] for row in self.cases(INPUTS / "bracket-list.csv")], [0.01, 0.02])
        self.assertEqual(len(self.cases(INPUTS / "numbered-names.csv")), 1)
        self.assertIn("2 rows, from line 2 on, start with #", self.result.stderr)

    def test_anchors_and_merges_are_yamls(self):
        path = self.write("b.yaml", """
templates:
  - &pad {gap: 1-d*sin(pi*x)^2-w, set: {d: 0.5, w: 0.1}, eps: 0.01}
  - &sine {a: 0.5, eps: 0.02, v0: 1}
x-small: &small [0.03]
cases:
  first: {<<: [*pad, {eps: 0.5}]}
  second: {<<: *pad, gap: 1-d*sin(pi*x)^2, set: [{d: 0.25}], eps: *small}
  third:
    <<: *sine
""")
        found = [(row["case"], row["eps"], row["d"], row["w"]) for row in self.cases(path)]
        self.assertEqual(found, [("first", 0.01, 0.5, 0.1), ("second", 0.03, 0.25, None), ("third", 0.02, None, None)])
        self.refuses("batch", self.write("c.yaml", "cases:\n- &a {<<: [*a]}\n"), saying="holds itself")
        self.refuses("batch", self.write("d.yaml", "base: {a: 0.5}\ncases: [{}]\n"), saying="base_a")

    def test_a_polygon_in_yaml_is_a_list_of_pairs(self):
        for vertices in ('[[0, 1], [1, 0.5]]', '["0,1", "1,0.5"]', "|\n  0,1\n  1,0.5"):
            self.thingap("series", "-options_file", self.write("o.yaml", f"v0: 1\npolygon: {vertices}\n"))
            self.assert_close(read_csv(self.out / "flux.csv")[0]["Q"], 1 / 3, relative=1e-12)

    def test_own_columns_and_units_are_kept(self):
        path = self.write("b.csv", "name;gap;d;lot;set;period (mm);height;v0 [m/s]\n"
                                   "a;1-d*sin(pi*x)^2-w;0,5;K 7;{'w': 0.1};0,2;2,5 um;1\n")
        (row,) = self.cases(path)
        self.assertEqual((row["d"], row["w"], row["lot"]), (0.5, 0.1, "K 7"))
        self.assert_close(row["eps"], 0.0125, relative=1e-14)
        self.refuses("batch", self.write("c.csv", "a,dp (mm)\n0.5,3\n"), saying=("line 2", '-dp: "3mm"'))
        self.refuses("batch", self.write("d.csv", "a\tdp\n0.5\t22,000\n"), saying=("line 2", "between thousands"))
        self.refuses("batch", self.write("e.csv", "gap (um),v0\n5,1\n"), saying=("line 1", "pure numbers"))

    def test_a_mark_between_thousands_is_never_taken_for_a_decimal_one(self):
        for table in ("a;period;height\n0,5;1.200;10\n", 'a,period,height\n0.5,"1,200 um",10um\n'):
            self.refuses("batch", self.write("b.csv", table), saying=("line 2", "between thousands"))
        (row,) = self.cases(self.write("b.csv", "a;period (mm);height (um);orders\n-;-;-;-\n0.5;1.200;12;0,0\n"), "-v0", 1)
        self.assert_close(row["eps"], 0.01, relative=1e-14)

    def test_json(self):
        text = json.dumps({"cases": [{"gap": "1-d*sin(pi*x)^2", "set": {"d": 0.5}, "eps": [1e-2, 0.02]}]}, indent="\t")
        self.assertEqual([(row["d"], row["eps"]) for row in self.cases(self.write("b.json", text))], [(0.5, 0.01), (0.5, 0.02)])
        self.thingap("series", "-options_file", self.write("o.json", '{"gap": "2", "v0": 1, "v1": 0}'))
        self.assert_close(read_csv(self.out / "flux.csv")[0]["Q"], 1, relative=1e-14)

    def test_any_number_of_own_columns_is_carried(self):
        names = [f"note{i}" for i in range(151)]
        (row,) = self.cases(self.write("b.csv", f"gap,eps,{','.join(names)}\n1,0.1{',7' * len(names)}\n"))
        self.assertEqual([name for name in row if name.startswith("note")], names)


if __name__ == "__main__":
    unittest.main()
