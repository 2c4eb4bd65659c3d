"""Which method a run takes, and what it says of that."""

import unittest

from harness import CommandTest, read_csv, read_json


class Route(CommandTest):
    def solve(self, *words, **keywords):
        result = self.thingap("solve", "-no_fields", *words, **keywords)
        return read_json(self.out / "summary.json"), result.stderr

    def test_smooth_walls_take_ritz_unless_elements_are_asked_for(self):
        ritz, said = self.solve()
        self.assertEqual((ritz["method"], said.splitlines()[0]), ("ritz", "The Ritz solve, since the walls are smooth."))
        for words, reason in [(["-method", "elements"], "the walls are smooth"), (["-across", 16], "the mesh is given"),
                              (["-degree", 4, "-digits", 4], "options ask"), (["-ksp_max_it", 500], "rows and columns")]:
            with self.subTest(words):
                elements, said = self.solve(*words)
                self.assertRegex(said, f"Elements of degree .*{reason}")
                self.assert_close(elements["Q"], ritz["Q"], relative=1e-4)

    def test_corners_take_a_graded_mesh(self):
        self.assertIn("graded mesh, since the walls have corners", self.solve("-polygon", "0,1 1,2", "-v0", 1, "-digits", 2)[1])

    def test_a_nearly_upright_edge_stays_straight_as_it_is_refined(self):
        """So narrow a groove hardly disturbs Couette's flow."""
        self.skip_if_sanitized()
        flow, _ = self.solve("-polygon", "0,1 0.4,1 0.4001,6 0.4002,1 1,1", "-eps", 0.1, "-v0", 1)
        self.assert_close(flow["Q"], 0.5, relative=1e-6)

    def test_a_sharp_throat_conducts_as_the_square_of_its_gap(self):
        """As the gap closes, the flow near the tip becomes self-similar."""
        found = [self.solve("-polygon", f"0,1 0.4,1 0.5,{gap} 0.6,1 1,1", "-eps", 0.05, "-dp", 1)[0]["Q"] / gap**2
                 for gap in (1e-3, 1e-4, 1e-5)]
        self.assert_close(found[2] - found[1], (found[1] - found[0]) / 10, relative=0.2)

    def test_elements_follow_a_ritz_solve_that_falls_short_and_the_better_is_kept(self):
        words = ["-a", 0.5, "-eps", 0.1, "-digits", 16]
        both, said = self.solve(*words, status=1)
        self.assertRegex(said, "(?s)Ritz solve is not enough.*Elements of degree")
        alone = [self.solve(*words, "-method", method, status=1)[0]["fe_error"] for method in ("ritz", "elements")]
        self.assertEqual(both["fe_error"], min(alone))

    def test_ritz_gives_up_before_its_degree_is_at_the_limit(self):
        summary, said = self.solve("-a", 0.5, "-eps", 10, "-method", "ritz", status=1)
        self.assertIn("finer spaces gain too little", said)
        self.assertGreater(summary["fe_error"], 1)

    def test_a_sweep_at_corners_refines_as_solve_does_unless_digits_are_given(self):
        wall = ["-polygon", "0,1 0.5,1 0.5,0.5 1,0.5", "-v0", 1, "-eps", 0.02]
        alone, _ = self.solve(*wall)
        self.thingap("sweep", *wall)
        self.assertEqual(int(read_csv(self.out / "solves.csv")[0]["unknowns"]), alone["unknowns"])
        self.thingap("sweep", *wall, "-digits", 4)
        self.assertLess(float(read_csv(self.out / "errors.csv")[0]["fe_error"]), 1e-4)

    def test_a_sweep_keeps_to_the_elements(self):
        for words in [], ["-method", "elements"]:
            self.thingap("sweep", "-eps", 0.1, "-orders", 0, "-digits", 3, *words)
            self.assertEqual(read_csv(self.out / "errors.csv")[0]["method"], "defect")
        self.assertEqual(read_json(self.out / "run.json")["cases"]["solved"], 0)


if __name__ == "__main__":
    unittest.main()
