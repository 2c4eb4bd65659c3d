"""Each options file in examples/ runs under solve, and gives what its physics requires."""

import math
import unittest

from harness import SOURCE, CommandTest, read_csv, read_json

EXAMPLES = SOURCE / "examples"


class Examples(CommandTest):
    def test_each_solves(self):
        paths = sorted(EXAMPLES.glob("*.opts"))
        self.assertGreaterEqual(len(paths), 13)
        for path in paths:
            with self.subTest(example=path.name):
                result = self.thingap("solve", "-options_file", path, "-no_fields", "-digits", 2)
                self.assertNotIn("the paper's default", result.stderr)
                self.assertRegex(result.stdout, r"Reynolds is (NOT )?within|too coarse to tell|the film (may )?cavitate")
                summary = read_json(self.out / "summary.json")
                self.assertLess(summary["fe_error"], 0.01)
                self.assertGreater(summary["Q"] / summary["reynolds"]["Q"], 0.5)

    def reynolds(self, name, *words):
        self.thingap("bound", "-options_file", EXAMPLES / name, "-orders", 0, *words)
        return read_csv(self.out / "si.csv")[0]

    def test_journal_bearing_is_sommerfelds(self):
        e, radius, clearance, mu, speed = 0.6, 0.025, 25e-6, 0.03, 4
        unit, root = mu * speed * (radius / clearance) ** 2, math.sqrt(1 - e * e)
        across, along = 6 * math.pi * e / ((2 + e * e) * root), 12 * e * e / ((2 + e * e) * root**2)
        row = self.reynolds("journal_bearing.opts")
        for name, value in {
                "flux_m2_per_s": speed * clearance * root**2 / (2 + e * e), "journal_load_N_per_m": 2 * unit * across,
                "attitude_deg": 90, "journal_load_positive_N_per_m": unit * math.hypot(across, along),
                "attitude_positive_deg": math.degrees(math.atan2(across, along))}.items():
            self.assert_close(row[name], value, relative=1e-8)

    def test_rayleigh_step_has_its_closed_form(self):
        mu, speed, deep, thin, pocket, land = 0.05, 5, 18.66e-6, 10e-6, 0.718e-3, 0.282e-3
        peak = 6 * mu * speed * (deep - thin) / (deep**3 / pocket + thin**3 / land)
        row = self.reynolds("rayleigh_step.opts")
        for name, value in {
                "p_max_Pa": peak, "load_N_per_m": peak * (pocket + land) / 2, "gap_m": deep,
                "flux_m2_per_s": speed * thin / 2 + thin**3 * peak / (12 * mu * land),
                "drag_N_per_m": -mu * speed * (pocket / deep + land / thin) - peak * (deep - thin) / 2}.items():
            self.assert_close(row[name], value, relative=1e-10)

    def test_the_pumps_curve_is_shapiros(self):
        """Lubrication theory for a sine wave with amplitude ratio phi, in a channel of mean gap 1/2."""
        self.thingap("sweep", "-options_file", EXAMPLES / "pump.opts", "-vary", "dp=-60,0", "-digits", 2)
        phi, mean = 0.6, 0.5
        free = mean * 3 * phi**2 / (2 + phi**2)
        stall = 18 * phi**2 / (mean**2 * (1 - phi**2) ** 2.5)
        rows = [row for row in read_csv(self.out / "quantities.csv") if row["model"] == "reynolds"]
        self.assertEqual([row["dp"] for row in rows], [-60, 0])
        for row in rows:
            self.assert_close(row["Q_lab"], free * (1 + row["dp"] / stall), relative=1e-10)


if __name__ == "__main__":
    unittest.main()
