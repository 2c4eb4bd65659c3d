"""thingap solve, against the reference flow and against Couette's."""

import math
import unittest
from xml.etree import ElementTree

from harness import REFERENCE, CommandTest, messages, read_csv, read_json

POINTS = REFERENCE / "points_a0.2_eps0.099.csv"


def reference(name, **keys):
    return [row for row in read_csv(REFERENCE / name) if all(row[key] == value for key, value in keys.items())]


class Solve(CommandTest):
    def test_summary_probes_and_walls_match_the_reference(self):
        self.thingap("solve", "-digits", 8, "-probes", POINTS, "-no_fields")
        summary, exact = read_json(self.out / "summary.json"), reference("exact.csv", a=0.2, eps=0.099)[0]
        for key in ["Q", "omega_norm", "p_norm", "shear_bottom"]:
            self.assert_close(summary[key], exact[key], relative=1e-8)
        self.assertLess(summary["fe_error"], 1e-8)
        self.assertEqual(summary["method"], "ritz")

        probes, expected = read_csv(self.out / "probes.csv"), read_csv(POINTS)
        self.assertEqual([(row["x"], row["s"]) for row in probes], [(row["x"], row["s"]) for row in expected])
        for field in ["u", "v", "omega", "p"]:
            ours, true = [row[field] for row in probes], [row[field] for row in expected]
            self.assertLess(math.dist(ours, true), 1e-8 * math.hypot(*true))

        walls = read_csv(self.out / "walls.csv")
        self.assertEqual((walls[0]["x"], walls[-1]["x"]), (0, 1))
        mean_shear = sum(row["shear_bottom"] for row in walls[1:]) / (len(walls) - 1)
        self.assert_close(mean_shear, exact["shear_bottom"], relative=1e-7)
        names = {path.name for path in self.out.iterdir()}
        self.assertEqual(names, {"run.json", "summary.json", "probes.csv", "walls.csv", "quantities.csv", "verdict.csv",
                                 "eddies.csv", "separations.csv"})
        self.refuses("plot", self.out, saying="-no_fields")

    def test_thin_walls_have_reynolds_shear(self):
        self.thingap("solve", "-eps", 1e-5, "-no_fields")
        flux = reference("flux_terms.csv", a=0.2, order=0)[0]["Q"]
        for row in read_csv(self.out / "walls.csv"):
            h = 0.6 + 0.4 * math.sin(2 * math.pi * row["x"])
            gradient = 3 / h**2 - 12 * flux / h**3
            self.assert_close(row["h"], h, relative=1e-14)
            self.assert_close(row["shear_bottom"], 1.5 / h - gradient * h / 2, absolute=1e-6)
            self.assert_close(row["shear_top"], 1.5 / h + gradient * h / 2, absolute=1e-6)
            self.assert_close(row["p_top"], row["p_bottom"], absolute=1e-6)

    def test_errors_and_their_pictures(self):
        self.thingap("solve", "-eps", 0.3, "-orders", "0,4", "-across", 16)
        expected = [reference("sweep.csv", a=0.2, order=order)[-1] for order in (0, 4)]
        for ours, true in zip(read_json(self.out / "summary.json")["errors"], expected, strict=True):
            self.assert_close(ours["err_u"], true["err_u"], relative=1e-3)
        picture = self.out / "pressure.svg"
        drawn = picture.read_bytes()
        self.assertIn("error of order 4", "".join(ElementTree.fromstring(drawn).itertext()))
        picture.unlink()
        self.thingap("plot", self.out)
        self.assertEqual(picture.read_bytes(), drawn)
        self.thingap("solve", "-gap", "1", "-no_fields")
        self.assertFalse(picture.exists() or (self.out / "fields.vtu").exists())

    def test_couette_flow(self):
        self.thingap("solve", "-gap", "0.5", "-v0", 1, "-v1", 3, "-orders", 0)
        summary = read_json(self.out / "summary.json")
        self.assert_close(summary["Q"], 1, absolute=1e-13)
        self.assert_close(summary["shear_bottom"], 4, absolute=1e-12)
        self.assertEqual(summary["errors"][0]["err_u"], 0)
        self.assertTrue((self.out / "velocity.png").is_file())

    def test_a_mesh_file_is_used(self):
        self.thingap("mesh", "-eps", 0.3, "-across", 8, "-along", 72, "-out", "mesh")
        self.thingap("solve", "-eps", 0.3, "-mesh", "mesh/mesh.msh", "-no_fields")
        summary = read_json(self.out / "summary.json")
        self.assertEqual(summary["unknowns"], 6 * 9 * 72)
        self.assert_close(summary["Q"], reference("exact.csv", a=0.2, eps=0.3)[0]["Q"], relative=1e-3)

    def test_digits_out_of_reach_give_a_result_and_exit_1(self):
        result = self.thingap("solve", "-eps", 0.01, "-digits", 16, "-no_fields", status=1)
        self.assertEqual(len(messages(result)), 1)
        self.assertGreater(read_json(self.out / "summary.json")["fe_error"], 1e-16)

    def test_bad_input_leaves_no_folder(self):
        self.refuses("solve", "-across", 40000, saying="memory")
        self.refuses("solve", "-eps", "0.1,0.2", saying="one eps")
        self.refuses("solve", "-mesh", "absent.msh", saying="absent.msh")
        self.refuses("solve", "-probes", "absent.csv", saying="absent.csv", ranks=2)
        self.assertFalse(self.out.exists())


if __name__ == "__main__":
    unittest.main()
