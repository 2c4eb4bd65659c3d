/* A YAML batch file is a list of entries, or a mapping with that list under `cases`, and beside it, or under
 * `defaults`, settings for all entries. */
#include "app/cli/batch_file.h"

#include <stdlib.h>
#include <string.h>

#include "app/cli/arguments.h"
#include "app/cli/yaml_file.h"

typedef struct {
  TgOptions *options;
  const char *path;
} Target;

static TgStatus Set(void *context, const char *key, const char *value)
{
  const Target *target = context;
  return TgOptionsSet(target->options, TgEntryOptionName(key), value, target->path);
}

static TgStatus SetDefault(void *context, const char *key, const char *value)
{
  static const char prefix[] = "defaults_";
  return Set(context, strncmp(key, prefix, strlen(prefix)) ? key : key + strlen(prefix), value);
}

static TgStatus VisitEntry(TgYaml *yaml, const yaml_node_t *node, const TgOptions *defaults,
                           TgEntryVisitor visit, void *context)
{
  Target entry = {.path = yaml->path};
  TgStatus status = TgOptionsCreate(&tg_entry_grammar, &entry.options);
  if (!status) status = TgYamlVisit(yaml, node, NULL, Set, &entry);
  if (!status) status = TgYamlBlame(visit(context, entry.options, defaults), yaml, node);
  TgOptionsDestroy(entry.options);
  return status;
}

static TgStatus VisitDocument(TgYaml *yaml, TgEntryVisitor visit, void *context)
{
  const yaml_node_t *root = yaml_document_get_root_node(&yaml->document);
  const yaml_node_t *list =
      root && root->type == YAML_MAPPING_NODE ? TgYamlMember(yaml, root, "cases") : root;
  if (!list || list->type != YAML_SEQUENCE_NODE)
    return TgFail(TG_BAD_INPUT, "%.400s: expected \"cases:\" and a list of cases, each starting with \"- \"",
                  yaml->path);
  Target defaults = {.path = yaml->path};
  TgStatus status = TgOptionsCreate(&tg_entry_grammar, &defaults.options);
  if (!status && list != root) status = TgYamlVisit(yaml, root, "cases", SetDefault, &defaults);
  for (const yaml_node_item_t *item = list->data.sequence.items.start;
       item < list->data.sequence.items.top && !status; item++)
    status =
        VisitEntry(yaml, yaml_document_get_node(&yaml->document, *item), defaults.options, visit, context);
  TgOptionsDestroy(defaults.options);
  return status;
}

TgStatus TgVisitBatchYaml(const char *path, TgEntryVisitor visit, void *context)
{
  char *text;
  TgYaml yaml;
  TgStatus status = TgLoadSettings(path, &text);
  if (!status) status = TgYamlLoad(path, text, &yaml);
  free(text);
  if (status) return status;
  status = VisitDocument(&yaml, visit, context);
  TgYamlClear(&yaml);
  return status;
}
