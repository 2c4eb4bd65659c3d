#include "check.h"

#include "base/parallel/parallel.h"
#include "text/file.h"

static void Put(const char *folder, const char *name, const char *text)
{
  TgFile *file;
  assert_ok(TgFolderCreate(folder));
  assert_ok(TgFileCreate(folder, name, &file));
  TgFilePrint(file, "%s\n", text);
  assert_ok(TgFileFinishUnsynced(file, TG_OK));
}

static double Limit(const char *list)
{
  Put("cgroups", "list", list);
  return TgControlGroupLimit("cgroups/list", "cgroups");
}

static void TheJobsLimitIsFoundInBothVersions(void **state)
{
  (void)state;
  const char *const unlimited = "9223372036854771712";
  Put("cgroups/memory", "memory.limit_in_bytes", unlimited);
  Put("cgroups/memory/slurm/job_7", "memory.limit_in_bytes", "4000000000");
  Put("cgroups/memory/slurm/job_7/step_0", "memory.limit_in_bytes", unlimited);
  Put("cgroups/memory/other", "memory.limit_in_bytes", "1000");
  assert_true(Limit("9:cpu,cpuacct:/other\n4:memory:/slurm/job_7/step_0\n0::/") == 4e9);
  assert_true(Limit("4:memory:/") > 9e18);

  Put("cgroups/job_8", "memory.max", "3000000000");
  Put("cgroups/job_8/task", "memory.max", "max");
  assert_true(Limit("0::/job_8/task") == 3e9);
  assert_true(isinf(Limit("no list")));

  /* A container mounts its own group as the root, and may still list the host's name for it. */
  Put("cgroups/memory", "memory.limit_in_bytes", "2000000000");
  assert_true(Limit("4:memory:/docker/a1") == 2e9);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(TheJobsLimitIsFoundInBothVersions)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
