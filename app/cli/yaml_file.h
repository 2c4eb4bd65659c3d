/* YAML files, read with libyaml, as settings in PETSc's manner: nested keys are joined by "_", a list becomes
 * its items between commas, and "<<" merges. */
#ifndef TG_APP_CLI_YAML_FILE_H
#define TG_APP_CLI_YAML_FILE_H

#include <yaml.h>

#include "thingap.h"

/* value is NULL for a key that stands alone. */
typedef TgStatus (*TgSettingVisitor)(void *context, const char *name, const char *value);

typedef struct {
  const char *path;
  yaml_document_t document;
  long visits; /* aliases can make a small file stand for a huge one */
} TgYaml;

bool TgIsYamlPath(const char *path);

/* On success the caller clears it. text is UTF-8, and path is kept for messages. */
TgStatus TgYamlLoad(const char *path, const char *text, TgYaml *yaml);
void TgYamlClear(TgYaml *yaml);

/* Visits the settings of a mapping, except under the key `skipped`, which may be NULL.
 * A failure names the file and the line. */
TgStatus TgYamlVisit(TgYaml *yaml, const yaml_node_t *mapping, const char *skipped, TgSettingVisitor visit,
                     void *context);

/* What the key maps to, or NULL. */
const yaml_node_t *TgYamlMember(TgYaml *yaml, const yaml_node_t *mapping, const char *key);

/* As TgBlame, with the file and the node's line. */
TgStatus TgYamlBlame(TgStatus status, const TgYaml *yaml, const yaml_node_t *node);

#endif
