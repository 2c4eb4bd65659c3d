#include "validate/problem/options.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/status.h"
#include "text/file.h"
#include "text/list.h"
#include "text/number.h"
#include "text/protected.h"
#include "validate/problem/assignments.h"
#include "validate/problem/petsc_names.h"
#include "validate/problem/spelling.h"

enum { MAX_SETTINGS = 256, MAX_ASSIGNMENT_TEXT = 1 << 16 };

typedef struct {
  char *name, *value;
  const TgGivenShape *shape;
} Setting;

struct TgOptions {
  const TgGrammar *grammar;
  char *operand;
  json_t *labels;
  int count;
  Setting settings[MAX_SETTINGS];
};

TgStatus TgOptionsCreate(const TgGrammar *grammar, TgOptions **options)
{
  *options = calloc(1, sizeof **options);
  if (!*options) return TgOutOfMemory();
  (*options)->grammar = grammar;
  return TG_OK;
}

void TgOptionsDestroy(TgOptions *options)
{
  if (!options) return;
  for (int i = 0; i < options->count; i++) {
    free(options->settings[i].name);
    free(options->settings[i].value);
  }
  free(options->operand);
  json_decref(options->labels);
  free(options);
}

const TgOption *TgGrammarFind(const TgGrammar *grammar, const char *name)
{
  for (int group = TG_MAX_OPTION_GROUPS - 1; group >= 0; group--)
    for (const TgOption *option = grammar->groups[group]; option && option->name; option++)
      if (!strcmp(option->name, name)) return option;
  return NULL;
}

const TgOption *TgGrammarOption(const TgGrammar *grammar, int index)
{
  for (int group = 0; group < TG_MAX_OPTION_GROUPS; group++)
    for (const TgOption *option = grammar->groups[group]; option && option->name; option++)
      if (TgGrammarFind(grammar, option->name) == option && index-- == 0) return option;
  return NULL;
}

const TgGrammar *TgOptionsGrammar(const TgOptions *options)
{
  return options->grammar;
}

int TgTruthOf(const char *word)
{
  static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
  for (int i = 0; i < (int)(sizeof words / sizeof *words); i++)
    if (!strcasecmp(word, words[i])) return i % 2;
  return -1;
}

bool TgOptionsAccept(const TgOptions *options, const char *name)
{
  return TgGrammarFind(options->grammar, name) || (options->grammar->solver && TgPetscKindOf(name));
}

static int IndexOf(const TgOptions *options, const char *name)
{
  int i = 0;
  while (i < options->count && strcmp(options->settings[i].name, name) != 0) i++;
  return i;
}

static TgStatus Store(TgOptions *options, const char *name, const char *value)
{
  const int i = IndexOf(options, name);
  if (i == MAX_SETTINGS) return TgFail(TG_BAD_INPUT, "a run takes at most %d options", MAX_SETTINGS);
  Setting *setting = &options->settings[i];
  if (i == options->count) {
    setting->name = strdup(name);
    if (!setting->name) return TgOutOfMemory();
    options->count++;
  }
  free(setting->value);
  setting->shape = NULL;
  setting->value = value ? strdup(value) : NULL;
  return value && !setting->value ? TgOutOfMemory() : TG_OK;
}

static TgStatus RefuseUnknown(const TgGrammar *grammar, const char *name)
{
  if (TgPetscKindOf(name)) return TgFail(TG_BAD_INPUT, "is an option of PETSc, which is not used here");
  TgSpelling spelling = {.word = name};
  const TgOption *option;
  for (int i = 0; (option = TgGrammarOption(grammar, i)); i++) TgSpellingConsider(&spelling, option->name);
  for (int i = 0; grammar->solver && TgPetscName(i); i++) TgSpellingConsider(&spelling, TgPetscName(i));
  if (spelling.best) return TgFail(TG_BAD_INPUT, "no such option; did you mean -%s?", spelling.best);
  return TgFail(TG_BAD_INPUT, "no such option; --help lists the options");
}

static TgStatus SetFlag(TgOptions *options, const char *name, const char *value)
{
  const int truth = value ? TgTruthOf(value) : 1;
  if (truth < 0) return TgFail(TG_BAD_INPUT, "takes true, false or no value, not \"%.60s\"", value);
  return Store(options, name, truth ? NULL : "false");
}

static bool Assigns(const TgOption *option)
{
  return option && option->placeholder && !strncmp(option->placeholder, "NAME=", strlen("NAME="));
}

static TgStatus StoreJoined(TgOptions *options, const char *name, const char *earlier, const char *later)
{
  if (!earlier || !later) return Store(options, name, earlier ? earlier : later);
  if (strlen(earlier) + strlen(later) > MAX_ASSIGNMENT_TEXT)
    return TgFail(TG_BAD_INPUT, "together they exceed the limit of %d characters", MAX_ASSIGNMENT_TEXT);
  char *joined = TgJoinAssignments(earlier, later);
  const TgStatus status = joined ? Store(options, name, joined) : TgOutOfMemory();
  free(joined);
  return status;
}

static TgStatus SetOwn(TgOptions *options, const TgOption *option, const char *value, const char *file)
{
  if (!option->placeholder) return SetFlag(options, option->name, value);
  if (!value || !*value)
    return TgFail(TG_BAD_INPUT, "needs a value: -%s %s", option->name, option->placeholder);
  if (Assigns(option)) return StoreJoined(options, option->name, TgOptionText(options, option->name), value);
  if (strcmp(option->placeholder, "FILE") != 0) return Store(options, option->name, value);
  const TgPath input = TgPathBeside(file ? file : "", value);
  const TgStatus status = options->grammar->writes_nothing ? TG_OK : TgProtectFile(input.text);
  return status ? status : Store(options, option->name, input.text);
}

static TgStatus SetForPetsc(TgOptions *options, const char *name, const char *value)
{
  if (TgPetscKindOf(name) == TG_PETSC_FLAG) return SetFlag(options, name, value);
  if (TgPetscKindOf(name) == TG_PETSC_LOG && value && TgTruthOf(value) == 1) value = NULL;
  const TgStatus status = TgPetscCheckValue(name, value);
  return status ? status : Store(options, name, value);
}

TgStatus TgOptionsSet(TgOptions *options, const char *name, const char *value, const char *file)
{
  const TgOption *option = TgGrammarFind(options->grammar, name);
  if (option) return TgOptionBlame(SetOwn(options, option, value, file), name);
  if (TgOptionsAccept(options, name)) return TgOptionBlame(SetForPetsc(options, name, value), name);
  return TgOptionBlame(RefuseUnknown(options->grammar, name), name);
}

TgStatus TgOptionsCopy(TgOptions *options, const TgOptions *from, const char *name)
{
  if (!TgOptionGiven(from, name)) return TG_OK;
  const bool adds_up = Assigns(TgGrammarFind(options->grammar, name));
  if (adds_up)
    return TgOptionBlame(StoreJoined(options, name, TgOptionText(from, name), TgOptionText(options, name)),
                         name);
  return Store(options, name, TgOptionText(from, name));
}

void TgOptionsUnset(TgOptions *options, const char *name)
{
  const int i = IndexOf(options, name);
  if (i == options->count) return;
  Setting *const setting = &options->settings[i];
  free(setting->name);
  free(setting->value);
  memmove(setting, setting + 1, (size_t)(--options->count - i) * sizeof *setting);
  options->settings[options->count] = (Setting){0};
}

TgStatus TgOptionsSetShape(TgOptions *options, const char *name, const TgGivenShape *shape)
{
  const TgStatus status = Store(options, name, "the given values");
  if (!status) options->settings[IndexOf(options, name)].shape = shape;
  return status;
}

const TgGivenShape *TgOptionShape(const TgOptions *options, const char *name)
{
  const int i = IndexOf(options, name);
  return i < options->count ? options->settings[i].shape : NULL;
}

TgStatus TgOptionsAddLabel(TgOptions *options, const char *name, const char *text)
{
  if (!options->labels) options->labels = json_object();
  json_t *key = TgJsonText(name);
  const bool failed = !key || json_object_set_new(options->labels, json_string_value(key), TgJsonText(text));
  json_decref(key);
  return failed ? TgOutOfMemory() : TG_OK;
}

const json_t *TgOptionsLabels(const TgOptions *options)
{
  return options->labels;
}

TgStatus TgOptionsSetOperand(TgOptions *options, const char *word)
{
  free(options->operand);
  options->operand = strdup(word);
  return options->operand ? TgProtectFile(word) : TgOutOfMemory();
}

const char *TgOptionsOperand(const TgOptions *options)
{
  return options->operand;
}

bool TgOptionGiven(const TgOptions *options, const char *name)
{
  const TgOption *option = TgGrammarFind(options->grammar, name);
  const int i = IndexOf(options, name);
  return option && i < options->count && (option->placeholder || !options->settings[i].value);
}

const char *TgOptionText(const TgOptions *options, const char *name)
{
  const TgOption *option = TgGrammarFind(options->grammar, name);
  const int i = IndexOf(options, name);
  if (!option) return NULL;
  return i < options->count ? options->settings[i].value : option->fallback;
}

TgStatus TgOptionBlame(TgStatus status, const char *name)
{
  if (status) TgSetLastError("-%.80s: %s", name, TgLastError());
  return status;
}

TgStatus TgOptionNumber(const TgOptions *options, const char *name, double *value)
{
  const char *text = TgOptionText(options, name);
  return text ? TgOptionBlame(TgParseNumber(text, value), name) : TG_OK;
}

TgStatus TgOptionPositive(const TgOptions *options, const char *name, double *value)
{
  const char *text = TgOptionText(options, name);
  const TgStatus status = TgOptionNumber(options, name, value);
  if (status || !text || *value > 0) return status;
  return TgFail(TG_BAD_INPUT, "-%s %.60s: must be positive", name, text);
}

TgStatus TgOptionInteger(const TgOptions *options, const char *name, int low, int high, int *value)
{
  const char *text = TgOptionText(options, name);
  return text ? TgOptionBlame(TgParseInteger(text, low, high, value), name) : TG_OK;
}

TgStatus TgOptionLength(const TgOptions *options, const char *name, TgLength *length)
{
  const char *text = TgOptionText(options, name);
  return text ? TgOptionBlame(TgParseLength(text, length), name) : TG_OK;
}

TgStatus TgOptionOrder(const TgOptions *options, const char *name, int *order)
{
  const char *text = TgOptionText(options, name);
  return text ? TgOptionBlame(TgParseOrder(text, order), name) : TG_OK;
}

bool TgOptionsForPetsc(const TgOptions *options, int index, const char **name, const char **value)
{
  for (int i = 0; i < options->count; i++) {
    *name = options->settings[i].name;
    *value = options->settings[i].value;
    if (!TgGrammarFind(options->grammar, *name) && index-- == 0) return true;
  }
  return false;
}
