#include "app/cli/yaml_settings.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/status.h"

enum { NAME_SIZE = 256, MAX_JOINED = 1 << 23 };

typedef struct {
  TgYaml *yaml;
  TgSettingVisitor visitor;
  const char *const *skipped;
  const char *prefix;
  int depth;
} Walk;

/* A value as it is being written out. */
typedef struct {
  TgYaml *yaml;
  FILE *stream;
  int depth;
  bool of_vertices, is_first;
} Joining;

static TgStatus JoinItem(void *context, const yaml_node_t *key, const yaml_node_t *item);

static TgStatus Join(Joining joining, const yaml_node_t *node)
{
  const char *text = TgYamlScalar(node);
  if (ftell(joining.stream) > MAX_JOINED) return TgFail(TG_BAD_INPUT, "the list is too long");
  /* The line breaks of a block are layout, but one in double quotes is meant. */
  const bool quoted = text && node->data.scalar.style == YAML_DOUBLE_QUOTED_SCALAR_STYLE;
  for (const char *c = text; c && c[strspn(c, "\n")]; c++)
    (void)fputc(*c == '\n' && !quoted ? ' ' : *c, joining.stream);
  if (text) return TG_OK;
  if (node->type == YAML_MAPPING_NODE || joining.depth == 2)
    return TgFail(TG_BAD_INPUT, "a list here holds only plain values, or pairs such as [0, 1]");
  return TgYamlEach(joining.yaml, node, JoinItem,
                    &(Joining){joining.yaml, joining.stream, joining.depth + 1, joining.of_vertices, true});
}

/* Commas part the items, and blanks the vertices of a polygon. */
static TgStatus JoinItem(void *context, const yaml_node_t *key, const yaml_node_t *item)
{
  (void)key;
  Joining *joining = context;
  const char *text = TgYamlScalar(item);
  const bool is_vertex = joining->of_vertices && (!text || strchr(text, ','));
  if (!joining->is_first) (void)fputc(is_vertex ? ' ' : ',', joining->stream);
  joining->is_first = false;
  return Join(*joining, item);
}

static bool IsNull(const yaml_node_t *node)
{
  const char *text = TgYamlScalar(node);
  return text && node->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
         (!*text || !strcmp(text, "~") || !strcasecmp(text, "null"));
}

/* assigned is the NAME of NAME=VALUE, or NULL. */
static TgStatus Set(const Walk *walk, const char *name, const char *assigned, const yaml_node_t *value)
{
  if (!assigned && IsNull(value)) return walk->visitor.set(walk->visitor.context, name, NULL);
  char *text = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&text, &size);
  if (!stream) return TgOutOfMemory();
  if (assigned) (void)fprintf(stream, "%s=", assigned);
  TgStatus status = TgBlame(
      Join((Joining){.yaml = walk->yaml, .stream = stream, .of_vertices = strstr(name, "polygon")}, value),
      name);
  if (fclose(stream) && !status) status = TgOutOfMemory();
  if (!status) status = walk->visitor.set(walk->visitor.context, name, text);
  free(text);
  return status;
}

/* The walk's prefix is the option. */
static TgStatus Assign(void *context, const yaml_node_t *key, const yaml_node_t *value)
{
  const Walk *walk = context;
  if (!key && value->type == YAML_MAPPING_NODE) return TgYamlEach(walk->yaml, value, Assign, context);
  return TgYamlBlame(Set(walk, walk->prefix, key ? TgYamlScalar(key) : NULL, value), walk->yaml,
                     key ? key : value);
}

static TgStatus FailIfBare(void *context, const yaml_node_t *key, const yaml_node_t *value)
{
  (void)key;
  return TgYamlHasAnchor(context, value) ? TG_OK : TG_BAD_INPUT;
}

/* Whether the key leads to no setting, and is there for the anchor on its value, or on each of its items. */
static bool OnlyHoldsAnchors(const Walk *walk, const char *key, const yaml_node_t *value)
{
  TgYaml *yaml = walk->yaml;
  if (!strncmp(key, "$$", 2)) return true;
  if (walk->depth > 0 || !walk->visitor.knows) return false;
  if (!TgYamlHasAnchor(yaml, value) && (TgYamlScalar(value) || TgYamlEach(yaml, value, FailIfBare, yaml)))
    return false;
  char name[NAME_SIZE];
  (void)snprintf(name, sizeof name, "%s", key);
  for (int depth = 0; depth < TG_YAML_MAX_DEPTH; depth++) {
    if (walk->visitor.knows(walk->visitor.context, name)) return false;
    if (value->type != YAML_MAPPING_NODE || value->data.mapping.pairs.start == value->data.mapping.pairs.top)
      break;
    const yaml_node_pair_t first = *value->data.mapping.pairs.start;
    const char *inner = TgYamlScalar(yaml_document_get_node(&yaml->document, first.key));
    (void)snprintf(name + strlen(name), sizeof name - strlen(name), "_%s", inner ? inner : "");
    value = yaml_document_get_node(&yaml->document, first.value);
  }
  return true;
}

static TgStatus VisitPair(void *context, const yaml_node_t *key, const yaml_node_t *value)
{
  const Walk *walk = context;
  const char *word = TgYamlScalar(key);
  for (const char *const *skipped = walk->skipped; skipped && *skipped; skipped++)
    if (!strcmp(word, *skipped)) return TG_OK;
  if (OnlyHoldsAnchors(walk, word, value)) return TG_OK;
  char name[NAME_SIZE];
  (void)snprintf(name, sizeof name, "%.120s%s%.120s", walk->prefix, *walk->prefix ? "_" : "", word);
  Walk inner = {walk->yaml, walk->visitor, NULL, name, walk->depth + 1};
  if ((!strcmp(name, "set") || !strcmp(name, "vary")) && !TgYamlScalar(value))
    return TgYamlEach(walk->yaml, value, Assign, &inner);
  if (value->type != YAML_MAPPING_NODE) return TgYamlBlame(Set(walk, name, NULL, value), walk->yaml, key);
  if (inner.depth > TG_YAML_MAX_DEPTH)
    return TgYamlBlame(TgFail(TG_BAD_INPUT, "an alias holds itself"), walk->yaml, value);
  return TgYamlEach(walk->yaml, value, VisitPair, &inner);
}

TgStatus TgYamlVisit(TgYaml *yaml, const yaml_node_t *mapping, const char *const *skipped,
                     TgSettingVisitor visitor)
{
  if (mapping->type != YAML_MAPPING_NODE)
    return TgYamlBlame(TgFail(TG_BAD_INPUT, "expected lines of the form \"name: value\""), yaml, mapping);
  return TgYamlEach(yaml, mapping, VisitPair, &(Walk){yaml, visitor, skipped, "", 0});
}
