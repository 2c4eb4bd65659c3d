"""Tables whose walls must not be levelled, filtered or mirrored unasked."""

import unittest

from harness import SOURCE, CommandTest, read_csv, read_json

INPUTS = SOURCE / "tests" / "inputs"
OIL = ["-viscosity", 0.05, "-v0", 2]
FACES = ["-profile", INPUTS / "faces/23-upper-face.csv", "-bottom_profile", INPUTS / "faces/23-lower-face.csv", "-clearance", "10um",
         "-dp", 20, "-viscosity", 1e-3]


class MeasuredWalls(CommandTest):
    def fit(self, *words):
        self.result = self.thingap("series", "-max_order", 0, *words)
        return read_json(self.out / "profile_fit.json")

    def stokes(self, name):
        self.result = self.thingap("solve", "-profile", INPUTS / name, *OIL, "-digits", 2, "-no_fields", "-tolerance", "2%")
        return next(row for row in read_csv(self.out / "si.csv") if row["model"] == "stokes")

    def test_a_pad_keeps_its_span_and_its_ends(self):
        for name, units, expected in (("09-curved-pad.csv", [], (1.2, 1.5, 12.4375, 0.0776045)),
                                      ("12-digitised-step.csv", ["-units", "um"], (99.97, 4.48, 9.02, 0.305555))):
            with self.subTest(name):
                fit = self.fit("-profile", INPUTS / name, *units, "-v0", 1, "-v1", 0)
                found = fit["period"], fit["gap_min"], fit["gap_max"], read_csv(self.out / "flux.csv")[0]["Q"]
                for value, right in zip(found, expected):
                    self.assert_close(value, right, relative=0.01)

    def test_a_wedge_carries_its_load(self):
        for name, load in ("20-shallow-wedge.csv", 174), ("21-curved-slider.csv", 649):
            with self.subTest(name):
                self.assert_close(self.stokes(name)["load_N_per_m"], load, relative=0.01)

    def test_shallow_grooves_make_reynolds_fail(self):
        self.assert_close(self.stokes("19-shallow-grooves.csv")["load_N_per_m"], 0.694, relative=0.01)
        self.assertIn("NOT within", self.result.stdout)

    def test_the_drive_has_no_say_in_the_fit(self):
        step = ["-profile", INPUTS / "22-sampled-step.csv"]
        fit = self.fit(*step, *OIL)
        self.assertEqual((fit["vertices"], fit["residual_max"]), (4, 0))
        self.assertEqual(self.fit(*step, "-dp", 1), fit)
        self.refuses("solve", *step, "-viscosity", 0.05, saying="drive")

    def test_faces_in_one_frame_are_not_mirrored(self):
        self.refuses("series", *FACES, saying="-frame shared")
        fit = self.fit(*FACES, "-frame", "shared")
        self.assert_close(fit["gap_min"], 10, relative=1e-9)
        self.assert_close(fit["gap_max"], 484.66, relative=0.004)

    def test_tilted_heights_need_a_word_on_levelling(self):
        wedge = ["-profile", self.write("wedge.csv", "".join(f"{i},{i / 8}\n" for i in range(41))), "-clearance", 1, "-v0", 1]
        self.refuses("series", *wedge, saying=("-level on", "-level off"))
        for level, widest in ("on", 1), ("off", 6):
            self.assert_close(self.fit(*wedge, "-level", level, "-fit", "lines")["gap_max"], widest, relative=1e-12)

    def test_a_wider_tolerance_gives_a_simpler_wall(self):
        wedge = ["-profile", INPUTS / "20-shallow-wedge.csv", *OIL]
        vertices = self.fit(*wedge)["vertices"]
        for tolerance, allowed in ("20nm", 0.02), (0.02, 0.02), ("2%", 0.02 * 0.916):
            fit = self.fit(*wedge, "-fit_tolerance", tolerance)
            self.assertTrue(allowed / 2 < fit["residual_max"] <= allowed and fit["vertices"] < vertices / 5, fit)


if __name__ == "__main__":
    unittest.main()
