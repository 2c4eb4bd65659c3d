/* Which columns of a table hold a profile. */
#ifndef TG_GEOMETRY_PROFILE_COLUMNS_H
#define TG_GEOMETRY_PROFILE_COLUMNS_H

#include "geometry/profile/point_data.h"
#include "text/table.h"

/* The column whose 0 marks a row as invalid, or -1. */
int TgProfileValidityColumn(const TgTable *table);

/* Sets the points' columns, with the file's units, and what their names suggest. columns is as in
 * TgProfileSource. Fails rather than guess between two readings. */
TgStatus TgProfileFindColumns(const TgTable *table, const char *columns, TgProfilePoints *points);

#endif
