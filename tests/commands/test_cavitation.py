"""Films that cavitate, the verdict's causes, and an engineer's units."""

import itertools
import math
import unittest

from harness import CommandTest, read_csv, read_json

MU, AMBIENT, PERIOD, FILM = 0.05, 101325, 1e-3, 5e-6
LENGTHS = "-period", "1mm", "-height", "5um", "-viscosity", MU
POCKET = "0,1 0.2,1 0.2,2 0.7,2 0.7,1 1,1"


def pocket(speed, margin, a=0.2e-3, b=0.5e-3, c=0.3e-3, land=5e-6, deep=10e-6):
    """The closed form, for an inlet land a, a pocket b and an outlet land c."""
    flux = speed * land / 2 + land**3 * margin / (12 * MU * a)
    peak = margin * c / a
    full = (peak + margin) * deep**3 / (12 * MU * (speed * deep / 2 - flux))
    couette = MU * speed * ((a + c) / land + (full + (b - full) * 2 * flux / (speed * deep)) / deep)
    return {"flux_m2_per_s": flux, "p_max_Pa": peak, "p_min_Pa": -margin,
            "load_N_per_m": -margin * (a / 2 + b - full) + full * (peak - margin) / 2 + peak * c / 2,
            "drag_N_per_m": -couette - (deep - land) * (peak + margin) / 2}


def solve_tridiagonal(rows):
    """Each row is [below, on, above, right side]."""
    for last, row in zip(rows, rows[1:]):
        factor = row[0] / last[1]
        row[1], row[3] = row[1] - factor * last[2], row[3] - factor * last[3]
    values = [0.0]
    for row in reversed(rows):
        values.append((row[3] - row[2] * values[-1]) / row[1])
    return values[:0:-1]


def elrod(gap, speed, inlet, outlet):
    """Upwind finite volumes for one unknown g, with p = max(g, 0) above cavitation and the fill 1 + min(g, 0).

    The switch is iterated until it rests, on ever finer grids. It gives the flux, the load and the drag."""
    full = [True] * 26
    for cells in (25 * 2**level for level in range(9)):
        full = [full[round(i * (len(full) - 1) / cells)] for i in range(cells + 1)]
        step, h = PERIOD / cells, [FILM * gap((i + 0.5) / cells) for i in range(cells)]
        drag, leak = [speed * each / 2 for each in h], [each**3 / (12 * MU * step) for each in h]
        while True:
            rows = [[-leak[i - 1] if full[i - 1] else -drag[i - 1], leak[i - 1] + leak[i] if full[i] else drag[i],
                     -leak[i] * full[i + 1], drag[i - 1] - drag[i]] for i in range(1, cells)]
            g = solve_tridiagonal([[0, 1, 0, inlet], *rows, [0, 1, 0, outlet]])
            earlier, full = full, [value >= 0 for value in g]
            if full == earlier:
                break
    p, fill = [max(value, 0) for value in g], [1 + min(value, 0) for value in g]
    return {"flux_m2_per_s": drag[0] * fill[0] - leak[0] * (p[1] - p[0]),
            "load_N_per_m": step * (sum(p) - (inlet + outlet) / 2) - AMBIENT * PERIOD,
            "drag_N_per_m": -sum(MU * speed * fill[i] * step / h[i] + h[i] * (p[i + 1] - p[i]) / 2 for i in range(cells))}


class Film(CommandTest):
    def models(self, *words, command="bound"):
        self.thingap(command, "-orders", 0, *words)
        return {row["model"]: row for row in read_csv(self.out / "si.csv")}

    def assert_row(self, row, expected, relative=1e-10):
        for name, value in expected.items():
            with self.subTest(name=name):
                self.assert_close(row[name], value, relative=relative)


class Solution(Film):
    def test_the_pocket_has_its_closed_form(self):
        for words, margin in ((), AMBIENT), (("-ambient", "1.5bar", "-cavitation", "30kPa"), 120e3):
            row = self.models("-polygon", POCKET, *LENGTHS, "-v0", 2, "-ambient_at", 0, *words)["cavitating"]
            self.assert_row(row, pocket(2, margin))

    def test_it_is_the_same_mirrored_shifted_and_upside_down(self):
        expected = pocket(2, AMBIENT)
        flux, drag = expected.pop("flux_m2_per_s"), expected.pop("drag_N_per_m")
        for words, sign, wall in [
                (("-polygon", "0,1 0.3,1 0.3,2 0.8,2 0.8,1 1,1", "-v0", -2, "-ambient_at", 0), -1, "drag"),
                (("-polygon", POCKET, "-v1", -2, "-ambient_at", 1), 1, "drag"),
                (("-polygon", "0,2 0.3,2 0.3,1 0.8,1 0.8,2 1,2", "-v0", 2, "-ambient_at", "600um"), 1, "drag"),
                (("-top", 1, "-bottom_polygon", "0,0 0.2,0 0.2,-1 0.7,-1 0.7,0 1,0", "-v1", 2, "-ambient_at", 0), 1, "drag_top")]:
            with self.subTest(words=words):
                self.assert_row(self.models(*LENGTHS, *words)["cavitating"],
                                {**expected, "flux_m2_per_s": sign * flux, f"{wall}_N_per_m": sign * drag})

    def test_smooth_walls_agree_with_elrods_method(self):
        for waves, dp, place in (1, 0, 0), (3, 0, 0), (2, 6e4, 0), (2, 3e5, 1), (1, -2e5, 0):
            with self.subTest(waves=waves, dp=dp):
                row = self.models("-gap", f"2+sin(2*pi*{waves}*x+1)", *LENGTHS, "-v0", 10, "-dp", dp, "-ambient_at", place)
                inlet = AMBIENT + place * dp
                expected = elrod(lambda x, n=waves: 2 + math.sin(2 * math.pi * n * x + 1), 10, inlet, inlet - dp)
                self.assert_row(row["cavitating"], expected, relative=1e-3)

    def test_a_film_at_the_onset_has_reynolds_numbers(self):
        case = "-gap", "2+sin(2*pi*x)", *LENGTHS, "-v0", 2, "-ambient_at", 0.1
        onset = -self.models(*case)["reynolds"]["p_min_Pa"]
        self.assertNotIn("cavitating", self.models(*case, "-ambient", onset * (1 + 1e-9)))
        rows = self.models(*case, "-ambient", onset * (1 - 1e-9))
        names = "flux_m2_per_s", "load_N_per_m", "drag_N_per_m", "p_size_Pa", "pressure_rms_Pa", "pressure_max_Pa"
        self.assert_row(rows["cavitating"], {name: rows["reynolds"][name] for name in names}, relative=1e-7)

    def test_with_no_suction_the_film_stays_flooded(self):
        """A step that widens carries Couette's flux through its inlet land, and no load."""
        row = self.models("-polygon", "0,1 0.5,1 0.5,2 1,2", *LENGTHS, "-v0", 2, "-ambient_at", 0, "-cavitation", AMBIENT)
        self.assert_row(row["cavitating"], {"flux_m2_per_s": FILM})
        self.assert_close(row["cavitating"]["load_N_per_m"], 0, absolute=1e-9)


class Verdict(Film):
    WAVE = "-gap", "2+sin(2*pi*x)", *LENGTHS, "-v0", 2, "-orders", 0

    def judge(self, *words):
        said = " ".join(self.thingap("solve", *words, "-no_fields").stdout.split())
        return said, read_json(self.out / "summary.json")["verdict"]

    def test_only_a_full_film_is_vouched_for(self):
        for words, state, is_ok, saying in [
                (("-ambient", "5MPa"), "no", 1, "does not cavitate"), ((), "may", None, "give -ambient_at"),
                (("-ambient_at", 0), "yes", 0, "mass-conserving"), (("-ambient_at", 0, "-flux", 8e-6), "yes", 0, "not solved")]:
            with self.subTest(words=words):
                said, verdict = self.judge(*self.WAVE, *words)
                self.assertEqual((verdict["cavitates"], verdict["reynolds_ok"]), (state, is_ok))
                self.assertEqual(("within" in said, verdict["lowest_order"] == 0), (is_ok == 1, is_ok == 1))
                self.assertIn(saying, said)

    def test_the_lowest_pressure_is_sought_on_both_walls(self):
        scratch = "1+0.3*cos(2*pi*x)-0.03*exp(-(sin(pi*(x-0.7))/0.01)^2)"
        oil = ("-period", "500um", "-height", "10um", "-viscosity", 0.1, "-ambient_at", 0.7, "-orders", 0)
        places = [0.7 + i / 20000 for i in range(-200, 201)]
        pascals = 0.1 * 500e-6 / 10e-6 ** 2
        for walls, flat in (("-gap", scratch, "-v0", 20), 0), (("-bottom", f"-({scratch})", "-top", 0, "-v1", 20), 1):
            self.write("points.csv", f"x,s\n0.7,{flat}\n" + "".join(f"{x},{1 - flat}\n" for x in places))
            _, verdict = self.judge(*walls, *oil, "-probes", "points.csv")
            ambient, *shaped = (pascals * row["p"] for row in read_csv(self.out / "probes.csv"))
            flow = next(row for row in read_csv(self.out / "si.csv") if row["model"] == "stokes")
            self.assert_close(flow["pressure_at_ambient_Pa"], ambient, relative=1e-6)
            self.assertGreater(ambient - min(shaped), -1.5 * flow["p_min_Pa"])
            self.assert_close(101325 - verdict["lowest_Pa"], ambient - min(shaped), relative=1e-3)

    def test_the_lowest_pressure_does_not_depend_on_the_cut(self):
        """Reynolds' pressure by the midpoint rule, over every film that starts in the period."""
        cells, speed, dp = 2000, 0.04, 5e4
        h = [FILM * (1 + 0.5 * math.sin(2 * math.pi * (i + 0.5) / cells)) for i in range(cells)]
        flux = (speed / 2 * sum(a**-2 for a in h) + dp * cells / (12 * MU * PERIOD)) / sum(a**-3 for a in h)
        p = [*itertools.accumulate(12 * MU * (speed * a / 2 - flux) / a**3 * PERIOD / cells for a in h * 2)]
        depth = max(p[i] - min(p[i:i + cells + 1]) for i in range(cells))
        for shift, sign in (0, 1), (0.6, 1), (0.75, 1), (0.75, -1):
            _, verdict = self.judge("-gap", f"1+0.5*sin(2*pi*(x+{shift}))", *LENGTHS, "-v0", sign * speed, "-dp", sign * dp)
            self.assert_close(AMBIENT - verdict["lowest_Pa"], depth, relative=1e-3)
            self.assertEqual(verdict["cavitates"], "may")

    def test_the_true_pressure_drop_counts_whichever_wall_has_corners(self):
        rib, roof = "0,0 0.3,0 0.3,0.4 0.6,0.4 0.6,0 1,0", "0,1 0.3,1 0.3,0.8 0.6,0.8 0.6,1 1,1"
        for walls in ("-top", 1, "-bottom_polygon", rib), ("-polygon", roof), ("-polygon", roof, "-bottom_polygon", rib):
            for place in (), ("-ambient_at", 0.1):
                _, verdict = self.judge(*walls, *LENGTHS, "-flux", 1e-10, *place, "-digits", 3)
                flow = next(row for row in read_csv(self.out / "si.csv") if row["model"] == "stokes")
                self.assert_close(AMBIENT - verdict["lowest_Pa"], flow["dp_Pa"], relative=2e-4)

    def test_its_errors_are_against_the_cavitating_film(self):
        verdict = self.judge(*self.WAVE, "-ambient_at", 0)[1]
        summary = read_json(self.out / "summary.json")
        self.assertEqual((verdict["against"], verdict["from_cavitation"]), ("cavitating", verdict["worst"]))
        self.assert_close(verdict["rel_Q"], summary["reynolds"]["Q"] / summary["cavitating"]["Q"] - 1, relative=1e-12)
        self.assertLess(verdict["from_shape"], 1e-3)
        walls = read_csv(self.out / "walls.csv")
        self.assert_close(min(row["cavitating_p_Pa"] for row in walls) - walls[0]["reynolds_p_Pa"], -AMBIENT, relative=1e-10)
        self.assert_close(sum(row["fill"] < 1 for row in walls) / len(walls), verdict["cavity_share"], absolute=0.01)

    def test_inertia_is_judged_or_said_not_to_be(self):
        case = "-gap", "1.5+0.5*cos(2*pi*x)", "-period", "200um", "-height", "5um", "-viscosity", "1cP", "-v0", 4, "-digits", 3
        said, without = self.judge(*case)
        self.assertIn("Inertia was not judged", said)
        verdict = self.judge(*case, "-density", "1g/cm3")[1]
        self.assertEqual((without["from_inertia"], verdict["film_re_water"], verdict["against"]), (None, None, "navier_stokes"))
        for reynolds_number in without["film_re_water"], verdict["film_re"]:
            self.assert_close(reynolds_number, 20, relative=1e-12)
        self.assert_close(verdict["from_shape"], without["worst"], relative=0.05)
        self.assertGreater(verdict["from_inertia"], 2 * verdict["from_shape"])

    def test_a_stored_case_is_judged_anew_for_another_ambient(self):
        case = "sweep", *self.WAVE, "-ambient_at", 0, "-method", "ritz"
        for ambient, state in ("1atm", "yes"), ("50bar", "no"):
            self.thingap(*case, "-ambient", ambient)
            self.assertEqual(read_csv(self.out / "verdict.csv")[0]["cavitates"], state)
        self.assertEqual(len(list((self.out / "store").glob("*.case"))), 1)


class Units(Film):
    def test_vertices_take_units_and_parameters(self):
        for words in [
                ("-polygon", "0,5um 0.2mm,5µm 200um,5um+d 0.7mm,(5um + d) 0.7mm,5um 1mm,5um", "-set", "d=5um", "-viscosity", MU),
                ("-polygon", "0,1 a,1 a,1+d a+0.5,2*d a+0.5,1 1,1", "-set", "a=0.2,d=1", *LENGTHS),
                ("-polygon", "0,1 0.2 mm,1 0.2,10 um 0.7,2 0.7,5um 1,1", *LENGTHS)]:
            with self.subTest(words=words):
                self.assert_row(self.models(*words, "-v0", "200cm/s", "-ambient_at", 0)["cavitating"], pocket(2, AMBIENT))

    def test_a_width_gives_totals_and_takes_a_flow_rate(self):
        row = self.models("-gap", 1, *LENGTHS, "-flux", "6uL/min", "-width", "2mm")["reynolds"]
        dp = 12 * MU * PERIOD * 5e-8 / FILM**3
        self.assert_row(row, {"flow_rate_m3_per_s": 1e-10, "dp_Pa": dp, "drag_N": dp * FILM * 2e-3 / 2})

    def test_the_friction_coefficient_is_drag_over_load(self):
        row = self.models("-polygon", "0,2 0.7,2 0.7,1 1,1", *LENGTHS, "-v0", 2, "-ambient_at", 0)["reynolds"]
        self.assert_row(row, {"friction_coefficient": -row["drag_N_per_m"] / row["load_N_per_m"]})

    def test_a_batchs_header_has_units(self):
        self.write("cases.csv", "name,polygon,depth (um),v0 (cm/s),viscosity_cP,ambient_at (mm),ambient (bar),width (mm)\n"
                   'pad,"0,5um 0.2mm,5um 0.2mm,2*(2.5um+depth/2) 0.7mm,5um+depth 0.7mm,5um 1mm,5um",5,200,50,1,1.2,4\n')
        self.write("rates.csv", "gap,width,flux (mm2/s),ambient_at\n1+width*cos(pi*x)^2,0,0.05,1\n")
        expected = pocket(2, 1.2e5)
        self.assert_row(self.models("cases.csv", "-digits", 1, command="batch")["cavitating"],
                        {**expected, "load_N": 4e-3 * expected["load_N_per_m"]})
        row = self.models("rates.csv", *LENGTHS, "-method", "ritz", command="batch")["stokes"]
        self.assert_row(row, {"dp_Pa": 12 * MU * PERIOD * 5e-8 / FILM**3}, relative=1e-6)

    def test_a_family_takes_flow_rates(self):
        self.thingap("sweep", "-gap", 1, *LENGTHS, "-width", "2mm", "-vary", "flux=6uL/min,12uL/min", "-method", "ritz", "-orders", 0)
        self.assert_close(read_csv(self.out / "si.csv")[-1]["flow_rate_m3_per_s"], 2e-10, relative=1e-10)

    def test_what_is_unclear_is_refused(self):
        for words, saying in [
                (("-polygon", "0,1+d 1,1", "-set", "d=5um", *LENGTHS), "neither a length nor a pure number"),
                (("-polygon", "0,5um 1mm,2"), "give each its unit"), (("-polygon", "0,1 0.5mm,2 1,1"), "give -period"),
                (("-polygon", "0,1+x 1,1"), "cannot depend on x"), (("-gap", "1+d", "-set", "d=5um", *LENGTHS), "d has a unit"),
                (("-gap", 1, *LENGTHS, "-flux", "1uL/min"), "needs -width"), (("-ambient", "1bar"), "needs -viscosity"),
                (("-gap", 1, *LENGTHS, "-cavitation", "2bar"), "above the ambient"), (("-ambient_at", "1um"), "the period needs one"),
                (("-gap", 1, *LENGTHS, "-ambient_at", "2mm"), "from 0 to the period"),
                (("-profile", self.write("gap.csv", "x (mm),gap (um)\n-1,2\n0,1\n1,2\n"), "-ambient_at", "0.5mm"), "does not start at 0")]:
            with self.subTest(words=words):
                self.refuses("bound", "-v0", 1, *words, saying=saying)


if __name__ == "__main__":
    unittest.main()
