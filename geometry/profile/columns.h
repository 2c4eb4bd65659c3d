/* Which columns of a table hold a profile, and in which units. */
#ifndef TG_GEOMETRY_PROFILE_COLUMNS_H
#define TG_GEOMETRY_PROFILE_COLUMNS_H

#include "geometry/profile/points.h"
#include "text/table.h"

/* Every name that is known for x or z. Ends with NULL. */
extern const char *const tg_profile_names[];

/* The column whose 0 marks a row as invalid, or -1. */
int TgProfileValidityColumn(const TgTable *table);

/* columns and units are as for TgProfilePointsRead. Fails rather than guess between two readings. */
TgStatus TgProfileFindColumns(const TgTable *table, const char *columns, const char *units,
                              TgProfileColumn *x, TgProfileColumn *z);

#endif
