"""Python against the command line, for each kind of wall; and the walls that only Python can give."""

import math
import unittest
import warnings

import numpy as np
from harness import LONG, CommandTest, messages, read_csv, read_json

import thingap

try:
    from scipy.interpolate import CubicSpline
except ImportError:
    CubicSpline = None

TOP = "0.8-0.2*cos(2*pi*x)+0.03*sin(4*pi*x)"
RIB = "0,1 0.3,1 0.3,0.6 0.6,0.6 0.6,1 1,1"


def top(x):
    return 0.8 - 0.2 * np.cos(2 * np.pi * x) + 0.03 * np.sin(4 * np.pi * x)


def words(options):
    return [word for name, value in options.items() for word in (f"-{name}", value)]


class SameNumbers(CommandTest):
    def assert_row(self, ours, theirs, names):
        for name in names:
            mine, its = ours[name], theirs[name]
            if its is None:
                self.assertTrue(mine == "" or math.isnan(mine), name)
            elif isinstance(its, str):
                self.assertEqual(mine, its, name)
            else:
                self.assertAlmostEqual(mine, its, delta=1e-11 * abs(its) + 1e-14, msg=name)

    def assert_table(self, table, file):
        """Every column of the file is there."""
        rows = read_csv(self.out / file)
        self.assertEqual(len(table.rows()), len(rows))
        for ours, theirs in zip(table.rows(), rows):
            self.assert_row(ours, theirs, theirs)

    def check_solve(self, walls, **settings):
        self.printed = self.thingap("solve", *words(walls), *words(settings), "-no_fields", "-orders", "0", "-verbose").stdout
        flow = thingap.Channel(**walls).solve(**settings)
        summary = read_json(self.out / "summary.json")
        plain = [name for name, value in summary.items() if not isinstance(value, list | dict) and name != "seconds"]
        self.assert_row(flow, summary, plain)
        return flow

    def test_two_walls_in_si(self):
        walls = {"top": TOP, "bottom": "0.1*sin(2*pi*x)", "dp": 5, "period": "100um", "height": "20um", "viscosity": 1e-3}
        flow = self.check_solve(walls, method="ritz")
        self.assert_table(flow.quantities, "quantities.csv")
        self.assert_table(flow.si, "si.csv")
        self.assert_table(flow.walls, "walls.csv")
        self.assert_table(flow.table("verdict"), "verdict.csv")

    def test_finite_elements(self):
        self.check_solve({"gap": "1-A*cos(pi*x)^2", "set": "A=0.3"}, eps=0.2, method="direct", digits=3)

    def test_a_polygon(self):
        flow = self.check_solve({"polygon": RIB, "v0": 1}, eps=0.5, digits=2)
        self.assertTrue(math.isnan(flow.table("summary").errors.err_u[0]))
        (note,) = flow.notes
        self.assertIn("err_u is infinite", note)
        self.assertIn(note, self.printed)
        self.assertIn("no r_k", flow.channel.radii().notes[0])
        self.assertRaisesRegex(thingap.InputError, "order 0 alone", flow.channel.term, 2, 0.1, 0.5)

    def test_an_eddy_and_where_it_leaves_the_wall(self):
        flow = self.check_solve({"top": "1-0.5*cos(2*pi*x)", "dp": 1}, eps=0.6, method="ritz", digits=5)
        eddies, separations = flow.eddies, flow.separations
        self.assert_table(eddies, "eddies.csv")
        self.assert_table(separations, "separations.csv")
        # The channel is symmetric about x = 1/2. u changes sign at the eddy's centre, and the shear at a separation.
        np.testing.assert_allclose([*eddies.x, separations.x.sum()], [0.5, 1], atol=1e-4)
        self.assertLess(flow.sample(eddies.x, eddies.y / 1.5 + [-3e-3, 3e-3]).u.prod(), 0)
        self.assertEqual(list(separations.wall), ["top", "top"])
        for x in separations.x:
            self.assertLess(flow.sample([x - 1e-3, x + 1e-3], 1).omega.prod(), 0)

    def test_a_mesh_is_written_and_solved_on(self):
        channel, path = thingap.Channel(top=TOP, dp=1), self.folder / "my mesh"
        size = channel.write_mesh(path, 0.2, across=8)
        self.assertEqual(size["triangles"], 2 * (size["across"] // 4) * (size["along"] // 4))
        self.assert_close(channel.solve(0.2, mesh=path).Q, channel.solve(0.2, method="ritz").Q, relative=1e-3)
        self.assertRaisesRegex(thingap.SolveError, "cannot write", channel.write_mesh, path / "no" / "folder", 0.2)
        self.assertEqual([file.name for file in self.folder.iterdir()], [path.name])

    def test_the_forecast(self):
        printed = self.thingap("sweep", "-a", 0.5, "-eps", 0.2, "-orders", 2, "-dry_run").stdout.splitlines()
        (row,) = thingap.Channel(a=0.5).forecast(0.2, orders=2).rows()
        self.assertEqual([f"{row[name]:g}" if name != "method" else row[name] for name in printed[0].split()[:5]],
                         printed[1].split()[:5])
        self.assertTrue(row["fits"])
        self.assertFalse(thingap.Channel(a=0.5).forecast(0.2, across=10**5).fits[0])

    def test_a_rough_profile_is_told_a_cutoff_that_serves(self):
        x = np.arange(200) / 2
        rough = {"profile": (x, 5 + np.cos(np.pi * x / 50) + 0.2 * np.sin(np.pi * x / 2)), "units": "um,um"}
        advice = thingap.Channel(**rough).advise_cutoff()
        self.assertFalse(advice["within_theorem"])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            smoother = thingap.Channel(**rough, cutoff=advice["cutoff"]).geometry
        self.assertLess(smoother["eps"], smoother["eps_limit"])
        self.assertRaisesRegex(thingap.InputError, "-cutoff", thingap.Channel(**rough).solve, 1e-7, method="direct")

    @unittest.skipUnless(LONG, "it searches twice")
    def test_tighten(self):
        effort = {"orders": "0,2", "modes": 1, "starts": 1, "steps": 3, "max_eps": 0.1}
        self.thingap("tighten", *words(effort))
        winners = thingap.tighten(**effort)
        self.assert_table(winners, "tighten.csv")
        self.assert_table(winners.trials, "trials.csv")

    def test_a_profile_as_a_file_and_as_arrays(self):
        x = np.arange(40) * 2.5
        path = self.write("gap.csv", "x [um],gap [um]\n" + "".join(f"{a:.17g},{10 * top(a / 100):.17g}\n" for a in x))
        flow = self.check_solve({"profile": path, "v0": 1, "v1": 0}, method="ritz", digits=4)
        arrays = thingap.Channel(profile=(x, 10 * top(x / 100)), units="um,um", v0=1, v1=0)
        self.assert_close(arrays.solve(method="ritz", digits=4).Q, flow.Q, relative=1e-10)

    def test_series_bounds_advice_and_sweep(self):
        channel = thingap.Channel(a=0.5)
        self.thingap("series", "-a", 0.5, "-max_order", 6, "-probes", self.write("points.csv", "x,s\n0.2,0.3\n1.5,1\n"))
        self.assert_table(channel.terms([0.2, 1.5], [0.3, 1], 6), "terms.csv")
        self.assert_close(channel.terms(0.2, 0.3, 6).u[1], channel.term(2, 0.2, 0.3).u.item(), relative=1e-12)
        self.assert_table(channel.series(6), "flux.csv")
        self.thingap("bound", "-a", 0.5, "-eps", "0.02,0.2", "-orders", "0,2", "-tolerance", 1e-2)
        self.assert_table(channel.bound([0.2, 0.02], [0, 2]), "bounds.csv")
        self.assert_table(channel.advise(1e-2, [0.02, 0.2]), "advice.csv")
        geometry = read_json(self.out / "geometry.json")
        self.assert_row(channel.geometry, geometry, ["h_min", "h_max", "I1", "I2", "I3", "eps_limit"])
        np.testing.assert_allclose(channel.radii(2).r_k, geometry["r_k"], rtol=1e-12)
        self.thingap("bound", "-a", 0.5, "-eps", 0.2, "-orders", "0,2", "-tolerance", "2%")
        verdict = channel.advise("2%", 0.2, orders=[0, 2])
        self.assert_table(verdict, "verdict.csv")
        self.assert_table(verdict.quantities, "quantities.csv")
        self.thingap("sweep", "-a", 0.5, "-eps", "0.02,0.2", "-orders", "0,2", "-method", "ritz")
        sweep = channel.sweep([0.02, 0.2], [0, 2], method="ritz")
        self.assert_table(sweep, "errors.csv")
        self.assert_table(sweep.quantities, "quantities.csv")
        self.assert_table(sweep.verdict, "verdict.csv")

    def test_slopes_take_ten_points_and_follow_the_order(self):
        effort = {"eps": "0.001:0.01:12", "orders": "0,2", "method": "ritz"}
        self.thingap("sweep", "-a", 0.5, *words(effort))
        slopes = thingap.Channel(a=0.5).sweep(**effort).slopes
        self.assert_table(slopes, "slopes.csv")
        self.assertEqual(list(slopes.points), [10, 10])
        np.testing.assert_allclose(slopes.slope_u, [2, 4], atol=0.01)

    def test_the_exact_series(self):
        self.thingap("constants", "-exact", "-max_order", 4, "-cas", "maxima")
        folder = self.folder / "new" / "exact"
        for order, cas, cause in (3, "sympy", "even"), (42, "sympy", "limit is 40"), (2, "maple", "sympy or maxima"):
            self.assertRaisesRegex(thingap.InputError, cause, thingap.write_exact_series, folder, order, cas)
        self.assertFalse(folder.parent.exists())
        exact = thingap.write_exact_series(folder, 4, "maxima")
        np.testing.assert_allclose(exact.rho, thingap.constants(4).rho, rtol=1e-13)
        self.assertEqual(*({file.name: file.read_text() for file in each.iterdir()} for each in (folder, self.out / "exact")))

    def test_the_messages_are_the_same(self):
        for options in {"gap": "sin(2*pi*x)"}, {"polygon": RIB}, {"dp": 1, "flux": 1}, {"v1": 1, "motion": "fast"}:
            with self.assertRaises(thingap.InputError) as raised:
                thingap.Channel(**options)
            self.assertEqual(messages(self.thingap("series", *words(options), status=2)), [f"thingap: {raised.exception}"])


class Walls(unittest.TestCase):
    def assert_like_the_formula(self, wall, relative, **keywords):
        x = np.linspace(0, 1, 23)
        for name, rest in ("top", {}), ("gap", {}), ("bottom", {"top": 1.6}):
            exact, given = thingap.Channel(**{name: TOP}, **rest, dp=1), thingap.Channel(**{name: wall}, **rest, **keywords, dp=1)
            np.testing.assert_allclose(given.h(x), exact.h(x), rtol=relative)
            np.testing.assert_allclose(given.flux_terms(2), exact.flux_terms(2), rtol=10 * relative)
        return given

    def test_a_function_coefficients_and_samples(self):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            self.assert_like_the_formula(top, 1e-12)
            self.assert_like_the_formula(thingap.Fourier(cos=[0.8, -0.2], sin=[0, 0, 0.03]), 1e-14)
            for x in np.linspace(0, 1, 33), (np.arange(32) + 0.5) / 32:
                self.assert_like_the_formula((x, top(x)), 1e-10)

    @unittest.skipUnless(CubicSpline, "SciPy is not installed")
    def test_a_spline_reports_its_fit(self):
        x = np.linspace(0, 1, 65)
        spline = CubicSpline(x, top(x % 1), bc_type="periodic")
        self.assertTrue(0 < self.assert_like_the_formula(spline, 1e-5, tolerance=1e-5).fit.misfit[0] < 1e-5)
        with self.assertWarnsRegex(thingap.InputWarning, "the fit misses"):
            thingap.Channel(gap=spline)

    def test_vertices_in_every_form(self):
        rows = [tuple(map(float, pair.split(","))) for pair in RIB.split()]
        for walls in {"polygon": RIB}, {"polygon": rows}, {"polygon": tuple(zip(*rows))}, {"top": tuple(zip(*rows))}:
            flux = thingap.Channel(**walls, dp=1).flux_terms(0)[0]
            self.assertAlmostEqual(flux, 1 / (12 * (0.7 + 0.3 / 0.6**3)), places=14)


if __name__ == "__main__":
    unittest.main()
