/* How a TgResult is made. thingap.h says how it is read. */
#ifndef TG_VALIDATE_API_RESULT_H
#define TG_VALIDATE_API_RESULT_H

#include "text/named.h"

/* *result starts as NULL. The first row names the columns, and later ones have the same. */
TgStatus TgResultAppend(TgResult **result, const TgNamedRow *row);
/* Names the columns of a result that may get no rows. */
TgStatus TgResultBegin(TgResult **result, const TgNamedRow *row);

/* Returns the status. After any but TG_OK and TG_INACCURATE, *result is destroyed and NULL. */
TgStatus TgResultFinish(TgResult **result, TgStatus status);

#endif
