"""Surfaces, through every command."""

import math
import random
import re
import struct
import unittest

from harness import REFERENCE, SOURCE, CommandTest, read_csv, read_json

MAPS = SOURCE / "tests" / "inputs" / "surfaces"
TRUE = {each["name"]: each for each in read_json(REFERENCE / "surfaces.json")}
GROOVES = "1-0.5*cos(2*pi*x)"


def matrix(height, columns, rows):
    return "".join(" ".join(repr(height((i + 0.5) / columns, (j + 0.5) / rows)) for i in range(columns)) + "\n" for j in range(rows))


class Surfaces(CommandTest):
    def solve(self, *words, **keywords):
        self.said = self.thingap("solve", "-no_fields", *words, **keywords).stdout
        return read_json(self.out / "summary.json")

    def assert_holds(self, row, name, true, slack=0.0):
        self.assertLessEqual(row[f"{name}_lo"] - slack * abs(true), true, name)
        self.assertGreaterEqual(row[f"{name}_hi"] + slack * abs(true), true, name)

    def test_formulas_and_maps_meet_the_reference(self):
        for name, slack in ("egg_crate", 1e-8), ("two_walls", 1e-7), ("rough", 5e-4), ("touching", 2e-3):
            true = TRUE[name]
            if "top" in true:
                walls = "-top", true["top"], "-bottom", true["bottom"], "-period_z", true["period_z"]
            else:
                top, bottom = (MAPS / true[key].split("/")[-1] for key in ("top_map", "bottom_map"))
                walls = "-surface", top, "-bottom_surface", bottom, "-edges", "periodic"
            digits = 5 if "top" in true else 3
            found = self.solve(*walls, "-eps", true["eps"], "-digits", digits)
            for entry in "K_xx", "K_zz":
                self.assert_holds(found, entry, true[f"{entry}_lo"], slack)
                self.assert_holds(found["reynolds"], entry, true[f"reynolds_{entry}"], slack)
                self.assertLessEqual(found[f"{entry}_hi"] - found[f"{entry}_lo"], 10**-digits * found[entry])
            self.assert_holds(found["verdict"], "rel_Q", true["reynolds_K_xx"] / true["K_xx_lo"] - 1, 20 * slack)
            self.assertEqual((found["Q"], found["Q_z"]), (found["K_xx"], found["K_xz"]))
            self.assertEqual(found["contact"] > 0, name == "touching")

    def test_every_drive_gives_what_a_channel_does(self):
        """In SI, and with either wall sliding."""
        lengths = "-period", "1mm", "-height", "0.1mm", "-viscosity", "2cP", "-digits", 6
        for walls, drive in (
            (("-gap", GROOVES), ("-v0", 2, "-dp", 30)),
            (("-gap", GROOVES), ("-v1", 2, "-flux", 1e-5)),
            (("-top", "1", "-bottom", "0.4*sin(2*pi*x)"), ("-v1", -1, "-dp", 50)),
        ):
            plain = self.solve(*walls, *drive, *lengths)
            true = read_csv(self.out / "si.csv")
            found = self.solve(*walls[:-1], walls[-1] + "+0*z", *drive, *lengths)
            self.assertEqual(found["method"], "surface")
            for own, its in zip(read_csv(self.out / "si.csv"), true, strict=True):
                for name in "flux_m2_per_s", "dp_Pa", "drag_N_per_m", "drag_top_N_per_m", "conductance_m2_per_Pa_s":
                    if its[name] is not None:
                        self.assert_close(own[name], its[name], relative=2e-5)
                self.assertEqual(own["K_xx"], own["conductance_m2_per_Pa_s"])
            for name in "rel_Q", "rel_dp", "rel_drag":
                self.assertEqual(found["verdict"][name] is None, plain["verdict"][name] is None)
                self.assert_close(found["verdict"][name] or 0, plain["verdict"][name] or 0, absolute=1e-5)

    def test_an_angle_turns_the_drive_and_a_formula_turns_the_tensor(self):
        true = TRUE["grooves"]
        found = self.solve("-gap", GROOVES, "-eps", 0.2, "-angle", 30, "-dp", 2, "-digits", 5)
        self.assert_holds(found, "Q", 2 * true["K_xx_lo"] * math.cos(math.pi / 6), 1e-9)
        self.assert_holds(found, "Q_z", true["K_zz_lo"], 1e-9)
        found = self.solve("-gap", "1-0.5*cos(2*pi*(x+z))", "-eps", 0.2 / math.sqrt(2), "-digits", 4)
        self.assert_close(found["principal_deg"], -45, absolute=0.01)
        self.assert_close(found["K_max"], true["K_zz_lo"], relative=1e-4)
        self.assert_close(found["K_min"], true["K_xx_lo"], relative=3e-4)

    def test_pressure_counts_in_the_verdict(self):
        """Over a shallow wave the flux is right and the pressure is not."""
        wave = ("-gap", "1+0.02*cos(2*pi*x)", "-eps", 0.15, "-v0", 1)
        channel = self.solve(*wave)["verdict"]
        verdict = self.solve(*wave, "-angle", 0, "-digits", 9)["verdict"]
        self.assert_close(verdict["rel_p"], channel["rel_p"], relative=0.01)
        self.assertLess(abs(verdict["rel_Q"]), 1e-3)
        self.assertEqual((verdict["reynolds_ok"], verdict["lowest_order"]), (0, None))
        for _ in "solved", "stored":
            self.thingap("sweep", *wave, "-angle", 0, "-digits", 9)
            (swept,) = read_csv(self.out / "verdict.csv")
            self.assert_close(swept["rel_p"], verdict["rel_p"], relative=1e-9)
            self.assertEqual(swept["reynolds_ok"], 0)

    def test_the_pressures_margin_holds_the_channels_error(self):
        """The drag of a shallow wave converges long before its pressure does."""
        for gap, eps in ("1+0.01*sin(2*pi*x)", 0.09), ("1+1e-4*sin(2*pi*x)", 0.5), ("1+0.01*sin(2*pi*x)+0.003*sin(60*pi*x)", 0.05):
            wave = ("-gap", gap, "-eps", eps, "-v0", 1)
            true = self.solve(*wave)["verdict"]["rel_p"]
            rough, fine = (self.solve(*wave, "-angle", 0, *digits)["verdict"] for digits in ((), ("-digits", 7)))
            self.assert_holds(rough, "worst", true)
            self.assertNotEqual(rough["reynolds_ok"], 1)
            self.assert_close(fine["rel_p"], true, relative=0.02)

    def test_the_pressure_peaks_beside_a_narrow_throat_are_found(self):
        oil = ("-gap", "1-0.99*exp(-(sin(pi*(x-0.503))/0.01)^2)", "-period", "1mm", "-height", "2um", "-viscosity", 0.001, "-v0", 0.05)
        channel, surface = self.solve(*oil)["verdict"], self.solve(*oil, "-angle", 0)["verdict"]
        self.assert_close(101325 - surface["lowest_Pa"], 101325 - channel["lowest_Pa"], relative=0.01)

    def test_sliding_along_grooves_has_no_pressure_to_judge(self):
        for wall, angle in ("1+0.3*cos(2*pi*(x+z))", -45), (GROOVES, 90), ("1+0*z", 30):
            verdict = self.solve("-gap", wall, "-eps", 0.01, "-v0", 1, "-angle", angle)["verdict"]
            self.assertEqual((verdict["rel_p"], verdict["reynolds_ok"]), (None, 1), wall)

    def test_a_film_that_may_cavitate_is_not_vouched_for(self):
        oil = ("-gap", GROOVES, "-period", "1mm", "-height", "5um", "-viscosity", 0.05, "-v0", 10)
        channel, surface = self.solve(*oil)["verdict"], self.solve(*oil, "-angle", 0)["verdict"]
        self.assertIn("may cavitate", self.said)
        self.assertEqual((surface["cavitates"], surface["reynolds_ok"]), ("may", None))
        self.assert_close(surface["lowest_Pa"], channel["lowest_Pa"], relative=0.01)
        fed = self.solve(*oil, "-angle", 0, "-ambient", "1000bar")["verdict"]
        self.assertEqual((fed["cavitates"], fed["reynolds_ok"]), ("no", 1))

    def test_many_short_waves_have_the_pressure_of_one(self):
        """80 cells of an egg crate are one cell with 80 times the eps."""
        many = self.solve("-gap", "1+0.2*cos(160*pi*x)*cos(160*pi*z)", "-eps", 0.0025, "-v0", 1, "-digits", 1)["verdict"]
        one = self.solve("-gap", "1+0.2*cos(2*pi*x)*cos(2*pi*z)", "-eps", 0.2, "-v0", 1)["verdict"]
        self.assert_holds(many, "worst", one["worst"])
        self.assertNotEqual(many["reynolds_ok"], 1)

    def test_no_film_is_cleared_that_may_cavitate_as_a_channel(self):
        for gap, *oil in (
            ("1+0.005*exp(-(32*sin(pi*x))^2)", "-period", "100um", "-height", "10um", "-viscosity", 0.1, "-v0", 100),
            ("1+0.02*abs(x-0.5)", "-period", "1mm", "-height", "5um", "-viscosity", 0.1, "-v0", 3.55),
        ):
            self.assertEqual([self.solve("-gap", gap + more, *oil)["verdict"]["cavitates"] for more in ("", "+0*z")], ["may", "may"])

    def test_walls_that_shut_the_way_stand_the_whole_drop(self):
        shut = self.solve("-gap", "0.5+sin(2*pi*x)+0*z", "-dp", "50bar", "-period", "1mm", "-height", "10um", "-viscosity", 0.001)
        self.assert_close(101325 - shut["verdict"]["lowest_Pa"], 50e5, relative=1e-9)

    def test_the_lowest_pressure_is_the_same_wherever_the_period_begins(self):
        water = ("-dp", "0.9bar", "-period", "1mm", "-height", "10um", "-viscosity", 0.001)
        bump = "1-0.9*exp(-(sin(pi*(x-{}))/0.3)^2-(sin(pi*z)/0.9)^4)"
        first, second = (self.solve("-gap", bump.format(shift), *water)["verdict"]["lowest_Pa"] for shift in (0, 0.15))
        self.assert_close(101325 - first, 101325 - second, relative=0.01)

    def test_walls_that_touch_between_samples_are_in_contact(self):
        self.assertEqual(self.solve("-gap", "1+sin(2*pi*(x+0.594))+0*z", "-eps", 0.02)["K_xx"], 0)
        self.refuses("solve", "-gap", "2-cos(2*pi*(x-0.3137))-cos(2*pi*(z-0.594))", "-eps", 0.01, "-v0", 1, saying="touch")

    def test_a_mirrored_map_has_the_pressure_of_all_its_images(self):
        def gap(x, z):
            return 10 + 3 * math.cos(math.pi * x) + math.cos(2 * math.pi * x) * math.cos(math.pi * z)

        self.write("tile.txt", matrix(gap, 12, 8))
        self.write("whole.txt", matrix(lambda x, z: gap(2 * x, 2 * z), 24, 16))
        for angle in 0, 30:
            oil = ("-units", "um", "-pixel", 10, "-viscosity", 0.01, "-v0", 6, "-angle", angle, "-digits", 3)
            tile = self.solve("-surface", "tile.txt", *oil)["verdict"]
            whole = self.solve("-surface", "whole.txt", "-edges", "periodic", *oil)["verdict"]
            self.assert_close(tile["rel_p"], whole["rel_p"], relative=0.02)
            self.assert_close(101325 - tile["lowest_Pa"], 101325 - whole["lowest_Pa"], relative=0.01)

    def test_falling_coordinates_give_the_same_map(self):
        def table(columns, rows):
            lines = [[z] + [10 + math.sin((x + 2 * z) * math.pi / 40) for x in columns] for z in rows]
            return "".join(",".join(map(str, line)) + "\n" for line in [["", *columns], *lines])

        rising, found = range(0, 80, 10), set()
        for columns in rising, rising[::-1]:
            for rows in rising, rising[::-1]:
                self.write("map.csv", table(columns, rows))
                found.add(self.solve("-surface", "map.csv", "-units", "um", "-edges", "periodic")["K_xz"])
        self.assertEqual(len(found), 1)
        self.assertLess(found.pop(), -1e-4)  # the grooves run along x + 2 z = constant

    def test_two_maps_take_a_frame(self):
        def bump(x, z):
            return math.cos(2 * math.pi * x) * math.cos(2 * math.pi * z)

        self.write("lower.txt", matrix(lambda x, z: math.sin(2 * math.pi * x), 8, 8))
        gaps = []
        for sign, frame in (1, "shared"), (-1, "own"):
            self.write("upper.txt", matrix(lambda x, z, sign=sign: sign * bump(x, z), 8, 8))
            gaps.append(self.solve("-surface", "upper.txt", "-bottom_surface", "lower.txt", "-units", "um", "-pixel", 10,
                                   "-clearance", 2, "-level", "off", "-frame", frame)["K_xx"])
        self.assert_close(*gaps, relative=1e-9)

    def test_totals_and_errors_are_along_the_drive(self):
        water = ("-gap", GROOVES, "-period", "100um", "-height", "20um", "-viscosity", "1cP", "-width", "1mm")
        for angle in 30, 90:
            self.solve(*water, "-flux", "6uL/min", "-angle", angle)
            for row in read_csv(self.out / "si.csv"):
                self.assert_close(row["flow_rate_m3_per_s"], 1e-10, relative=1e-9)
        self.solve(*water, "-dp", 100, "-angle", 80)
        self.assertRegex(self.said, r"flux along x, m²/s +\S+ +\S+\n(.*\n)+  flux along the drive +\+")

    def test_sliding_counts_in_the_reynolds_number(self):
        verdict = self.solve("-gap", GROOVES, "-period", "2mm", "-height", "10um", "-viscosity", "1cP", "-v0", 0.5,
                             "-flux", 0, "-angle", 0, "-ambient", "100bar")["verdict"]
        self.assert_close(verdict["mean_re"], 5, relative=1e-6)
        self.assertIn("If inertia is negligible", self.said)

    def test_kinks_give_what_finite_elements_do(self):
        for gap in "0.6+0.4*abs(2*x-1)", "0.5+max(0,sqrt(max(0,0.25^2-(x-0.5)^2))-0.15)":
            true = self.solve("-gap", gap, "-eps", 0.2, "-v0", 1, "-digits", 5)
            found = self.solve("-gap", gap.replace("*x", "*z").replace("(x", "(z"), "-eps", 0.2, "-v0", 1, "-angle", 90, "-digits", 3)
            self.assert_holds(found, "Q_z", true["Q"])
            self.assert_holds(found, "drag_z", true["drag"])

    def test_the_pressures_size_is_that_of_a_period_along_the_drive(self):
        channel = self.solve("-gap", "1+0.2*sin(2*pi*x)", "-eps", 0.13, "-dp", 1, "-v0", 1)["verdict"]
        turned = self.solve("-gap", "1+0.2*sin(2*pi*z)", "-eps", 0.013, "-period_z", 0.1, "-angle", 90, "-dp", 1, "-v0", 1, "-digits", 5)
        self.assert_close(turned["verdict"]["rel_p"], channel["rel_p"], relative=0.02)
        self.assertEqual(turned["verdict"]["reynolds_ok"], 0)

    def test_a_mirrored_map_has_no_pressure_along_its_grooves(self):
        self.write("map.txt", matrix(lambda x, z: round(1 + 0.4 * math.cos(math.pi * z), 6), 8, 16))
        verdict = self.solve("-surface", "map.txt", "-eps", 0.01, "-v0", 1)["verdict"]
        self.assertEqual((verdict["rel_p"], verdict["reynolds_ok"]), (None, 1))

    def test_paths_that_are_open_only_at_an_angle_have_their_pressure(self):
        grooves = ("-gap", "0.5+sin(2*pi*(x+z))", "-period", "1mm", "-height", "10um", "-viscosity", 0.001)
        verdict = self.solve(*grooves, "-angle", 135, "-dp", "5bar")["verdict"]
        self.assertEqual((verdict["cavitates"], verdict["reynolds_ok"]), ("may", None))
        self.assert_close(101325 - verdict["lowest_Pa"], 5e5 * math.sqrt(2), relative=0.01)  # along the cell's diagonal
        self.refuses("solve", *grooves, "-angle", 45, "-flux", 1e-6, saying="no path is open")

    def test_a_stored_law_refuses_the_drives_that_a_solve_does(self):
        grooves = ("sweep", "-gap", "0.5+sin(2*pi*x)+0*z", "-eps", 0.02)
        self.thingap(*grooves, "-dp", 1)
        self.assertIn("no path is open", self.thingap(*grooves, "-flux", 1, status=1).stderr)

    def test_a_closed_direction_says_so(self):
        found = self.solve("-gap", "0.5+cos(2*pi*x)+0*z", "-eps", 0.05)
        self.assertEqual((found["K_xx_hi"], found["Q"]), (0, 0))
        self.assertGreater(found["K_zz_lo"], 0)
        self.assert_close(found["contact"], 1 / 3, absolute=0.01)
        self.assertIn("No path is open along x", self.said)
        self.refuses("solve", "-gap", "0.5+cos(2*pi*x)+0*z", "-flux", 1, saying="no path is open")

    def test_a_mirrored_map_in_si_with_its_pictures_and_fields(self):
        """Half a period of the egg crate, with one point missing."""
        text = matrix(lambda x, z: 10 + 5 * math.cos(math.pi * x) * math.cos(math.pi * z), 20, 20)
        words = "-surface", self.write("map.txt", re.sub(r"\n\S+", "\nNaN", text, count=1)), "-units", "um", "-pixel", 1.25
        said = self.thingap("solve", *words, "-viscosity", "1cP", "-dp", "1kPa", "-digits", 3, "-width", "1mm", ranks=2)
        self.assertIn("1 missing point", said.stderr)
        stokes = read_csv(self.out / "si.csv")[1]
        self.assert_close(stokes["aperture_x"], 1e-5 * (12 * TRUE["egg_crate"]["K_xx_lo"]) ** (1 / 3), relative=1e-3)
        self.assert_close(stokes["Q"], stokes["aperture_x"] ** 3 / 12 / 1e-3 * 1000 / 25e-6, relative=1e-12)
        self.assert_close(read_csv(self.out / "verdict.csv")[0]["mean_re"], 1e6 * stokes["Q"], relative=1e-9)
        self.assert_close(stokes["flow_rate_m3_per_s"], 1e-3 * stokes["Q"], relative=1e-12)
        self.assertEqual((self.out / "report.html").read_text(encoding="utf-8").count("<figure"), 3)
        head, data = (self.out / "fields.vtu").read_bytes().split(b"\n_", 1)
        for offset, after in zip(offsets := [int(n) for n in re.findall(rb'offset="(\d+)"', head)], offsets[1:], strict=False):
            self.assertEqual(struct.unpack_from("=Q", data, offset)[0] + 8, after - offset)
        self.thingap("plot", self.out, "-panels", "stokes")

    def test_the_store_serves_every_drive_and_knows_a_changed_map(self):
        path = self.write("map.txt", matrix(lambda x, z: 1 + 0.3 * math.sin(2 * math.pi * (x + z)), 12, 12))
        words = "sweep", "-surface", path, "-edges", "periodic", "-eps", "0.05,0.1"
        self.thingap(*words)
        first = read_csv(self.out / "quantities.csv")
        self.assertIn("2 of 2 cases resumed", self.thingap(*words, "-angle", 90, "-dp", 3).stderr)
        self.assertEqual(read_csv(self.out / "quantities.csv")[0]["Q_z"], 3 * first[0]["K_zz"])
        self.assertNotIn("resumed", self.thingap(*words, "-digits", 4).stderr)
        self.assertNotIn("resumed", self.thingap(*words, "-period_z", 2).stderr)
        path.write_text(path.read_text().replace("1.", "2.", 1))
        self.assertNotIn("resumed", self.thingap(*words).stderr)

    def test_a_batch_mixes_channels_and_surfaces(self):
        self.write("cases.csv", f"name,gap,eps,dp\nplain,{GROOVES},0.2,1\nturned,{GROOVES.replace('*x', '*z')},0.2,1\n")
        self.thingap("batch", "cases.csv")
        flux = {row["case"]: row["Q"] for row in read_csv(self.out / "quantities.csv") if row["model"] == "stokes"}
        self.assert_close(flux["plain"], TRUE["grooves"]["K_xx_lo"], relative=1e-6)
        self.assert_close(flux["turned"], TRUE["grooves"]["K_zz_lo"], relative=1e-2)

    def test_bound_encloses_the_flux_of_a_rough_trace(self):
        """Its rows sample a sum of waves, too many for a fit, whose flux the Ritz solve gives."""
        draw = random.Random(1)
        waves = [(0.1 / k, k, draw.uniform(0, 6)) for k in (1, 3, 7, 19, 40, 71)]
        formula = "1+" + "+".join(f"{a}*cos({2 * k}*pi*x+{phase})" for a, k, phase in waves)
        rows = (f"{i / 2.4},{1 + sum(a * math.cos(2 * math.pi * k * i / 240 + phase) for a, k, phase in waves)}\n" for i in range(241))
        path = self.write("trace.csv", "x,gap\n" + "".join(rows))
        true = self.solve("-gap", formula, "-eps", 0.01, "-v0", 1, "-v1", 0)
        self.assertIn("map of one row", self.thingap("bound", "-profile", path, "-v0", 1).stdout)
        (found,) = read_csv(self.out / "bounds.csv")
        self.assert_holds(found, "Q", true["Q"] / (100 * found["eps"]), 1e-6)
        self.assertLess(found["Q_hi"] - found["Q_lo"], 2e-3 * found["Q"])
        (verdict,) = read_csv(self.out / "verdict.csv")
        self.assert_holds(verdict, "worst", true["verdict"]["worst"])
        self.assertEqual(verdict["reynolds_ok"], true["verdict"]["reynolds_ok"])

    def test_a_list_with_a_damaged_row_is_still_a_list(self):
        rows = [f"{i},{j},{1 + 0.5 * math.cos(math.pi * i / 8)!r}" for j in range(6) for i in range(16)]
        options = ("-eps", 0.001, "-edges", "periodic")
        placeless = self.write("placeless.csv", "\n".join([*rows[:9], "NaN,NaN,NaN", ",,", *rows[9:]]))
        # Along the grooves K is the mean of h^3/12, and the largest gap becomes 1.
        self.assert_close(self.solve("-surface", placeless, *options)["K_zz"], (1 + 1.5 * 0.5**2) / 1.5**3 / 12, relative=1e-3)
        for more in ("", ",7"):
            twice = self.write("twice.csv", "".join(f"{row}{more}\n" for row in [*rows, rows[18]]))
            self.refuses("solve", "-surface", twice, *options, saying="has (2, 1) twice")
        wide = self.write("wide.csv", "".join(f"{row},7\n" for row in [*rows, "NaN,0,1"]))
        self.refuses("solve", "-surface", wide, *options, saying="list of points with 4 columns")
        numbered = self.write("numbered.csv", ",0,1,2,3\n" + "".join(f"{j},2,2,2,2\n" for j in range(6)))
        self.assert_close(self.solve("-surface", numbered, *options)["K_zz"], 2**3 / 12, relative=1e-3)  # no lengths, so unscaled

    def test_a_maps_unlikely_eps_is_doubted_as_a_profiles_is(self):
        points = self.write("points.csv", "".join(f"{i / 10},{j / 10},{10 + i % 2}\n" for j in range(4) for i in range(4)))
        self.refuses("bound", "-surface", points, saying="no units were found")
        self.assert_close(self.solve("-surface", points, "-units", "mm,um", "-digits", 1)["eps"], 11 / 400, relative=1e-12)
        raised = self.write("raised.txt", matrix(lambda x, z: 5000 + math.sin(2 * math.pi * x), 8, 8))
        self.refuses("bound", "-surface", raised, "-units", "um", "-pixel", 100, saying="-clearance")

    def test_what_a_surface_cannot_have_is_refused(self):
        egg, upper = ("-gap", TRUE["egg_crate"]["top"]), MAPS / "upper.txt"
        self.refuses("series", *egg, saying="this is a surface")
        self.refuses("solve", *egg, "-re", 1, saying="without inertia")
        self.refuses("solve", *egg, "-across", 8, saying="-digits")
        self.refuses("bound", *egg, "-tolerance", 0.01, saying="percentage")
        self.refuses("solve", "-gap", "1+step(z-0.5)", saying="vertical step")
        self.refuses("solve", "-gap", "cos(2*pi*z)+0.5", "-v0", 1, saying="the walls touch")
        self.refuses("solve", "-top", "2+sin(2*pi*z)", "-bottom", "0.5*sin(2*pi*x)", "-v0", 1, saying="unsteady")
        self.refuses("solve", "-surface", upper, saying="-pixel")
        self.refuses("solve", "-profile", upper, saying="-surface")
        self.refuses("solve", "-surface", self.write("scan.gwy", b"GWYP\0\0"), saying="export X3P")
        self.assertNotEqual(self.solve("-gap", "z+0.3*sin(2*pi*x)", "-set", "z=1")["method"], "surface")


if __name__ == "__main__":
    unittest.main()
