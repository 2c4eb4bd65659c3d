#include "study/parameters.h"

#include <stdlib.h>
#include <string.h>

#include "study/problem.h"
#include "text/number.h"
#include "text/status.h"

bool TgIsReservedName(const char *name)
{
  TgCurve *curve = NULL;
  const TgStatus status = TgCurveOfFormula(TG_CURVE_WALL, "1", 1, &(TgParameter){name, 0}, &curve);
  TgCurveRelease(curve);
  return status != TG_OK;
}

static TgStatus CheckLength(const TgOptions *options, const char *name)
{
  for (const TgOption *option = tg_options; option->name; option++)
    if (option->form == TG_FORM_FORMULA && TgOptionGiven(options, option->name) &&
        TgFormulaMentions(TgOptionText(options, option->name), name))
      return TgFail(TG_BAD_INPUT,
                    "%s has a unit, but -%s is in periods and heights; give it as a multiple of -period or "
                    "-height",
                    name, option->name);
  return TG_OK;
}

static TgStatus AddParameter(const TgOptions *options, const TgAssignment *item, TgParameters *parameters)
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
  char *const value = strndup(item->value, item->value_length);
  if (!value) return TgOutOfMemory();
  const TgStatus status = TgParseQuantity(value, "m", &parameters->items[i].value, &parameters->is_length[i]);
  free(value);
  return status || !parameters->is_length[i] ? status : CheckLength(options, item->name);
}

TgStatus TgReadParameters(const TgOptions *options, TgParameters *parameters)
{
  *parameters = (TgParameters){0};
  const char *list = TgOptionText(options, "set");
  TgStatus status = TG_OK;
  for (TgAssignment item; list && !status && TgNextAssignment(&list, &item);)
    status = AddParameter(options, &item, parameters);
  return TgOptionBlame(status, "set");
}

TgStatus TgLabelParameters(const TgOptions *options, json_t *labels)
{
  TgParameters parameters;
  TgStatus status = TgReadParameters(options, &parameters);
  for (const TgParameter *item = parameters.items; item < parameters.items + parameters.count && !status;
       item++)
    if (json_object_set_new(labels, item->name, json_string(TgFormatNumber(item->value).text)))
      status = TgOutOfMemory();
  return status;
}
