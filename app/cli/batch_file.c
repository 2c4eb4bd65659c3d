#include "app/cli/batch_file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "app/cli/batch_table.h"
#include "app/cli/batch_yaml.h"
#include "app/cli/yaml_file.h"
#include "app/output/phrase.h"
#include "text/number.h"
#include "text/table_cell.h"
#include "validate/problem/channel_options.h"
#include "validate/problem/parameters.h"

typedef struct {
  const TgOptions *command_line;
  TgCaseList *list;
  int entries;
  json_t *names; /* as a set */
} Reader;

/* Such as x or step, which a formula may mention and a column may well be named. */
static bool IsReserved(const char *name)
{
  TgCurve *curve;
  const TgStatus status = TgCurveOfFormula(TG_CURVE_WALL, "1", 1, &(TgParameter){name, 0}, &curve);
  TgCurveRelease(curve);
  return status;
}

/* A label such as a column d, or failing that D, gives its value to the parameter of that name, unless the
 * entry sets that itself. */
static TgStatus SetParameters(TgOptions *entry, const char *own)
{
  const char *column;
  json_t *label;
  json_object_foreach((json_t *)TgOptionsLabels(entry), column, label)
  {
    TgPhrase small = TgPhraseOf("%s", column);
    for (char *c = small.text; *c; c++) *c = (char)tolower((unsigned char)*c);
    const bool as_written =
        TgIsParameter(entry, column) || json_object_get(TgOptionsLabels(entry), small.text);
    const char *name = as_written ? column : small.text;
    const char *text = json_string_value(label);
    double value;
    if (!TgIsParameter(entry, name) || IsReserved(name) || TgFormulaMentions(own, name) || !*text) continue;
    if (!TgCellNumber(text, NULL, &value))
      return TgFail(TG_BAD_INPUT, "\"%.60s\" is not a number, and the formula takes %s from that column",
                    text, name);
    const TgStatus status =
        TgOptionsSet(entry, "set", TgPhraseOf("%s=%s", name, TgFormatNumber(value).text).text, NULL);
    if (status) return status;
  }
  return TG_OK;
}

static TgStatus Inherit(const Reader *reader, TgOptions *entry, const TgOptions *defaults)
{
  char *own = strdup(TgOptionGiven(entry, "set") ? TgOptionText(entry, "set") : "");
  TgStatus status = own ? TgInheritOptions(entry, reader->command_line) : TgOutOfMemory();
  if (!status && defaults) status = TgInheritOptions(entry, defaults);
  if (!status) status = SetParameters(entry, own);
  free(own);
  return status;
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
  const char *dot = strrchr(path, '.');
  return TgIsYamlPath(path) || (dot && !strcasecmp(dot, ".json"))
             ? TgVisitBatchYaml(path, visit, reader)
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
