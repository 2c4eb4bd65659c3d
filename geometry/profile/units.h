/* The units of length of a profile's two columns. */
#ifndef TG_GEOMETRY_PROFILE_UNITS_H
#define TG_GEOMETRY_PROFILE_UNITS_H

#include "geometry/profile/points.h"
#include "text/table.h"

/* From a row of units, from the names, or from a line above such as "X unit: mm". The columns have their
 * index. */
void TgProfileReadUnits(const TgTable *table, TgProfileColumn *x, TgProfileColumn *z);

/* From "mm,um", or "mm" for both. */
TgStatus TgProfileSetUnits(const char *units, TgProfileColumn *x, TgProfileColumn *z);

#endif
