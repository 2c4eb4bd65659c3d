"""No command harms a user's file, and no folder mixes two runs."""

import fcntl
import math
import os
import unittest

from harness import CommandTest

SMALL = ("-eps", 0.2, "-orders", 0, "-across", 4)
CASES = "name,a\nwide,0.5\n"
PROBES = "x,s\n0.25,0.5\n"
PROFILE = "x,h\n" + "".join(f"{i / 32},{1 - 0.3 * math.sin(math.pi * i / 32) ** 2}\n" for i in range(32))


class Inputs(CommandTest):
    def files(self):
        return {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}

    def refuses_unharmed(self, *words, saying="destroy your input", **keywords):
        before = self.files()
        self.refuses(*words, saying=saying, **keywords)
        self.assertEqual(self.files(), before)

    def test_each_kind_of_input_is_safe_in_the_output_folder(self):
        for name, content in (("cases.csv", CASES), ("probes.csv", PROBES), ("gap.csv", PROFILE),
                              ("a [b]{c,d}/profiles/1/profile_wall.csv", PROFILE), ("run.json", "-a 0.5"),
                              ("one.yaml", "- profile: gap.csv"),
                              ("two.yaml", '- profile: "a [b]{c,d}/profiles/1/profile_wall.csv"')):
            self.write(name, content)
        self.refuses_unharmed("batch", "cases.csv", *SMALL, "-out", ".", ranks=2)
        self.refuses_unharmed("solve", "-probes", "probes.csv", *SMALL, "-out", ".")
        self.refuses_unharmed("sweep", "-profile", "gap.csv", *SMALL, "-out", self.folder)
        self.refuses_unharmed("batch", "one.yaml", *SMALL, "-out", ".", saying="would replace ./cases.csv")
        self.refuses_unharmed("batch", "two.yaml", *SMALL, "-out", "a [b]{c,d}")
        self.refuses_unharmed("mesh", "-options_file", "run.json", "-out", ".")
        self.refuses_unharmed("batch", "cases.csv", *SMALL, "-log_view", ":cases.csv")

    def test_links_and_detours_hide_nothing(self):
        self.write("data/cases.csv", CASES)
        (self.folder / "alias").symlink_to("data")
        (self.folder / "mine.csv").symlink_to("data/cases.csv")
        for file, out in (("data/cases.csv", "alias"), ("mine.csv", "data"), ("alias/cases.csv", "new/../data")):
            self.refuses_unharmed("batch", file, *SMALL, "-out", out)

    def test_every_file_that_a_command_writes_is_known_beforehand(self):
        """Fails if the table in app/batch/outputs.c lacks a file."""
        self.write("wall.csv", PROFILE)
        self.write("points.csv", PROBES)
        self.write("list.yaml", "- profile: wall.csv")
        options = self.write("options", "")
        units = ("-profile", "wall.csv", "-units", "mm,um", "-viscosity", 0.1, "-v0", 1)
        for number, words in enumerate((
            ("solve", *units, *SMALL, "-probes", "points.csv"), ("sweep", *units, *SMALL), ("batch", "list.yaml", *SMALL),
            ("sweep", "-vary", "a=0.5,0.6", *SMALL), ("bound", *units, "-tolerance", 1e-3, "-orders", 0),
            ("sweep", "-vary", "a=0.5,0.6", "-vary", "v0=0,1", "-eps", 0.1, "-orders", 0, "-method", "ritz"),
            ("bound", "-bottom_profile", "wall.csv", *units[:-2], "-dp", 1, "-clearance", 1, "-frame", "own", "-tolerance", "2%",
             "-orders", 0),
            ("series", "-probes", "points.csv", "-max_order", 2), ("mesh",), ("constants", "-max_order", 2, "-exact"),
        )):
            out = self.folder / str(number)
            self.thingap(*words, "-out", out)
            written = sorted(path for path in out.rglob("*") if path.is_file() and path.parent.name != "store")
            for path in written:
                path.unlink()
                os.link(options, path)
            with self.subTest(words=words, files=[path.name for path in written]):
                self.refuses(*words, "-out", out, "-options_file", options, saying=f"one of {len(written)} such files")

    def test_inputs_with_other_names_may_share_the_folder(self):
        self.write("gap.csv", PROFILE)
        self.write("probes.csv", PROBES)
        self.write("cases.csv", CASES)
        mine = self.files()
        self.thingap("series", "-profile", "gap.csv", "-probes", "probes.csv", "-max_order", 2, "-out", ".")
        self.thingap("solve", "-profile", "gap.csv", *SMALL, "-no_fields", "-out", ".")
        self.refuses_unharmed("sweep", *SMALL, "-out", ".", saying="did not write")
        self.assertEqual({path: path.read_bytes() for path in mine}, mine)
        (self.folder / "gap.csv").unlink()
        self.thingap("sweep", *SMALL, "-out", ".")
        self.assertEqual((self.folder / "cases.csv").read_text(), CASES)

    def names(self):
        return {path.name for path in self.out.glob("[!.]*")}

    def test_a_users_files_are_neither_removed_nor_replaced(self):
        for name in ("pressure.png", "fields.vtu", "si.csv", "errors.csv", "bounds.csv", "profile_fit.csv"):
            self.write(f"thingap-out/{name}", "mine")
        mine = self.files()
        self.thingap("solve", "-a", 0.5, *SMALL, "-no_fields")
        self.thingap("series", "-max_order", 2)
        self.assertEqual({path: path.read_bytes() for path in mine}, mine)
        for words in (("solve", *SMALL), ("sweep", *SMALL), ("bound",)):
            self.refuses_unharmed(*words, saying="which thingap did not write")
        self.write("other/run.json", '{"mine": 1}')
        self.refuses_unharmed("constants", "-out", "other", saying="run.json")

    def test_a_file_that_the_user_changed_is_the_users(self):
        self.thingap("bound", "-eps", 0.1, "-orders", 0)
        changed = self.write("thingap-out/bounds.csv", (self.out / "bounds.csv").read_text() + "my remark\n")
        self.refuses_unharmed("bound", saying="has been changed since")
        self.thingap("series", "-a", 0.5, "-max_order", 0)
        self.assertEqual(self.names(), {changed.name, "flux.csv", "run.json"})

    def test_bad_input_that_shows_late_leaves_the_earlier_results(self):
        self.thingap("solve", *SMALL, "-no_fields")
        step, closed = ("-polygon", "0,1 0.5,1 0.5,2 1,2", "-dp", 1), ("-gap", "cos(2*pi*x)+0*z", "-flux", 1, "-eps", 0.1)
        for words, cause in ((("bound", *step, "-tolerance", "2%"), "corner"), (("bound", *step, "-digits", 3), "corner"),
                             (("bound", "-re", 1), "Stokes flow"), (("solve", *closed), "no path"), (("bound", *closed), "no path")):
            self.refuses_unharmed(*words, saying=cause)

    def test_plot_replaces_only_our_pictures(self):
        self.thingap("sweep", *SMALL)
        self.write("thingap-out/errors.pdf", "mine")
        self.thingap("plot", self.out, "-size", "500x400")
        self.refuses_unharmed("plot", self.out, "-pdf", saying="errors.pdf")
        self.thingap("sweep", *SMALL)
        self.assertEqual((self.out / "errors.pdf").read_text(), "mine")

    def test_plot_knows_every_picture_that_it_draws(self):
        self.write("wall.csv", PROFILE)
        self.write("list.yaml", "- profile: wall.csv\n- a: 0.5\n- a: 0.6")
        surface = ("-gap", "1+d*cos(2*pi*x)*cos(2*pi*z)", "-set", "d=0.1")
        for number, words in enumerate((
            ("solve", "-profile", "wall.csv", *SMALL), ("batch", "list.yaml", *SMALL), ("series", "-max_order", 2),
            ("sweep", "-vary", "a=0.5,0.6", *SMALL), ("solve", *surface, "-eps", 0.1), ("sweep", *surface, "-eps", "0.1,0.2"),
            ("sweep", *surface, "-vary", "d=0.1,0.2", "-eps", 0.1),
        )):
            with self.subTest(words=words):
                out = self.folder / str(number)
                self.thingap(*words, "-out", out)
                self.thingap("plot", out, "-size", 500)
                self.thingap(*words, "-out", out)
                pictures = list(out.rglob("*.png"))
                for path in pictures:
                    path.write_text("mine")
                self.refuses_unharmed("plot", out, saying=f"one of {len(pictures)} such" if len(pictures) > 1 else ".png")
        self.thingap("constants", "-max_order", 2, "-out", "0")
        self.refuses_unharmed("plot", "0", saying="has no pictures")

    def test_a_reproductions_gap_is_redrawn_under_its_ledger(self):
        words = ("reproduce", "-eps", "0.2,0.3", "-across", 4, "-method", "direct", "-out", self.out)
        self.thingap(*words)
        self.thingap("plot", self.out / "a0.2", "-size", 500)
        self.thingap(*words)
        self.write("thingap-out/a0.2/errors.svg", "mine")
        self.refuses_unharmed("plot", self.out / "a0.2", saying="errors.svg")

    def test_results_of_two_channels_never_lie_side_by_side(self):
        self.thingap("mesh", "-a", 0.5, "-across", 4)
        self.thingap("solve", "-a", 0.5, *SMALL, "-no_fields")
        self.thingap("series", "-a", 0.5, "-max_order", 0)
        self.assertLessEqual({"mesh.msh", "summary.json", "flux.csv"}, self.names())
        for other in (("-a", 0.6), ("-a", 0.6, "-v0", 2)):
            self.thingap("bound", *other, "-eps", 0.1, "-orders", 0)
            self.assertEqual(self.names(), {"mesh.msh", "bounds.csv", "geometry.json", "run.json"})
            self.thingap("series", *other, "-max_order", 0)

    def test_the_files_of_a_run_that_was_killed_as_it_wrote_are_ours(self):
        ledger = '{"files": {}, "command": "series", "traits": 0}'
        self.write("thingap-out/run.json", f'{{"format_version": 1, "command": "series", "outputs": {ledger}}}')
        self.write("thingap-out/flux.csv", "order,Q\n")
        self.thingap("bound", "-eps", 0.1, "-orders", 0)
        self.assertNotIn("flux.csv", self.names())

    def test_an_earlier_runs_probes_do_not_stay(self):
        self.write("points.csv", PROBES)
        self.thingap("solve", *SMALL, "-no_fields", "-probes", "points.csv")
        self.assertTrue((self.out / "probes.csv").exists())
        self.thingap("solve", "-a", 0.5, *SMALL, "-no_fields")
        self.assertEqual([*self.out.glob("probes.csv"), *self.out.glob(".*")], [])

    def test_only_shards_share_a_folder(self):
        with open(self.write("thingap-out/.thingap-lock", ""), "r+") as lock:
            fcntl.lockf(lock, fcntl.LOCK_SH, 1, 1)  # as a shard does
            for words in (("sweep", *SMALL), ("bound",), ("plot", self.out)):
                self.refuses(*words, saying="another thingap is at work")
            self.thingap("sweep", *SMALL, "-shard", "0/2")
            fcntl.lockf(lock, fcntl.LOCK_EX, 1, 1)
            self.refuses("sweep", *SMALL, "-shard", "0/2", saying="another thingap is at work")


if __name__ == "__main__":
    unittest.main()
