#include "app/cli/batch_file.h"

#include <stdlib.h>
#include <string.h>

#include "app/cli/yaml_file.h"
#include "validate/problem/channel_options.h"

static const TgOption entry_options[] = {{"name", "NAME", NULL, "the case's name"}, {0}};

const TgGrammar tg_entry_grammar = {.groups = {entry_options, tg_gap_options, tg_speed_options,
                                               tg_eps_list_options, tg_order_options, tg_resolution_options,
                                               tg_accuracy_options, tg_mesh_options}};

typedef struct {
  const TgOptions *command_line;
  TgCaseList *list;
  int entries;
  json_t *names; /* as a set */
} Reader;

const char *TgEntryOptionName(const char *word)
{
  if (!strcmp(word, "case")) return "name";
  return strcmp(word, "order") ? word : "orders";
}

static TgStatus Inherit(const Reader *reader, TgOptions *entry, const TgOptions *defaults)
{
  const TgStatus status = TgInheritOptions(entry, reader->command_line);
  return status || !defaults ? status : TgInheritOptions(entry, defaults);
}

/* Making a gap takes a while, so the cases are first only counted. */
static TgStatus CountEntry(void *context, TgOptions *entry, const TgOptions *defaults)
{
  Reader *reader = context;
  TgList eps = {0};
  TgStatus status = Inherit(reader, entry, defaults);
  if (!status)
    status = TgOptionBlame(TgParseList(TgOptionText(entry, "eps"), TG_SPACED_GEOMETRICALLY, &eps), "eps");
  const bool from_data =
      (TgIsMeasured(entry) || TgOptionGiven(entry, "period")) && !TgOptionGiven(entry, "eps");
  reader->entries += from_data ? 1 : eps.count;
  free(eps.values);
  return status ? status : TgCheckCaseCount(reader->entries);
}

static TgStatus AddEntry(void *context, TgOptions *entry, const TgOptions *defaults)
{
  Reader *reader = context;
  char number[32];
  snprintf(number, sizeof number, "case %d", ++reader->entries);
  const char *name = TgOptionGiven(entry, "name") ? TgOptionText(entry, "name") : number;
  if (json_object_get(reader->names, name))
    return TgFail(TG_BAD_INPUT, "an earlier case is also named \"%.80s\"; give each its own name", name);
  if (json_object_set_new_nocheck(reader->names, name, json_true())) return TgOutOfMemory();
  const TgStatus status = Inherit(reader, entry, defaults);
  return status ? status : TgCaseListAdd(reader->list, name, entry);
}

static TgStatus Visit(const char *path, const TgRun *run, TgEntryVisitor visit, Reader *reader)
{
  reader->entries = 0;
  return TgIsYamlPath(path) ? TgVisitBatchYaml(path, visit, reader)
                            : TgVisitBatchTable(path, run, visit, reader);
}

TgStatus TgReadBatchFile(const TgRun *run, const char *path, TgCaseList *list)
{
  Reader reader = {.command_line = run->options, .list = list, .names = json_object()};
  TgStatus status = Visit(path, NULL, CountEntry, &reader);
  if (!status && reader.entries == 0) status = TgFail(TG_BAD_INPUT, "%.400s: it holds no case", path);
  if (!status) status = Visit(path, run, AddEntry, &reader);
  json_decref(reader.names);
  return status;
}
