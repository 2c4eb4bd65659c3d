/* The units of length of a profile's two columns. */
#ifndef TG_GEOMETRY_PROFILE_UNITS_H
#define TG_GEOMETRY_PROFILE_UNITS_H

#include "geometry/profile/columns.h"

/* From a row of units, from the names, from beside the numbers, or from a line above such as "X unit: mm".
 * The columns have their index. If the units are given too, one that cannot be read is no failure. */
TgStatus TgProfileReadUnits(const TgTable *table, bool given, TgProfileColumn *x, TgProfileColumn *z);

/* From "mm,um", or "mm" for both. */
TgStatus TgProfileSetUnits(const char *units, TgProfileColumn *x, TgProfileColumn *z);

#endif
