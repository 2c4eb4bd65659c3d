/* Where a channel is gentle, so that long cells can follow it, and how long a cell or a wall's edge may be.
 */
#ifndef TG_MESHES_SURVEY_H
#define TG_MESHES_SURVEY_H

#include "meshes/walls.h"

enum { TG_COLUMN = 2 };

/* A part of the period that holds no break, and over which the walls change little. */
typedef struct {
  double left, right;
  double gap, slope; /* the smallest, and the steepest in X */
  double widths[3]; /* in x: the most for an edge of either wall; and for TG_COLUMN, that over which the walls
                       change by a gap */
  bool steep;
} TgStretch;

typedef struct {
  double left, right;
} TgRange;

typedef struct {
  const TgWalls *walls;
  int count, gentle_count;
  size_t capacity;
  TgStretch *stretches; /* they tile 0 <= x <= 1 */
  TgRange *gentle;      /* ascending, over several periods; each is about a gap away from anything rough */
  double seam;          /* a place near 0 where a vertical cut meets both walls well */
} TgSurvey;

/* Destroy it also after a failure. */
TgStatus TgSurveyCreate(const TgWalls *walls, TgSurvey *survey);
void TgSurveyDestroy(TgSurvey *survey);

/* The least gap and widths, and the greatest slope, between any two x. */
TgStretch TgSurveyOver(const TgSurvey *survey, double left, double right);

#endif
