/* The units of length of a profile's two columns. */
#ifndef TG_GEOMETRY_PROFILE_UNITS_H
#define TG_GEOMETRY_PROFILE_UNITS_H

#include "geometry/profile/point_data.h"
#include "text/table.h"

/* From a row of units, from the names, from beside the numbers, or from a line above such as "X unit: mm".
 * The columns have their index. */
void TgProfileReadUnits(const TgTable *table, TgProfileColumn *x, TgProfileColumn *z);

/* Fails if a unit follows each number of the column, and not always the same. */
TgStatus TgProfileCheckUnitBeside(const TgTable *table, int column);

/* From "mm,um", or "mm" for both. */
TgStatus TgProfileSetUnits(const char *units, TgProfileColumn *x, TgProfileColumn *z);

#endif
