/* Strict JSON files, through jansson. */
#ifndef TG_TEXT_JSON_H
#define TG_TEXT_JSON_H

#include <jansson.h>

#include "thingap.h"

/* null for an infinity or a NaN. */
json_t *TgJsonNumber(double value);
json_t *TgJsonNumbers(int count, const double *values);

/* The number under a key; 0 if there is none. */
double TgJsonNumberAt(const json_t *object, const char *key);

/* Whether a list holds that text. */
bool TgJsonLists(const json_t *list, const char *text);

/* A path or a message need not be UTF-8, and then has a ? for each byte beyond ASCII. */
json_t *TgJsonText(const char *text);

/* A row of a table as an object, and all its rows as a list. The caller releases each, which is
 * NULL if memory ran out. */
json_t *TgJsonOfRow(const TgResult *result, size_t row, const char *except);
json_t *TgJsonOfRows(const TgResult *result);

/* Writes a row, with a list for each of the result's parts, and tells whether it could. It loses nothing: an
 * infinity is "inf". TgPutJson is the way back, into a result's last row. */
bool TgDumpJson(const TgResult *result, size_t row, FILE *stream);
void TgPutJson(TgResult *result, const json_t *object);

/* Atomic. A NULL document is taken as memory that ran out. The caller keeps its reference. */
TgStatus TgJsonWrite(const char *folder, const char *name, const json_t *document);

/* The caller releases *document with json_decref. */
TgStatus TgJsonRead(const char *folder, const char *name, json_t **document);

#endif
