#include "validate/problem/parameters.h"

#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "text/number.h"

bool TgIsParameter(const TgOptions *options, const char *name)
{
  const TgOption *option;
  for (int i = 0; (option = TgGrammarOption(TgOptionsGrammar(options), i)); i++)
    if (option->placeholder && !strcmp(option->placeholder, "FORMULA") &&
        TgOptionGiven(options, option->name) &&
        (!name || TgFormulaMentions(TgOptionText(options, option->name), name)))
      return true;
  return false;
}

bool TgHasFormula(const TgOptions *options)
{
  return TgIsParameter(options, NULL);
}

static TgStatus AddParameter(const TgAssignment *item, TgParameters *parameters)
{
  if (!*item->name)
    return TgFail(TG_BAD_INPUT, "\"%.60s\" is not of the form NAME=VALUE, with a name of under %d characters",
                  item->text, TG_NAME_SIZE);
  if (parameters->count == TG_MAX_PARAMETERS)
    return TgFail(TG_BAD_INPUT, "more than %d parameters", TG_MAX_PARAMETERS);
  for (int i = 0; i < parameters->count; i++)
    if (!strcmp(parameters->names[i], item->name)) return TgFail(TG_BAD_INPUT, "%s is set twice", item->name);
  const int i = parameters->count++;
  parameters->items[i].name = memcpy(parameters->names[i], item->name, TG_NAME_SIZE);
  char *value = strndup(item->value, item->value_length);
  const TgStatus status = value ? TgParseNumber(value, &parameters->items[i].value) : TgOutOfMemory();
  free(value);
  return status;
}

TgStatus TgReadParameters(const TgOptions *options, TgParameters *parameters)
{
  parameters->count = 0;
  const char *list = TgOptionText(options, "set");
  if (list && !TgHasFormula(options))
    return TgFail(TG_BAD_INPUT,
                  "-set: gives values to the parameters of a formula, so it needs -gap, -top or -bottom");
  TgStatus status = TG_OK;
  for (TgAssignment item; list && !status && TgNextAssignment(&list, &item);)
    status = AddParameter(&item, parameters);
  return TgOptionBlame(status, "set");
}
