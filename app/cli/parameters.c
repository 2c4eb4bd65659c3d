#include "app/cli/parameters.h"

#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "text/number.h"

enum { MAX_PARAMETERS = 64 };

static const char name_characters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";

/* Finds the parts of "NAME = REST", and returns the length of the name, or 0 if it has not that form. */
static size_t FindAssignment(const char *text, size_t *name, size_t *rest)
{
  *name = strspn(text, " ");
  const size_t length = strspn(text + *name, name_characters);
  const size_t equals = *name + length + strspn(text + *name + length, " ");
  *rest = equals + 1;
  return text[equals] == '=' ? length : 0;
}

static TgStatus AddParameter(char *item, TgParameter *parameters, int *count)
{
  size_t name, rest;
  const size_t length = FindAssignment(item, &name, &rest);
  if (!length) return TgFail(TG_BAD_INPUT, "\"%.60s\" is not of the form NAME=VALUE", item);
  if (*count == MAX_PARAMETERS) return TgFail(TG_BAD_INPUT, "more than %d parameters", MAX_PARAMETERS);
  item[name + length] = '\0';
  for (int i = 0; i < *count; i++)
    if (!strcmp(parameters[i].name, item + name))
      return TgFail(TG_BAD_INPUT, "%.60s is set twice", item + name);
  TgParameter *parameter = &parameters[(*count)++];
  parameter->name = item + name;
  return TgParseNumber(item + rest, &parameter->value);
}

TgStatus TgReadFormulaGap(const TgOptions *options, const TgParameter *varied, TgGap **gap)
{
  char *settings = strdup(TgOptionGiven(options, "set") ? TgOptionText(options, "set") : ""), *rest;
  if (!settings) return TgOutOfMemory();
  TgParameter parameters[MAX_PARAMETERS + 1];
  int count = 0;
  TgStatus status = TG_OK;
  for (char *item = strtok_r(settings, ",", &rest); item && !status; item = strtok_r(NULL, ",", &rest))
    status = TgOptionBlame(AddParameter(item, parameters, &count), "set");
  if (!status && varied) {
    int i = 0;
    while (i < count && strcmp(parameters[i].name, varied->name) != 0) i++;
    parameters[i] = *varied;
    count += i == count;
  }
  if (!status)
    status = TgOptionBlame(
        TgCurveOfFormula(TG_CURVE_GAP, TgOptionText(options, "gap"), count, parameters, gap), "gap");
  free(settings);
  return status;
}

static bool Mentions(const char *formula, const char *name)
{
  for (size_t length; *formula; formula += length ? length : 1) {
    length = strspn(formula, name_characters);
    if (length == strlen(name) && !strncmp(formula, name, length)) return true;
  }
  return false;
}

TgStatus TgReadVariation(const TgOptions *options, TgVariation *variation)
{
  *variation = (TgVariation){0};
  const char *text = TgOptionText(options, "vary"), *formula = TgOptionText(options, "gap");
  size_t name, rest;
  const size_t length = FindAssignment(text, &name, &rest);
  if (!length || length >= sizeof variation->name)
    return TgFail(TG_BAD_INPUT, "-vary: \"%.60s\" is not of the form NAME=LO:HI:N", text);
  memcpy(variation->name, text + name, length);
  if (formula && !Mentions(formula, variation->name))
    return TgFail(TG_BAD_INPUT, "-vary: the formula of -gap does not hold %s", variation->name);
  if (!formula && (strcmp(variation->name, "a") != 0 || TgOptionGiven(options, "profile")))
    return TgFail(TG_BAD_INPUT,
                  "-vary: %s must be a parameter in the formula of -gap, or the a of the sine gap",
                  variation->name);
  return TgOptionBlame(TgParseList(text + rest, TG_SPACED_EVENLY, &variation->values), "vary");
}
