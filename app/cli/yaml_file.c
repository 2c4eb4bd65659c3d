#include "app/cli/yaml_file.h"

#include <stdlib.h>
#include <strings.h>

#include "base/status.h"
#include "text/json.h"

enum { MAX_VISITS = 10000000 };

bool TgIsYamlPath(const char *path)
{
  const char *dot = strrchr(path, '.');
  return dot && (!strcasecmp(dot, ".yaml") || !strcasecmp(dot, ".yml"));
}

static TgStatus ParserFailure(const char *path, const char *text, const yaml_parser_t *parser)
{
  if (parser->error == YAML_MEMORY_ERROR) return TgOutOfMemory();
  size_t line = parser->problem_mark.line;
  if (parser->error == YAML_READER_ERROR)
    for (size_t i = 0; i < parser->problem_offset && text[i]; i++) line += text[i] == '\n';
  const char *start = text;
  for (size_t i = 0; i < line && strchr(start, '\n'); i++) start = strchr(start, '\n') + 1;
  const char first = start[strspn(start, " ")];
  return TgFail(TG_BAD_INPUT, "%.400s, line %zu: not valid YAML: %s%s", path, line + 1, parser->problem,
                first == '\t'  ? "; indent with spaces, not tabs"
                : first == '`' ? "; remove Markdown's code fences"
                               : "");
}

/* A document has a node for each of these events, in their order, but keeps no anchors. */
static void NoteAnchor(const yaml_event_t *event, bool **next)
{
  if (event->type == YAML_SCALAR_EVENT) *(*next)++ = event->data.scalar.anchor;
  if (event->type == YAML_SEQUENCE_START_EVENT) *(*next)++ = event->data.sequence_start.anchor;
  if (event->type == YAML_MAPPING_START_EVENT) *(*next)++ = event->data.mapping_start.anchor;
}

/* libyaml's time grows with the square of the depth, so that is checked before the document is built. */
static TgStatus CheckShape(const char *path, const char *text, yaml_parser_t *parser, bool *anchored)
{
  for (int depth = 0, documents = 0;;) {
    yaml_event_t event;
    if (!yaml_parser_parse(parser, &event)) return ParserFailure(path, text, parser);
    const yaml_event_type_t type = event.type;
    const size_t line = event.start_mark.line + 1;
    NoteAnchor(&event, &anchored);
    yaml_event_delete(&event);
    depth += type == YAML_SEQUENCE_START_EVENT || type == YAML_MAPPING_START_EVENT;
    depth -= type == YAML_SEQUENCE_END_EVENT || type == YAML_MAPPING_END_EVENT;
    documents += type == YAML_DOCUMENT_START_EVENT;
    if (depth > TG_YAML_MAX_DEPTH)
      return TgFail(TG_BAD_INPUT, "%.400s, line %zu: nested more than %d deep", path, line,
                    TG_YAML_MAX_DEPTH);
    if (documents > 1)
      return TgFail(TG_BAD_INPUT, "%.400s, line %zu: a second YAML document; keep to one", path, line);
    if (type == YAML_STREAM_END_EVENT) return TG_OK;
  }
}

static TgStatus Parse(TgYaml *yaml, const char *text, yaml_document_t *document)
{
  const char *path = yaml->path;
  yaml_parser_t parser;
  if (!yaml_parser_initialize(&parser)) return TgOutOfMemory();
  yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
  TgStatus status = TG_OK;
  if (!document) status = CheckShape(path, text, &parser, yaml->anchored);
  else if (!yaml_parser_load(&parser, document)) status = ParserFailure(path, text, &parser);
  yaml_parser_delete(&parser);
  return status;
}

TgStatus TgYamlLoad(const char *path, const char *text, TgYaml *yaml)
{
  enum { NODES_PER_CHARACTER = 3 }; /* "?" is a mapping, its key and its value */
  *yaml = (TgYaml){.path = path, .anchored = calloc(strlen(text) + 1, NODES_PER_CHARACTER * sizeof(bool))};
  TgStatus status = yaml->anchored ? Parse(yaml, text, NULL) : TgOutOfMemory();
  if (!status) status = Parse(yaml, text, &yaml->document);
  if (status) free(yaml->anchored);
  return status;
}

void TgYamlClear(TgYaml *yaml)
{
  yaml_document_delete(&yaml->document);
  free(yaml->anchored);
}

TgStatus TgYamlBlame(TgStatus status, const TgYaml *yaml, const yaml_node_t *node)
{
  if (status) TgSetLastError("%.400s, line %zu: %s", yaml->path, node->start_mark.line + 1, TgLastError());
  return status;
}

bool TgYamlHasAnchor(const TgYaml *yaml, const yaml_node_t *node)
{
  return yaml->anchored[node - yaml->document.nodes.start];
}

const char *TgYamlScalar(const yaml_node_t *node)
{
  return node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : NULL;
}

static const yaml_node_t *Node(TgYaml *yaml, int index)
{
  yaml->visits++;
  return yaml_document_get_node(&yaml->document, index);
}

const yaml_node_t *TgYamlMember(TgYaml *yaml, const yaml_node_t *mapping, const char *key)
{
  if (mapping->type != YAML_MAPPING_NODE) return NULL;
  for (const yaml_node_pair_t *pair = mapping->data.mapping.pairs.start;
       pair < mapping->data.mapping.pairs.top; pair++) {
    const char *name = TgYamlScalar(Node(yaml, pair->key));
    if (name && !strcmp(name, key)) return Node(yaml, pair->value);
  }
  return NULL;
}

typedef struct {
  TgYaml *yaml;
  TgYamlItemVisitor visit;
  void *context;
  json_t *seen; /* for each key, the number of the mapping that gave it */
  int depth;
  json_int_t mappings;
} Merging;

static TgStatus CheckVisits(const TgYaml *yaml, const yaml_node_t *node)
{
  if (yaml->visits <= MAX_VISITS) return TG_OK;
  return TgYamlBlame(TgFail(TG_BAD_INPUT, "the file holds too many settings"), yaml, node);
}

static TgStatus VisitOwnPair(Merging *merging, json_int_t number, yaml_node_pair_t pair)
{
  TgYaml *yaml = merging->yaml;
  const yaml_node_t *key = Node(yaml, pair.key);
  const char *name = TgYamlScalar(key);
  if (!name) return TgYamlBlame(TgFail(TG_BAD_INPUT, "a key must be a plain name"), yaml, key);
  const json_int_t giver = json_integer_value(json_object_get(merging->seen, name));
  if (giver == number) return TgYamlBlame(TgFail(TG_BAD_INPUT, "%.60s is given twice", name), yaml, key);
  if (giver || !strcmp(name, "<<")) return TG_OK;
  if (json_object_set_new_nocheck(merging->seen, name, json_integer(number))) return TgOutOfMemory();
  return merging->visit(merging->context, key, Node(yaml, pair.value));
}

static TgStatus Merge(void *context, const yaml_node_t *key, const yaml_node_t *node)
{
  (void)key;
  Merging *merging = context;
  TgYaml *yaml = merging->yaml;
  if (node->type != YAML_MAPPING_NODE)
    return TgYamlBlame(TgFail(TG_BAD_INPUT, "<< takes a mapping, or a list of them"), yaml, node);
  if (merging->depth > TG_YAML_MAX_DEPTH)
    return TgYamlBlame(TgFail(TG_BAD_INPUT, "an alias holds itself"), yaml, node);
  const yaml_node_pair_t *first = node->data.mapping.pairs.start, *end = node->data.mapping.pairs.top;
  const json_int_t number = ++merging->mappings;
  TgStatus status = CheckVisits(yaml, node);
  for (const yaml_node_pair_t *pair = first; !status && pair < end; pair++)
    status = VisitOwnPair(merging, number, *pair);
  merging->depth++;
  for (const yaml_node_pair_t *pair = first; !status && pair < end; pair++) {
    if (strcmp(TgYamlScalar(Node(yaml, pair->key)), "<<") != 0) continue;
    const yaml_node_t *merged = Node(yaml, pair->value);
    status = merged->type == YAML_SEQUENCE_NODE ? TgYamlEach(yaml, merged, Merge, merging)
                                                : Merge(merging, NULL, merged);
  }
  merging->depth--;
  return status;
}

TgStatus TgYamlEach(TgYaml *yaml, const yaml_node_t *node, TgYamlItemVisitor visit, void *context)
{
  if (node->type == YAML_MAPPING_NODE) {
    Merging merging = {.yaml = yaml, .visit = visit, .context = context, .seen = json_object()};
    const TgStatus status = merging.seen ? Merge(&merging, NULL, node) : TgOutOfMemory();
    json_decref(merging.seen);
    return status;
  }
  TgStatus status = CheckVisits(yaml, node);
  for (const yaml_node_item_t *item = node->data.sequence.items.start;
       !status && item < node->data.sequence.items.top; item++)
    status = visit(context, NULL, Node(yaml, *item));
  return status;
}
