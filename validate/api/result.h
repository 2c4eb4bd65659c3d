/* Named rows as a TgResult. */
#ifndef TG_VALIDATE_API_RESULT_H
#define TG_VALIDATE_API_RESULT_H

#include "text/named.h"
#include "text/result.h"

/* *result starts as NULL. */
TgStatus TgResultAppend(TgResult **result, const TgNamedRow *row);
/* The same, with one more column, for a text of any length. */
TgStatus TgResultAppendText(TgResult **result, TgNamedRow row, const char *name, const char *text);
/* Names the columns of a result that may get no rows. */
TgStatus TgResultBegin(TgResult **result, const TgNamedRow *row);

/* The place of its part of that name. The part is NULL until it is begun. */
#define TgResultPlace(result, name) (&(TgResult *){TgMakePart(result, name)})
/* Adds a sentence to the part "notes", unless it is NULL. */
TgStatus TgResultNote(TgResult *result, const char *note);

#endif
