/* Which columns of a table hold a profile, and in what units. */
#ifndef TG_GEOMETRY_PROFILE_COLUMNS_H
#define TG_GEOMETRY_PROFILE_COLUMNS_H

#include "text/table/table.h"

typedef enum {
  TG_VALUES_UNKNOWN,
  TG_VALUES_GAP,
  TG_VALUES_Y,       /* the wall's place, on an axis that both walls share */
  TG_VALUES_HEIGHTS, /* from any level, and rising toward the fluid */
  TG_VALUES_DEPTH    /* from any level, and rising into the wall */
} TgProfileValues;

typedef struct {
  int index;         /* from 0; -1 for an x that the table does not have */
  double metres;     /* in its unit; 0 if that is not known */
  bool unit_differs; /* from the other column's, as the file writes them */
} TgProfileColumn;

/* Whether x only counts the rows. It may, if it rises by 1 and has no name or unit of length. */
typedef enum { TG_X_IS_LENGTH, TG_X_MAY_COUNT, TG_X_COUNTS } TgCounting;

#define TG_X_NAMES "x", "position", "distance", "lateral"
#define TG_GAP_NAMES "h", "gap", "film", "thickness", "clearance", "aperture", "opening", "separation"
#define TG_HEIGHT_NAMES "z", "height", "depth"

/* Every name that is known for x or z. Ends with NULL. */
extern const char *const tg_profile_names[];

typedef struct {
  char text[128];
} TgWord;

/* The two words of "first,second", spelled as a block's cells are. Returns how many there are. */
int TgSplitPair(const char *text, TgWord words[2]);

/* The column whose 0 marks a row as invalid, or -1. */
int TgProfileValidityColumn(const TgTable *table);

/* Sets the indices of x and z. chosen is the value of -columns, or NULL. Fails rather than guess between two
 * readings. */
TgStatus TgProfileFindColumns(const TgTable *table, const char *chosen, int *x, int *z);

/* What the numbers and the name of a column suggest. */
TgCounting TgProfileCountingOf(const TgTable *table, int x);
TgProfileValues TgProfileMeaningOf(const TgTable *table, int z);

/* ---- Their units of length ---- */

/* From a row of units, from the names, from beside the numbers, or from a line above such as "X unit: mm".
 * The columns have their index. If the units are given too, one that cannot be read is no failure. */
TgStatus TgProfileReadUnits(const TgTable *table, bool given, TgProfileColumn *x, TgProfileColumn *z);

/* From "mm,um", or "mm" for both. */
TgStatus TgProfileSetUnits(const char *units, TgProfileColumn *x, TgProfileColumn *z);

#endif
