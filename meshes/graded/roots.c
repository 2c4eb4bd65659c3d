#include "meshes/graded/building.h"

#include "base/status.h"
#include "meshes/gmsh/model.h"

#include <math.h>
#include <stdlib.h>

/* A column is at most FIRST_WIDTH gaps wide, plus WIDENING times its distance from a rough part. */
static const double FIRST_WIDTH = 1.5, WIDENING = 2;
/* The gap changes over a column by a share between these; by the first, if the column is not long. */
static const double LARGEST_CHANGE = 0.3, SMALLEST_CHANGE = 1e-3;
/* Measured: what Gmsh makes of a rim. */
static const double TRIANGLES_AN_EDGE = 3;

/* The period is built from left to right. */
typedef struct {
  const TgSurvey *survey;
  TgTriangulation *triangulation; /* NULL to count only */
  double change;                  /* of the gap over a long column, as a share of itself */
  double x;
  int32_t cut[2]; /* the lower and the upper vertex at x */
  double count;
} Front;

/* Quartics hold s^2 times a quadratic in x, so a column's error goes like the cube of the gap's change. */
static double ColumnChange(double tolerance)
{
  return fmin(LARGEST_CHANGE, fmax(SMALLEST_CHANGE, 2 * cbrt(tolerance)));
}

/* The last cut is the partner of the first, whose vertices are 0 and 1. */
static TgStatus MoveCut(Front *front, double x)
{
  TgTriangulation *const triangulation = front->triangulation;
  const bool last = x == front->survey->seam + 1;
  const TgSection section = TgWallsSection(front->survey->walls, last ? front->survey->seam : x, 1);
  TgStatus status = TG_OK;
  front->x = x;
  for (int wall = 0; wall < 2 && triangulation && !status; wall++) {
    front->cut[wall] = triangulation->vertex_count;
    status = TgTriangulationAddVertex(triangulation, x, section.wall[wall][0]);
    if (status || !last) continue;
    triangulation->vertices[front->cut[wall]].partner = wall;
    triangulation->vertices[wall].partner = front->cut[wall];
  }
  return status;
}

static TgStatus AddColumns(Front *front, TgExtent gentle, double right)
{
  const double left = front->x, distance = fmax(0, fmin(left - gentle.left, gentle.right - right));
  const TgStretch over = TgSurveyOver(front->survey, left, right);
  const double square = front->survey->walls->eps * over.gap, scale = over.widths[TG_COLUMN];
  const double following = fmax(front->change * scale, fmin(LARGEST_CHANGE * scale, square));
  if (right - left > fmin(TG_WIDEST_CELL, fmin(FIRST_WIDTH * square + WIDENING * distance, following))) {
    const TgStatus status = AddColumns(front, gentle, (left + right) / 2);
    return status ? status : AddColumns(front, gentle, right);
  }
  const int32_t low = front->cut[0], high = front->cut[1];
  TgStatus status = MoveCut(front, right);
  front->count += 2;
  if (!front->triangulation) return status;
  if (!status) status = TgTriangulationAddTriangle(front->triangulation, low, front->cut[0], front->cut[1]);
  if (!status) status = TgTriangulationAddTriangle(front->triangulation, low, front->cut[1], high);
  return status;
}

/* The rim's four ends are the vertices of the two cuts. Between them, the left cut's points are the partners
 * of the right cut's, in reverse. */
static TgStatus NumberRim(const int32_t left[2], const int32_t right[2], TgRim *rim, TgTriangulation *into)
{
  TgStatus status = TG_OK;
  rim->points->vertex = left[0];
  for (int i = 1, opposite = 0; i + 1 < rim->count && !status; i++) {
    TgRimPoint *const point = &rim->points[i];
    if (point->part != point[-1].part) {
      point->vertex = point->part == TG_RIM_LEFT ? left[1] : right[point->part == TG_RIM_TOP];
      if (point->part == TG_RIM_TOP) opposite = i;
      continue;
    }
    point->vertex = into->vertex_count;
    status = TgTriangulationAddVertex(into, point->x, point->y);
    if (status || point->part != TG_RIM_LEFT) continue;
    into->vertices[point->vertex].partner = rim->points[--opposite].vertex;
    into->vertices[rim->points[opposite].vertex].partner = point->vertex;
  }
  return status;
}

static TgStatus AddPatch(Front *front, double right)
{
  enum { MANY_EDGES = 4000 }; /* Gmsh takes about a second for those */
  const int32_t left[2] = {front->cut[0], front->cut[1]};
  TgRim rim = {0};
  TgStatus status = TgRimCreate(front->survey, (TgExtent){front->x, right}, &rim);
  front->count += TRIANGLES_AN_EDGE * rim.count;
  if (!status) status = MoveCut(front, right);
  if (!status && front->triangulation) status = NumberRim(left, front->cut, &rim, front->triangulation);
  if (!status && front->triangulation && rim.count > MANY_EDGES)
    status = TgProgressReport("meshing along %d edges", rim.count);
  if (!status && front->triangulation) status = TgRimFill(&rim, front->triangulation);
  free(rim.points);
  return status;
}

static TgStatus AddPeriod(Front *front)
{
  const TgSurvey *const survey = front->survey;
  const double end = survey->seam + 1;
  TgStatus status = MoveCut(front, survey->seam);
  for (int i = 0; i < survey->gentle_count && !status; i++) {
    const TgExtent gentle = survey->gentle[i];
    if (gentle.right < front->x + TG_SAME_PLACE || gentle.left > end - TG_SAME_PLACE) continue;
    if (gentle.left > front->x + TG_SAME_PLACE) status = AddPatch(front, gentle.left);
    if (!status) status = AddColumns(front, gentle, gentle.right < end - TG_SAME_PLACE ? gentle.right : end);
  }
  return status || front->x == end ? status : AddPatch(front, end);
}

TgStatus TgTriangulate(const TgChannel *channel, double eps, double tolerance, TgTriangulation *triangulation)
{
  TgSurvey survey = {0};
  TgGmshModel model = {0};
  TgStatus status = TgTriangulationCreate(channel, eps, triangulation);
  if (!status) status = TgSurveyCreate(&triangulation->walls, &survey);
  if (!status) status = TgGmshModelOpen(&model);
  if (!status)
    status = AddPeriod(
        &(Front){.survey = &survey, .change = ColumnChange(tolerance), .triangulation = triangulation});
  TgGmshModelClose(&model);
  TgSurveyDestroy(&survey);
  if (!status) status = TgTriangulationFindWalls(triangulation);
  return status ? status : TgTriangulationTakeRoot(triangulation);
}

TgStatus TgCountRoots(const TgChannel *channel, double eps, double tolerance, TgRootCount *count)
{
  TgWalls walls;
  TgSurvey survey = {0};
  Front front = {.survey = &survey, .change = ColumnChange(tolerance)};
  TgStatus status = TgWallsCreate(channel, eps, &walls);
  if (!status) status = TgSurveyCreate(&walls, &survey);
  if (!status) status = AddPeriod(&front);
  *count = (TgRootCount){.roots = front.count};
  for (int i = 0; i < walls.corner_count && !status; i++) {
    const double excess = walls.corners[i].angle / M_PI - 1;
    count->singular_corners += excess > 0;
    count->singularity += fmin(1, fmax(0, 2 * excess));
  }
  TgSurveyDestroy(&survey);
  TgWallsDestroy(&walls);
  return status;
}

TgStatus TgSteepestSlope(const TgChannel *channel, double eps, double *slope)
{
  enum { SAMPLES = 16 };
  int count = 0;
  double *spans = NULL, b[2], h[2];
  const TgStatus status = TgChannelSpans(channel, &count, &spans);
  *slope = 0;
  for (int i = 0; i < SAMPLES * count && !status; i++) {
    const double *const ends = spans + i / SAMPLES;
    TgChannelTaylor(channel, ends[0] + (ends[1] - ends[0]) * (i % SAMPLES) / SAMPLES, 2, b, h);
    *slope = fmax(*slope, eps * fmax(fabs(b[1]), fabs(b[1] + h[1])));
  }
  free(spans);
  return status;
}
