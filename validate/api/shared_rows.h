/* Rows that both a study and a solution give. */
#ifndef TG_VALIDATE_API_SHARED_ROWS_H
#define TG_VALIDATE_API_SHARED_ROWS_H

#include "geometry/channel.h"
#include "text/named.h"
#include "validate/units.h"

/* x, s, y and the four fields. */
void TgNameFields(TgNamedRow *row, const TgChannel *channel, double x, double s, TgFields fields);

/* Reynolds' row of si.csv. Refused without a viscosity. */
TgStatus TgResultAddReynoldsSi(TgResult **result, TgSeries *series, TgScales scales, double eps);

#endif
