#include "app/cli/settings.h"

#include <strings.h>

#include "app/cli/yaml_tree.h"
#include "text/arrays.h"
#include "text/encoding.h"
#include "text/file.h"

enum {
  MAX_FILES = 64,
  MAX_FILE_BYTES = 1 << 25,
  MAX_LINE_WORDS = 1024,
  MAX_JOINED = 1 << 23,
  NAME_SIZE = 512
};

/* Where settings come from, and where they go: to a command's options, or to those of a batch. */
typedef struct {
  TgOptions *options;
  const TgCommand *command;
  TgBatch *batch;
  const char *file;     /* NULL on the command line */
  const char *encoding; /* the command line's, wherever it stands there */
  int *files_read;
} Source;

/* ---- One setting ---- */

const char *TgEntryOptionName(const char *word)
{
  if (!strcmp(word, "case")) return "name";
  return strcmp(word, "order") ? word : "orders";
}

static bool NamesFile(const char *name)
{
  return !strcmp(name, "options_file") || !strcmp(name, "options_file_yaml");
}

static const TgOption *FindOption(const Source *source, const char *name)
{
  const TgOption *const own = TgFindOption(source->options->use, name);
  return own ? own : TgFindOption(TG_FOR_COMMANDS, name);
}

static TgStatus ReadFile(const Source *source, const char *name, const char *path);

static TgStatus Apply(const Source *source, const char *name, const char *value)
{
  if (source->batch) return TgOptionsSet(source->options, TgEntryOptionName(name), value, source->file);
  if (NamesFile(name)) return ReadFile(source, name, value);
  if (!TgOptionsAccept(source->options, name)) {
    const TgOption *const other = FindOption(source, name);
    if (source->file && (other || TgPetscKindOf(name))) return TG_OK;
    for (const TgCommand *owner = tg_commands; other && owner->name; owner++)
      if (other->uses & owner->use)
        return TgFail(TG_BAD_INPUT,
                      "-%s: is an option of \"thingap %s\", not of this command; --help lists the options",
                      name, owner->name);
  }
  return TgOptionsSet(source->options, name, value, source->file);
}

/* ---- Words ---- */

/* -name, --name or --name=value, with dashes inside the name read as underscores. */
typedef struct {
  char name[NAME_SIZE];
  const char *value;
} OptionWord;

static bool ReadOptionWord(const char *word, OptionWord *option)
{
  const size_t dashes = strspn(word, "-");
  const char *name = word + dashes, *equals = strchr(name, '=');
  const char letter = (char)(*name | 0x20);
  if (dashes < 1 || dashes > 2 || letter < 'a' || letter > 'z') return false;
  snprintf(option->name, sizeof option->name, "%.*s", (int)strcspn(name, "="), name);
  for (char *c = option->name; (c = strchr(c, '-'));) *c = '_';
  option->value = equals ? equals + 1 : NULL;
  return true;
}

/* A value of ours may start with a minus, as a formula can, unless it is itself the name of an option. */
static bool IsValueOf(const Source *source, const char *name, const char *word)
{
  const TgOption *option = FindOption(source, name);
  if (option ? option->form == TG_FORM_FLAG : TgPetscKindOf(name) == TG_PETSC_FLAG)
    return TgTruthOf(word) >= 0;
  OptionWord next;
  if (!ReadOptionWord(word, &next)) return true;
  return option && !FindOption(source, next.name) && !TgPetscKindOf(next.name) && !NamesFile(next.name);
}

static TgStatus ApplyOperand(const Source *source, const char *word, const char *previous)
{
  if (!source->file && source->command->operand && !source->options->operand)
    return TgOptionsSetOperand(source->options, word);
  if (!*previous) return TgFail(TG_BAD_INPUT, "stray word \"%.60s\"; an option starts with a dash", word);
  return TgFail(
      TG_BAD_INPUT,
      "stray word \"%.60s\" after -%.60s; put quotes around a formula, and commas without spaces in a list",
      word, previous);
}

static TgStatus ReadWords(Source *source, int count, char *const *words)
{
  TgStatus status = TG_OK;
  OptionWord option = {0};
  for (int i = 0; i < count && !status; i++) {
    if (!ReadOptionWord(words[i], &option)) {
      status = ApplyOperand(source, words[i], option.name);
      continue;
    }
    if (!option.value && i + 1 < count && IsValueOf(source, option.name, words[i + 1]))
      option.value = words[++i];
    status = Apply(source, option.name, option.value);
  }
  return status;
}

/* Splits in place at blanks. Quotes keep a word together, and # starts a comment. */
static TgStatus SplitLine(char *c, char **words, int *count)
{
  for (*count = 0; *(c += strspn(c, " \t")) && *c != '#';) {
    if (*count == MAX_LINE_WORDS) return TgFail(TG_BAD_INPUT, "more than %d words", MAX_LINE_WORDS);
    char *end = words[(*count)++] = c, quote = 0;
    for (; *c && (quote || !strchr(" \t#", *c)); c++) {
      if (*c == quote) quote = 0;
      else if (!quote && (*c == '"' || *c == '\'')) quote = *c;
      else *end++ = *c;
    }
    if (quote) return TgFail(TG_BAD_INPUT, "a quote is not closed");
    if (*c == '#') *c = '\0';
    else if (*c) c++;
    *end = '\0';
  }
  return TG_OK;
}

static TgStatus ReadLines(Source *source, char *text)
{
  for (size_t line = 1; *text; line++) {
    char *end = text + strcspn(text, "\n"), *next = end + (*end != '\0');
    *end = '\0';
    char *words[MAX_LINE_WORDS];
    int count;
    TgStatus status = SplitLine(text, words, &count);
    if (!status) status = ReadWords(source, count, words);
    if (status) return TgBlameLine(status, source->file, line);
    text = next;
  }
  return TG_OK;
}

/* ---- YAML, in PETSc's manner: nested keys are joined by "_", and a list becomes its items between commas. A
 * list of pairs becomes "x,y x,y", and a mapping under `set` or `vary` one NAME=VALUE for each key. ---- */

static TgStatus Join(const TgYaml *node, bool of_vertices, FILE *value)
{
  if (ftell(value) > MAX_JOINED) return TgFail(TG_BAD_INPUT, "the list is too long");
  if (node->is_mapping || node->depth > 2)
    return TgFail(TG_BAD_INPUT, "a list here holds only plain values, or pairs such as [0, 1]");
  if (node->text) (void)fputs(node->text, value);
  TgStatus status = TG_OK;
  for (size_t i = 0; i < node->count && !status; i++) {
    const char *const text = node->items[i].text;
    if (i) (void)fputc(of_vertices && (!text || strchr(text, ',')) ? ' ' : ',', value);
    status = Join(&node->items[i], of_vertices, value);
  }
  return status;
}

/* assigned is the NAME of NAME=VALUE, or NULL. */
static TgStatus ApplyNode(const Source *source, const char *name, const char *assigned, const TgYaml *node)
{
  char *text = NULL;
  size_t size = 0;
  FILE *const value = open_memstream(&text, &size);
  if (!value) return TgOutOfMemory();
  if (assigned) (void)fprintf(value, "%s=", assigned);
  TgStatus status = TgBlame(Join(node, strstr(name, "polygon"), value), name);
  if (fclose(value) && !status) status = TgOutOfMemory();
  if (!status) status = Apply(source, name, node->is_null && !assigned ? NULL : text);
  free(text);
  return TgBlameLine(status, source->file, node->line);
}

static TgStatus ApplyAssignments(const Source *source, const char *name, const TgYaml *node)
{
  TgStatus status = TG_OK;
  for (size_t i = 0; i < node->count && !status; i++) {
    const TgYaml *const item = &node->items[i];
    status = item->is_mapping && !item->key ? ApplyAssignments(source, name, item)
                                            : ApplyNode(source, name, item->key, item);
  }
  return status;
}

static TgStatus ApplyPair(const Source *source, const char *prefix, const TgYaml *pair)
{
  const TgPhrase name = TgPhraseOf("%.120s%s%.120s", prefix, *prefix ? "_" : "", pair->key);
  if (TgIsListed(name.text, "set,vary") && !pair->text) return ApplyAssignments(source, name.text, pair);
  TgStatus status = pair->is_mapping ? TG_OK : ApplyNode(source, name.text, NULL, pair);
  for (size_t i = 0; pair->is_mapping && i < pair->count && !status; i++)
    status = ApplyPair(source, name.text, &pair->items[i]);
  return status;
}

static bool LeadsToOption(const Source *source, const char *name, const TgYaml *pair)
{
  if (source->batch ? TgFindOption(TG_FOR_ENTRY, TgEntryOptionName(name)) != NULL
                    : FindOption(source, name) || TgPetscKindOf(name))
    return true;
  return pair->is_mapping && pair->count &&
         LeadsToOption(source, TgPhraseOf("%s_%s", name, pair->items->key).text, pair->items);
}

/* Whether the key is there for the anchor on its value, or on each of its items. */
static bool OnlyHoldsAnchors(const Source *source, const TgYaml *pair)
{
  bool on_each = !pair->text;
  for (size_t i = 0; i < pair->count; i++) on_each &= pair->items[i].has_anchor;
  return (pair->has_anchor || on_each) && !LeadsToOption(source, pair->key, pair);
}

/* It passes over the keys of a list. For NULL it takes every key, even one that only holds anchors. */
static TgStatus ApplyMapping(const Source *source, const TgYaml *node, const char *skipped)
{
  if (!node->is_mapping)
    return TgBlameLine(TgFail(TG_BAD_INPUT, "expected lines of the form \"name: value\""), source->file,
                       node->line);
  TgStatus status = TG_OK;
  for (size_t i = 0; i < node->count && !status; i++)
    if (!skipped || !(TgIsListed(node->items[i].key, skipped) || OnlyHoldsAnchors(source, &node->items[i])))
      status = ApplyPair(source, "", &node->items[i]);
  return status;
}

/* ---- Options files ---- */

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

/* The caller frees *text, also after a failure. */
static TgStatus LoadSettings(const char *path, const char *encoding, char **text)
{
  const TgStatus status = TgLoadText(path, encoding, MAX_FILE_BYTES, text);
  if (status || TgIsUtf8(*text)) return status;
  char *line = *text;
  for (size_t number = 1; line; number++) {
    const size_t length = strcspn(line, "\n");
    const char end = line[length];
    line[length] = '\0';
    if (DropStrayBytes(line)) return TgBlameLine(TG_BAD_INPUT, path, number);
    memset(line + strlen(line), ' ', length - strlen(line));
    line[length] = end;
    line = end ? line + length + 1 : NULL;
  }
  return TG_OK;
}

static bool IsYamlPath(const char *path)
{
  const char *dot = strrchr(path, '.');
  return dot && (!strcasecmp(dot, ".yaml") || !strcasecmp(dot, ".yml"));
}

static TgStatus ApplyOptions(void *source, const TgYaml *root)
{
  return ApplyMapping(source, root, "");
}

static TgStatus ReadFile(const Source *source, const char *name, const char *path)
{
  if (!path || !*path) return TgFail(TG_BAD_INPUT, "-%s: needs a value: -%s FILE", name, name);
  if (++*source->files_read > MAX_FILES)
    return TgFail(TG_BAD_INPUT, "more than %d options files; does one name itself?", MAX_FILES);
  const TgPath found = TgPathBeside(source->file ? source->file : "", path);
  Source inner = *source;
  inner.file = found.text;
  char *text;
  const bool yaml = strcmp(name, "options_file") != 0 || IsYamlPath(path);
  TgStatus status = TgOptionBlame(LoadSettings(found.text, source->encoding, &text), name);
  if (!status) status = TgProtectFile(found.text);
  if (!status)
    status =
        yaml || *text == '{' ? TgReadYaml(found.text, text, ApplyOptions, &inner) : ReadLines(&inner, text);
  free(text);
  return status;
}

TgStatus TgReadArguments(int count, char *const *words, const TgCommand *command, TgOptions *options)
{
  int files_read = 0;
  Source source = {.options = options, .command = command, .files_read = &files_read};
  OptionWord word;
  for (int i = 0; i < count; i++)
    if (ReadOptionWord(words[i], &word) && !strcmp(word.name, "encoding"))
      source.encoding = word.value || i + 1 == count ? word.value : words[i + 1];
  const TgStatus status = ReadWords(&source, count, words);
  const char *operand = command->operand;
  if (status || !operand || options->operand) return status;
  return TgFail(TG_BAD_INPUT, "the command needs a %s; --help says what that is", operand);
}

/* ---- Batch files ---- */

TgStatus TgBatchExtend(TgBatch *batch, size_t line, TgOptions **options)
{
  TgStatus status = TgCheckCaseCount((int64_t)batch->count + 1);
  if (!status) status = TgGrow(&batch->entries, sizeof *batch->entries, batch->count + 1, &batch->room);
  if (status) return status;
  batch->entries[batch->count].line = line;
  return TgOptionsCreate(TG_FOR_ENTRY, *options = &batch->entries[batch->count++].options);
}

void TgBatchClear(TgBatch *batch)
{
  for (size_t i = 0; i < batch->count; i++) TgOptionsClear(&batch->entries[i].options);
  TgOptionsClear(&batch->defaults);
  free(batch->entries);
}

static const TgYaml *Member(const TgYaml *node, const char *key)
{
  for (size_t i = 0; node->is_mapping && i < node->count; i++)
    if (!strcmp(node->items[i].key, key)) return &node->items[i];
  return NULL;
}

static TgStatus ApplyEntries(void *context, const TgYaml *root)
{
  Source *const source = context;
  const TgYaml *const cases = root->is_mapping ? Member(root, "cases") : root;
  if (!cases || cases->text)
    return TgFail(TG_BAD_INPUT, "%.400s: expected \"cases:\" and a list of cases, each starting with \"- \"",
                  source->file);
  TgStatus status = TgOptionsCreate(TG_FOR_ENTRY, source->options);
  if (!status && cases != root) status = ApplyMapping(source, root, "cases,defaults");
  if (!status && Member(root, "defaults")) status = ApplyMapping(source, Member(root, "defaults"), "");
  for (size_t i = 0; i < cases->count && !status; i++) {
    const TgYaml *const entry = &cases->items[i];
    status = TgBatchExtend(source->batch, entry->line, &source->options);
    if (!status && entry->key) status = Apply(source, "name", entry->key);
    status = status ? TgBlameLine(status, source->file, entry->line) : ApplyMapping(source, entry, NULL);
  }
  return status;
}

bool TgIsYamlBatch(const char *path)
{
  const char *const dot = strrchr(path, '.');
  return IsYamlPath(path) || (dot && !strcasecmp(dot, ".json"));
}

TgStatus TgReadBatchYaml(const char *path, const char *encoding, TgBatch *batch)
{
  char *text = NULL;
  TgStatus status = LoadSettings(path, encoding, &text);
  if (!status)
    status = TgReadYaml(path, text, ApplyEntries, &(Source){&batch->defaults, .batch = batch, .file = path});
  free(text);
  return status;
}
