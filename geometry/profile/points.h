/* The points of a measured profile, as a table gives them. */
#ifndef TG_GEOMETRY_PROFILE_POINTS_H
#define TG_GEOMETRY_PROFILE_POINTS_H

#include "base/status.h"

enum { TG_PROFILE_LEAST_POINTS = 5 };

typedef struct {
  int index; /* from 0 */

  double metres;     /* in its unit; 0 if that is not known */
  bool unit_differs; /* from the other column's, as the file writes them */
} TgProfileColumn;

/* x never falls, and is not constant. z is a gap or a wall's height. */
typedef struct {
  size_t count;
  double *x, *z;
  double *rank;      /* the place of a point's row in the order of x, invalid rows counted */
  uint32_t *line;    /* of the file */
  double resolution; /* the step to which z is rounded */
  size_t invalid;    /* rows that a validity column left out */
  TgProfileColumn x_column, z_column;
} TgProfilePoints;

/* columns, such as "2,gap", and units, such as "mm,um", may be NULL: they say what the file does not. Clear
 * the points even after a failure. */
TgStatus TgProfilePointsRead(const char *path, const char *columns, const char *units,
                             TgProfilePoints *points);
void TgProfilePointsClear(TgProfilePoints *points);

#endif
