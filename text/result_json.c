/* A TgResult as JSON. */
#include <math.h>
#include <string.h>

#include "text/json.h"
#include "text/result_private.h"

/* ---- Writing ---- */

static json_t *JsonOfCell(const TgColumn *column, size_t row, bool keeps_infinity)
{
  const double number = column->numbers[row];
  if (column->kind == TG_COLUMN_TEXT)
    return TgJsonText(column->texts && column->texts[row] ? column->texts[row] : "");
  if (isinf(number) && keeps_infinity) return json_string(number > 0 ? "inf" : "-inf");
  if (column->kind == TG_COLUMN_NUMBER || !isfinite(number)) return TgJsonNumber(number);
  return column->kind == TG_COLUMN_FLAG ? json_boolean(number != 0) : json_integer((json_int_t)number);
}

/* Returns the container, or else NULL once it has released it. */
static json_t *Unless(bool failed, json_t *container)
{
  if (failed) json_decref(container);
  return failed ? NULL : container;
}

static json_t *JsonOfRow(const TgResult *result, size_t row, const char *except, bool keeps_infinity)
{
  json_t *object = json_object();
  for (size_t i = 0; object && row < TgRowCount(result) && i < result->column_count; i++) {
    const TgColumn *const column = &result->columns[i];
    if (!TgIsListed(column->name, except))
      object =
          Unless(json_object_set_new(object, column->name, JsonOfCell(column, row, keeps_infinity)), object);
  }
  return object;
}

static json_t *JsonOfRows(const TgResult *result, bool keeps_infinity)
{
  json_t *list = json_array();
  for (size_t row = 0; list && row < TgRowCount(result); row++)
    list = Unless(json_array_append_new(list, JsonOfRow(result, row, NULL, keeps_infinity)), list);
  return list;
}

json_t *TgJsonOfRow(const TgResult *result, size_t row, const char *except)
{
  return JsonOfRow(result, row, except, false);
}

json_t *TgJsonOfRows(const TgResult *result)
{
  return JsonOfRows(result, false);
}

json_t *TgJsonOfResult(const TgResult *result)
{
  json_t *object = JsonOfRow(result, 0, NULL, true);
  for (size_t i = 0; object && i < result->part_count; i++)
    object = Unless(
        json_object_set_new(object, result->parts[i].name, JsonOfRows(result->parts[i].table, true)), object);
  return object;
}

/* ---- Reading ---- */

static void PutValue(TgResult *result, const char *name, const json_t *value)
{
  const char *const text = json_string_value(value);
  if (text && TgIsListed(text, "inf,-inf")) TgPutNumber(result, name, *text == '-' ? -INFINITY : INFINITY);
  else if (text) TgPutText(result, name, text);
  else if (json_is_boolean(value)) TgPutFlag(result, name, json_is_true(value));
  else if (json_is_integer(value)) TgPutInteger(result, name, json_number_value(value));
  else if (!json_is_object(value))
    TgPutNumber(result, name, json_is_real(value) ? json_real_value(value) : NAN);
}

void TgPutJson(TgResult *result, const json_t *object)
{
  const char *name;
  json_t *value;
  json_object_foreach((json_t *)object, name, value)
  {
    if (!json_is_array(value)) PutValue(result, name, value);
    for (size_t i = 0; i < json_array_size(value); i++) {
      TgAddRow(TgMakePart(result, name));
      TgPutJson(TgMakePart(result, name), json_array_get(value, i));
    }
  }
}
