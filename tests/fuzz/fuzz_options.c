/* Any text, read as a list, a command line, an options file or a batch file, is accepted or is bad input. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/cli/settings.h"
#include "app/cli/terminal.h"
#include "fuzz.h"
#include "text/quantity.h"
#include "text/words.h"

enum { MAX_WORDS = 64 };

const TgCommand tg_commands[] = {
    {.name = "sweep", .use = TG_FOR_SWEEP}, {.name = "plot", .use = TG_FOR_PLOT}, {0}};

static void RequireVerdict(TgStatus status)
{
  if (status != TG_OK && (status != TG_BAD_INPUT || !*TgLastError())) abort();
}

static void ReadLists(const char *text)
{
  for (TgListSpacing spacing = TG_SPACED_EVENLY; spacing <= TG_SPACED_GEOMETRICALLY; spacing++) {
    TgList list;
    RequireVerdict(TgParseList(text, spacing, &list));
    for (int i = 0; i < list.count; i++)
      if (!isfinite(list.values[i]) || (i > 0 && list.values[i] <= list.values[i - 1])) abort();
    free(list.values);
  }
  TgList lengths;
  bool has_unit;
  double part;
  RequireVerdict(TgParseQuantities(text, "m", &lengths, &has_unit));
  free(lengths.values);
  RequireVerdict(TgParsePercentage(text, &part, &has_unit));
  RequireVerdict(TgParseQuantity(text, "Pa.s", &part, &has_unit));
  TgOrders orders;
  RequireVerdict(TgParseOrders(text, &orders));
}

static void ReadWords(int count, char *const *words)
{
  TgOptions options;
  TgStatus status = TgOptionsCreate(tg_commands->use, &options);
  if (!status) RequireVerdict(status = TgReadArguments(count, words, tg_commands, &options));
  /* The walls have targets of their own, and take long. */
  json_object_del(options.values, "gap");
  json_object_del(options.values, "top");
  json_object_del(options.values, "bottom");
  TgStudy *study = NULL;
  if (!status) RequireVerdict(TgStudyOfOptions(&options, NULL, &study));
  TgStudyDestroy(study);
  for (const char *list = TgOptionText(&options, "vary");
       list && TgNextAssignment(&list, &(TgAssignment){.text = NULL});)
    continue;
  TgOptionsClear(&options);
}

static void ReadBatch(bool as_yaml, const char *path)
{
  TgBatch batch = {0};
  TgStatus status = as_yaml ? TgReadBatchYaml(path, NULL, &batch)
                            : TgReadBatchTable(path, &(TgOptions){.use = TG_FOR_BATCH}, &batch);
  for (size_t i = 0; i < batch.count && batch.defaults.values && !status; i++)
    status = TgInheritOptions(&batch.entries[i].options, &batch.defaults);
  RequireVerdict(status);
  TgBatchClear(&batch);
}

static void ReadAsFiles(const char *text, size_t size)
{
  char path[] = "fuzz-options-XXXXXX";
  const int file = mkstemp(path);
  if (file < 0 || write(file, text, size) != (ssize_t)size || close(file)) abort();
  ReadWords(2, (char *[]){"-options_file", path});
  ReadWords(2, (char *[]){"-options_file_yaml", path});
  TgMuteTerminal();
  ReadBatch(true, path);
  ReadBatch(false, path);
  unlink(path);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  /* Without these two, no options file outside the current folder can be named. */
  if (size == 0 || memchr(data, '/', size) || memchr(data, '\\', size)) return 0;
  char *text = calloc(size + 1, 1), *words[MAX_WORDS], *rest;
  if (!text) return 0;
  memcpy(text, data, size);
  ReadLists(text);
  ReadAsFiles(text, size);
  int count = 0;
  for (char *word = strtok_r(text, " \n", &rest); word && count < MAX_WORDS;
       word = strtok_r(NULL, " \n", &rest))
    words[count++] = word;
  ReadWords(count, words);
  free(text);
  return 0;
}
