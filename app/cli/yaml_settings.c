#include "app/cli/yaml_settings.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "text/encoding.h"
#include "text/json.h"

enum { MAX_FILE_BYTES = 1 << 25, MAX_DEPTH = 16, MAX_VISITS = 10000000 };
enum { NAME_SIZE = 256, MAX_JOINED = 1 << 23 };

/* In place, in a line that is not UTF-8: its comment goes, and micro after a number becomes u. */
static TgStatus DropStrayBytes(char *line)
{
  if (TgIsUtf8(line)) return TG_OK;
  const char *stray = line;
  char *comment = line;
  while (*comment && (*comment != '#' || (comment > line && !strchr(" \t", comment[-1])))) comment++;
  *comment = '\0';
  while (*stray && !(*stray & 0x80)) stray++;
  if (stray > line && stray[-1] == ' ') stray--;
  if (stray > line && strchr("0123456789", stray[-1]) && !TgIsUtf8(line)) TgSpellInAscii(line);
  return TgRequireUtf8(line);
}

TgStatus TgLoadSettings(const char *path, const char *encoding, char **text)
{
  const TgStatus status = TgLoadText(path, encoding, MAX_FILE_BYTES, text);
  if (status || TgIsUtf8(*text)) return status;
  char *line = *text;
  for (int number = 1; line; number++) {
    const size_t length = strcspn(line, "\n");
    const char end = line[length];
    line[length] = '\0';
    if (DropStrayBytes(line)) return TgFail(TG_BAD_INPUT, "%.400s, line %d: %s", path, number, TgLastError());
    memset(line + strlen(line), ' ', length - strlen(line));
    line[length] = end;
    line = end ? line + length + 1 : NULL;
  }
  return TG_OK;
}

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
    if (depth > MAX_DEPTH)
      return TgFail(TG_BAD_INPUT, "%.400s, line %zu: nested more than %d deep", path, line, MAX_DEPTH);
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

static bool HasAnchor(const TgYaml *yaml, const yaml_node_t *node)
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
  if (merging->depth > MAX_DEPTH)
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
  return HasAnchor(context, value) ? TG_OK : TG_BAD_INPUT;
}

/* Whether the key leads to no setting, and is there for the anchor on its value, or on each of its items. */
static bool OnlyHoldsAnchors(const Walk *walk, const char *key, const yaml_node_t *value)
{
  TgYaml *yaml = walk->yaml;
  if (!strncmp(key, "$$", 2)) return true;
  if (walk->depth > 0 || !walk->visitor.knows) return false;
  if (!HasAnchor(yaml, value) && (TgYamlScalar(value) || TgYamlEach(yaml, value, FailIfBare, yaml)))
    return false;
  char name[NAME_SIZE];
  (void)snprintf(name, sizeof name, "%s", key);
  for (int depth = 0; depth < MAX_DEPTH; depth++) {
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
  if (inner.depth > MAX_DEPTH)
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
