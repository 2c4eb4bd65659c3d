#include "app/cli/arguments.h"

#include <stdlib.h>
#include <string.h>

#include "app/cli/yaml_settings.h"
#include "base/status.h"
#include "study/options.h"
#include "text/file.h"
#include "text/protected.h"

enum { MAX_FILES = 64, MAX_LINE_WORDS = 1024, NAME_SIZE = 512 };

typedef struct {
  TgOptions *options;
  const TgCommand *command;
  const char *file;     /* NULL on the command line */
  const char *encoding; /* the command line's, wherever it stands there */
  int *files_read;
} Source;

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

static bool NamesFile(const char *name)
{
  return !strcmp(name, "options_file") || !strcmp(name, "options_file_yaml");
}

static const TgOption *FindOption(const Source *source, const char *name)
{
  const TgOption *const own = TgFindOption(source->options->use, name);
  return own ? own : TgFindOption(TG_FOR_COMMANDS, name);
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

static TgStatus ReadFile(const Source *source, const char *name, const char *path);

static TgStatus Apply(void *context, const char *name, const char *value)
{
  const Source *source = context;
  if (NamesFile(name)) return ReadFile(source, name, value);
  if (!TgOptionsAccept(source->options, name)) {
    const TgOption *const other = FindOption(source, name);
    if (source->file && (other || TgPetscKindOf(name))) return TG_OK;
    for (const TgCommand *const *owner = tg_commands; other && *owner; owner++)
      if (other->uses & (*owner)->use)
        return TgFail(TG_BAD_INPUT,
                      "-%s: is an option of \"thingap %s\", not of this command; --help lists the options",
                      name, (*owner)->name);
  }
  return TgOptionsSet(source->options, name, value, source->file);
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
  for (int line = 1; *text; line++) {
    char *end = text + strcspn(text, "\n"), *next = end + (*end != '\0');
    *end = '\0';
    char *words[MAX_LINE_WORDS];
    int count;
    TgStatus status = SplitLine(text, words, &count);
    if (!status) status = ReadWords(source, count, words);
    if (status) return TgFail(status, "%.400s, line %d: %s", source->file, line, TgLastError());
    text = next;
  }
  return TG_OK;
}

static bool Knows(void *context, const char *name)
{
  return NamesFile(name) || FindOption(context, name) || TgPetscKindOf(name);
}

static TgStatus ReadYaml(Source *source, const char *text)
{
  TgYaml yaml;
  TgStatus status = TgYamlLoad(source->file, text, &yaml);
  if (status) return status;
  const yaml_node_t *root = yaml_document_get_root_node(&yaml.document);
  if (root) status = TgYamlVisit(&yaml, root, NULL, (TgSettingVisitor){Apply, Knows, source});
  TgYamlClear(&yaml);
  return status;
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
  const bool yaml = strcmp(name, "options_file") != 0 || TgIsYamlPath(path);
  TgStatus status = TgOptionBlame(TgLoadSettings(found.text, source->encoding, &text), name);
  if (!status) status = TgProtectFile(found.text);
  if (!status) status = yaml || *text == '{' ? ReadYaml(&inner, text) : ReadLines(&inner, text);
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
