#include "check.h"

#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "text/file.h"
#include "text/json.h"

static int MakeFolder(void **state)
{
  *state = strdup("writers-XXXXXX");
  return !*state || !mkdtemp(*state);
}

/* Fails if a test leaves a temporary file behind. */
static int RemoveFolder(void **state)
{
  const int failed = TgFileRemove(*state, "file") || rmdir(*state);
  free(*state);
  return failed;
}

static void AssertHolds(const char *folder, const char *expected)
{
  char *text;
  size_t size;
  assert_ok(TgFileRead(TgPathJoin(folder, "file").text, 1000, &text, &size));
  assert_string_equal(text, expected);
  free(text);
}

static TgStatus WriteText(const char *folder, const char *text)
{
  TgFile *file;
  const TgStatus status = TgFileCreate(folder, "file", &file);
  if (!status) TgFilePrint(file, "%s", text);
  return TgFileFinish(file, status);
}

static void AFailedWriteLeavesTheEarlierFile(void **state)
{
  assert_ok(WriteText(*state, "first"));
  struct rlimit limit;
  getrlimit(RLIMIT_FSIZE, &limit);
  signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){3, limit.rlim_max});
  const TgStatus status = WriteText(*state, "second");
  setrlimit(RLIMIT_FSIZE, &limit);
  assert_fails(status, TG_FAILED, "cannot write");
  AssertHolds(*state, "first");
}

static void FoldersAreMadeWithTheirParents(void **state)
{
  const TgPath inner = TgPathJoin(*state, "a/b");
  assert_ok(TgFolderCreate(inner.text));
  assert_int_equal(rmdir(inner.text), 0);
  assert_int_equal(rmdir(TgPathJoin(*state, "a").text), 0);
  assert_ok(WriteText(*state, ""));
  assert_fails(TgFolderCreate(TgPathJoin(*state, "file/b").text), TG_FAILED, "a file has that name");
}

static void JsonIsStrict(void **state)
{
  json_t *document = json_pack("[oo]", TgJsonNumber(INFINITY), TgJsonText("\xB5m\""));
  assert_ok(TgJsonWrite(*state, "file", document));
  json_decref(document);
  AssertHolds(*state, "[\n  null,\n  \"?m\\\"\"\n]\n");
}

#define in_folder(test) cmocka_unit_test_setup_teardown(test, MakeFolder, RemoveFolder)

int main(void)
{
  const struct CMUnitTest tests[] = {in_folder(AFailedWriteLeavesTheEarlierFile),
                                     in_folder(FoldersAreMadeWithTheirParents), in_folder(JsonIsStrict)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
