/* How a TgResult is made. thingap.h says how it is read. */
#ifndef TG_VALIDATE_API_RESULT_H
#define TG_VALIDATE_API_RESULT_H

#include "text/named.h"

/* *result starts as NULL. The first row names the columns, and later ones have the same. */
TgStatus TgResultAppend(TgResult **result, const TgNamedRow *row);
/* The same, with one more column, for a text of any length. */
TgStatus TgResultAppendText(TgResult **result, TgNamedRow row, const char *name, const char *text);
/* Names the columns of a result that may get no rows. */
TgStatus TgResultBegin(TgResult **result, const TgNamedRow *row);

/* The place of its part of that name, which is a literal. The part is NULL until it is begun. */
TgResult **TgResultPlace(TgResult *result, const char *name);
/* Adds a sentence to the part "notes", unless it is NULL. */
TgStatus TgResultNote(TgResult *result, const char *note);

/* Returns the status. After any but TG_OK and TG_INACCURATE, *result is destroyed and NULL. */
TgStatus TgResultFinish(TgResult **result, TgStatus status);

#endif
