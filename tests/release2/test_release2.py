"""Release 2's folders redraw, and resume with no solve."""

import shutil
import unittest

from harness import CommandTest, read_csv, read_json
from released import HERE, RESUMED, SOLVED, words

# What release 2 stored of these follows older definitions. They are compared with a new solve instead.
REDEFINED = {"drag", "rel_drag", "rel_p", "rel_load", "worst", "lowest_worst", "pressure_rms_Pa", "drag_N_per_m"}
# And these where h > 1, as in the folder si.
RESCALED = {"bound", "bound_sharp", "bound_p", "within_theorem", "min_ratio", "min_ratio_root"}


class Release2(CommandTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(HERE, self.folder, dirs_exist_ok=True)

    def test_folders_redraw(self):
        for name, drawn in read_json(HERE / "drawn.json").items():
            with self.subTest(name):
                self.thingap("plot", name)
                self.assertLessEqual(set(drawn), {path.name for path in (self.folder / name).iterdir()})
                for table in (HERE / name).glob("*.csv"):
                    self.assertEqual((self.folder / name / table.name).read_bytes(), table.read_bytes())

    def compare(self, name, table):
        tables = (read_csv(folder / table) for folder in (HERE / name, self.folder / name, self.folder / f"new-{name}"))
        for old, resumed, new in zip(*tables, strict=True):
            self.assertLessEqual(set(old), set(resumed))
            if new.get("lowest_Pa"):
                self.assert_close(101325 - resumed["lowest_Pa"], 101325 - new["lowest_Pa"], relative=1e-6)
            for column, value in old.items():
                expected, close = (new[column], 2e-3) if column in REDEFINED else (value, 1e-13)
                if name == "si" and column in RESCALED:
                    expected, close = new[column], 1e-13 if "bound" in column else 2e-3
                size = old["load_positive_N_per_m"] if column == "load_N_per_m" else 1e-2  # its two halves may cancel
                with self.subTest(name=name, table=table, column=column):
                    if isinstance(expected, float):
                        self.assert_close(resumed[column], expected, relative=close, absolute=close * size)
                    else:
                        self.assertEqual(resumed[column], expected)

    def test_folders_resume_with_every_number(self):
        for name, given in RESUMED.items():
            command = given + " -cavitation -1e30" * (name == "si")  # the changelog's step, since that film may cavitate
            result = self.thingap(*words(command), "-out", name)
            self.assertEqual(read_json(self.folder / name / "run.json")["cases"]["solved"], 0, name)
            self.assertNotIn("replacing", result.stderr)
            self.assertEqual("load may be off by" in result.stderr, name == "polygon")
            self.thingap(*words(command), "-out", f"new-{name}")
            for table in (HERE / name).glob("*.csv"):
                self.compare(name, table.name)

    def test_its_results_stay_beside_new_ones_of_the_same_channel_alone(self):
        same = ("series", *words(SOLVED["solve"])[1:-4], "-max_order", 0)
        for number, (more, stays) in enumerate((((), True), (("-v0", 3), False), (("-dp", 1), False), (("-height", "6um"), False))):
            folder = shutil.copytree(HERE / "solve", self.folder / str(number))
            self.thingap(*same, *more, "-out", folder)
            self.assertEqual((folder / "summary.json").exists(), stays, more)

    def test_its_files_count_as_ours_but_a_users_do_not(self):
        mine = self.write("solve/errors.png", "mine")
        self.thingap("bound", "-a", 0.5, "-eps", 0.1, "-orders", 0, "-out", "solve")
        left = {path.name for path in (self.folder / "solve").glob("[!.]*")}
        self.assertFalse(left & {path.name for path in (HERE / "solve").iterdir()} - {"run.json"})
        self.refuses("sweep", "-a", 0.5, "-eps", 0.1, "-out", "solve", saying="errors.png")
        self.assertEqual(mine.read_text(), "mine")
        self.thingap(*words(SOLVED["solve"]), "-v0", 3, "-no_fields", "-out", "si")
        self.assertFalse((self.folder / "si" / "errors.csv").exists())


if __name__ == "__main__":
    unittest.main()
