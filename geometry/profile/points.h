/* The points of a measured profile, as a table or two arrays give them. */
#ifndef TG_GEOMETRY_PROFILE_POINTS_H
#define TG_GEOMETRY_PROFILE_POINTS_H

#include "base/status.h"

/* A Fourier series needs the second. */
enum { TG_PROFILE_LEAST_CORNERS = 2, TG_PROFILE_LEAST_POINTS = 5 };
/* As many as someone would type. */
enum { TG_FEW_ROWS = 12 };

typedef enum {
  TG_VALUES_UNKNOWN,
  TG_VALUES_GAP,
  TG_VALUES_Y,      /* the wall's place, on an axis that both walls share */
  TG_VALUES_HEIGHTS /* from any level, and rising toward the fluid */
} TgProfileValues;

/* A file, or else arrays. Zero is the default of every member. */
typedef struct {
  const char *path;
  size_t count;
  const double *x, *z;         /* x may be NULL, for even steps over the period; a NaN in z is a dropout */
  const char *columns, *units; /* such as "2,gap" and "mm,um": they say what the file does not */
  TgProfileValues values;      /* what z is, where no clearance makes it heights */
} TgProfileSource;

typedef struct {
  int index;         /* from 0; -1 for an x that the table does not have */
  double metres;     /* in its unit; 0 if that is not known */
  bool unit_differs; /* from the other column's, as the file writes them */
} TgProfileColumn;

/* Whether x only counts the rows. It may, if it rises by 1 and has no name or unit of length. */
typedef enum { TG_X_IS_LENGTH, TG_X_MAY_COUNT, TG_X_COUNTS } TgCounting;

/* x never falls, and is not constant. z is a gap or a wall's height. */
typedef struct {
  size_t count, rows; /* the second with those that were left out */
  double *x, *z;
  double *rank;      /* the place of a point's row in the order of x, rows that were left out counted */
  uint32_t *line;    /* of the file, or the place in the arrays, from 1 */
  double resolution; /* the step to which z is rounded */
  size_t invalid;    /* rows that a validity column left out */
  size_t dropouts;   /* rows that were left out since they hold no z */
  TgProfileColumn x_column, z_column;
  TgProfileValues named; /* what the name of z's column suggests */
  TgCounting counting;
  bool spread; /* x was set at even steps over the period */
} TgProfilePoints;

/* Clear the points even after a failure. */
TgStatus TgProfilePointsRead(const TgProfileSource *source, TgProfilePoints *points);
void TgProfilePointsClear(TgProfilePoints *points);

/* The greatest z less the least. */
double TgProfileRange(const TgProfilePoints *points);
/* Whether z takes so few values that they must be meant, and cannot be a rounded curve. */
bool TgProfileIsCoarse(const TgProfilePoints *points);

/* Sets x at even steps over the period. */
void TgProfilePointsSpread(TgProfilePoints *points, double period);

/* Puts the file's name, if there is one, and point i's line or place before the last error. */
TgStatus TgProfileBlame(TgStatus status, const TgProfileSource *source, const TgProfilePoints *points,
                        size_t i);

#endif
