#include "app/cli/case_list.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

TgStatus TgCheckCaseCount(int64_t count)
{
  if (count <= TG_MAX_CASES) return TG_OK;
  return TgFail(TG_BAD_INPUT, "%" PRId64 " cases, counting each eps, exceed the limit of %d; split the run",
                count, TG_MAX_CASES);
}

static TgStatus CopyText(const char *text, char **copy)
{
  *copy = text ? strdup(text) : NULL;
  return text && !*copy ? TgOutOfMemory() : TG_OK;
}

static TgStatus AppendCases(TgCaseList *list, const TgSweepEntry *entry)
{
  const TgProblem *problem = &entry->problem;
  const int count = list->count + problem->eps.count;
  const TgStatus status = TgCheckCaseCount(count);
  if (status) return status;
  TgCase *cases = realloc(list->cases, (size_t)count * sizeof *cases);
  if (!cases) return TgOutOfMemory();
  list->cases = cases;
  TgCase item = {.name = entry->name, .channel = problem->channel, .settings = problem->settings};
  item.scales = problem->scales;
  item.tolerance = problem->tolerance;
  item.labels = problem->labels;
  item.fitted = problem->measured;
  item.settings.mesh_file = entry->mesh_file;
  for (int i = 0; i < problem->eps.count; i++) {
    item.eps = problem->eps.values[i];
    cases[list->count++] = item;
  }
  return TG_OK;
}

TgStatus TgCaseListAdd(TgCaseList *list, const char *name, const TgOptions *options)
{
  TgSweepEntry *entry = calloc(1, sizeof *entry);
  if (!entry) return TgOutOfMemory();
  entry->previous = list->last;
  list->last = entry;
  TgStatus status = TgProblemRead(options, &entry->problem);
  if (!status) status = CopyText(name, &entry->name);
  if (!status) status = CopyText(entry->problem.settings.mesh_file, &entry->mesh_file);
  return status ? status : AppendCases(list, entry);
}

void TgCaseListClear(TgCaseList *list)
{
  for (TgSweepEntry *entry = list->last, *previous; entry; entry = previous) {
    previous = entry->previous;
    TgProblemClear(&entry->problem);
    free(entry->name);
    free(entry->mesh_file);
    free(entry);
  }
  free(list->cases);
  *list = (TgCaseList){0};
}
