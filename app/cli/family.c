#include "app/cli/family.h"

#include <stdlib.h>
#include <string.h>

#include "text/number.h"
#include "text/phrase.h"
#include "text/quantity.h"
#include "validate/problem/parameters.h"

static const struct {
  const char *name;
  bool is_length;
} variable_options[] = {{"a", false},        {"v0", false},        {"v1", false},    {"dp", false},
                        {"flux", false},     {"viscosity", false}, {"period", true}, {"height", true},
                        {"clearance", true}, {"cutoff", true}};
enum { VARIABLE_OPTIONS = sizeof variable_options / sizeof *variable_options };

static TgStatus ReadValues(const TgOptions *options, const char *text, TgVariation *variation)
{
  variation->is_parameter = TgIsParameter(options, variation->name);
  int i = 0;
  while (i < VARIABLE_OPTIONS && strcmp(variable_options[i].name, variation->name) != 0) i++;
  if (!strcmp(variation->name, "eps") && !variation->is_parameter)
    return TgFail(TG_BAD_INPUT, "give the values of eps as a list, with -eps");
  if (!variation->is_parameter && i == VARIABLE_OPTIONS)
    return TgFail(TG_BAD_INPUT,
                  "no wall's formula holds %s, and it is none of a, v0, v1, dp, flux, viscosity, period, "
                  "height, clearance and cutoff",
                  variation->name);
  if (!variation->is_parameter && variable_options[i].is_length)
    return TgParseLengths(text, TG_SPACED_EVENLY, &variation->values, &variation->in_metres);
  return TgParseList(text, TG_SPACED_EVENLY, &variation->values);
}

static TgStatus AddVariation(const TgOptions *options, const TgAssignment *item, TgFamily *family)
{
  if (!*item->name) return TgFail(TG_BAD_INPUT, "\"%.60s\" is not of the form NAME=LO:HI:N", item->text);
  if (family->count == TG_MAX_VARIED)
    return TgFail(TG_BAD_INPUT, "at most %d names make a grid; list more cases in a batch file",
                  TG_MAX_VARIED);
  if (family->count && !strcmp(family->varied[0].name, item->name))
    return TgFail(TG_BAD_INPUT, "%s is varied twice", item->name);
  TgVariation *variation = &family->varied[family->count++];
  memcpy(variation->name, item->name, TG_NAME_SIZE);
  char *text = strndup(item->value, item->value_length);
  const TgStatus status = text ? ReadValues(options, text, variation) : TgOutOfMemory();
  free(text);
  return status;
}

TgStatus TgFamilyRead(const TgOptions *options, TgFamily *family)
{
  *family = (TgFamily){0};
  const char *list = TgOptionText(options, "vary");
  TgStatus status = TG_OK;
  for (TgAssignment item; !status && TgNextAssignment(&list, &item);)
    status = AddVariation(options, &item, family);
  if (!status && !family->count) status = TgFail(TG_BAD_INPUT, "needs a value of the form NAME=LO:HI:N");
  return TgOptionBlame(status, "vary");
}

void TgFamilyClear(TgFamily *family)
{
  for (int i = 0; i < family->count; i++) free(family->varied[i].values.values);
  *family = (TgFamily){0};
}

static TgStatus SetValue(const TgVariation *variation, const char *number, TgOptions *member)
{
  const TgStatus status = TgOptionsAddLabel(member, variation->name, number);
  if (status) return status;
  if (variation->is_parameter)
    return TgOptionsSet(member, "set", TgPhraseOf("%s=%s", variation->name, number).text, NULL);
  return TgOptionsSet(member, variation->name,
                      TgPhraseOf("%s%s", number, variation->in_metres ? "m" : "").text, NULL);
}

/* For a member's name: six digits where they tell it from its neighbours, but all in a plain family. */
static TgNumberText ShownValue(const TgFamily *family, const TgVariation *variation, int index)
{
  const TgList values = variation->values;
  const TgNumberText rounded = TgFormatRounded(values.values[index], 6);
  bool serves = family->count > 1 || variation->in_metres;
  for (int i = index - 1; i <= index + 1; i += 2)
    if (i >= 0 && i < values.count && !strcmp(TgFormatRounded(values.values[i], 6).text, rounded.text))
      serves = false;
  return serves ? rounded : TgFormatNumber(values.values[index]);
}

static TgStatus AddMember(const TgFamily *family, const TgOptions *options, const int *indices,
                          TgCaseList *list)
{
  TgOptions *member = NULL;
  TgPhrase name = {""};
  TgStatus status = TgOptionsCreate(TgOptionsGrammar(options), &member);
  const TgOption *option;
  for (int i = 0; !status && (option = TgGrammarOption(TgOptionsGrammar(options), i)); i++)
    status = TgOptionsCopy(member, options, option->name);
  for (int i = 0; i < TG_MAX_VARIED && i < family->count && !status; i++) {
    const TgVariation *variation = &family->varied[i];
    const TgNumberText number = TgFormatNumber(variation->values.values[indices[i]]);
    name = TgPhraseOf("%s%s%s = %s%s", name.text, i ? ", " : "", variation->name,
                      ShownValue(family, variation, indices[i]).text, variation->in_metres ? " m" : "");
    status = SetValue(variation, number.text, member);
  }
  if (!status) status = TgCaseListAdd(list, name.text, member);
  if (status) TgSetLastError("%s (at -vary %s)", TgLastError(), name.text);
  TgOptionsDestroy(member);
  return status;
}

TgStatus TgFamilyList(const TgFamily *family, const TgOptions *options, TgCaseList *list)
{
  const int inner = family->count > 1 ? family->varied[1].values.count : 1;
  const int members = family->varied[0].values.count * inner;
  TgStatus status = TG_OK;
  for (int i = 0; i < members && !status; i++) {
    status = AddMember(family, options, (const int[]){i / inner, i % inner}, list);
    if (!status && i == 0) status = TgOptionBlame(TgCheckCaseCount((int64_t)list->count * members), "vary");
  }
  return status;
}
