"""thingap plot, on stored tables that are made from the reference values."""

import base64
import csv
import json
import re
import struct
import unittest
from html.parser import HTMLParser
from xml.etree import ElementTree

import stored_folders as stored
from harness import CommandTest, messages, read_csv

HOSTILE = "a\"b'c `touch made` @x <script>&#x0; _^{}\\n%s"


def svg_text(path):
    return "".join(ElementTree.parse(path).getroot().itertext()).replace("\u200b", "")


def pairs(text):
    return [(float(x), float(y)) for x, y in re.findall(r"([\d.]+),([\d.]+)", text)]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self.sources = "", set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.sources += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


class PlotTest(CommandTest):
    def draw(self):
        self.thingap("plot", self.out)
        return Page(self.out / "report.html")

    def files(self):
        return {path: path.read_bytes() for path in self.out.rglob("*") if path.is_file()}


class Sweeps(PlotTest):
    def test_slopes_are_shown_and_the_report_is_self_contained(self):
        rows = [row | {"err_u": 3 * row["eps"] ** (row["order"] + 2.25), "bound_sharp": row["bound"]}
                for row in stored.sweep_rows(0.2)]
        stored.write_sweep(self.out, 0.2, rows)
        page = self.draw()
        for text in ["order 0: slope 2.25", "order 20: slope 22.25", "outside the theorem", "a priori bound"]:
            self.assertIn(text, svg_text(self.out / "errors.svg"))
        self.assertNotIn("not trusted", svg_text(self.out / "errors.svg"))
        self.assertIn("The bounds hold", page.text)
        self.assertEqual([base64.b64decode(source.partition("base64,")[2]) for source in page.sources],
                         [(self.out / f"{stem}.svg").read_bytes() for stem in ("gap", "errors", "ladder")])

    def test_a_second_drawing_gives_the_same_bytes_and_changes_no_table(self):
        stored.write_sweep(self.out, 0.2, stored.sweep_rows(0.2))
        tables = self.files()
        self.draw()
        first = self.files()
        self.thingap("plot", self.out, env={"LC_ALL": "de_DE.UTF-8", "GNUTERM": "dumb"})
        self.assertEqual(self.files(), first)
        self.assertLessEqual(tables.items(), first.items())
        self.assertTrue(first[self.out / "errors.png"].startswith(b"\x89PNG"))

    def test_a_violated_bound_comes_first(self):
        rows = stored.sweep_rows(0.2)
        rows[1]["err_omega"] = 2 * rows[1]["bound_sharp"]
        rows[2]["fe_error"] = 0.5
        stored.write_sweep(self.out, 0.2, rows)
        self.assertRegex(self.draw().text, r"its bounds\s+A BOUND IS VIOLATED.*\s+ε = 0.04, order 2")
        self.assertIn("not trusted", svg_text(self.out / "errors.svg"))

    def test_odd_shapes(self):
        rows = stored.sweep_rows(0.2)
        numbers = ["err_u", "err_omega", "err_p", "err_Q", "bound", "bound_p", "bound_sharp"]
        shapes = {
            "ε = 0.04": rows[:1],
            "order 0: slope 2.00": rows[::5],
            "every error is zero": [row | dict.fromkeys(numbers, 0) for row in rows],
            "50: 52.0": [rows[0] | {"eps": eps, "order": order} | dict.fromkeys(numbers, eps ** (order + 2))
                         for eps in (1e-5, 1e-4) for order in range(0, 52, 2)],
            "not trusted": [row | {"fe_error": "inf", "bound": "inf"} for row in rows[:10]],
        }
        for text, shape in shapes.items():
            with self.subTest(text):
                stored.write_sweep(self.out, 0.2, shape)
                self.assertNotRegex(self.draw().text, r"\bnan\b")
                self.assertIn(text, svg_text(self.out / "errors.svg"))

    def test_without_gnuplot_the_tables_stay(self):
        stored.write_sweep(self.out, 0.2, stored.sweep_rows(0.2))
        tables = self.files()
        result = self.thingap("plot", self.out, status=1, env={"PATH": str(self.folder)})
        self.assertRegex(messages(result)[0], "gnuplot is not on the PATH.*thingap plot")
        self.assertEqual(self.files(), tables)

    def test_bad_folders_are_refused(self):
        self.refuses("plot", self.folder, saying="no run.json")
        rows = stored.sweep_rows(0.2)
        stored.write_sweep(self.out, 0.2, rows[:3] + [rows[3] | {"err_p": "0.1x"}])
        self.refuses("plot", self.out, saying=["errors.csv", "line 5"])
        stored.write_sweep(self.out, 0.2, rows[:7])
        self.refuses("plot", self.out, saying="same orders")
        (self.out / "run.json").write_text(json.dumps({"format_version": 2, "command": "sweep"}))
        self.refuses("plot", self.out, saying="format version 2")


class Styles(PlotTest):
    def setUp(self):
        super().setUp()
        stored.write_sweep(self.out, 0.2, stored.sweep_rows(0.2)[:10], gap="(1+0.2)/2+(1-0.2)/2*sin(2*pi*x)")

    def test_size_title_panels_and_pdf(self):
        result = self.thingap("plot", self.out, "-size", "640x480", "-title", HOSTILE, "-panels", "p,order4", "-pdf")
        self.assertIn("none of their panels: gap.", result.stdout)
        self.assertEqual(struct.unpack(">II", (self.out / "errors.png").read_bytes()[16:24]), (640, 480))
        self.assertTrue((self.out / "ladder.pdf").read_bytes().startswith(b"%PDF"))
        shown = svg_text(self.out / "errors.svg")
        self.assertEqual([text in shown for text in (HOSTILE, "pressure", "order 4", "velocity", "order 2", "a = ")],
                         [True, True, True, False, False, False])
        self.assertEqual(list(self.folder.rglob("made")), [])

    def test_a_column_of_a_page_keeps_the_title(self):
        self.thingap("plot", self.out, "-size", "3in")
        self.assertEqual(struct.unpack(">I", (self.out / "ladder.png").read_bytes()[16:20]), (900,))
        self.assertIn("a = 0.2", svg_text(self.out / "ladder.svg"))

    def test_in_a_column_of_a_page_the_legend_is_small_and_the_crosses_can_go(self):
        stored.write_rows(self.out / "direct/errors.csv", stored.sweep_rows(0.2)[:10])
        self.thingap("plot", self.out, "-size", "8.6cm", "-panels", "u")
        self.assertIn("direct solve", svg_text(self.out / "errors.svg"))
        root = ElementTree.parse(self.out / "errors.svg").getroot()
        height = float(root.get("height"))
        label = next(group for group in root.iterfind(".//*[@transform]") if "".join(group.itertext()).strip() == "ε")
        self.assertLess(height - pairs(label.get("transform"))[0][1], height / 5 + 10)
        self.thingap("plot", self.out, "-panels", "no_direct")
        self.assertNotIn("direct solve", svg_text(self.out / "errors.svg"))

    def test_bad_styles_are_refused(self):
        for option, value, text in [("-size", "big", "no size"), ("-size", "8x6", "100 to 4000"),
                                    ("-panels", "u,order3", "order3"), ("-title", "x" * 401, "limit is 400")]:
            self.refuses("plot", self.out, option, value, saying=[option, text])


class Families(PlotTest):
    def sweep(self, *words):
        self.thingap("sweep", "-method", "ritz", "-orders", 0, "-digits", 3, *words)

    def test_the_tolerance_is_drawn_where_the_error_reaches_it(self):
        """With errors of (d/period)^2 percent put into the table, that is on the line d = period sqrt(2)."""
        self.sweep("-gap", "1-d*sin(pi*x)^n", "-set", "n=2", "-vary", "d=0.2,0.4,0.8", "-vary", "period=100um:700um:3",
                   "-height", "10um", "-v0", 1)
        self.assertIn("h = 1-d*sin(pi*x)^n,   n = 2", svg_text(self.out / "family.svg"))
        rows = read_csv(self.out / "verdict.csv")
        for row in rows:
            row |= dict.fromkeys(("rel_Q", "rel_drag", "rel_p"), 0.01 * (row["d"] / row["period"] / 1e3) ** 2)
        with open(self.out / "verdict.csv", "w", newline="", encoding="utf-8") as stream:
            writer = csv.DictWriter(stream, rows[0])
            writer.writeheader()
            writer.writerows(rows)
        self.thingap("plot", self.out, "-panels", "worst")
        for text in ("period (µm)", "tolerance 2%", "ε from 0.01429 to 0.1"):
            self.assertIn(text, svg_text(self.out / "map.svg"))
        picture = (self.out / "map.svg").read_text(encoding="utf-8")
        frame = max(map(pairs, re.findall(r"points = '([^']*)'", picture)), key=lambda shape: max(shape)[0] - min(shape)[0])
        (left, right), (top, bottom) = ((min(values), max(values)) for values in zip(*frame, strict=True))
        line = pairs(re.sub(r"M\S+", "", re.search(r"stroke-width=\"2.20\".*? d='([^']*)'", picture, re.DOTALL)[1]))
        self.assertGreater(len(line), 0)
        for x, y in line:
            d, period = 0.2 + 0.6 * (x - left) / (right - left), 0.1 + 0.6 * (bottom - y) / (bottom - top)
            self.assert_close(d, period * 2**0.5, relative=5e-3)

    def test_one_name_between_two_curved_walls(self):
        self.sweep("-top", "0.3+0.1*cos(2*pi*x)", "-bottom", "-0.3-0.1*cos(2*pi*x)", "-v0", -1, "-v1", -1,
                   "-vary", "dp=-9:0:3", "-eps", 0.125)
        for stem, text in {"map": "tolerance 2%", "family": "laboratory flux"}.items():
            self.assertIn(text, svg_text(self.out / f"{stem}.svg"))
            self.assertIn("ε = 0.125", svg_text(self.out / f"{stem}.svg"))
        self.assertNotIn("bound", svg_text(self.out / "errors.svg"))

    def test_without_the_papers_bounds_the_ladder_has_the_interval(self):
        self.sweep("-top", "1+0.3*cos(2*pi*x)", "-dp", 1, "-eps", "0.1,0.2")
        shown = svg_text(self.out / "ladder.svg")
        self.assertEqual(("interval" in shown, "a priori" in shown), (True, False))

    def test_at_a_step_the_errors_stand_beside_a_slope_of_one(self):
        self.thingap("sweep", "-polygon", "0,1 0.6,1 0.6,0.5 1,0.5", "-v0", 1, "-eps", "0.1,0.2", "-digits", 2,
                     "-ambient_at", 0)
        for text in ("flux", "load", "friction", "pressure (rms)", "slope 1"):
            self.assertIn(text, svg_text(self.out / "errors.svg"))
        self.assertIn("polygonal upper wall,   gap 0.5 to 1,", svg_text(self.out / "errors.svg"))
        self.assertFalse((self.out / "ladder.svg").exists())


class UserText(PlotTest):
    def test_a_formula_and_a_path_stay_text(self):
        self.out = self.folder / ("| " + HOSTILE + "\nb")
        stored.write_sweep(self.out, 0.2, stored.sweep_rows(0.2)[:10], gap=HOSTILE + "\n!>made")
        page = self.draw()
        self.assertIn(HOSTILE, svg_text(self.out / "errors.svg"))
        self.assertIn(HOSTILE, page.text)
        self.assertNotIn("script", page.tags)
        self.assertEqual(list(self.folder.rglob("made")), [])

    def test_a_parameter_stays_text(self):
        stored.write_family(self.out, HOSTILE)
        self.assertIn("Tightness against " + HOSTILE, self.draw().text)
        self.assertIn(HOSTILE, svg_text(self.out / "tightness.svg"))

    def test_a_case_name_stays_text(self):
        stored.write_batch(self.out, {HOSTILE: stored.sweep_rows(0.2)[:10], "narrow": stored.sweep_rows(0.01)[:2]})
        page = self.draw()
        self.assertIn(HOSTILE, page.text)
        self.assertIn("12 of 12 rows", page.text)
        for name in (HOSTILE[:24], "narrow"):
            self.assertIn(name, svg_text(self.out / "errors.svg"))
        self.assertNotIn("script", page.tags)


class Verdicts(PlotTest):
    def verdict(self, folder=None, rows=None):
        stored.write_reproduction(self.out)
        if folder:
            stored.write_rows(self.out / folder / "errors.csv", rows)
        page = self.draw()
        verdict = (self.out / "README.md").read_text(encoding="utf-8").splitlines()[2].strip("> *")
        self.assertIn(verdict, page.text)
        return verdict

    def test_the_true_values_reproduce_the_paper(self):
        self.assertRegex(self.verdict(), "^239 of the paper's 243 .* a = 1/100.* 4 differ")
        readme = (self.out / "README.md").read_text(encoding="utf-8")
        self.assertIn("blank. It is 2.46", readme)
        pictures = re.findall(r"!\[.*\]\((.*)\)", readme)
        self.assertEqual(len(pictures), 8)
        self.assertTrue(all((self.out / picture).is_file() for picture in pictures))

    def test_a_wrong_bound_is_a_mismatch(self):
        rows = [row | {"bound": row["bound"] * (1.001 if row["order"] == 4 else 1)} for row in stored.sweep_rows(0.2)]
        self.assertRegex(self.verdict("a0.2", rows), "^NOT REPRODUCED: the run misses 2 ")

    def test_a_direct_solve_that_disagrees_fails(self):
        rows = stored.sweep_rows(0.01)
        rows[51]["err_p"] *= 1 + 1e-6
        self.assertRegex(self.verdict("a0.01/direct", rows), "^NOT REPRODUCED: the cross-check .*1/100.* order 2")

    def test_untrusted_rows_are_not_judged(self):
        rows = [row | ({"fe_error": 1, "err_u": 1} if row["order"] == 20 else {}) for row in stored.sweep_rows(0.2)]
        self.assertRegex(self.verdict("a0.2", rows), "^238 .* lacks the trusted rows to judge 1")


if __name__ == "__main__":
    unittest.main()
