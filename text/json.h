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

/* A path or a message need not be UTF-8, and then has a ? for each byte beyond ASCII. */
json_t *TgJsonText(const char *text);

/* Atomic. A NULL document is taken as memory that ran out. The caller keeps its reference. */
TgStatus TgJsonWrite(const char *folder, const char *name, const json_t *document);

/* The caller releases *document with json_decref. */
TgStatus TgJsonRead(const char *folder, const char *name, json_t **document);

#endif
