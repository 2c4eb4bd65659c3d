#include "app/cli/yaml_file.h"

#include <strings.h>

#include "base/status.h"

enum { MAX_DEPTH = 16, MAX_VISITS = 10000000, NAME_SIZE = 256 };

typedef struct {
  TgYaml *yaml;
  TgSettingVisitor visit;
  void *context;
} Walk;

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
  return TgFail(TG_BAD_INPUT, "%.400s, line %zu: not valid YAML: %s", path, line + 1, parser->problem);
}

/* libyaml's time grows with the square of the depth, so that is checked before the document is built. */
static TgStatus CheckShape(const char *path, const char *text, yaml_parser_t *parser)
{
  for (int depth = 0, documents = 0;;) {
    yaml_event_t event;
    if (!yaml_parser_parse(parser, &event)) return ParserFailure(path, text, parser);
    const yaml_event_type_t type = event.type;
    const size_t line = event.start_mark.line + 1;
    yaml_event_delete(&event);
    depth += type == YAML_SEQUENCE_START_EVENT || type == YAML_MAPPING_START_EVENT;
    depth -= type == YAML_SEQUENCE_END_EVENT || type == YAML_MAPPING_END_EVENT;
    documents += type == YAML_DOCUMENT_START_EVENT;
    if (depth > MAX_DEPTH)
      return TgFail(TG_BAD_INPUT, "%.400s, line %zu: nested more than %d deep", path, line, MAX_DEPTH);
    if (documents > 1)
      return TgFail(TG_BAD_INPUT, "%.400s, line %zu: a second YAML document; keep to one", path, line);
    if (type == YAML_STREAM_END_EVENT) return TG_OK;
  }
}

static TgStatus Parse(const char *path, const char *text, yaml_document_t *document)
{
  yaml_parser_t parser;
  if (!yaml_parser_initialize(&parser)) return TgOutOfMemory();
  yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
  TgStatus status = TG_OK;
  if (!document) status = CheckShape(path, text, &parser);
  else if (!yaml_parser_load(&parser, document)) status = ParserFailure(path, text, &parser);
  yaml_parser_delete(&parser);
  return status;
}

TgStatus TgYamlLoad(const char *path, const char *text, TgYaml *yaml)
{
  *yaml = (TgYaml){.path = path};
  const TgStatus status = Parse(path, text, NULL);
  return status ? status : Parse(path, text, &yaml->document);
}

void TgYamlClear(TgYaml *yaml)
{
  yaml_document_delete(&yaml->document);
}

TgStatus TgYamlBlame(TgStatus status, const TgYaml *yaml, const yaml_node_t *node)
{
  if (status) TgSetLastError("%.400s, line %zu: %s", yaml->path, node->start_mark.line + 1, TgLastError());
  return status;
}

static const char *Scalar(const yaml_node_t *node)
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
    const char *name = Scalar(Node(yaml, pair->key));
    if (name && !strcmp(name, key)) return Node(yaml, pair->value);
  }
  return NULL;
}

static TgStatus VisitList(const Walk *walk, const char *name, const yaml_node_t *list)
{
  enum { MAX_JOINED = 1 << 20 };
  char *joined = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&joined, &size);
  if (!stream) return TgOutOfMemory();
  TgStatus status = TG_OK;
  const yaml_node_item_t *first = list->data.sequence.items.start;
  for (const yaml_node_item_t *item = first; item < list->data.sequence.items.top && !status; item++) {
    const char *text = Scalar(Node(walk->yaml, *item));
    if (!text) status = TgFail(TG_BAD_INPUT, "%s: a list here holds only plain values", name);
    else if (ftell(stream) > MAX_JOINED) status = TgFail(TG_BAD_INPUT, "%s: the list is too long", name);
    else fprintf(stream, "%s%s", item == first ? "" : ",", text);
  }
  if (fclose(stream) && !status) status = TgOutOfMemory();
  if (!status) status = walk->visit(walk->context, name, joined);
  free(joined);
  return status;
}

static TgStatus VisitValue(const Walk *walk, const char *name, const yaml_node_t *value)
{
  const char *text = Scalar(value);
  if (!text) return VisitList(walk, name, value);
  const bool absent = value->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                      (!*text || !strcmp(text, "~") || !strcasecmp(text, "null"));
  return walk->visit(walk->context, name, absent ? NULL : text);
}

static TgStatus VisitMapping(const Walk *walk, const yaml_node_t *mapping, const char *prefix,
                             const char *skipped, int depth);

static TgStatus VisitPair(const Walk *walk, const yaml_node_t *key, const yaml_node_t *value,
                          const char *prefix, int depth)
{
  char name[NAME_SIZE];
  snprintf(name, sizeof name, "%.120s%s%.120s", prefix, *prefix ? "_" : "", Scalar(key));
  if (value->type == YAML_MAPPING_NODE) return VisitMapping(walk, value, name, NULL, depth + 1);
  return TgYamlBlame(VisitValue(walk, name, value), walk->yaml, key);
}

static TgStatus CheckKey(TgYaml *yaml, const yaml_node_t *mapping, const yaml_node_pair_t *pair)
{
  const char *name = Scalar(Node(yaml, pair->key));
  if (!name) return TgFail(TG_BAD_INPUT, "a key must be a plain name");
  if (yaml->visits > MAX_VISITS) return TgFail(TG_BAD_INPUT, "the file holds too many settings");
  for (const yaml_node_pair_t *earlier = mapping->data.mapping.pairs.start; earlier < pair; earlier++)
    if (!strcmp(Scalar(Node(yaml, earlier->key)), name))
      return TgFail(TG_BAD_INPUT, "%.60s is given twice", name);
  return TG_OK;
}

/* What is merged comes first, so that the mapping's own keys replace it. Keys that start with $$ only hold
 * anchors. */
static TgStatus VisitMapping(const Walk *walk, const yaml_node_t *mapping, const char *prefix,
                             const char *skipped, int depth)
{
  TgYaml *yaml = walk->yaml;
  if (mapping->type != YAML_MAPPING_NODE)
    return TgYamlBlame(TgFail(TG_BAD_INPUT, "expected lines of the form \"name: value\""), yaml, mapping);
  if (depth > MAX_DEPTH) return TgYamlBlame(TgFail(TG_BAD_INPUT, "an alias holds itself"), yaml, mapping);
  const yaml_node_t *merged = TgYamlMember(yaml, mapping, "<<");
  TgStatus status = merged ? VisitMapping(walk, merged, prefix, NULL, depth + 1) : TG_OK;
  for (const yaml_node_pair_t *pair = mapping->data.mapping.pairs.start;
       pair < mapping->data.mapping.pairs.top && !status; pair++) {
    const yaml_node_t *key = Node(yaml, pair->key);
    const char *name = Scalar(key);
    status = TgYamlBlame(CheckKey(yaml, mapping, pair), yaml, key);
    if (status || !name || !strcmp(name, "<<") || !strncmp(name, "$$", 2)) continue;
    if (!skipped || strcmp(name, skipped) != 0)
      status = VisitPair(walk, key, Node(yaml, pair->value), prefix, depth);
  }
  return status;
}

TgStatus TgYamlVisit(TgYaml *yaml, const yaml_node_t *mapping, const char *skipped, TgSettingVisitor visit,
                     void *context)
{
  return VisitMapping(&(Walk){yaml, visit, context}, mapping, "", skipped, 0);
}
