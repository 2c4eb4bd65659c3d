"""report.html of a solve and of a batch."""

import re
import unittest
from xml.etree import ElementTree

from harness import CommandTest, read_csv

PAD = ("-gap", "1.5+0.5*cos(2*pi*x)", "-period", "1mm", "-height", "20um", "-viscosity", 0.05)


class Reports(CommandTest):
    def report(self):
        return re.sub(r'src="[^"]*"', "", (self.out / "report.html").read_text(encoding="utf-8"))

    def test_a_solve_gives_its_inputs_then_the_verdict_then_the_pictures(self):
        self.thingap("solve", *PAD, "-dp", "1kPa", "-orders", 0)
        report = self.report()
        places = [report.index(text) for text in ("20 to 40 µm", "Reynolds is", "<figure")]
        self.assertEqual(places, sorted(places))
        self.assertEqual(report.count("<figure"), 5)
        self.assertNotIn("bound_sharp", report)

    def test_with_an_ambient_place_the_pictures_show_the_tables_pressure(self):
        self.thingap("solve", *PAD, "-v0", 0.1, "-ambient_at", 0.3, "-orders", 0)
        flow = next(row for row in read_csv(self.out / "si.csv") if row["model"] == "stokes")
        shown = " ".join("".join(ElementTree.parse(self.out / "pressure.svg").getroot().itertext()).split())
        low, high = re.search(r"above ambient \(kPa\), Stokes flow from (\S+) to (\S+)", shown).groups()
        span = flow["p_max_Pa"] - flow["p_min_Pa"]  # these are on the lower wall, and the picture's in the whole gap
        self.assert_close(1e3 * float(low), flow["p_min_Pa"], absolute=span / 100)
        self.assert_close(1e3 * float(high), flow["p_max_Pa"], absolute=span / 100)

    def test_only_the_papers_problem_shows_its_bounds(self):
        sweep = ("sweep", "-gap", "1+0.5*sin(2*pi*x)", "-v0", 2, "-eps", "0.01:0.1:3", "-method", "ritz", "-orders", "0,2")
        self.thingap(*sweep)
        self.assertIn("a priori bound", self.report())
        self.thingap(*sweep, "-height", "5um", "-viscosity", 0.05)
        self.assertNotIn("bound", self.report())
        self.assertIn("In 2 it could be, but the film may cavitate", self.report())
        self.assertTrue(all(row["bound"] > row["err_u"] for row in read_csv(self.out / "errors.csv")))

    def test_a_batch_in_two_kinds_of_unit_keeps_each_flow_with_its_case(self):
        part = "period: 1mm, height: 50um, dp: 100Pa"
        self.write("cases.yaml", f"- {{name: water, {part}, viscosity: 1cP}}\n- {{name: oil, {part}, viscosity: 100cP}}\n"
                                 "- {name: thin, eps: 0.1, v0: 1}\n- {name: thick, eps: 0.2, v0: 2}\n")
        self.thingap("batch", "cases.yaml", "-gap", "1+0.5*cos(2*pi*x)", "-orders", 0, "-method", "ritz")
        table = self.report().split("in SI")[1].split("</table>")[0]
        shown = [re.findall(r">([^<]+)</td>", line) for line in table.split("<tr>")[2:]]
        flows = [row for row in read_csv(self.out / "si.csv") if row["model"] == "stokes"]
        self.assertEqual([cells[0] for cells in shown], ["water", "oil"])
        for cells, flow in zip(shown, flows):
            self.assertIn(f"{flow['flux_m2_per_s']:.6g}", cells)
        self.assertIn("worst at thick (v0 = 2)", self.report())

    def test_a_mixed_batch_says_to_which_cases_a_fact_belongs(self):
        part = "period: 1mm, height: 20um, viscosity: 0.05"
        self.write("cases.yaml", f"- {{name: open, {part}, v0: 2, ambient_at: 0.3mm}}\n- {{name: loose, {part}, v0: 9}}\n")
        self.thingap("batch", "cases.yaml", "-gap", "1+0.5*cos(2*pi*x)", "-orders", 0, "-method", "ritz")
        cavitating, doubtful = read_csv(self.out / "verdict.csv")
        self.assertEqual((cavitating["cavitates"], doubtful["cavitates"]), ("yes", "may"))
        self.assertIn("ambient pressure at x = 0.3 in 1 of the cases", self.report())
        self.assertIn(f"would fall to {cavitating['lowest_Pa'] / 1e3:.3g} kPa", self.report())

    def test_a_place_with_a_unit_gives_the_same_picture_of_the_walls(self):
        pictures = set()
        for place in 0.25, "0.25mm":
            self.thingap("solve", "-gap", "1+0.5*cos(2*pi*x)", "-period", "1mm", "-height", "20um", "-viscosity", 0.05,
                         "-v0", 5, "-dp", "50kPa", "-ambient_at", place, "-orders", 0)
            pictures.add((self.out / "walls.svg").read_bytes())
        self.assertEqual(len(pictures), 1)

    def test_a_sweep_draws_a_wall_whose_breaks_round_badly(self):
        for place in 0.2, 0.8:
            self.thingap("sweep", "-polygon", f"0,2 {place},2 {place},1 1,1", "-eps", 0.05, "-v0", 1, "-digits", 1)
            x = [row["x"] for row in read_csv(self.out / "gap.csv")]
            self.assertEqual(x, sorted(x))
        table = (self.out / "gap.csv").read_text()
        self.write(self.out / "gap.csv", table.replace("\n0.8,", "\n0.8000000000000002,", 1))  # as release 2 wrote it
        self.thingap("plot", self.out)

    def test_a_restless_field_costs_little(self):
        self.thingap("solve", "-gap", "1-0.5*sin(20*pi*x)^2", "-eps", 0.01, "-v0", 1, "-orders", "0,4", "-digits", 2)
        self.assertLess((self.out / "vorticity.svg").read_text(encoding="utf-8").count("<polygon"), 3 * 400)

    def test_a_batch_names_its_worst_cases_by_their_parameters(self):
        rows = "".join(f"{depth},{dp}kPa\n" for depth, dp in ((0.2, 1), (0.6, 2), (0.1, 3), (0.7, 4), (0.4, 5), (0.3, 6)))
        self.write("cases.csv", "depth,dp\n" + rows)
        self.thingap("batch", "cases.csv", "-gap", "1+depth*cos(2*pi*x)", *PAD[2:], "-orders", 0, "-method", "ritz")
        ranked = sorted(zip(read_csv(self.out / "verdict.csv"), read_csv(self.out / "case_parameters.csv")),
                        key=lambda pair: -pair[0]["worst"])
        table = self.report().split("The worst cases")[1].split("</table>")[0]
        header, *cells = [re.findall(r">([^<]+)</t[dh]>", line) for line in table.split("<tr>")[1:]]
        self.assertEqual(header[2:4], ["dp (Pa)", "depth"])
        self.assertEqual([[float(cell) for cell in row[2:4]] for row in cells],
                         [[given["dp (Pa)"], given["depth"]] for _, given in ranked[:5]])
        self.assertEqual(cells[0][2:4], ["4000", "0.7"])
        self.assertIn("worst at case 4 (dp = 4000 Pa, depth = 0.7)", self.report())
        self.assertIn("dp (Pa)", (self.out / "worst.svg").read_text(encoding="utf-8"))
        self.assertNotIn("a priori", self.report())


if __name__ == "__main__":
    unittest.main()
