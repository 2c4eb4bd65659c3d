"""The options of two walls, a drive, lengths and families, and the tables and the verdict that they give."""

import math
import unittest

from harness import REFERENCE, CommandTest, read_csv, read_json

MIXED = next(channel for channel in read_json(REFERENCE / "channels.json") if channel["name"] == "mixed")
MIXED_WORDS = [word for name in ("bottom", "top", "v0", "v1", "dp") for word in (f"-{name}", MIXED[name])]
QUICK = ["-orders", 0, "-digits", 2]


class Options(CommandTest):
    def term(self, *words):
        self.thingap("series", "-max_order", 0, *words)
        return read_csv(self.out / "flux.csv")[0]

    def test_default_speeds(self):
        self.assert_close(self.term("-gap", 1)["Q"], 0.25, relative=1e-14)
        for words in (["-gap", 1, "-bottom", "0.1*sin(2*pi*x)"], ["-gap", 1, "-dp", 0], ["-gap", 1, "-v0", 0],
                      ["-gap", 1, "-period", "1mm", "-height", "1um"],
                      ["-gap", "1+mod(x,1)"], ["-flux", 0]):
            with self.subTest(words):
                self.refuses("series", *words, saying=("nothing drives", "-dp"))
        self.assert_close(self.term("-top", 1, "-v0", 1)["Q"], 0.5, relative=1e-14)
        self.assertEqual(read_json(self.out / "run.json")["options"]["v1"], 0)
        self.assertIn("nothing flows", self.thingap("series", "-v0", 0, "-v1", 0, "-max_order", 0).stderr)

    def test_a_flux_gives_back_its_pressure_drop(self):
        words = [*MIXED_WORDS[:-2], "-flux", MIXED["flux_terms"][0]]
        self.assert_close(self.term(*words)["dp"], MIXED["dp"], relative=1e-9)

    def test_lengths_and_viscosity_give_poiseuilles_flux(self):
        words = ["-gap", 2, "-period", "0.2mm", "-height", "10um", "-viscosity", 0.01]
        flux = (20e-6) ** 3 / (12 * 0.01) * 500 / 200e-6
        for drive in ["-dp", 500], ["-flux", flux]:
            self.thingap("bound", *words, *drive, "-orders", 0)
            (row,) = read_csv(self.out / "si.csv")
            for name, value in {"eps": 0.05, "flux_m2_per_s": flux, "dp_Pa": 500, "aperture_m": 20e-6,
                                "load_N_per_m": -500 * 100e-6, "drag_N_per_m": 500 * 10e-6}.items():
                self.assert_close(row[name], value, relative=1e-12)

    def test_sets_add_up_and_the_later_wins(self):
        row = self.term("-top", "t", "-bottom", "b", "-set", "t=9,b=1", "-set", "t=3", "-dp", 12)
        self.assert_close(row["Q"], 8, relative=1e-13)

    def test_bad_input(self):
        for words, saying in [
                (["-top", 1, "-gap", 1], ("-gap", "-top", "conflicts")),
                (["-dp", 1, "-flux", 1], ("-dp", "-flux", "conflicts")),
                (["-top", 0.2, "-bottom", "0.3*sin(2*pi*x)", "-dp", 1], ("touch or cross", "x = 0.25")),
                (["-bottom", "x^", "-dp", 1], "-bottom"),
                (["-polygon", "0,1 0.5,1 0.5,2 1,2", "-v1", 1, "-motion", "belt"], "x = 0"),
                (["-period", "1mm"], "-height"),
                (["-height", "1um", "-v0", 1], "-period"),
                (["-period", "1mm", "-height", 1, "-v0", 1], "unit"),
                (["-period", "1mm", "-height", "1um", "-eps", 0.1, "-v0", 1], "-vary period"),
                (["-period", "1mm", "-height", "1 parsec", "-v0", 1], "-height"),
                (["-height", "1um", "-eps", "0.1,0.2", "-viscosity", 1, "-dp", 1], "one eps"),
                (["-viscosity", 1], "-period"),
                (["-tolerance", "-2%"], "-tolerance"),
                (["-vary", "a=0.1,0.2", "-vary", "v0=1,2", "-vary", "v1=1,2"], "batch file"),
                (["-vary", "eps=0.1,0.2"], "-eps"),
                (["-gap", 1, "-vary", "a=0.1,0.2"], "conflicts")]:
            with self.subTest(words):
                self.refuses("sweep", *words, saying=saying)
                self.assertFalse(self.out.exists())


class Answers(CommandTest):
    def test_a_solve_in_si_has_the_reference_values(self):
        case, mu, height = MIXED["cases"][1], 0.02, 1e-5
        period = height / case["eps"]
        pascals = mu * period / height**2
        result = self.thingap("solve", *MIXED_WORDS, "-dp", MIXED["dp"] * pascals, "-period", f"{period}m", "-height", "10um",
                              "-viscosity", mu, "-orders", "0,2", "-digits", 5, "-tolerance", "1%", "-motion", "belt",
                              "-ambient_at", 0, ranks=2)
        summary = read_json(self.out / "summary.json")
        stokes, reynolds, second = read_csv(self.out / "quantities.csv")
        self.assertEqual([row["model"] for row in (stokes, reynolds, second)], ["stokes", "reynolds", "order2"])
        for name in "Q", "load", "shear_bottom":
            self.assertEqual(stokes[name], summary[name])
            self.assert_close(stokes[name], case[name], relative=1e-4)
            self.assert_close(reynolds[name], case["reynolds"][name], relative=1e-8)
        self.assert_close(reynolds["rel_load"], case["reynolds"]["load"] / case["load"] - 1, absolute=1e-4)
        self.assertIsNone(summary["aperture"])
        for row, expected in zip(read_csv(self.out / "si.csv"), (case["reynolds"], case)):
            self.assert_close(row["load_N_per_m"], expected["load"] * pascals * period, relative=1e-4)

        self.assertRegex(result.stdout, r"\nReynolds is NOT within 1%: its largest error is \S+% in ")
        self.assertEqual((summary["verdict"]["reynolds_ok"], summary["verdict"]["lowest_order"]), (0, 2))
        walls = read_csv(self.out / "walls.csv")
        self.assert_close(walls[0]["bottom_m"], 0.1 * height, relative=1e-12)
        self.assert_close(walls[0]["reynolds_p_Pa"] - walls[-1]["reynolds_p_Pa"], MIXED["dp"] * pascals, relative=1e-10)
        mean_shear = sum(row["reynolds_shear_bottom"] for row in walls[1:]) / (len(walls) - 1)
        self.assert_close(mean_shear, case["reynolds"]["shear_bottom"], relative=1e-8)

    def test_a_sweep_says_where_reynolds_stops_and_shows_no_bounds(self):
        result = self.thingap("sweep", *MIXED_WORDS, "-eps", "0.01,0.1", *QUICK)
        self.assertRegex(result.stdout, r"\nReynolds is within 2% in 1 of the 2 cases. It stops being so near eps = 0.0\d")
        self.assertEqual({(row["bound"], row["within_theorem"]) for row in read_csv(self.out / "errors.csv")}, {(None, 0)})
        report = (self.out / "report.html").read_text(encoding="utf-8")
        self.assertIn("Reynolds is within", report)
        self.assertNotIn("bound_sharp", report)

    def test_bound_guarantees_the_true_relative_errors(self):
        result = self.thingap("bound", *MIXED_WORDS, "-eps", "0.1,0.3", "-orders", "0,2", "-tolerance", "2%",
                              "-ambient_at", 0)
        self.assertRegex(result.stdout, r"(?s)\nReynolds is within 2% in 0 of.*Guaranteed.*Load and friction are\sestimates")
        flows = [row for row in read_csv(self.out / "quantities.csv") if row["model"] == "stokes"]
        for row, flow, case in zip(read_csv(self.out / "verdict.csv"), flows, MIXED["cases"][1:]):
            errors = case["orders"][0]
            for name, true in ("Q", -errors["err_Q"] / case["Q"]), ("p", errors["err_p"] / math.sqrt(0.7) / flow["p_size"]):
                low, high = row[f"rel_{name}_lo"], row[f"rel_{name}_hi"]
                self.assertTrue(low - 1e-8 <= true <= high + 1e-8 and high - low < 1e-3, (row, true))
            self.assert_close(row["rel_load"], case["reynolds"]["load"] / case["load"] - 1, absolute=1e-3)
        self.assertEqual([row["guaranteed_order"] for row in read_csv(self.out / "verdict.csv")], [2, None])
        self.assertFalse((self.out / "advice.csv").exists())
        self.refuses("bound", "-polygon", "0,1 1,2", "-v0", 1, "-tolerance", "2%", saying=("corner", "solve"))

    def test_a_coarse_solve_gives_no_verdict_on_a_near_thing(self):
        words = ["solve", "-a", 0.2, "-eps", 0.1, "-no_fields", "-method", "direct", "-across", 8]
        self.thingap(*words)
        worst = read_csv(self.out / "verdict.csv")[0]["worst"]
        self.assertIn("too coarse to tell", self.thingap(*words, "-tolerance", f"{100 * worst}%").stdout)

    def test_a_grid_carries_its_names(self):
        self.thingap("sweep", "-gap", "c+d*cos(2*pi*x)", "-set", "c=1", "-height", "2um", "-v0", 1, "-vary", "d=-0.2,0.1",
                     "-vary", "period=1mm:2mm:2", *QUICK)
        expected = [(1, d, period) for d in (-0.2, 0.1) for period in (1e-3, 2e-3)]
        for name in "errors", "verdict", "cases", "solves", "quantities":
            rows = [row for row in read_csv(self.out / f"{name}.csv") if row.get("model", "stokes") == "stokes"]
            self.assertEqual([(row["c"], row["d"], row["period"]) for row in rows], expected)
            for row in rows:
                self.assert_close(row["eps"], 2e-6 / row["period"], relative=1e-14)
        self.assertEqual({row["rel_load"] for row in read_csv(self.out / "verdict.csv")}, {None})

    def test_a_batch_tables_own_columns_stay_text(self):
        self.write("cases.csv", 'name,gap,eps,oil,"=a,b",load\nfirst,1,0.1,"SAE 30, warm",=1+1,-5\n')
        self.thingap("batch", "cases.csv", *QUICK)
        row = read_csv(self.out / "quantities.csv")[0]
        self.assertEqual([row[name] for name in ("oil", "'=a_b", "given_load", "load")], ["SAE 30, warm", "'=1+1", -5, 0])

    def test_a_batch_takes_every_option(self):
        self.write("cases.yaml", """
            set: c=1,d=1
            viscosity: 0.001
            period: 1mm
            height: 10um
            cases:
              - {name: pushed, top: c*d, bottom: -1, set: d=2, dp: 100, tolerance: 5%}
              - {name: pumped, polygon: "0,1 1,1", flux: 1e-9}
            """)
        self.thingap("batch", "cases.yaml", *QUICK)
        pushed, pumped = (row for row in read_csv(self.out / "si.csv") if row["model"] == "stokes")
        self.assert_close(pushed["aperture_m"], 30e-6, relative=1e-12)
        self.assert_close(pumped["dp_Pa"], 12, relative=1e-12)
        self.assertEqual((pushed["c"], pushed["d"], pumped["d"]), (1, 2, None))
        self.assertEqual([row["tolerance"] for row in read_csv(self.out / "verdict.csv")], [0.05, 0.02])


if __name__ == "__main__":
    unittest.main()
