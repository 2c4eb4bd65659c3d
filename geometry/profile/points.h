/* The points of a measured profile, as a table or two arrays give them. */
#ifndef TG_GEOMETRY_PROFILE_POINTS_H
#define TG_GEOMETRY_PROFILE_POINTS_H

#include "geometry/profile/columns.h"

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
} TgProfileSource;

/* Clear the points even after a failure. */
TgStatus TgProfilePointsRead(const TgProfileSource *source, TgProfilePoints *points);
void TgProfilePointsClear(TgProfilePoints *points);

/* What instruments write for no value: nines such as -9999, or the end of the range of a type. */
bool TgIsUsualMark(double z);

/* Puts the file's name, if there is one, and point i's line or place before the last error. */
TgStatus TgProfileBlame(TgStatus status, const TgProfileSource *source, const TgProfilePoints *points,
                        size_t i);

#endif
