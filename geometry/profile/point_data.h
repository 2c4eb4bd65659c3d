/* A profile's points, and what is known of the columns that they came from. */
#ifndef TG_GEOMETRY_PROFILE_POINT_DATA_H
#define TG_GEOMETRY_PROFILE_POINT_DATA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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
  bool spread; /* x was set at even steps over the period */
} TgProfilePoints;

#endif
