"""What the terminal shows: little by default, and the rest with -verbose."""

import re
import unittest

from harness import CommandTest, read_csv

OIL = "-period", "1mm", "-height", "10um", "-viscosity", 0.05
PAD = "-polygon", "0,1.866 0.718,1.866 0.718,1 1,1", *OIL, "-v0", 5, "-ambient_at", 0
WAVE = "-gap", "1+0.3*cos(2*pi*x)", *OIL
DETAILS = "omega_norm", "unknowns", "eddy", "err_u is infinite"


class Summary(CommandTest):
    def shown(self, *words):
        result = self.thingap(*words)
        return result.stderr + result.stdout

    def row(self, text, title):
        return re.search(rf"(?m)^  {title}  +(.*)", text)[1].split()

    def test_the_readmes_pad_takes_16_lines(self):
        text = self.shown("solve", *PAD, "-out", "pad")
        self.assertLessEqual(len(text.splitlines()), 16, text)
        self.assertIn("since the walls have corners", text)
        self.assertIn("Reynolds is NOT within 2%: its largest error is +2.42% in load.", text)
        self.assertIn("Inertia was not judged", text)
        self.assertEqual([word for word in DETAILS if word in text], [])
        place = re.fullmatch(r"(Report|Results): (pad.*)", text.splitlines()[-1])[2]
        self.assertTrue((self.folder / place).exists())

        reynolds, stokes = (row["drag_N_per_m"] for row in read_csv(self.folder / "pad/si.csv"))
        self.assertLess(stokes, 0)
        self.assertEqual(self.row(text, "friction, N/m"),
                         [f"{-stokes:.4g}", f"{-reynolds:.4g}", f"{100 * (reynolds / stokes - 1):+.3g}%"])

    def test_verbose_has_the_details(self):
        text = self.shown("solve", *PAD, "-digits", 2, "-no_fields", "-verbose")
        self.assertEqual([word for word in DETAILS if word not in text], [])
        self.assertEqual(text.splitlines()[-1], "Results: thingap-out")

    def test_a_pressure_driven_channel_has_no_load(self):
        for drive in ("-dp", 10), ("-flux", 1e-9), ("-dp", 10, "-verbose"):
            self.assertNotIn("load", self.shown("solve", *WAVE, *drive, "-no_fields"))

    def test_a_load_that_cancels_is_0_and_a_small_one_is_not(self):
        case = "solve", *WAVE, "-v0", 0.1, "-ambient_at", 0, "-no_fields"
        for method in "ritz", "direct":
            self.assertEqual(self.row(self.shown(*case, "-method", method), "load, N/m")[:2], ["0", "0"])
        self.assertNotIn("0", self.row(self.shown(*case, "-ambient_at", 1e-4), "load, N/m"))

    def test_a_friction_that_cancels_is_left_out_and_a_small_one_is_not(self):
        wave = "solve", "-top", *WAVE[1:], "-v0", 1, "-v1", 1, "-no_fields"
        self.assertNotIn("friction, N/m", self.shown(*wave, "-bottom", "-0.3*cos(2*pi*x)"))
        self.assertIn("friction, N/m", self.shown(*wave))

    def test_a_family_shows_a_load_that_cancels_as_0_and_a_negative_one_as_it_is(self):
        pocket = self.shown("sweep", "-polygon", "0,1 0.25,1 0.25,1+d 0.75,1+d 0.75,1 1,1", "-eps", 0.05, "-v0", 1,
                            "-ambient_at", 0, "-vary", "d=0.5,2")
        self.assertEqual([self.row(pocket, rf" *{depth}")[1] for depth in (r"0\.5", 2)], ["0", "0"])
        opposed = self.shown("sweep", *WAVE, "-v0", 0.01, "-vary", "dp=-20,20", "-orders", 0, "-method", "ritz")
        loads = [row["load_N_per_m"] for row in read_csv(self.out / "si.csv") if row["model"] == "stokes"]
        self.assertLess(loads[1], 0)
        self.assertIn(f"{loads[1]:.4g}", self.row(opposed, " *20"))

    def test_walls_that_differ_in_friction_each_get_a_row(self):
        text = self.shown("solve", *WAVE, "-v0", 0.1, "-dp", 1e4, "-no_fields")
        stokes = read_csv(self.out / "si.csv")[1]
        for wall, column in ("lower", "drag_N_per_m"), ("upper", "drag_top_N_per_m"):
            self.assertEqual(self.row(text, f"friction, {wall} wall, N/m")[0], f"{abs(stokes[column]):.4g}")

    def test_a_surface_is_as_short(self):
        text = self.shown("solve", "-gap", "1+0.3*cos(2*pi*x)*cos(2*pi*z)", *OIL, "-dp", 10, "-no_fields")
        self.assertLessEqual(len(text.splitlines()), 16, text)
        self.assertRegex(text, "(?s)Inertia was not judged.*pressure is an estimate")

    def test_a_family_has_one_table_with_each_members_verdict(self):
        text = self.shown("sweep", "-gap", "1+d*cos(2*pi*x)", "-vary", "d=0.1:0.5:4", *OIL, "-dp", 10, "-orders", 0,
                          "-method", "ritz")
        self.assertLessEqual(len(text.splitlines()), 16, text)
        worst = read_csv(self.out / "verdict.csv")[1]["worst"]
        self.assertIn(f"{100 * worst:.3g}%", " ".join(self.row(text, "0.2333")))
        self.assertEqual(text.splitlines()[-1], "Report: thingap-out/report.html")

    def test_a_parameter_keeps_its_column_and_close_values_their_digits(self):
        text = self.shown("sweep", "-gap", "1+load*sin(2*pi*x)", "-vary", "load=0.300001,0.300002", "-v0", 1, "-eps", 0.1,
                          "-orders", 0, "-method", "ritz")
        self.assertRegex(text, r"(?s)load +flux +load, found.*0\.300001 .*0\.300002 ")

    def test_a_sweep_of_the_papers_problem_leads_with_its_errors(self):
        text = self.shown("sweep", "-eps", "0.05,0.1", "-orders", "0,2", "-method", "ritz")
        self.assertRegex(text, "(?s)err_u.*bound.*slope_u.*Reynolds is")
        self.assertNotIn("the 10 smallest", text)


if __name__ == "__main__":
    unittest.main()
