#include "text/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "text/file.h"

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

json_t *TgJsonText(const char *text)
{
  json_t *string = json_string(text);
  if (string) return string;
  unsigned char *utf8 = malloc(2 * strlen(text) + 1), *end = utf8;
  if (!utf8) return NULL;
  for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
    if (*c >= 0x80) *end++ = 0xC0 | *c >> 6;
    *end++ = *c >= 0x80 ? *c & 0xBF : *c;
  }
  string = json_stringn((const char *)utf8, (size_t)(end - utf8));
  free(utf8);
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
