"""The verdict is for the problem that was stated: its speeds, its frame, and any cut of its period."""

import math
import random
import unittest

from harness import SOURCE, CommandTest, read_csv, read_json

OIL = ["-period", "200um", "-height", "2um", "-viscosity", 0.05]
DIMPLE = "1+4*exp(-(sin(pi*(x-0.5))/0.3)^2)"
JUDGED = ("rel_Q", "rel_dp", "rel_load", "rel_drag", "rel_p", "worst", "reynolds_ok")


class Answering(CommandTest):
    def solve(self, *words):
        self.stdout = self.thingap("solve", *words, "-no_fields").stdout
        return read_json(self.out / "summary.json")

    def bound(self, *words):
        self.stdout = self.thingap("bound", *words, "-orders", 0, "-tolerance", "2%").stdout
        return read_csv(self.out / "verdict.csv")[0]

    def stokes(self, table="quantities.csv"):
        return next(row for row in read_csv(self.out / table) if row["model"] == "stokes")

    def assert_same_verdict(self, verdict, expected, absolute):
        for name in JUDGED:
            with self.subTest(name):
                if expected[name] is None:
                    self.assertIsNone(verdict[name])
                else:
                    self.assert_close(verdict[name], expected[name], absolute=absolute)


class Drive(Answering):
    def speeds(self, *words):
        self.thingap("series", "-max_order", 0, *words)
        options = read_json(self.out / "run.json")["options"]
        return options["v0"], options["v1"]

    def test_a_speed_that_is_not_given_is_zero_outside_the_papers_problem(self):
        wave = "1-0.5*sin(pi*x)^2"
        for words, expected in [([], (-0.5, 1)), (["-a", 0.5, "-v0", 2], (2, 1)), (["-gap", wave], (-0.5, 1)),
                                (["-top", wave], (-0.5, 1)), (["-gap", wave, "-v0", 1], (1, 0)),
                                (["-gap", wave, "-v1", 1], (0, 1)), (["-gap", wave, "-dp", 1], (0, 0))]:
            with self.subTest(words):
                self.assertEqual(self.speeds(*words), expected)

    def test_a_textured_part_slides_as_a_rigid_body(self):
        self.bound("-gap", DIMPLE, *OIL, "-v1", 10)
        sliding, record = self.stokes("si.csv"), read_json(self.out / "run.json")
        self.assertRegex(" ".join(self.stdout.split()), "^Walls: .* upper wall 10 m/s; .* rigid .* Drive: no pressure drop")
        self.assert_close(sliding["drag_N_per_m"], 45.3, absolute=0.05)
        self.assertEqual((record["options"]["v0"], record["options"]["v1"], record["frame_speed"]), (0, 10, 10))
        self.bound("-gap", DIMPLE, *OIL, "-v0", -10)
        resting = self.stokes("si.csv")
        self.assertEqual(sliding["flux_m2_per_s"], resting["flux_m2_per_s"])
        mean_gap = 2e-6 * sum(1 + 4 * math.exp(-((math.sin(math.pi * i / 200) / 0.3) ** 2)) for i in range(200)) / 200
        self.assert_close(sliding["flux_lab_m2_per_s"], resting["flux_m2_per_s"] + 10 * mean_gap, relative=1e-10)
        self.assertIsNone(self.bound("-gap", DIMPLE, *OIL, "-v1", 10, "-motion", "belt")["rel_drag"])
        self.assert_close(self.stokes("si.csv")["drag_N_per_m"], 33.6, absolute=0.05)

    def test_a_polygon_slides(self):
        pad = ["-polygon", "0,1 0.5,1 0.5,2 1,2", "-eps", 0.1, "-digits", 2]
        self.assertEqual(self.solve(*pad, "-v1", 1)["drag"], self.solve(*pad, "-v0", -1)["drag"])
        self.refuses("solve", *pad, "-v1", 1, "-motion", "belt", saying=("corner", "-motion"))

    def test_two_shaped_walls(self):
        walls = ["-top", "1+0.2*cos(2*pi*x)", "-bottom", "0.2*sin(2*pi*x)", *OIL]
        self.refuses("series", *walls, "-v0", 1, saying=("unsteady", "-motion belt"))
        self.bound(*walls, "-v0", -1, "-v1", -1)
        self.assertIn("travelling wave", " ".join(self.stdout.split()))
        self.assert_close(self.stokes()["Q_lab"], self.stokes()["Q"] + 1, relative=1e-12)
        self.thingap("solve", "-top", 1, "-v0", 2, "-v1", 2, "-dp", 1, "-motion", "rigid", "-no_fields")
        self.assert_close(self.stokes()["Q_lab"], 2 + 1 / 12, relative=1e-12)
        self.refuses("series", *walls, "-v0", -1, "-v1", -1, "-motion", "rigid", saying="slide together")

    def test_bad_input(self):
        self.refuses("series", "-motion", "fast", saying="rigid or belt")
        self.refuses("series", "-ambient_at", 2, saying=("-ambient_at", "0 to 1"))
        self.refuses("series", "-top", "2+0.1*sin(2*pi*x)", "-bottom_polygon", "0,0 0.5,1 1,0", "-dp", 1, "-ambient_at", 0.5,
                     saying=("-ambient_at", "corner"))

    def test_a_batch_says_what_it_solved(self):
        self.write("cases.csv", "name,v1,motion,ambient_at\nbelt,1,belt,0\npart,2,rigid,0.25\n")
        result = self.thingap("batch", "cases.csv", "-gap", DIMPLE, "-eps", 0.01, "-orders", 0, "-method", "ritz", "-digits", 3)
        self.assertRegex(" ".join(result.stdout.split()), "^Walls: .* upper wall 1 to 2; .*rigid.*belt.* x = 0 to 0.25")
        self.assertEqual([(row["v1"], row["frame_speed"]) for row in read_csv(self.out / "cases.csv")], [(1, 0), (2, 2)])


class Verdict(Answering):
    def test_a_flux_near_zero_is_still_judged(self):
        verdict = self.bound("-gap", "0.6+0.3*cos(2*pi*x)", "-v0", 1, "-dp", -26.423, "-eps", 0.2)
        self.assertEqual(verdict["reynolds_ok"], 0)
        self.assertTrue(verdict["rel_Q_lo"] <= verdict["rel_Q"] <= verdict["rel_Q_hi"] < -1000, verdict)

    def test_ribs_that_nearly_shut_the_channel(self):
        summary = self.solve("-polygon", "0,1 0.4995,1 0.4995,0.005 0.5,0.005 0.5,1 1,1", "-bottom_polygon",
                             "0,0 0.500005,0 0.500005,0.995 0.5005,0.995 0.5005,0 1,0", "-eps", 0.01, "-dp", 1, "-digits", 3)
        self.assertEqual(summary["verdict"]["reynolds_ok"], 0)
        self.assertGreater(summary["verdict"]["rel_Q"], 5000)

    def test_a_load_that_is_zero_by_symmetry_is_skipped(self):
        verdict = self.bound("-gap", "0.6+0.3*cos(2*pi*x)", "-v0", 1, "-eps", 0.01, "-ambient_at", 0)
        self.assertEqual((verdict["rel_load"], verdict["reynolds_ok"]), (None, 1))

    def test_a_ripple_below_round_off_has_a_true_interval_or_none(self):
        true = self.bound("-gap", "1+1e-6*cos(2*pi*x)", "-v0", 1, "-eps", 1e-3)["rel_p"]
        for height in 1e-12, 1e-17, 1e-21:
            verdict = self.bound("-gap", f"1+{height}*cos(2*pi*x)", "-v0", 1, "-eps", 1e-3)
            self.assertTrue(verdict["rel_p_lo"] is None or verdict["rel_p_lo"] * 0.999 < true < verdict["rel_p_hi"] * 1.001)

    def test_the_load_beside_a_corner_has_its_digits(self):
        summary = self.solve("-polygon", "0,0.342 0.924,0.783 0.924,0.946 1,0.342", "-eps", 0.1709, "-v0", 1)
        self.assert_close(summary["load"], -1.019380, relative=summary["fe_error"])
        self.assertLess(summary["fe_error"], 1e-4)

    def test_drag_is_the_mean_over_all_cuts(self):
        for shift in 0, 0.3:
            self.bound("-top", 1, "-bottom", f"0.3+0.3*cos(2*pi*(x-{shift}))", "-dp", 1, "-eps", 0.1)
            self.assert_close(self.stokes()["drag"], 0.439, absolute=1e-4)

    def check_rewritings(self, trial, draw):
        waves = [(draw(0.05, 0.15), n, draw(0, 6)) for n in (1, 2, 1, 3)]

        def wall(x, level, waves):
            return f"({level}" + "".join(f"+{size}*cos(2*pi*{n}*({x})+{phase})" for size, n, phase in waves) + ")"

        flat = trial % 3 > 0
        v0, v1, push, place, shift = draw(0.5, 1), draw(-0.4, 0.2), draw(0.1, 1), draw(0, 0.5), draw(0, 0.5)
        drive = ("-dp", "-flux", None)[trial // 2]

        def judge(x, sign=1, over=False, ambient=place):
            walls = [wall(x, 0, [] if flat else waves[2:]), wall(x, 1, waves[:2])]
            speeds = [sign * v0, sign * v1]
            if over:
                walls, speeds = [f"-{each}" for each in walls[::-1]], speeds[::-1]
            return self.bound("-bottom", walls[0], "-top", walls[1], "-v0", speeds[0], "-v1", speeds[1], "-eps", 0.1,
                              "-motion", "rigid" if trial % 3 == 1 else "belt", *([drive, sign * push] if drive else []),
                              *(["-ambient_at", ambient] if flat and (sign > 0 or not drive) else []))

        first = judge("x")
        self.assertEqual(first["rel_drag"] is not None, flat)
        self.assert_same_verdict(judge(f"x-{shift}", ambient=place + shift), first, 1e-5)
        self.assert_same_verdict(judge("x", over=True), first, 1e-5)
        mirrored = judge("-x", sign=-1, ambient=1 - place)
        if drive:  # the film's period then begins at its other end, so the load is another
            first.update(rel_load=None, worst=mirrored["worst"], reynolds_ok=mirrored["reynolds_ok"])
        self.assert_same_verdict(mirrored, first, 1e-5)

    def test_smooth_channels_have_one_verdict_however_they_are_written(self):
        draw = random.Random(20).uniform
        for trial in range(6):
            with self.subTest(trial=trial):
                self.check_rewritings(trial, draw)

    def test_a_mirror_with_dp_moves_the_open_end(self):
        def load(x, sign, ambient):
            self.bound("-gap", f"1+0.3*sin(2*pi*({x}))+0.1*cos(4*pi*({x})+1)", "-eps", 0.1, "-v0", sign, "-dp", 2 * sign,
                       "-ambient_at", ambient)
            return self.stokes()["load"]

        self.assert_close(load("-x", -1, 1), load("x", 1, 0), absolute=1e-5)
        self.assert_close(load("-x", -1, 0), load("x", 1, 1), absolute=1e-5)
        # Within the period, both films start at their left ends, which lie a period apart.
        self.assert_close(load("-x", -1, 0.7), load("x", 1, 0.3) + 2, absolute=1e-5)

    def test_the_pad_has_one_verdict_however_it_is_written(self):
        def pad(start, sign=1):
            low, high = sign, sign * 1.866
            return f"0,{low} {start},{low} {start},{high} {start + 0.718},{high} {start + 0.718},{low} 1,{low}"

        for drive in [], ["-dp", 0.2]:
            words = ["-eps", 0.01, *drive]
            first = self.solve("-polygon", "0,1.866 0.718,1.866 0.718,1 1,1", "-v0", 1, "-ambient_at", 0, *words)["verdict"]
            for other in (["-polygon", pad(0.2), "-v0", 1, "-ambient_at", 0.2],
                          ["-top", 0, "-bottom_polygon", pad(0.1, -1), "-v1", 1, "-ambient_at", 0.1]):
                self.assert_same_verdict(self.solve(*other, *words)["verdict"], first, 3e-4)
            if not drive:
                self.assert_close(first["rel_load"], 0.0242, absolute=1e-4)
                self.assertEqual(first["reynolds_ok"], 0)

    def test_the_elements_and_ritz_agree_on_the_size_of_the_pressure(self):
        words = ["-top", "1+0.3*sin(2*pi*x+1)", "-bottom", "0.2*cos(4*pi*x)", "-flux", 0.1, "-v0", 1, "-eps", 0.2]
        ritz, direct = (self.solve(*words, "-method", method) for method in ("ritz", "direct"))
        self.assert_close(ritz["p_size"], direct["p_size"], relative=1e-5)
        self.assert_same_verdict(ritz["verdict"], direct["verdict"], 1e-5)

    def test_only_a_round_journal_gets_an_attitude_on_the_terminal(self):
        for gap, eps, shown in ("1+0.6*cos(2*pi*x)", 2e-4, True), ("1+0.6*cos(2*pi*x)", 0.05, False), ("1+cos(pi*x)^8", 2e-4, False):
            self.bound("-gap", gap, "-v0", 1, "-eps", eps)
            self.assertEqual("attitude" in self.stdout, shown)

    def test_a_filtered_wall_is_named(self):
        rows = "".join(f"{i / 64},{5 + math.cos(i * math.pi / 32) + 0.1 * math.cos(i * math.pi / 4)}\n" for i in range(64))
        self.write("gap.csv", "x (mm),gap (um)\n" + rows)
        for cutoff in [], ["-cutoff", 0.3], ["-cutoff", 0.3, "-angle", 30]:
            verdict = self.bound("-profile", "gap.csv", "-v0", 1, *cutoff)
            told = "filtered wall" in " ".join(self.stdout.split()), verdict["filtered"], read_json(self.out / "run.json")["filtered"]
            self.assertEqual(told, (bool(cutoff),) * 3)


class Pumps(CommandTest):
    WAVE = ("-options_file", SOURCE / "examples" / "peristaltic_wave.opts")

    def test_the_flux_that_is_pumped_counts(self):
        self.thingap("solve", *self.WAVE, "-dp", -20.5, "-no_fields")
        stokes, reynolds, *_ = read_csv(self.out / "quantities.csv")
        (verdict,) = read_csv(self.out / "verdict.csv")
        self.assert_close(verdict["rel_Q_lab"], reynolds["Q_lab"] / stokes["Q_lab"] - 1, relative=1e-6)
        self.assertLess(abs(verdict["rel_Q"]), 0.02)
        self.assertEqual((verdict["reynolds_ok"], verdict["worst"]), (0, abs(verdict["rel_Q_lab"])))

    def test_flat_walls_pump_nothing_and_pass(self):
        self.thingap("solve", *self.WAVE, "-set", "amplitude=0", "-no_fields")
        (verdict,) = read_csv(self.out / "verdict.csv")
        self.assertEqual((verdict["reynolds_ok"], verdict["rel_Q_lab"]), (1, None))

    def test_a_width_gives_the_flow_rate_in_the_laboratory(self):
        self.thingap("solve", "-gap", "1+0.5*cos(2*pi*x)", "-period", "1mm", "-height", "20um", "-viscosity", 0.05,
                     "-v1", 0.2, "-width", "5mm", "-no_fields")
        for row in read_csv(self.out / "si.csv"):
            self.assert_close(row["flow_rate_lab_m3_per_s"] - row["flow_rate_m3_per_s"], 0.2 * 20e-6 * 5e-3, relative=1e-9)

    def test_no_member_of_a_family_of_sliders_is_a_wave(self):
        self.thingap("sweep", "-gap", "1+0.5*cos(2*pi*x)", "-period", "1mm", "-height", "20um", "-viscosity", 0.05,
                     "-dp", 100, "-v0", 0.2, "-vary", "v1=0.19,0.2,0.21", "-orders", 0, "-method", "ritz")
        low, middle, high = (row["Q"] for row in read_csv(self.out / "quantities.csv") if row["model"] == "stokes")
        self.assert_close(middle, (low + high) / 2, relative=1e-4)

    def test_a_member_of_no_depth_keeps_its_familys_frame(self):
        oil = ("-period", "200um", "-height", "10um", "-viscosity", 0.01)
        for walls in (("-gap", "1+d*cos(2*pi*x)", "-v1", 1, *oil), ("-top", 1, "-bottom", "d*cos(2*pi*x)", "-v0", 1, *oil),
                      ("-polygon", "0,1 0.5,1 0.5,1+d 1,1+d", "-v1", 1, "-eps", 0.1),
                      ("-gap", "1+d*cos(2*pi*z)", "-v1", 1, "-eps", 0.1), ("-gap", "1+d*cos(2*pi*x)", "-v1", 1, "-angle", 0, *oil),
                      ("-top", 1, "-bottom", "d*cos(2*pi*(x+z))", "-v0", 1, "-eps", 0.1),
                      ("-top", "1+d*cos(2*pi*x)", "-bottom", "0*sin(2*pi*x)", "-v0", 1, *oil),
                      ("-gap", "1+0.3*cos(2*pi*x)+d*step(x-0.5)", "-v1", 1, "-eps", 0.1)):
            self.thingap("sweep", *walls, "-vary", "d=-0.01,0,0.01", "-orders", 0, "-digits", 1)
            low, middle, high = (row["Q"] for row in read_csv(self.out / "quantities.csv") if row["model"] == "stokes")
            self.assert_close(middle, (low + high) / 2, relative=2e-3)

    def test_the_elements_match_a_flux_through_a_narrow_throat(self):
        wave = ("-top", "1+0.8*sin(2*pi*x)", "-bottom", "-0.16*sin(2*pi*x)", "-eps", 0.005, "-v0", -3, "-v1", -3, "-flux", 0)
        drops = []
        for method in "auto", "ritz":
            self.thingap("sweep", *wave, "-method", method, "-out", method)
            drops.append(read_csv(self.folder / method / "quantities.csv")[0]["dp"])
        self.assert_close(*drops, relative=1e-8)


class ClosedForms(Answering):
    MU, W, H = 0.03, 0.15, 25e-6

    def check(self, words, expected):
        self.bound(*words, "-period", f"{self.W}m", "-height", f"{self.H}m", "-viscosity", self.MU)
        for row in read_csv(self.out / "si.csv"):
            for name in row.keys() - {"model", "best"}:
                with self.subTest(model=row["model"], column=name):
                    if name in expected:
                        self.assert_close(row[name], expected[name], relative=2e-5, absolute=1e-3 * (expected[name] == 0))
                    else:
                        self.assertIsNone(row[name])

    def test_poiseuilles_flow(self):
        dp, h, mu, W = 100, 2 * self.H, self.MU, self.W
        self.check(["-top", 2, "-dp", dp, "-ambient_at", 1], {
            "eps": self.H / W, "period_m": W, "gap_m": h, "flux_m2_per_s": h**3 * dp / (12 * mu * W), "dp_Pa": dp,
            "pressure_rms_Pa": dp / math.sqrt(12), "p_size_Pa": dp / math.sqrt(12), "pressure_min_Pa": -dp / 2,
            "pressure_max_Pa": dp / 2, "shear_Pa": dp * h / (2 * W), "drag_N_per_m": dp * h / 2,
            "drag_top_N_per_m": dp * h / 2, "load_N_per_m": dp * W / 2, "load_positive_N_per_m": dp * W / 2, "aperture_m": h,
            "conductance_m2_per_Pa_s": h**3 / (12 * mu * W), "p_min_Pa": 0, "p_max_Pa": dp,
            "pressure_at_ambient_Pa": -dp / 2})

    def test_sommerfelds_journal_seen_from_the_shaft(self):
        e, U, mu, c, R = 0.6, 4, self.MU, self.H, self.W / (2 * math.pi)
        angles = [2 * math.pi * (i + 0.5) / 4000 for i in range(4000)]
        gaps = [1 + e * math.cos(t) for t in angles]
        unit = 6 * mu * U * R / c**2
        p = [unit * e * math.sin(t) * (1 + h) / ((2 + e * e) * h * h) for t, h in zip(angles, gaps)]
        rms = math.sqrt(sum(h * value**2 for h, value in zip(gaps, p)) / sum(gaps))
        flux = U * c * (1 - e * e) / (2 + e * e)
        friction = 4 * math.pi * mu * U * R * (1 + 2 * e * e) / (c * (2 + e * e) * math.sqrt(1 - e * e))
        across = unit * R * math.pi * e / ((2 + e * e) * math.sqrt(1 - e * e))
        along = unit * R * 2 * e * e / ((2 + e * e) * (1 - e * e))
        self.check(["-gap", f"1+{e}*cos(2*pi*x)", "-v1", -U], {
            "eps": c / self.W, "period_m": self.W, "gap_m": c * (1 + e), "flux_m2_per_s": flux, "dp_Pa": 0,
            "flux_lab_m2_per_s": flux - U * c, "pressure_rms_Pa": rms, "p_size_Pa": rms, "pressure_min_Pa": min(p),
            "pressure_max_Pa": max(p), "p_min_Pa": min(p), "p_max_Pa": max(p), "shear_Pa": -friction / self.W,
            "drag_N_per_m": -friction, "drag_top_N_per_m": friction, "load_N_per_m": 0, "pressure_at_ambient_Pa": 0,
            "load_positive_N_per_m": self.W * sum(max(value, 0) for value in p) / len(p),
            "journal_load_N_per_m": 2 * across, "attitude_deg": 90, "journal_load_positive_N_per_m": math.hypot(across, along),
            "attitude_positive_deg": math.degrees(math.atan2(across, along))})


if __name__ == "__main__":
    unittest.main()
