/* The points of a measured profile, as a table or two arrays give them. */
#ifndef TG_GEOMETRY_PROFILE_POINTS_H
#define TG_GEOMETRY_PROFILE_POINTS_H

#include "text/arrays.h"
#include "text/words.h"

typedef struct TgTable TgTable;

typedef enum {
  TG_VALUES_UNKNOWN,
  TG_VALUES_GAP,
  TG_VALUES_Y,       /* the wall's place, on an axis that both walls share */
  TG_VALUES_HEIGHTS, /* from any level, and rising toward the fluid */
  TG_VALUES_DEPTH    /* from any level, and rising into the wall */
} TgProfileValues;

typedef struct {
  int index;     /* from 0; -1 for an x that the table does not have */
  double metres; /* in its unit; 0 if that is not known */
} TgProfileColumn;

/* Whether x only counts the rows. It may, if it rises by 1 and has no name or unit of length. */
typedef enum { TG_X_IS_LENGTH, TG_X_MAY_COUNT, TG_X_COUNTS } TgCounting;

/* x never falls, and is not constant. z is a gap or a wall's height. */
typedef struct {
  size_t count, rows; /* the second with those that were left out */
  double *x, *z;
  double *rank;   /* the place of a point's row in the order of x, rows that were left out counted */
  uint32_t *line; /* of the file, or the place in the arrays, from 1 */
  double resolution, x_resolution; /* the steps to which z and x are rounded */
  size_t invalid;                  /* rows that a validity column left out */
  size_t dropouts;                 /* rows that were left out since they hold no z */
  TgProfileColumn x_column, z_column;
  bool units_differ;     /* as the file writes them */
  TgProfileValues named; /* what the name of z's column suggests */
  TgCounting counting;
} TgProfilePoints;

/* A file, or else arrays. Zero is the default of every member. */
typedef struct {
  const char *path;
  size_t count;
  const double *x, *z;         /* x may be NULL, for even steps over the period; a NaN in z is a dropout */
  const char *columns, *units; /* such as "2,gap" and "mm,um": they say what the file does not */
  const char *encoding, *lines, *dropout; /* the values of -encoding, -data_lines and -dropout */
  TgProfileValues values;                 /* what z is, where no clearance makes it heights */
  bool seeks_gap;                         /* z will be taken as the gap, whatever its name */
  double period;                          /* the number in -period, which the file may hold as a setting */
} TgProfileSource;

/* Clear the points even after a failure. */
TgStatus TgProfilePointsRead(const TgProfileSource *source, TgProfilePoints *points);
void TgProfilePointsClear(TgProfilePoints *points);

/* Writes NaN for the marks that -dropout lists, and for a usual one such as -9999 that is over ten times as
 * large as every height. */
TgStatus TgBlankMarks(const char *dropout, size_t count, double *z);

/* Where "none" starts, if it ends the value of -dropout. No other number is then doubted. */
const char *TgFindNone(const char *dropout);

/* Puts the file's name, if there is one, and point i's line or place before the last error. */
static inline TgStatus TgProfileBlame(TgStatus status, const TgProfileSource *source,
                                      const TgProfilePoints *points, size_t i)
{
  const unsigned line = points->count ? points->line[i] : 1;
  if (status && source->path) TgSetLastError("%s, line %u: %s", source->path, line, TgLastError());
  else if (status) TgSetLastError("point %u: %s", line, TgLastError());
  return status;
}

static inline TgRange TgExtremesOf(size_t count, const double *z)
{
  TgRange extremes = TgRangeEmpty();
  for (size_t i = 0; i < count; i++) TgRangeAdd(&extremes, z[i]);
  return extremes;
}

/* ---- Columns ---- */

/* Every name that is known for x or z. Ends with NULL. */
extern const char *const tg_profile_names[];

/* The two words of "first,second", spelled as a block's cells are. Returns how many there are. */
int TgSplitPair(const char *text, TgPhrase words[2]);

/* The column whose 0 marks a row as invalid, or -1. */
int TgProfileValidityColumn(const TgTable *table);

/* Sets the columns of the points, with their units and meanings. Fails rather than guess between two
 * readings. */
TgStatus TgProfileFindColumns(const TgProfileSource *source, const TgTable *table, TgProfilePoints *points);

/* A bit for each column of a narrow table that holds no number, if the header names the three others. */
uint64_t TgFindRemarks(const TgTable *table);

/* What the column's name says that it holds. */
TgProfileValues TgMeaningOfColumn(const TgTable *table, int z);

/* In a list of points, the first column that is named as a gap or a height, or a z that leads; or else -1. */
int TgFindNamedHeight(const TgTable *table);

/* Sets the units of one or two coordinates and, last, of a height: from the headings, from beside the
 * numbers, or from a line above such as "X unit: mm". If they are given too, one that cannot be read is no
 * failure. */
TgStatus TgReadColumnUnits(const TgTable *table, bool given, int count, TgProfileColumn *const *columns,
                           bool *differ);

/* From "mm,um", or "mm" for both. */
TgStatus TgProfileSetUnits(const char *units, TgProfileColumn *x, TgProfileColumn *z);

/* ---- Strays ---- */

/* Says that z may be a mark, and how to add it to the value of -dropout. */
TgStatus TgRefuseMark(const char *dropout, double z);

/* Each refuses a number that may be no height: a mark of dropouts, or a setting near an end of the table. */
TgStatus TgProfileCheckMarks(const TgProfileSource *source, const TgProfilePoints *points);
TgStatus TgProfileCheckEnds(const TgProfileSource *source, const TgTable *table,
                            const TgProfilePoints *points);

#endif
