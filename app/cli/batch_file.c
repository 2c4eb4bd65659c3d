#include "app/cli/batch_file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "app/cli/yaml_settings.h"
#include "text/assignments.h"
#include "text/number.h"
#include "text/phrase.h"
#include "text/table/cell.h"
#include "text/unit.h"

typedef struct {
  TgYaml yaml;
  TgEntryVisitor visitor;
  TgOptions defaults;
  TgOptions *target; /* where settings go */
} Walk;

static TgStatus Set(void *context, const char *key, const char *value)
{
  const Walk *walk = context;
  return TgOptionsSet(walk->target, TgEntryOptionName(key), value, walk->yaml.path);
}

static bool Knows(void *context, const char *key)
{
  (void)context;
  return TgFindOption(TG_FOR_ENTRY, TgEntryOptionName(key));
}

/* key is the entry's name, or NULL in a list. */
static TgStatus VisitEntry(void *context, const yaml_node_t *key, const yaml_node_t *node)
{
  Walk *walk = context;
  TgYaml *yaml = &walk->yaml;
  TgOptions entry;
  TgStatus status = TgOptionsCreate(TG_FOR_ENTRY, walk->target = &entry);
  if (!status && key) status = TgYamlBlame(Set(walk, "name", TgYamlScalar(key)), yaml, key);
  if (!status) status = TgYamlVisit(yaml, node, NULL, (TgSettingVisitor){Set, NULL, walk});
  if (!status)
    status = TgYamlBlame(walk->visitor.visit(walk->visitor.context, &entry, &walk->defaults), yaml, node);
  TgOptionsClear(&entry);
  walk->target = NULL;
  return status;
}

static TgStatus VisitDocument(Walk *walk)
{
  static const char *const skipped[] = {"cases", "defaults", NULL};
  TgYaml *yaml = &walk->yaml;
  const yaml_node_t *root = yaml_document_get_root_node(&yaml->document);
  const yaml_node_t *cases =
      root && root->type == YAML_MAPPING_NODE ? TgYamlMember(yaml, root, "cases") : root;
  if (!cases || cases->type == YAML_SCALAR_NODE)
    return TgFail(TG_BAD_INPUT, "%.400s: expected \"cases:\" and a list of cases, each starting with \"- \"",
                  yaml->path);
  const yaml_node_t *nested = TgYamlMember(yaml, root, "defaults");
  const TgSettingVisitor settings = {Set, Knows, walk};
  TgStatus status = TgOptionsCreate(TG_FOR_ENTRY, walk->target = &walk->defaults);
  if (!status && cases != root) status = TgYamlVisit(yaml, root, skipped, settings);
  if (!status && nested) status = TgYamlVisit(yaml, nested, NULL, settings);
  if (!status) status = TgYamlEach(yaml, cases, VisitEntry, walk);
  TgOptionsClear(&walk->defaults);
  return status;
}

TgStatus TgVisitBatchYaml(const char *path, const char *encoding, TgEntryVisitor visitor)
{
  char *text;
  Walk walk = {.visitor = visitor};
  TgStatus status = TgLoadSettings(path, encoding, &text);
  if (!status) status = TgYamlLoad(path, text, &walk.yaml);
  free(text);
  if (status) return status;
  status = VisitDocument(&walk);
  TgYamlClear(&walk.yaml);
  return status;
}

typedef struct {
  const TgOptions *command_line;
  TgCaseList *list;
  int entries;
  json_t *names; /* as a set */
} Reader;

/* Cuts the unit off a heading such as "depth (um)" or "depth_um", and returns its symbol; or "". */
static const char *CutUnit(TgPhrase *heading)
{
  for (char *c = heading->text; *c; c++) {
    const double unit = strchr(" _([/", *c) ? TgLengthUnit(c + strspn(c, " _/")) : 0;
    if (unit == 0) continue;
    *c = '\0';
    return TgLengthSymbol(unit);
  }
  return "";
}

/* A label such as a column d, or failing that D, gives its value to the parameter of that name, unless the
 * entry sets that itself. */
static TgStatus SetParameters(TgOptions *entry, const char *own)
{
  const char *column;
  json_t *label;
  json_object_foreach(entry->labels, column, label)
  {
    TgPhrase written = TgPhraseOf("%s", column);
    const char *const unit = TgIsParameter(entry, column) ? "" : CutUnit(&written);
    TgPhrase small = written;
    for (char *c = small.text; *c; c++) *c = (char)tolower((unsigned char)*c);
    const bool as_written = TgIsParameter(entry, written.text) || json_object_get(entry->labels, small.text);
    const char *name = as_written ? written.text : small.text;
    const char *text = json_string_value(label);
    double value;
    if (!TgIsParameter(entry, name) || TgIsReservedName(name) || TgFormulaMentions(own, name) || !*text ||
        (*unit && json_object_get(entry->labels, name)))
      continue;
    const char *const own_unit = TgCellQuantity(text, NULL, &value);
    if (!own_unit || (*own_unit && TgLengthUnit(own_unit) == 0))
      return TgFail(TG_BAD_INPUT, "\"%.60s\" is not a number, and the formula takes %s from that column",
                    text, name);
    const TgPhrase setting =
        TgPhraseOf("%s=%s%s", name, TgFormatNumber(value).text, *own_unit ? own_unit : unit);
    const TgStatus status = TgOptionsSet(entry, "set", setting.text, NULL);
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
  return status ? status : TgAddCases(reader->list, name, entry);
}

static TgStatus Visit(const char *path, const TgRun *run, TgEntryVisitor visitor, Reader *reader)
{
  reader->entries = 0;
  const char *dot = strrchr(path, '.'), *encoding = TgOptionText(reader->command_line, "encoding");
  return TgIsYamlPath(path) || (dot && !strcasecmp(dot, ".json"))
             ? TgVisitBatchYaml(path, encoding, visitor)
             : TgVisitBatchTable(path, encoding, run, visitor);
}

TgStatus TgReadBatchFile(const TgRun *run, const char *path, TgCaseList *list)
{
  Reader reader = {.command_line = run->options, .list = list, .names = json_object()};
  TgStatus status = Visit(path, NULL, (TgEntryVisitor){CountEntry, &reader}, &reader);
  if (!status && reader.entries == 0) status = TgFail(TG_BAD_INPUT, "%.400s: it holds no case", path);
  if (!status) status = Visit(path, run, (TgEntryVisitor){AddEntry, &reader}, &reader);
  json_decref(reader.names);
  return status;
}
