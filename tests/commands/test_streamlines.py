"""The stream function, the eddies and the separation points of thingap solve."""

import math
import unittest
from xml.etree import ElementTree

from harness import CommandTest, read_csv, read_json

WAVY = ("-gap", "1-A*cos(2*pi*x)", "-v0", 1, "-v1", 0)


class Pattern(CommandTest):
    def solve(self, *words, **keywords):
        self.result = self.thingap("solve", *words, "-verbose", **keywords)
        summary = read_json(self.out / "summary.json")
        self.assertEqual(summary["separations"], read_csv(self.out / "separations.csv"))
        self.assertEqual(summary["eddies"], read_csv(self.out / "eddies.csv"))
        return summary["eddies"], summary["separations"]

    def quickly(self, *words):
        return self.solve(*words, "-method", "ritz", "-no_fields")

    def test_pozrikidis_wall_has_an_eddy_only_when_deep(self):
        self.assertEqual(self.quickly(*WAVY, "-set", "A=0.2", "-eps", 0.5), ([], []))
        (eddy,), (leaves, arrives) = self.quickly(*WAVY, "-set", "A=0.4", "-eps", 0.5)
        self.assertEqual((eddy["turn"], leaves["kind"], arrives["kind"]), ("anticlockwise", "separation", "reattachment"))
        self.assert_close(math.pi * eddy["psi_rim"], 1.137148787106, relative=1e-6)
        self.assert_close(leaves["x"] + arrives["x"], 1, absolute=1e-5)
        self.assertIn(f"separation    on the upper wall at x = {leaves['x']:.4g}", self.result.stdout)

        (second,), points = self.solve(*WAVY, "-set", "A=0.4", "-eps", 0.5, "-digits", 4, "-no_fields", ranks=2)
        self.assert_close(second["psi"] - second["psi_rim"], eddy["psi"] - eddy["psi_rim"], relative=1e-2)
        self.assert_close(points[0]["x"], leaves["x"], absolute=2e-3)

    def test_a_thin_film_separates_where_reynolds_says(self):
        """Its shear on the wall at rest vanishes where h = 3Q, and psi is a cubic in s."""
        (eddy,), points = self.quickly(*WAVY, "-set", "A=0.6", "-eps", 1e-5)
        flux = (1 - 0.36) / (2 + 0.36)
        for point in points:
            self.assert_close(point["y"], 3 * flux, relative=1e-7)
        s = 1 / (3 - 6 * flux / 1.6)
        self.assertEqual(len(points), 2)
        self.assert_close(eddy["psi"], 1.6 * s * (1 - s) ** 2 + flux * s**2 * (3 - 2 * s), relative=1e-5)
        self.assert_close(eddy["y"], 1.6 * s, relative=1e-2)

    def test_each_of_many_waves_has_the_eddy_of_one(self):
        (one,), _ = self.quickly("-gap", "1-0.5*sin(pi*x)^2", "-v0", 1, "-eps", 0.5)
        eddies, points = self.quickly("-gap", "1-0.5*sin(50*pi*x)^2", "-v0", 1, "-eps", 0.01)
        self.assertEqual((sorted(round(50 * eddy["x"]) % 50 for eddy in eddies), len(points)), (list(range(50)), 100))
        for eddy in eddies:
            self.assert_close(eddy["psi"] - eddy["psi_rim"], one["psi"] - one["psi_rim"], relative=0.01)

    def test_walls_that_move_apart_make_an_eddy_that_touches_neither(self):
        (eddy,), points = self.quickly("-gap", "1+0.2*cos(2*pi*x)", "-v0", -1, "-v1", 1, "-eps", 1e-4)
        self.assertEqual((eddy["turn"], points), ("clockwise", []))
        self.assert_close(eddy["psi"], -1.2 / 4, relative=1e-4)
        self.assert_close(eddy["psi_rim"], -0.8 / 4, relative=1e-3)
        self.assertEqual(self.quickly("-gap", "1", "-v0", -1, "-v1", 1), ([], []))

    def test_fewer_digits_lose_weak_eddies_and_invent_none(self):
        groove = ("-gap", "0.3+1.5*sin(pi*x)^2", "-v0", 1, "-v1", 0, "-eps", 1)
        eddies, points = self.quickly(*groove, "-digits", 4)
        self.assertGreaterEqual(len(eddies), 2)
        for outer, inner in zip(eddies, eddies[1:], strict=False):
            self.assertNotEqual(outer["turn"], inner["turn"])
        self.assertIn(len(points) - 2 * len(eddies), (0, 2))
        few_eddies, few_points = self.quickly(*groove, "-digits", 2)
        self.assertLessEqual(len(few_eddies), len(eddies))
        for rough, true in zip(few_eddies, eddies, strict=False):
            self.assert_close(rough["y"], true["y"], absolute=0.05)
        for rough in few_points:
            self.assertLess(min(math.hypot(rough["x"] - true["x"], rough["y"] - true["y"]) for true in points), 0.05)

    def test_a_right_angled_pocket_shows_its_corner_eddies(self):
        """Moffatt's eddy in a right angle is symmetric about the bisector."""
        eddies, points = self.solve("-polygon", "0,1 0.25,1 0.25,2 0.75,2 0.75,1 1,1", "-v0", 1, "-eps", 0.25)
        main, *corners = eddies
        self.assertEqual([eddy["turn"] for eddy in eddies], ["anticlockwise", "clockwise", "clockwise"])
        self.assert_close(main["x"], 0.5, absolute=1e-3)
        for eddy in corners:
            self.assert_close((0.25 - abs(eddy["x"] - 0.5)) / 0.25, 2 - eddy["y"], relative=0.15)
        self.assertEqual([point["kind"] for point in points], ["separation", "reattachment"] * 3)
        self.assertEqual([point["x"] for point in points[:2] + points[4:]], [0.25, 0.25, 0.75, 0.75])
        self.assert_close((points[2]["x"] - 0.25) / 0.25, 2 - points[1]["y"], relative=0.15)
        shown = "".join("".join(ElementTree.parse(self.out / "streamlines.svg").getroot().itertext()).split())
        self.assertEqual(shown.count("Δψ"), 1, "the two corners' eddies are mirror images")

    def test_a_title_names_a_flow_rate(self):
        self.thingap("solve", "-gap", "1-0.5*cos(pi*x)^2", "-period", "250um", "-height", "50um", "-viscosity", "1cP",
                     "-width", "1mm", "-flux", "10uL/min", "-orders", 0)
        self.assertIn("Q = 10uL/min,", "".join(ElementTree.parse(self.out / "walls.svg").getroot().itertext()))

    def test_psi_between_two_curved_walls_gives_v(self):
        """psi is integrated from u alone."""
        self.solve("-top", "1+0.3*cos(2*pi*x)", "-bottom", "0.2*sin(2*pi*x)", "-dp", 1000, "-period", "40um", "-height",
                   "10um", "-viscosity", 0.001, "-method", "ritz", "-orders", 0)
        grid = read_csv(self.out / "contours.csv")
        rows = sum(row["x"] == 0 for row in grid)
        largest = max(abs(row["v"]) for row in grid)
        for left, at, right in list(zip(grid, grid[rows:], grid[2 * rows:], strict=False))[::37]:
            slope = {key: (right[key] - left[key]) / (right["x"] - left["x"]) for key in ("psi", "bottom", "h")}
            psi_x = slope["psi"] - at["u"] * (slope["bottom"] + at["s"] * slope["h"])
            self.assert_close(-psi_x, at["v"], absolute=5e-3 * largest)
        for stem, texts in {"streamlines": ["x (µm)", "y (µm)", "Δp = 1 kPa"], "walls": ["pressure (Pa)", "Reynolds"],
                            "velocity": ["u (mm/s)"]}.items():
            shown = "".join(ElementTree.parse(self.out / f"{stem}.svg").getroot().itertext())
            for text in texts:
                self.assertIn(text, " ".join(shown.split()))


if __name__ == "__main__":
    unittest.main()
