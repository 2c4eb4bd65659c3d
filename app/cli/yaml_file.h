/* YAML files, read with libyaml, with aliases and "<<" resolved. */
#ifndef TG_APP_CLI_YAML_FILE_H
#define TG_APP_CLI_YAML_FILE_H

#include <yaml.h>

#include "thingap.h"

enum { TG_YAML_MAX_DEPTH = 16 };

typedef struct {
  const char *path;
  yaml_document_t document;
  bool *anchored; /* by node, in the document's order */
  long visits;    /* aliases can make a small file stand for a huge one */
} TgYaml;

bool TgIsYamlPath(const char *path);

/* On success the caller clears it. text is UTF-8, and path is kept for messages. */
TgStatus TgYamlLoad(const char *path, const char *text, TgYaml *yaml);
void TgYamlClear(TgYaml *yaml);

/* NULL unless the node is a scalar. */
const char *TgYamlScalar(const yaml_node_t *node);
bool TgYamlHasAnchor(const TgYaml *yaml, const yaml_node_t *node);

/* Visits the items of a list, with NULL for the key, or the pairs of a mapping, whose keys are scalars. A
 * mapping's own keys hide those that it merges, and so does an earlier mapping in a list of merges. */
typedef TgStatus (*TgYamlItemVisitor)(void *context, const yaml_node_t *key, const yaml_node_t *value);
TgStatus TgYamlEach(TgYaml *yaml, const yaml_node_t *node, TgYamlItemVisitor visit, void *context);

/* What the mapping's own key maps to, or NULL. */
const yaml_node_t *TgYamlMember(TgYaml *yaml, const yaml_node_t *mapping, const char *key);

/* As TgBlame, with the file and the node's line. */
TgStatus TgYamlBlame(TgStatus status, const TgYaml *yaml, const yaml_node_t *node);

#endif
