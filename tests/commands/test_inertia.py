"""Steady Navier-Stokes flow, through the commands."""

import unittest

from harness import REFERENCE, CommandTest, read_csv, read_json

SLIDER = ("-top", "1-0.5*cos(2*pi*x)", "-v0", 1, "-eps", 0.2)
TRUE = {flow["re"]: flow for flow in read_json(REFERENCE / "inertia.json")[0]["flows"]}


class Inertia(CommandTest):
    def solve(self, *words, **keywords):
        result = self.thingap("solve", "-no_fields", *words, **keywords)
        return read_json(self.out / "summary.json"), result.stdout

    def test_the_summary_holds_the_flow_and_the_verdict_is_against_it(self):
        flow, said = self.solve(*SLIDER, "-re", 30, "-digits", 4)
        self.assertEqual((flow["model"], flow["re"], flow["Q_lo"]), ("navier_stokes", 30, None))
        self.assertRegex(said, "Navier-Stokes +Stokes +Reynolds")
        for name in "Q", "drag", "load":
            self.assert_close(flow[name], TRUE[30][name], relative=1e-4)
            self.assert_close(flow["stokes"][name], TRUE[0][name], absolute=1e-4)
        self.assert_close(flow["verdict"]["rel_Q"], 1 / 3 / TRUE[30]["Q"] - 1, absolute=1e-5)
        self.assert_close(flow["stokes"]["rel_Q"], TRUE[0]["Q"] / TRUE[30]["Q"] - 1, absolute=1e-5)

    def test_a_high_order_is_as_far_from_the_flow_as_stokes_is(self):
        self.solve("-top", "1-0.5*cos(2*pi*x)", "-flux", 1, "-eps", 0.02, "-re", 20, "-digits", 4, "-orders", 10)
        rows = {row["model"]: row for row in read_csv(self.out / "quantities.csv")}
        for name in "rel_dp", "rel_p":
            self.assert_close(rows["stokes"][name], rows["order10"][name], relative=1e-2)

    def test_re_0_changes_no_digit(self):
        plain, zero = (self.solve(*SLIDER, *words)[0] for words in ((), ("-re", 0)))
        self.assertEqual({**plain, "seconds": 0}, {**zero, "seconds": 0})

    def test_a_density_gives_the_same_flow_in_si(self):
        """Re = 1000 x 2 x 1e-5 / 2e-3 = 10, on two ranks, and with the flux given."""
        self.solve("-top", "1-0.5*cos(2*pi*x)", "-period", "50um", "-height", "10um", "-viscosity", 2e-3, "-v0", 2,
                   "-density", 1000, "-flux", 2e-5 * TRUE[10]["Q"], "-digits", 4, ranks=2)
        rows = {row["model"]: row for row in read_csv(self.out / "si.csv")}
        self.assertLessEqual({"navier_stokes", "stokes", "reynolds"}, set(rows))
        self.assert_close(rows["navier_stokes"]["dp_Pa"], 0, absolute=0.1)  # the unit of pressure is 2000 Pa
        self.assert_close(rows["navier_stokes"]["drag_N_per_m"], 2e-3 * 2 / 0.2 * TRUE[10]["drag"], relative=1e-4)

    def test_a_family_in_re_is_drawn_and_stored(self):
        words = ("sweep", *SLIDER, "-vary", "re=0,10", "-orders", 0, "-digits", 3)
        self.thingap(*words)
        before = (self.out / "quantities.csv").read_text()
        rows = [row for row in read_csv(self.out / "quantities.csv") if row["model"] != "reynolds"]
        self.assertEqual([row["model"] for row in rows], ["stokes", "navier_stokes", "stokes"])
        for row, re in zip(rows, (0, 10, 0)):
            self.assert_close(row["Q"], TRUE[re]["Q"], relative=1e-5)
        self.assertIn("Navier-Stokes", (self.out / "family.svg").read_text())
        self.thingap(*words)
        self.assertEqual(read_json(self.out / "run.json")["cases"]["solved"], 0)
        self.assertEqual((self.out / "quantities.csv").read_text(), before)

    def test_a_batch_takes_a_column_re(self):
        self.write("cases.csv", "name,re\nslow,1\nfast,10\n")
        self.thingap("batch", "cases.csv", *SLIDER, "-orders", 0, "-digits", 3, ranks=2)
        found = [row["Q"] for row in read_csv(self.out / "quantities.csv") if row["model"] == "navier_stokes"]
        for flux, re in zip(found, (1, 10), strict=True):
            self.assert_close(flux, TRUE[re]["Q"], relative=1e-5)

    def test_what_cannot_have_inertia_is_refused(self):
        self.refuses("bound", *SLIDER, "-re", 5, saying="for Stokes flow")
        self.refuses("solve", *SLIDER, "-re", 5, "-method", "ritz", saying="for Stokes flow")
        self.refuses("solve", *SLIDER, "-density", 1000, saying="needs -viscosity")
        self.refuses("solve", *SLIDER, "-re", -1, saying="-re")
        self.assertFalse(self.out.exists())


if __name__ == "__main__":
    unittest.main()
