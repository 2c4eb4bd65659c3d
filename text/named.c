#include "text/named.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static void Put(TgNamedRow *row, TgNamedValue value)
{
  int i = 0;
  while (i < row->count && strcmp(row->values[i].name, value.name) != 0) i++;
  if (i == TG_MOST_NAMED) return;
  row->values[i] = value;
  if (i == row->count) row->count++;
}

void TgNameNumber(TgNamedRow *row, const char *name, double number)
{
  Put(row, (TgNamedValue){name, TG_COLUMN_NUMBER, number, ""});
}

void TgNameInteger(TgNamedRow *row, const char *name, double number)
{
  Put(row, (TgNamedValue){name, TG_COLUMN_INTEGER, number, ""});
}

void TgNameFlag(TgNamedRow *row, const char *name, bool flag)
{
  Put(row, (TgNamedValue){name, TG_COLUMN_FLAG, flag, ""});
}

void TgNameText(TgNamedRow *row, const char *name, const char *text)
{
  TgNamedValue value = {name, TG_COLUMN_TEXT, NAN, ""};
  (void)snprintf(value.text, sizeof value.text, "%s", text);
  Put(row, value);
}

TgNamedHeader TgHeaderOf(const TgNamedRow *row)
{
  TgNamedHeader header = {""};
  char *end = header.text;
  for (int i = 0; i < row->count; i++)
    end += sprintf(end, "%s%.*s", i ? "," : "", TG_LONGEST_NAME, row->values[i].name);
  return header;
}

static bool IsWhole(const TgNamedValue *value)
{
  return value->kind != TG_COLUMN_NUMBER && isfinite(value->number);
}

void TgCsvNamed(TgCsv *csv, const TgNamedRow *row)
{
  for (const TgNamedValue *value = row->values; value < row->values + row->count; value++)
    if (value->kind == TG_COLUMN_TEXT) TgCsvText(csv, value->text);
    else if (IsWhole(value)) TgCsvInteger(csv, (int64_t)value->number);
    else TgCsvNumberOrEmpty(csv, value->number);
}

static json_t *JsonOf(const TgNamedValue *value)
{
  if (value->kind == TG_COLUMN_TEXT) return TgJsonText(value->text);
  if (!IsWhole(value)) return TgJsonNumber(value->number);
  return value->kind == TG_COLUMN_FLAG ? json_boolean(value->number != 0)
                                       : json_integer((json_int_t)value->number);
}

json_t *TgJsonNamed(const TgNamedRow *row)
{
  json_t *object = json_object();
  for (const TgNamedValue *value = row->values; value < row->values + row->count; value++)
    if (json_object_set_new(object, value->name, JsonOf(value))) {
      json_decref(object);
      return NULL;
    }
  return object;
}
