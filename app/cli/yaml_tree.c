#include "app/cli/yaml_tree.h"

#include <jansson.h>
#include <strings.h>
#include <yaml.h>

#include "text/arrays.h"
#include "text/encoding.h"

/* libyaml's time grows with the square of the depth, and aliases can make a small file stand for a huge one.
 */
enum { MAX_DEPTH = 16, MAX_NODES = 10000000 };

typedef struct {
  size_t count, room;
  TgYaml *nodes;
} Nodes;

typedef struct {
  const char *path, *text;
  yaml_parser_t parser;
  yaml_event_t event; /* the latest */
  size_t nodes;
  Nodes anchored;
  json_t *anchors; /* their places among those, by name */
  void **blocks;   /* all memory of the tree */
  size_t block_count, block_room;
} Reader;

static TgStatus Refuse(const Reader *reader, size_t line, const char *cause)
{
  return TgBlameLine(TgFail(TG_BAD_INPUT, "%s", cause), reader->path, line);
}

static TgStatus NextEvent(Reader *reader)
{
  const yaml_parser_t *const parser = &reader->parser;
  yaml_event_delete(&reader->event);
  if (yaml_parser_parse(&reader->parser, &reader->event)) return TG_OK;
  if (parser->error == YAML_MEMORY_ERROR) return TgOutOfMemory();
  size_t line = parser->problem_mark.line;
  const char *start = reader->text;
  if (parser->error == YAML_READER_ERROR)
    for (size_t i = 0; i < parser->problem_offset && start[i]; i++) line += start[i] == '\n';
  for (size_t i = 0; i < line && strchr(start, '\n'); i++) start = strchr(start, '\n') + 1;
  const char first = start[strspn(start, " ")];
  return TgFail(TG_BAD_INPUT, "%.400s, line %zu: not valid YAML: %s%s", reader->path, line + 1,
                parser->problem,
                first == '\t'  ? "; indent with spaces, not tabs"
                : first == '`' ? "; remove Markdown's code fences"
                               : "");
}

/* Frees the block with the tree, or at once if this fails. */
static TgStatus Own(Reader *reader, void *block)
{
  const TgStatus status = TgGrow(&reader->blocks, sizeof block, reader->block_count + 1, &reader->block_room);
  if (status) free(block);
  else reader->blocks[reader->block_count++] = block;
  return status;
}

static TgStatus Append(Nodes *list, TgYaml node)
{
  const TgStatus status = TgGrow(&list->nodes, sizeof node, list->count + 1, &list->room);
  if (!status) list->nodes[list->count++] = node;
  return status;
}

/* The line breaks of a block are layout, but one in double quotes is meant. */
static TgStatus ReadScalar(Reader *reader, TgYaml *node)
{
  const yaml_scalar_style_t style = reader->event.data.scalar.style;
  char *const text = strdup((const char *)reader->event.data.scalar.value);
  if (!text) return TgOutOfMemory();
  for (size_t end = strlen(text); end > 0 && text[end - 1] == '\n';) text[--end] = '\0';
  for (char *c = text; style != YAML_DOUBLE_QUOTED_SCALAR_STYLE && (c = strchr(c, '\n'));) *c = ' ';
  node->is_null =
      style == YAML_PLAIN_SCALAR_STYLE && (!*text || !strcmp(text, "~") || !strcasecmp(text, "null"));
  node->text = text;
  return Own(reader, text);
}

/* Adds the pairs whose keys are not among those seen. */
static TgStatus Merge(const Reader *reader, const TgYaml *merged, json_t *seen, Nodes *pairs)
{
  if (!merged->is_mapping) return Refuse(reader, merged->line, "<< takes a mapping, or a list of them");
  TgStatus status = TG_OK;
  for (size_t i = 0; i < merged->count && !status; i++) {
    if (json_object_get(seen, merged->items[i].key)) continue;
    status = json_object_set_new_nocheck(seen, merged->items[i].key, json_true())
                 ? TgOutOfMemory()
                 : Append(pairs, merged->items[i]);
  }
  return status;
}

static TgStatus ReadNode(Reader *reader, int depth, TgYaml *node);

static TgStatus ReadItems(Reader *reader, int depth, Nodes *items)
{
  TgStatus status = TG_OK;
  while (!status && !(status = NextEvent(reader)) && reader->event.type != YAML_SEQUENCE_END_EVENT) {
    TgYaml item;
    status = ReadNode(reader, depth, &item);
    if (!status) status = Append(items, item);
  }
  return status;
}

static TgStatus ReadPair(Reader *reader, int depth, json_t *seen, TgYaml *pair)
{
  TgYaml key;
  TgStatus status = ReadNode(reader, depth, &key);
  if (status) return status;
  if (!key.text) return Refuse(reader, key.line, "a key must be a plain name");
  if (json_object_get(seen, key.text))
    return TgBlameLine(TgFail(TG_BAD_INPUT, "%.60s is given twice", key.text), reader->path, key.line);
  status = json_object_set_new_nocheck(seen, key.text, json_true()) ? TgOutOfMemory() : NextEvent(reader);
  if (!status) status = ReadNode(reader, depth, pair);
  pair->key = key.text;
  pair->line = key.line;
  return status;
}

static TgStatus ReadPairs(Reader *reader, int depth, Nodes *pairs)
{
  json_t *const seen = json_object();
  TgYaml merged = {0};
  TgStatus status = TG_OK;
  while (!status && !(status = NextEvent(reader)) && reader->event.type != YAML_MAPPING_END_EVENT) {
    TgYaml pair = {0};
    status = ReadPair(reader, depth, seen, &pair);
    if (pair.key && !strcmp(pair.key, "<<")) merged = pair;
    else if (!status) status = Append(pairs, pair);
  }
  const bool is_list = !merged.is_mapping && !merged.text;
  for (size_t i = 0; i < (is_list ? merged.count : 1) && !status; i++)
    status = Merge(reader, is_list ? &merged.items[i] : &merged, seen, pairs);
  json_decref(seen);
  return status;
}

static TgStatus ReadCollection(Reader *reader, int depth, TgYaml *node)
{
  Nodes items = {0};
  node->is_mapping = reader->event.type == YAML_MAPPING_START_EVENT;
  node->depth = 1;
  if (depth == MAX_DEPTH) return TG_OK; /* which is then refused */
  const TgStatus status = (node->is_mapping ? ReadPairs : ReadItems)(reader, depth + 1, &items);
  for (size_t i = 0; i < items.count; i++)
    if (items.nodes[i].depth >= node->depth) node->depth = items.nodes[i].depth + 1;
  node->count = items.count;
  node->items = items.nodes;
  return Own(reader, items.nodes) ? TG_FAILED : status;
}

static TgStatus ReadAlias(Reader *reader, TgYaml *node)
{
  const size_t line = node->line;
  const json_t *const place = json_object_get(reader->anchors, (const char *)reader->event.data.alias.anchor);
  if (!place || !reader->anchored.nodes)
    return Refuse(reader, line, "an alias holds itself, or has no anchor before it");
  *node = reader->anchored.nodes[json_integer_value(place)];
  node->line = line;
  reader->nodes += node->nodes;
  return TG_OK;
}

/* The one that starts with the latest event. */
static TgStatus ReadNode(Reader *reader, int depth, TgYaml *node)
{
  const yaml_event_t *const event = &reader->event;
  const yaml_char_t *const name = event->type == YAML_SCALAR_EVENT ? event->data.scalar.anchor
                                  : event->type == YAML_SEQUENCE_START_EVENT
                                      ? event->data.sequence_start.anchor
                                  : event->type == YAML_MAPPING_START_EVENT ? event->data.mapping_start.anchor
                                                                            : NULL;
  json_t *const anchor = json_string_nocheck((const char *)name);
  const size_t before = reader->nodes++;
  *node = (TgYaml){.line = event->start_mark.line + 1, .has_anchor = name};
  TgStatus status = event->type == YAML_ALIAS_EVENT    ? ReadAlias(reader, node)
                    : event->type == YAML_SCALAR_EVENT ? ReadScalar(reader, node)
                                                       : ReadCollection(reader, depth, node);
  node->nodes = reader->nodes - before;
  if (!status && depth + node->depth > MAX_DEPTH)
    status =
        TgBlameLine(TgFail(TG_BAD_INPUT, "nested more than %d deep", MAX_DEPTH), reader->path, node->line);
  if (!status && reader->nodes > MAX_NODES)
    status = Refuse(reader, node->line, "the file holds too many settings");
  if (!status && anchor) {
    json_object_set_new_nocheck(reader->anchors, json_string_value(anchor),
                                json_integer((json_int_t)reader->anchored.count));
    status = Append(&reader->anchored, *node);
  }
  json_decref(anchor);
  return status;
}

TgStatus TgReadYaml(const char *path, const char *text, TgStatus (*use)(void *context, const TgYaml *root),
                    void *context)
{
  Reader reader = {path, text, .anchors = json_object()};
  TgYaml root = {0};
  TgStatus status = yaml_parser_initialize(&reader.parser) ? TG_OK : TgOutOfMemory();
  if (!status) yaml_parser_set_input_string(&reader.parser, (const unsigned char *)text, strlen(text));
  while (!status && !(status = NextEvent(&reader)) && reader.event.type != YAML_STREAM_END_EVENT) {
    if (reader.event.type != YAML_DOCUMENT_START_EVENT) continue;
    status = root.line
                 ? Refuse(&reader, reader.event.start_mark.line + 1, "a second YAML document; keep to one")
                 : NextEvent(&reader);
    if (!status) status = ReadNode(&reader, 0, &root);
  }
  if (!status && root.line) status = use(context, &root);
  yaml_event_delete(&reader.event);
  yaml_parser_delete(&reader.parser);
  for (size_t i = 0; i < reader.block_count; i++) free(reader.blocks[i]);
  free(reader.blocks);
  free(reader.anchored.nodes);
  json_decref(reader.anchors);
  return status;
}
