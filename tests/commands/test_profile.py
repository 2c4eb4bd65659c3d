"""-profile and -probes, from a user's file to the results."""

import math
import random
import re
import resource
import unittest

from harness import CommandTest, read_csv, read_json

E = 0.6  # the eccentricity of a journal bearing, for which Reynolds' equation has Sommerfeld's solution
CLEARANCE, LENGTH = 25e-6, 0.08
SI = ["-viscosity", 0.03, "-v0", 4, "-v1", 0]


def bearing_table(count=200):
    angles = (2 * math.pi * i / count for i in range(count))
    rows = (f"{80 * t / (2 * math.pi):.9f},{25 * (1 + E * math.cos(t)):.9f}\n" for t in angles)
    return "x (mm),gap (µm)\n" + "".join(rows)


def sommerfeld():
    """In SI, for the viscosity and the speed of SI; the drag is on the journal."""
    mu, speed, radius = 0.03, 4, LENGTH / (2 * math.pi)
    peak = math.acos(-3 * E / (2 + E * E))
    shape = E * math.sin(peak) * (2 + E * math.cos(peak)) / ((2 + E * E) * (1 + E * math.cos(peak)) ** 2)
    pressure = 6 * mu * speed * radius / CLEARANCE**2 * shape
    friction = 4 * math.pi * (1 + 2 * E * E) / ((2 + E * E) * math.sqrt(1 - E * E))
    return {"period_m": LENGTH, "flux_m2_per_s": speed * CLEARANCE * (1 - E * E) / (2 + E * E),
            "pressure_max_Pa": pressure, "pressure_min_Pa": -pressure,
            "drag_N_per_m": -mu * speed * radius / CLEARANCE * friction}


def rough_heights():
    steps = random.Random(1)
    height, rows = -3.0, []
    for i in range(1500):
        height += steps.gauss(0.002, 0.1)
        rows.append(f"{0.1 * i:.1f}\t{height:.4f}\n")
    return "".join(rows)


class Profile(CommandTest):
    def test_gives_the_formulas_numbers_however_it_is_saved(self):
        self.thingap("bound", "-gap", f"(1+{E}*cos(2*pi*x))/(1+{E})", "-orders", 0, "-eps", 0.1)
        expected = read_json(self.out / "geometry.json")
        plain = bearing_table()
        header, *rows = plain.splitlines()
        fortran = "".join("  %.11E %.11E\n" % tuple(map(float, row.split(","))) for row in reversed(rows))
        forms = {
            "plain": plain.encode(),
            "german": ("Lager 3\n\n" + plain.replace(",", ";").replace(".", ",")).encode("latin-1"),
            "indexed": "\r\n".join(["," + header] + [f"{i},{row}" for i, row in enumerate(rows)]).encode("utf-8-sig"),
            "fortran": ("# x/mm h/um\n" + fortran.replace("E", "D")).encode()}
        for name, content in forms.items():
            with self.subTest(form=name):
                result = self.thingap("bound", "-profile", self.write(name, content), "-orders", 0)
                geometry = read_json(self.out / "geometry.json")
                self.assert_close(geometry["I3"], expected["I3"], relative=1e-8)
                self.assert_close(geometry["r_k"][0], expected["r_k"][0], relative=1e-8)
                (row,) = read_csv(self.out / "bounds.csv")
                self.assert_close(row["eps"], CLEARANCE * (1 + E) / LENGTH, relative=1e-9)
                self.assertEqual(row["within_theorem"], 1)
                self.assertRegex(result.stdout, r"(?s)200 rows.*period +80 mm.*eps +0\.0005.*residual")

    def test_si_values_are_sommerfelds(self):
        path = self.write("bearing.csv", bearing_table())
        for command in (["bound"], ["sweep"], ["solve", "-no_fields"]):
            with self.subTest(command=command[0]):
                self.thingap(*command, "-profile", path, "-orders", 0, *SI)
                rows = read_csv(self.out / "si.csv")
                self.assertEqual([row["model"] for row in rows], ["reynolds", "stokes"][: 1 + (command != ["bound"])])
                self.assert_close(rows[-1]["pressure_rms_Pa"], rows[0]["pressure_rms_Pa"], relative=1e-5)
                for row in rows:
                    for name, value in sommerfeld().items():
                        if (command[0], row["model"]) != ("sweep", "stokes") or "pressure" not in name:
                            self.assert_close(row[name], value, relative=1e-5)

    def test_the_suggested_cutoff_brings_a_rough_wall_within_the_theorem(self):
        words = ["bound", "-profile", self.write("rough.txt", rough_heights()), "-clearance", 3, "-level", "on", "-orders", 0]
        result = self.thingap(*words, "-cutoff", 4)
        self.assertIn("too rough for the theorem", result.stdout)
        self.assertEqual(read_csv(self.out / "bounds.csv")[0]["within_theorem"], 0)
        before = read_json(self.out / "profile_fit.json")
        self.assertEqual((before["rows"], before["period"], before["periodic"]), (1500, 150, False))

        result = self.thingap(*words, "-cutoff", re.search(r"-cutoff ([\d.]+)", result.stdout)[1])
        self.assertNotIn("too rough", result.stdout)
        self.assertEqual(read_csv(self.out / "bounds.csv")[0]["within_theorem"], 1)
        after, geometry = read_json(self.out / "profile_fit.json"), read_json(self.out / "geometry.json")
        self.assertGreater(after["residual_rms"], before["residual_rms"])
        self.assert_close(geometry["h_min"] * after["gap_max"], 3, relative=1e-10)
        misfits = [row["data"] - row["fit"] for row in read_csv(self.out / "profile_fit.csv")]
        self.assert_close(math.hypot(*misfits) / math.sqrt(1500), after["residual_rms"], relative=1e-9)

    def test_a_mesh_that_cannot_fit_gets_a_cutoff_with_which_it_can(self):
        def limit_memory():
            resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9, 4 * 10**9))

        self.skip_if_sanitized()
        words = ["sweep", "-profile", self.write("rough.txt", rough_heights()), "-clearance", 10, "-level", "on", "-across", 128]

        def megabytes(cutoff):
            plan = self.thingap(*words, "-cutoff", cutoff, "-dry_run")
            return int(re.search(r"(\d+) +to_solve", plan.stdout)[1])

        self.assertGreater(megabytes(1), 4000)
        result = self.thingap(*words, "-cutoff", 1, status=2, preexec_fn=limit_memory)
        cutoff = re.search(r"too rough for the mesh: with -cutoff ([\d.]+)", result.stderr)[1]
        self.assertLess(megabytes(cutoff), 4000)

    def test_the_picture_is_redrawn_and_never_outlives_its_profile(self):
        self.thingap("bound", "-profile", self.write("bearing.csv", bearing_table()), "-orders", 0, *SI)
        picture = self.out / "profile_fit.svg"
        drawn = picture.read_bytes()
        picture.unlink()
        self.thingap("plot", self.out)
        self.assertEqual(picture.read_bytes(), drawn)
        self.thingap("bound", "-orders", 0)
        self.assertEqual([*self.out.glob("profile*"), *self.out.glob("si.csv")], [])

    def test_a_batch_takes_profiles_beside_its_file(self):
        self.write("work/bearing.csv", bearing_table())
        self.write("work/cases.csv", "name;profile;eps;orders\nown;bearing.csv;;0\ngiven;bearing.csv;0,001;0\n")
        result = self.thingap("batch", "work/cases.csv")
        own, given = read_csv(self.out / "errors.csv")
        self.assert_close(own["eps"], 5e-4, relative=1e-9)
        self.assert_close(given["err_u"] / own["err_u"], 4, relative=1e-3)
        self.assertEqual(result.stdout.count("residual"), 2)
        self.assertEqual(len(list(self.out.glob("profiles/*/profile_fit.png"))), 2)

    def test_bad_input_names_its_cause(self):
        table = bearing_table(20)
        self.write("good.csv", table)
        self.write("damaged.csv", table.replace("40.000000000,", "4O.0,"))
        self.write("degrees.csv", table.replace("x (mm)", "angle (deg)"))
        self.write("heights.txt", rough_heights())
        for words, saying in [
                (["-profile", "damaged.csv"], ["damaged.csv, line 12", "4O.0"]),
                (["-profile", "degrees.csv"], ["line 2", "-units"]),
                (["-profile", "heights.txt"], ["line 1", "-clearance"]),
                (["-profile", "heights.txt", "-clearance", 1, "-level", "on", "-viscosity", 1], ["-viscosity", "-units"]),
                (["-profile", "good.csv", "-clearance", 0], "-clearance"),
                (["-profile", "good.csv", "-a", 0.5], "conflicts"),
                (["-profile", "absent.csv"], "absent.csv"),
                (["-profile", "good.csv", "-fit_tolerance", "-1%"], "-fit_tolerance"),
                (["-profile", "good.csv", "-frame", "own"], "-bottom_profile"),
                (["-cutoff", 1], "needs -profile")]:
            with self.subTest(words=words):
                self.refuses("bound", *words, saying=saying)


class Probes(CommandTest):
    def terms(self, content, *words):
        self.thingap("series", "-max_order", 0, "-probes", self.write("probes.txt", content), *words)
        return read_csv(self.out / "terms.csv")

    def test_are_read_by_header_in_any_form(self):
        plain = self.terms("x,s\n0.25,0\n-1.75,1\n")
        self.assertEqual([(row["x"], round(row["u"], 12)) for row in plain], [(0.25, -0.5), (-1.75, 1)])
        wide = "Points\r\n\r\nS;note;X\r\n0;a, b;2,5D-1\r\n1;;-1,75\r\n".encode("utf-16")
        self.assertEqual(self.terms(wide, "-encoding", "UTF-16"), plain)

    def test_a_bad_point_is_named(self):
        for content, saying in [("x,s\n0,0\n0,1.5\n", "line 3: s is 1.5"), ("x,y\n0,0\n", 'named "s"'),
                                ("x,s\n", "no points"), ("x,s\n0,5,0,5\n", "line 2")]:
            with self.subTest(content=content):
                self.refuses("series", "-probes", self.write("probes.csv", content), saying=saying)


if __name__ == "__main__":
    unittest.main()
