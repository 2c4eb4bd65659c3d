/* A YAML or JSON text as a tree, from the events of libyaml. Aliases and "<<" are resolved: a mapping's own
 * keys hide those that it merges, and so does an earlier mapping in a list of merges. */
#ifndef TG_APP_CLI_YAML_TREE_H
#define TG_APP_CLI_YAML_TREE_H

#include "thingap.h"

typedef struct TgYaml {
  const char *key;  /* in a mapping; otherwise NULL */
  const char *text; /* of a scalar; otherwise NULL */
  size_t line;      /* of its key, if it has one */
  bool is_mapping, is_null, has_anchor;
  size_t count;
  const struct TgYaml *items;
  /* With all that its aliases stand for. */
  size_t nodes;
  int depth;
} TgYaml;

/* Gives the document's root to `use`, unless the text is empty. The tree lasts for that call. A failure of
 * the reading names the file and the line. */
TgStatus TgReadYaml(const char *path, const char *text, TgStatus (*use)(void *context, const TgYaml *root),
                    void *context);

#endif
