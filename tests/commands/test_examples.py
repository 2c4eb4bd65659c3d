"""Each options file in examples/ runs as its comment says, and gives what its physics requires."""

import math
import unittest

from harness import SOURCE, CommandTest, read_csv, read_json

EXAMPLES = SOURCE / "examples"


class Examples(CommandTest):
    def test_each_sweeps_within_its_bounds(self):
        paths = sorted(EXAMPLES.glob("*.opts"))
        self.assertGreaterEqual(len(paths), 6)
        for path in paths:
            with self.subTest(example=path.name):
                self.thingap("sweep", "-options_file", path, "-out", path.stem)
                rows = read_csv(self.folder / path.stem / "errors.csv")
                covered = [row for row in rows if row["within_theorem"]]
                self.assertTrue(covered)
                self.assertTrue(all(row["trusted"] for row in rows))
                for row in covered:
                    self.assertTrue(0 < row["err_u"] <= row["bound_sharp"] <= row["bound"], row)

    def reynolds_flux(self, name):
        self.thingap("series", "-options_file", EXAMPLES / name, "-max_order", 0)
        return read_csv(self.out / "flux.csv")[0]["Q"]

    def test_journal_bearing_has_sommerfelds_flux(self):
        e = 0.6
        self.assert_close(self.reynolds_flux("journal_bearing.opts"), (1 - e) / (2 + e * e), relative=1e-10)

    def test_peristaltic_wave_pumps_forwards(self):
        amplitude = 0.5
        mean_gap = 1 / (1 + amplitude)
        pumped = self.reynolds_flux("peristaltic_wave.opts") / mean_gap + 1
        self.assert_close(pumped, 3 * amplitude**2 / (2 + amplitude**2), relative=1e-10)

    def test_rayleigh_step_tends_to_the_sharp_one(self):
        self.thingap("bound", "-options_file", EXAMPLES / "rayleigh_step.opts", "-set", "sharp=60", "-orders", 0)
        sharp = 0.718 + 0.282 * math.pow(1.866, 3)
        self.assert_close(read_json(self.out / "geometry.json")["I3"], sharp, relative=0.02)


if __name__ == "__main__":
    unittest.main()
