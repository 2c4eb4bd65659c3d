#include "text/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "text/file.h"
#include "text/status.h"

enum { MAX_JSON_BYTES = 1 << 28 };

json_t *TgJsonNumber(double value)
{
  return isfinite(value) ? json_real(value) : json_null();
}

double TgJsonNumberAt(const json_t *object, const char *key)
{
  return json_number_value(json_object_get(object, key));
}

json_t *TgJsonNumbers(int count, const double *values)
{
  json_t *array = json_array();
  for (int i = 0; i < count; i++)
    if (json_array_append_new(array, TgJsonNumber(values[i]))) {
      json_decref(array);
      return NULL;
    }
  return array;
}

bool TgJsonLists(const json_t *list, const char *text)
{
  for (size_t i = 0; json_is_string(json_array_get(list, i)); i++)
    if (!strcmp(json_string_value(json_array_get(list, i)), text)) return true;
  return false;
}

json_t *TgJsonText(const char *text)
{
  json_t *string = json_string(text);
  if (string) return string;
  char *ascii = strdup(text);
  for (char *c = ascii; c && *c; c++)
    if (*c & 0x80) *c = '?';
  string = json_string(ascii);
  free(ascii);
  return string;
}

TgStatus TgJsonWrite(const char *folder, const char *name, const json_t *document)
{
  char *text = document ? json_dumps(document, JSON_INDENT(2)) : NULL;
  if (!text) return TgOutOfMemory();
  TgFile *file;
  const TgStatus status = TgFileCreate(folder, name, &file);
  if (!status) TgFilePrint(file, "%s\n", text);
  free(text);
  return TgFileFinish(file, status);
}

TgStatus TgJsonRead(const char *folder, const char *name, json_t **document)
{
  *document = NULL;
  const TgPath path = TgPathJoin(folder, name);
  char *text;
  size_t size;
  const TgStatus status = TgFileRead(path.text, MAX_JSON_BYTES, &text, &size);
  if (status) return status;
  json_error_t error;
  *document = json_loadb(text, size, 0, &error);
  free(text);
  return *document ? TG_OK : TgFail(TG_BAD_INPUT, "%.400s, line %d: %s", path.text, error.line, error.text);
}
