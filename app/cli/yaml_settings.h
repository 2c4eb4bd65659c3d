/* Files of settings, and those in YAML, which libyaml parses.
 *
 * A mapping gives settings in PETSc's manner: nested keys are joined by "_", and a list becomes its items
 * between commas. A list of pairs becomes "x,y x,y", and a mapping under `set` or `vary` one NAME=VALUE for
 * each key. Aliases and "<<" are resolved. Every failure names the file and the line.
 */
#ifndef TG_APP_CLI_YAML_SETTINGS_H
#define TG_APP_CLI_YAML_SETTINGS_H

#include <yaml.h>

#include "thingap.h"

/* The text of an options file or a YAML file, as UTF-8. The caller frees *text, also after a failure. */
TgStatus TgLoadSettings(const char *path, const char *encoding, char **text);

bool TgIsYamlPath(const char *path);

typedef struct {
  const char *path;
  yaml_document_t document;
  bool *anchored; /* by node, in the document's order */
  long visits;    /* aliases can make a small file stand for a huge one */
} TgYaml;

/* On success the caller clears it. path is kept for messages. */
TgStatus TgYamlLoad(const char *path, const char *text, TgYaml *yaml);
void TgYamlClear(TgYaml *yaml);

/* NULL unless the node is a scalar. */
const char *TgYamlScalar(const yaml_node_t *node);

/* What the mapping's own key maps to, or NULL. */
const yaml_node_t *TgYamlMember(TgYaml *yaml, const yaml_node_t *mapping, const char *key);

/* Visits the items of a list, with NULL for the key, or the pairs of a mapping, whose keys are scalars. A
 * mapping's own keys hide those that it merges, and so does an earlier mapping in a list of merges. */
typedef TgStatus (*TgYamlItemVisitor)(void *context, const yaml_node_t *key, const yaml_node_t *value);
TgStatus TgYamlEach(TgYaml *yaml, const yaml_node_t *node, TgYamlItemVisitor visit, void *context);

typedef struct {
  /* value is NULL for a key that stands alone. */
  TgStatus (*set)(void *context, const char *name, const char *value);
  /* Whether a setting has this name. If this is given, any other key may hold anchors for later use. */
  bool (*knows)(void *context, const char *name);
  void *context;
} TgSettingVisitor;

/* skipped lists keys to pass over and ends with NULL, or is NULL. */
TgStatus TgYamlVisit(TgYaml *yaml, const yaml_node_t *mapping, const char *const *skipped,
                     TgSettingVisitor visitor);

/* As TgBlame, with the file and the node's line. */
TgStatus TgYamlBlame(TgStatus status, const TgYaml *yaml, const yaml_node_t *node);

#endif
