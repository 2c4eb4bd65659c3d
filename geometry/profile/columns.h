/* Which columns of a table hold a profile. */
#ifndef TG_GEOMETRY_PROFILE_COLUMNS_H
#define TG_GEOMETRY_PROFILE_COLUMNS_H

#include "geometry/profile/points.h"
#include "text/table.h"

#define TG_X_NAMES "x", "position", "distance", "lateral"
#define TG_GAP_NAMES "h", "gap", "film", "thickness", "clearance"
#define TG_HEIGHT_NAMES "z", "height"

/* Every name that is known for x or z. Ends with NULL. */
extern const char *const tg_profile_names[];

/* The column whose 0 marks a row as invalid, or -1. */
int TgProfileValidityColumn(const TgTable *table);

/* Sets the points' columns, with the file's units, and what their names suggest. columns is as in
 * TgProfileSource. Fails rather than guess between two readings. */
TgStatus TgProfileFindColumns(const TgTable *table, const char *columns, TgProfilePoints *points);

/* The two words of "first,second". Returns how many there are. */
enum { TG_WORD_SIZE = 128 };
int TgSplitPair(const char *text, char words[2][TG_WORD_SIZE]);

#endif
