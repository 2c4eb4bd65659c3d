"""What goes wrong on a cluster, on one machine: folders that differ, launchers, and a rank that fails alone."""

import os
import shlex
import subprocess
import unittest

from harness import MPIEXEC, PROGRAM, SOURCE, CommandTest, command_line, messages, read_csv, read_json

SWEEP = ("sweep", "-a", "0.5", "-eps", "0.2:0.3:4", "-orders", "0", "-across", "4", "-method", "direct", "-verbose")


class Cluster(CommandTest):
    def two_ranks(self, words, second):
        """The second rank runs the shell command `second` first."""
        line = command_line(*words)
        return subprocess.run(
            [MPIEXEC, "-n", "1", *line, ":", "-n", "1", "sh", "-c", f"{second} && exec {shlex.join(line)}"],
            cwd=self.folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300, check=False)

    def test_a_rank_that_does_not_see_the_folder_does_its_share(self):
        elsewhere = self.folder / "other_node"
        elsewhere.mkdir()
        result = self.two_ranks(SWEEP, "cd other_node && exec 2> log")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("some ranks do not see the output folder", result.stderr)
        self.assertEqual((elsewhere / "log").read_text().count("/4] eps"), 2)
        self.assertEqual(os.listdir(elsewhere), ["log"])
        self.assertEqual(len(read_csv(self.out / "errors.csv")), 4)
        self.assertEqual(len(list((self.out / "store").iterdir())), 4)

    def test_locks_that_hold_on_one_node_only_are_found_out(self):
        self.skip_if_sanitized()
        self.assertNotIn("dealt out", self.two_ranks((*SWEEP, "-out", "sound"), "true").stderr)
        mock = PROGRAM.parent / "tests" / "install" / "liblocal_locks.so"
        result = self.two_ranks(SWEEP, f"export LD_PRELOAD={shlex.quote(str(mock))}")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("no locks that hold on all nodes", result.stderr)
        self.assertEqual(result.stderr.count("/4] eps"), 4)
        self.assertEqual(len(list((self.out / "store").iterdir())), 4)

    def test_a_rank_that_fails_alone_stops_all(self):
        self.write("other_node/empty", "")
        self.write("cases.csv", "name,a\nwide,0.5\n")
        result = self.two_ranks(("batch", "cases.csv"), "cd other_node")
        self.assertEqual(result.returncode, 2)
        (message,) = messages(result)
        self.assertIn("cases.csv", message)

    def test_a_rank_that_fails_alone_in_a_solve_stops_all(self):
        self.skip_if_sanitized()
        # So few rows have no coarser mesh to start with, and memory runs out before HYPRE, which would abort by itself.
        words = ("solve", "-method", "direct", "-across", "8", "-along", "65536", "-no_fields")
        result = self.two_ranks(words, "ulimit -d 350000")
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertRegex(result.stderr, "thingap: .*memory")
        self.assertFalse((self.out / "summary.json").exists())

    def test_copies_that_are_not_connected_are_refused(self):
        task = {"SLURM_PROCID": "1", "SLURM_NTASKS": "4", "SLURM_STEP_NUM_TASKS": "4"}
        for env in (task, {"PMI_RANK": "1", "PMI_SIZE": "4"}):
            self.refuses(*SWEEP, env=env, saying="4 copies were launched")
        self.assertFalse(self.out.exists())
        self.thingap(*SWEEP, "-shard", "1/4", env=task)
        self.assertEqual(read_json(self.out / "run.json")["cases"]["solved"], 1)
        self.thingap("mesh", env={**task, "SLURM_TASK_PID": str(os.getpid())})

    def test_the_ritz_method_needs_no_mpi(self):
        broken = {"OMPI_MCA_pml": "none-such"}  # Open MPI cannot start with this
        case = ("-a", 0.5, "-eps", 0.2, "-orders", 0, "-method", "ritz")
        self.thingap("solve", *case, "-no_fields", env=broken)
        self.thingap("sweep", *case, env=broken)
        (row,) = read_csv(self.out / "errors.csv")
        for name in ("err_u", "err_omega", "err_p", "err_Q"):
            self.assertTrue(row[name + "_lo"] <= row[name] <= row[name + "_hi"], name)

    def shards_of(self, array, **more):
        """What each task of the array passes as -shard."""
        self.write("bin/mpiexec", '#!/bin/sh\necho "$@"\n').chmod(0o755)
        env = {"PATH": f"{self.folder}/bin:{os.environ['PATH']}", "SLURM_NTASKS": "1", **more,
               **{f"SLURM_ARRAY_TASK_{name}": str(of(array)) for name, of in (("MIN", min), ("MAX", max), ("COUNT", len))}}
        return [subprocess.run(["bash", SOURCE / "examples/slurm/job_array.sbatch", "cases.yaml"], check=True, text=True,
                               capture_output=True, env={**env, "SLURM_ARRAY_TASK_ID": str(task)}).stdout.split()[-1]
                for task in array]

    def test_a_job_array_names_its_shards(self):
        self.assertEqual(self.shards_of([0, 1, 2]), ["0/3", "1/3", "2/3"])
        self.assertEqual(self.shards_of([1, 2, 3]), ["1/3", "2/3", "0/3"])
        self.assertEqual(self.shards_of([3, 7]), ["3/20", "7/20"])
        self.assertEqual(self.shards_of([3]), ["3/20"])
        self.assertEqual(self.shards_of([3, 4], THINGAP_SHARDS="8"), ["3/8", "4/8"])

    def test_gnuplots_files_are_in_tmpdir(self):
        self.write("bin/gnuplot", "#!/bin/sh\nreadlink /proc/$$/fd/0 >&2\nexit 1\n").chmod(0o755)
        env = {"PATH": f"{self.folder}/bin:{os.environ['PATH']}", "TMPDIR": str(self.folder / "bin")}
        result = self.thingap(*SWEEP, "-eps", 0.3, env=env, status=1)
        self.assertIn(f"{self.folder.name}/bin/thingap-", result.stderr)

    def threads(self, **variables):
        """The threads of the program as it waits for its options."""
        os.mkfifo(pipe := self.folder / "_".join(variables))
        env = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
        with subprocess.Popen([PROGRAM, "mesh", "-options_file", pipe], env={**env, **variables}, cwd=self.folder,
                              stdout=subprocess.DEVNULL) as process, open(pipe, "w"):
            return len(os.listdir(f"/proc/{process.pid}/task"))

    def test_another_librarys_variable_lifts_no_limit_on_threads(self):
        self.assertEqual(self.threads(MKL_NUM_THREADS="1"), 1)
        self.assertEqual(self.threads(OMP_NUM_THREADS=""), 1)


if __name__ == "__main__":
    unittest.main()
