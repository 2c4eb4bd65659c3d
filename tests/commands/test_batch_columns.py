"""A batch table's columns give the cases that the same words on the command line do."""

import math
import unittest

from harness import CommandTest, read_csv, read_json

SI = ("-period", "200um", "-height", "10um", "-viscosity", "1cP")
QUICK = ("-orders", 0, "-digits", 2)
BUMP = "1+0.5*exp(-(sin(pi*x)/width)^2)"


class Columns(CommandTest):
    def batch(self, table, *words):
        """Returns Reynolds' flux in each case."""
        self.result = self.thingap("batch", self.write("cases.txt", table), *words, *QUICK)
        return [row["Q"] for row in read_csv(self.out / "quantities.csv") if row["model"] == "reynolds"]

    def alone(self, *words):
        self.thingap("solve", *words, *QUICK, "-no_fields", "-out", "alone")
        return read_json(self.folder / "alone" / "summary.json")["reynolds"]["Q"]

    def test_a_name_that_a_rows_walls_hold_is_their_parameter(self):
        flux = (1 - 0.3**2) ** 2.5 / (1 + 0.3**2 / 2) / 12
        for table, words in (("name,a\np,0.3\n", ("-gap", "1+a*sin(2*pi*x)")), ("name,A\np,0.3\n", ("-top", "1-A*cos(2*pi*x)")),
                             ("name,gap,a\np,1+a*sin(2*pi*x),0.3\n", ()), ("name,eps\np,0.3\n", ("-gap", "1+eps*sin(2*pi*x)"))):
            self.assert_close(*self.batch(table, *words, "-dp", 1, "-eps", 0.1), flux, relative=1e-10)
            self.assertNotIn("warning", self.result.stderr)
        bump = ("-gap", BUMP, *SI, "-dp", 100)
        self.assertEqual(self.batch("name,width\np,0.3\n", *bump, "-set", "width=0.4"), [self.alone(*bump, "-set", "width=0.3")])

    def test_in_other_rows_it_is_the_option(self):
        drive = ("-dp", 1, "-eps", 0.1)
        fluxes = self.batch("name,gap,angle\nown,1+0.3*sin(2*pi*x)*cos(angle),0\nturned,1+0.3*sin(2*pi*x),60\n", *drive)
        self.assert_close(fluxes[1], fluxes[0] / 2, relative=1e-2)

    def test_a_parameter_with_a_doubtful_comma_is_refused(self):
        self.write("cases.txt", 'name,Depth (nm)\np,"1,500"\nq,800\n')
        self.refuses("batch", "cases.txt", "-polygon", "0,5um 100um,5um+depth 200um,5um", "-dp", 1, saying="1,500")

    def test_a_pixel_is_one_length_or_two(self):
        self.write("map.txt", "".join(" ".join(f"{10 + math.cos(i) * math.cos(j)}" for i in range(6)) + "\n" for j in range(6)))
        words = ("-surface", "map.txt", "-units", "um", "-viscosity", "1cP", "-dp", 1)
        for pixel, tables in (("12.5um", ("name;pixel\np;12,5\n", "name,pixel\np,12.5 um\n", "name;pixel (mm)\np;0,0125\n")),
                              ("12um,5um", ('name,pixel\np,"12,5"\n', "name,pixel_mm\np,0.012 0.005\n"))):
            expected = self.alone(*words, "-pixel", pixel)
            for table in tables:
                self.assert_close(*self.batch(table, *words), expected, relative=1e-9)

    def test_a_headers_unit_is_never_passed_over(self):
        for table, saying in ("name,angle (rad)\np,0.8\n", "degrees"), ("name,dp (Pa)\np,100\n", "needs -viscosity"):
            self.refuses("batch", self.write("cases.txt", table), "-eps", 0.1, saying=saying)

    def test_a_label_never_passes_for_a_result(self):
        self.batch("name,d,friction_coefficient\nA,0.5,0.1234\nB,0.8,0.1235\n", "-gap", "1+d*sin(pi*x)^2", "-angle", 30, "-v0", 1, *SI)
        self.assertNotIn("friction coefficient", self.result.stdout)
        self.assertEqual(read_csv(self.out / "si.csv")[0]["given_friction_coefficient"], 0.1234)

    def test_a_pure_number_is_shown_without_a_unit(self):
        said = self.thingap("sweep", "-gap", BUMP, "-vary", "width=0.3,0.5", *SI, "-dp", 100, *QUICK).stdout
        self.assertIn("worst at width = 0.3,", said)
        self.batch("name,depth\ndepth = 8 um,0.8\ndepth = 4 um,0.4\n", "-gap", "1+depth*sin(pi*x)^2", *SI, "-dp", 100)
        self.assertIn("(depth = 0.8)", self.result.stdout)

    def test_the_best_member_is_named_with_its_eps(self):
        said = self.thingap("sweep", "-gap", "1+0.5*cos(2*pi*x)", "-height", "10um", "-eps", "0.005,0.01", "-vary", "v0=1,4",
                            "-viscosity", 0.05, "-ambient_at", 0, *QUICK).stdout
        self.assertRegex(said, "highest load.* v0 = 4 m/s, eps = 0.005")


if __name__ == "__main__":
    unittest.main()
