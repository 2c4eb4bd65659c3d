/* A YAML mapping as settings, in PETSc's manner: nested keys are joined by "_", and a list becomes its items
 * between commas. A list of pairs becomes "x,y x,y", and a mapping under `set` or `vary` one NAME=VALUE for
 * each key. */
#ifndef TG_APP_CLI_YAML_SETTINGS_H
#define TG_APP_CLI_YAML_SETTINGS_H

#include "app/cli/yaml_file.h"

typedef struct {
  /* value is NULL for a key that stands alone. */
  TgStatus (*set)(void *context, const char *name, const char *value);
  /* Whether a setting has this name. If this is given, any other key may hold anchors for later use. */
  bool (*knows)(void *context, const char *name);
  void *context;
} TgSettingVisitor;

/* skipped lists keys to pass over and ends with NULL, or is NULL. A failure names the file and the line. */
TgStatus TgYamlVisit(TgYaml *yaml, const yaml_node_t *mapping, const char *const *skipped,
                     TgSettingVisitor visitor);

#endif
