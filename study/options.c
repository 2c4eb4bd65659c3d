#include "study/options.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "text/file.h"
#include "text/number.h"
#include "text/result.h"
#include "text/status.h"
#include "text/words.h"

enum { MAX_SETTINGS = 256, MAX_ASSIGNMENT_TEXT = 1 << 16 };

const TgOption *TgFindOption(unsigned uses, const char *name)
{
  for (const TgOption *option = tg_options; option->name; option++)
    if ((option->uses & uses) && *option->name == *name && !strcmp(option->name, name)) return option;
  return NULL;
}

TgStatus TgOptionsCreate(TgUse use, TgOptions *options)
{
  *options = (TgOptions){use, json_object(), json_object(), json_object(), NULL};
  return options->values && options->petsc && options->labels ? TG_OK : TgOutOfMemory();
}

TgStatus TgOptionsCopy(const TgOptions *from, TgUse use, TgOptions *options)
{
  *options = (TgOptions){use, json_copy(from->values), NULL, json_copy(from->labels), NULL};
  return options->values && options->labels ? TG_OK : TgOutOfMemory();
}

void TgOptionsClear(TgOptions *options)
{
  json_decref(options->values);
  json_decref(options->petsc);
  json_decref(options->labels);
  json_decref(options->operand);
  *options = (TgOptions){0};
}

/* ---- Reading ---- */

int TgTruthOf(const char *word)
{
  static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
  for (int i = 0; i < (int)(sizeof words / sizeof *words); i++)
    if (!strcasecmp(word, words[i])) return i % 2;
  return -1;
}

bool TgOptionGiven(const TgOptions *options, const char *name)
{
  const json_t *const value = json_object_get(options->values, name);
  const TgOption *const option = value ? TgFindOption(options->use, name) : NULL;
  return option && (option->form != TG_FORM_FLAG || json_is_true(value));
}

bool TgAnyGiven(const TgOptions *options, const char *names)
{
  const char *name;
  json_t *value;
  json_object_foreach(options->values, name, value)
  {
    if (TgIsListed(name, names) && TgOptionGiven(options, name)) return true;
  }
  return false;
}

const char *TgOptionText(const TgOptions *options, const char *name)
{
  const TgOption *const option = TgFindOption(options->use, name);
  const json_t *const value = json_object_get(options->values, name);
  return !option ? NULL : value ? json_string_value(value) : option->fallback;
}

TgStatus TgOptionBlame(TgStatus status, const char *name)
{
  if (status) TgSetLastError("-%.80s: %s", name, TgLastError());
  return status;
}

static TgStatus ReadChoice(const TgOption *option, const char *text, int *choice)
{
  *choice = 0;
  for (const char *word = option->choices; *word; ++*choice) {
    const size_t length = strcspn(word, ",");
    if (length && !strncmp(word, text, length) && !text[length]) return TG_OK;
    word += length + (word[length] == ',');
  }
  TgSetLastError("-%s %.60s: must be", option->name, text);
  for (const char *word = option->placeholder, *bar = word; bar; word = bar + 1) {
    bar = strchr(word, '|');
    TgSetLastError("%s%s %.*s", TgLastError(),
                   word == option->placeholder ? ""
                   : bar                       ? ","
                                               : " or",
                   (int)strcspn(word, "|"), word);
  }
  return TG_BAD_INPUT;
}

const char *TgSiUnitOf(const TgOption *option, const char *text)
{
  bool has_unit = false;
  const bool is_other = option->si_too && !TgParseQuantity(text, option->si_too, &(double){0}, &has_unit);
  return is_other && has_unit ? option->si_too : option->si;
}

static TgStatus ReadNumber(const TgOption *option, const char *text, double *value)
{
  const TgStatus status =
      option->si ? TgParseQuantity(text, TgSiUnitOf(option, text), value, NULL) : TgParseNumber(text, value);
  if (status) return TgOptionBlame(status, option->name);
  *value += 0; /* never -0 */
  if (option->form == TG_FORM_POSITIVE && !(*value > 0))
    return TgFail(TG_BAD_INPUT, "-%s %.60s: must be positive", option->name, text);
  if (option->low < option->high && (*value < option->low || *value > option->high))
    return TgFail(TG_BAD_INPUT, "-%s %.60s: must be from %g to %g", option->name, text, option->low,
                  option->high);
  return TG_OK;
}

TgStatus TgReadOption(const TgOptions *options, const char *name, void *field)
{
  const TgOption *const option = TgFindOption(options->use, name);
  const char *const text = TgOptionText(options, name);
  if (!text) return TG_OK;
  switch (option->form) {
  case TG_FORM_NUMBER:
  case TG_FORM_POSITIVE: return ReadNumber(option, text, field);
  case TG_FORM_CHOICE: return ReadChoice(option, text, field);
  case TG_FORM_SHARE: return TgOptionBlame(TgParsePercentage(text, field, &(bool){0}), name);
  case TG_FORM_INTEGER:
    return TgOptionBlame(TgParseInteger(text, (int)option->low, (int)option->high, field), name);
  case TG_FORM_ORDER: return TgOptionBlame(TgParseOrder(text, field), name);
  case TG_FORM_LENGTH: return TgOptionBlame(TgParseLength(text, field), name);
  default: *(const char **)field = text; return TG_OK;
  }
}

bool TgIsParameter(const TgOptions *options, const char *name)
{
  for (const TgOption *option = tg_options; option->name; option++)
    if ((option->form == TG_FORM_FORMULA || (name && option->form == TG_FORM_VERTICES)) &&
        TgOptionGiven(options, option->name) &&
        (!name || TgFormulaMentions(TgOptionText(options, option->name), name)))
      return true;
  return false;
}

bool TgIsMeasured(const TgOptions *options)
{
  return TgAnyGiven(options, "profile,bottom_profile");
}

/* ---- Which problems are surfaces ---- */

bool TgHasMaps(const TgOptions *options)
{
  return TgAnyGiven(options, "surface,bottom_surface");
}

static bool DependsOnZ(const TgOptions *options)
{
  const char *list = TgOptionText(options, "set");
  for (TgAssignment item; list && TgNextAssignment(&list, &item);)
    if (!strcmp(item.name, "z")) return false;
  return TgIsParameter(options, "z");
}

bool TgIsSurface(const TgOptions *options)
{
  return TgHasMaps(options) || DependsOnZ(options) || TgAnyGiven(options, "angle,period_z");
}

bool TgNeedsNoChannel(const TgOptions *options)
{
  return TgHasMaps(options) || DependsOnZ(options);
}

uint64_t TgDigestOfWalls(const TgOptions *options)
{
  uint64_t digest = 0;
  for (const TgOption *option = tg_options; option->name; option++) {
    if (option->part < TG_OF_WALLS || !TgOptionGiven(options, option->name)) continue;
    const char *const text = option->part == TG_OF_WALLS ? TgOptionText(options, option->name) : "";
    const uint64_t parts[] = {digest, TgDigestOfText(option->name), TgDigestOfText(text)};
    digest = TgDigest(parts, sizeof parts);
  }
  return digest;
}

/* ---- Setting ---- */

/* A path need not be UTF-8. */
static TgStatus Store(TgOptions *options, const char *name, const char *value)
{
  json_t *const place = TgFindOption(options->use, name) ? options->values : options->petsc;
  if (json_object_size(options->values) + json_object_size(options->petsc) == MAX_SETTINGS &&
      !json_object_get(place, name))
    return TgFail(TG_BAD_INPUT, "a run takes at most %d options", MAX_SETTINGS);
  return json_object_set_new_nocheck(place, name, value ? json_string_nocheck(value) : json_true())
             ? TgOutOfMemory()
             : TG_OK;
}

static TgStatus StoreFlag(TgOptions *options, const char *name, const char *value)
{
  const int truth = value ? TgTruthOf(value) : 1;
  if (truth < 0) return TgFail(TG_BAD_INPUT, "takes true, false or no value, not \"%.60s\"", value);
  return Store(options, name, truth ? NULL : "false");
}

static TgStatus StoreJoined(TgOptions *options, const char *name, const char *earlier, const char *later)
{
  if (!earlier || !later) return Store(options, name, earlier ? earlier : later);
  if (strlen(earlier) + strlen(later) > MAX_ASSIGNMENT_TEXT)
    return TgFail(TG_BAD_INPUT, "together they exceed the limit of %d characters", MAX_ASSIGNMENT_TEXT);
  char *const joined = TgJoinAssignments(earlier, later);
  const TgStatus status = joined ? Store(options, name, joined) : TgOutOfMemory();
  free(joined);
  return status;
}

static TgStatus SetOwn(TgOptions *options, const TgOption *option, const char *value, const char *file)
{
  if (option->form == TG_FORM_FLAG) return StoreFlag(options, option->name, value);
  if (!value || !*value)
    return TgFail(TG_BAD_INPUT, "needs a value: -%s %s", option->name, option->placeholder);
  if (option->form == TG_FORM_ASSIGNMENTS)
    return StoreJoined(options, option->name, TgOptionText(options, option->name), value);
  if (option->form != TG_FORM_FILE) return Store(options, option->name, value);
  const TgPath input = TgPathBeside(file ? file : "", value);
  const TgStatus status = options->use == TG_FOR_ANY ? TG_OK : TgProtectFile(input.text);
  return status ? status : Store(options, option->name, input.text);
}

static TgStatus SetForPetsc(TgOptions *options, const char *name, const char *value)
{
  if (TgPetscKindOf(name) == TG_PETSC_FLAG) return StoreFlag(options, name, value);
  if (TgPetscKindOf(name) == TG_PETSC_LOG && value && TgTruthOf(value) == 1) value = NULL;
  const TgStatus status = TgPetscCheckValue(name, value);
  return status ? status : Store(options, name, value);
}

TgStatus TgRefuseOption(unsigned uses, const char *name)
{
  const bool in_library = uses == TG_FOR_ANY;
  if (!in_library && TgPetscKindOf(name))
    return TgFail(TG_BAD_INPUT, "-%.80s: is an option of PETSc, which is not used here", name);
  TgSpelling spelling = {.word = name};
  for (const TgOption *option = tg_options; option->name; option++)
    if (in_library ? option->part != TG_OF_RUN : option->uses & uses)
      TgSpellingConsider(&spelling, option->name);
  if (!in_library && (uses & TG_FOR_SOLVERS)) TgSpellAsPetsc(&spelling);
  if (spelling.best)
    return TgFail(TG_BAD_INPUT, "-%.80s: no such option; did you mean -%s?", name, spelling.best);
  return TgFail(TG_BAD_INPUT, "-%.80s: no such option%s", name,
                in_library ? " in the library" : "; --help lists the options");
}

bool TgOptionsAccept(const TgOptions *options, const char *name)
{
  return TgFindOption(options->use, name) || ((options->use & TG_FOR_SOLVERS) && TgPetscKindOf(name));
}

TgStatus TgOptionsSet(TgOptions *options, const char *name, const char *value, const char *file)
{
  const TgOption *const option = TgFindOption(options->use, name);
  if (option) return TgOptionBlame(SetOwn(options, option, value, file), name);
  if (TgOptionsAccept(options, name)) return TgOptionBlame(SetForPetsc(options, name, value), name);
  return TgRefuseOption(options->use, name);
}

TgStatus TgOptionsSetOperand(TgOptions *options, const char *word)
{
  options->operand = json_string_nocheck(word);
  return options->operand ? TgProtectFile(word) : TgOutOfMemory();
}

TgStatus TgOptionsAddLabel(TgOptions *options, const char *name, const char *text)
{
  return json_object_set_new_nocheck(options->labels, name, json_string_nocheck(text)) ? TgOutOfMemory()
                                                                                       : TG_OK;
}

/* ---- Rivals and defaults ---- */

/* A given option that excludes this one, or NULL. */
static const char *RivalOf(const TgOptions *options, const TgOption *option)
{
  for (const TgOption *other = tg_options; option->rivals && other->name; other++)
    if ((other->rivals & option->rivals) && strcmp(other->name, option->name) != 0 &&
        TgOptionGiven(options, other->name))
      return other->name;
  return NULL;
}

TgStatus TgCheckRivals(const TgOptions *options)
{
  for (const TgOption *option = tg_options; option->name; option++)
    if (option->rivals && TgOptionGiven(options, option->name) && RivalOf(options, option))
      return TgFail(TG_BAD_INPUT, "-%s conflicts with -%s; give only one of them", option->name,
                    RivalOf(options, option));
  return TG_OK;
}

static bool TakesParameters(const TgOptions *options, const char *list)
{
  bool takes = TgIsParameter(options, NULL);
  for (TgAssignment item; !takes && TgNextAssignment(&list, &item);)
    takes = TgIsParameter(options, item.name);
  return takes;
}

/* -set adds up, where a wall may take it. Without a profile, -period and -eps each decide eps. */
static bool IsDecided(const TgOptions *options, const TgOptions *defaults, const TgOption *option)
{
  if (!strcmp(option->name, "set"))
    return RivalOf(options, TgFindOption(options->use, "gap")) &&
           !TakesParameters(options, TgOptionText(defaults, "set"));
  if (TgIsListed(option->name, "eps,period") && !TgIsMeasured(options) && !TgIsMeasured(defaults) &&
      !TgHasMaps(options) && !TgHasMaps(defaults))
    return TgAnyGiven(options, "eps,period");
  return TgOptionGiven(options, option->name) || RivalOf(options, option);
}

TgStatus TgInheritOptions(TgOptions *options, const TgOptions *defaults)
{
  TgStatus status = TgCheckRivals(defaults);
  for (const TgOption *option = tg_options; option->name && !status; option++) {
    const char *const name = option->name;
    if (!(option->uses & options->use) || !TgOptionGiven(defaults, name) ||
        IsDecided(options, defaults, option))
      continue;
    const char *const own = option->form == TG_FORM_ASSIGNMENTS ? TgOptionText(options, name) : NULL;
    status = TgOptionBlame(StoreJoined(options, name, TgOptionText(defaults, name), own), name);
  }
  return status;
}
