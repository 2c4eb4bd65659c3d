#include "app/cli/batch_yaml.h"

#include <stdlib.h>
#include <string.h>

#include "app/cli/arguments.h"
#include "app/cli/yaml_settings.h"
#include "base/status.h"

typedef struct {
  TgOptions *options;
  const char *path;
} Target;

typedef struct {
  TgYaml *yaml;
  const TgOptions *defaults;
  TgEntryVisitor visit;
  void *context;
} Walk;

static TgStatus Set(void *context, const char *key, const char *value)
{
  const Target *target = context;
  return TgOptionsSet(target->options, TgEntryOptionName(key), value, target->path);
}

static bool Knows(void *context, const char *key)
{
  (void)context;
  return TgGrammarFind(&tg_entry_grammar, TgEntryOptionName(key));
}

/* key is the entry's name, or NULL in a list. */
static TgStatus VisitEntry(void *context, const yaml_node_t *key, const yaml_node_t *node)
{
  const Walk *walk = context;
  Target entry = {.path = walk->yaml->path};
  TgStatus status = TgOptionsCreate(&tg_entry_grammar, &entry.options);
  if (!status && key) status = TgYamlBlame(Set(&entry, "name", TgYamlScalar(key)), walk->yaml, key);
  if (!status) status = TgYamlVisit(walk->yaml, node, NULL, (TgSettingVisitor){Set, NULL, &entry});
  if (!status)
    status = TgYamlBlame(walk->visit(walk->context, entry.options, walk->defaults), walk->yaml, node);
  TgOptionsDestroy(entry.options);
  return status;
}

static TgStatus ReadDefaults(TgYaml *yaml, const yaml_node_t *root, Target *defaults)
{
  static const char *const skipped[] = {"cases", "defaults", NULL};
  const TgSettingVisitor visitor = {Set, Knows, defaults};
  const yaml_node_t *nested = TgYamlMember(yaml, root, "defaults");
  const TgStatus status = TgYamlVisit(yaml, root, skipped, visitor);
  return status || !nested ? status : TgYamlVisit(yaml, nested, NULL, visitor);
}

static TgStatus VisitDocument(TgYaml *yaml, TgEntryVisitor visit, void *context)
{
  const yaml_node_t *root = yaml_document_get_root_node(&yaml->document);
  const yaml_node_t *cases =
      root && root->type == YAML_MAPPING_NODE ? TgYamlMember(yaml, root, "cases") : root;
  if (!cases || cases->type == YAML_SCALAR_NODE)
    return TgFail(TG_BAD_INPUT, "%.400s: expected \"cases:\" and a list of cases, each starting with \"- \"",
                  yaml->path);
  Target defaults = {.path = yaml->path};
  TgStatus status = TgOptionsCreate(&tg_entry_grammar, &defaults.options);
  if (!status && cases != root) status = ReadDefaults(yaml, root, &defaults);
  if (!status) status = TgYamlEach(yaml, cases, VisitEntry, &(Walk){yaml, defaults.options, visit, context});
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
