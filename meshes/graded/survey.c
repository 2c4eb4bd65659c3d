#include "meshes/graded/building.h"

#include "base/arrays.h"

#include <math.h>

/* A wall is steep beyond this slope, or this curvature times the gap. */
static const double STEEP_SLOPE = 0.3, STEEP_BEND = 0.15;
/* The angle that a wall may turn by over one edge. */
static const double LARGEST_TURN = 0.5;
/* The share of itself that the gap changes by over a gentle stretch. */
static const double STRETCH_CHANGE = 0.2;
/* In gaps: how far the isotropic triangles go beyond what is rough, and the shortest gentle range. */
static const double MARGIN = 1, SHORTEST_GENTLE = 1;

static void Combine(TgStretch *into, const TgStretch *other)
{
  into->gap = fmin(into->gap, other->gap);
  into->slope = fmax(into->slope, other->slope);
  into->steep = into->steep || other->steep;
  for (int i = 0; i < 3; i++) into->widths[i] = fmin(into->widths[i], other->widths[i]);
}

static TgStretch Unlimited(double left, double right)
{
  return (TgStretch){left, right, INFINITY, 0, {INFINITY, INFINITY, INFINITY}, false};
}

static TgStretch Measure(const TgWalls *walls, double left, double right)
{
  enum { SAMPLES = 5 };
  TgStretch stretch = Unlimited(left, right);
  const double eps = walls->eps;
  for (int i = 0; i < SAMPLES; i++) {
    const TgSection at = TgWallsSection(walls, left + (right - left) * i / (SAMPLES - 1), i ? -1 : 1);
    TgStretch point = {.gap = TgSectionGap(at)};
    double bend = 0;
    for (int wall = 0; wall < 2; wall++) {
      const double slope = fabs(eps * at.wall[wall][1]), second = fabs(2 * at.wall[wall][2]);
      point.slope = fmax(point.slope, slope);
      point.widths[wall] = LARGEST_TURN * hypot(1, slope) / (eps * second);
      bend = fmax(bend, second);
    }
    point.widths[TG_COLUMN] = fmin(point.gap / fabs(at.wall[1][1] - at.wall[0][1]), sqrt(point.gap / bend));
    point.steep = point.slope > STEEP_SLOPE || eps * eps * bend * point.gap > STEEP_BEND;
    Combine(&stretch, &point);
  }
  return stretch;
}

/* Where it is steep no column is laid, so the gap need only be known to a factor. */
static TgStatus AddStretches(TgSurvey *survey, double left, double right)
{
  const TgStretch stretch = Measure(survey->walls, left, right);
  const double column = stretch.widths[TG_COLUMN] * (stretch.steep ? 1 : STRETCH_CHANGE);
  if (right - left > fmin(column, fmin(stretch.widths[0], stretch.widths[1])) &&
      right - left > 100 * TG_SAME_PLACE) {
    const TgStatus status = AddStretches(survey, left, (left + right) / 2);
    return status ? status : AddStretches(survey, (left + right) / 2, right);
  }
  const TgStatus status =
      TgGrow(&survey->stretches, sizeof stretch, (size_t)survey->count + 1, &survey->capacity);
  if (!status) survey->stretches[survey->count++] = stretch;
  return status;
}

/* A span is resolved by 16 points, so a curved one is first cut into four. */
static TgStatus Tile(TgSurvey *survey)
{
  const TgWalls *const walls = survey->walls;
  int count = 0;
  double *spans = NULL;
  TgStatus status = TgChannelSpans(&walls->channel, &count, &spans);
  double left = 0;
  for (int span = 1, piece = 1; left < 1 && !status;) {
    while (span < count && spans[span] <= left + TG_SAME_PLACE) span++;
    while (walls->breaks[piece] <= left) piece++;
    const double right =
        spans[span] < walls->breaks[piece] - TG_SAME_PLACE ? spans[span] : walls->breaks[piece];
    const TgStretch whole = Measure(walls, left, right);
    const int parts = isinf(whole.widths[0]) && isinf(whole.widths[1]) ? 1 : 4;
    for (int i = 0; i < parts && !status; i++)
      status = AddStretches(survey, left + (right - left) * i / parts,
                            i + 1 < parts ? left + (right - left) * (i + 1) / parts : right);
    left = right;
  }
  free(spans);
  return status;
}

TgStretch TgSurveyOver(const TgSurvey *survey, double left, double right)
{
  TgStretch all = Unlimited(left, right);
  double periods = floor(left + TG_SAME_PLACE);
  int low = 0;
  for (int high = survey->count; high - low > 1;) {
    const int middle = (low + high) / 2;
    if (survey->stretches[middle].left + periods <= left + TG_SAME_PLACE) low = middle;
    else high = middle;
  }
  do {
    Combine(&all, &survey->stretches[low]);
    if (++low == survey->count) low = 0, periods++;
  } while (survey->stretches[low].left + periods < right - TG_SAME_PLACE);
  return all;
}

/* ---- The gentle ranges ---- */

static bool StartsAtBreak(const TgSurvey *survey, int i)
{
  const double x = survey->stretches[i].left;
  return !TgWallsSmoothBetween(survey->walls, x - 2 * TG_SAME_PLACE, x + 2 * TG_SAME_PLACE);
}

static double Margin(const TgSurvey *survey, int i)
{
  return fmin(1, MARGIN * survey->walls->eps * survey->stretches[(i + survey->count) % survey->count].gap);
}

/* The rough ranges of five periods are listed, and then replaced by what lies between them. */
static TgStatus FindGentleRanges(TgSurvey *survey)
{
  enum { PERIODS = 5 };
  TgExtent *const ranges = survey->gentle = calloc(PERIODS * (size_t)survey->count + 1, sizeof *ranges);
  if (!ranges) return TgOutOfMemory();
  int count = 0;
  for (int i = 0; i < survey->count; i++) {
    const TgStretch *const stretch = &survey->stretches[i];
    const double right = (stretch->steep ? stretch->right : stretch->left) + Margin(survey, i);
    for (int shift = -2; shift < PERIODS - 2 && (stretch->steep || StartsAtBreak(survey, i)); shift++)
      ranges[count++] = (TgExtent){stretch->left - Margin(survey, i - 1) + shift, right + shift};
  }
  qsort(ranges, (size_t)count, sizeof *ranges, TgCompareDoubles);
  if (!count) ranges[survey->gentle_count++] = (TgExtent){-INFINITY, INFINITY};
  double end = ranges[0].right;
  for (int i = 1; i < count; i++) {
    const TgExtent between = {end, ranges[i].left};
    end = fmax(end, ranges[i].right);
    if (between.right > between.left &&
        between.right - between.left >
            SHORTEST_GENTLE * survey->walls->eps * TgSurveyOver(survey, between.left, between.right).gap)
      ranges[survey->gentle_count++] = between;
  }
  return TG_OK;
}

/* How well a cut at x would do: the room beside it as a share of the gap, less for a slope and far from 0. */
static double SeamMerit(const TgSurvey *survey, double x)
{
  const TgWalls *const walls = survey->walls;
  const TgStretch here = TgSurveyOver(survey, x, x);
  const double enough = fmin(0.25 * walls->eps * here.gap, 0.1);
  double room = fmin(enough, fmin(here.widths[0], here.widths[1]));
  const int next = TgWallsCornerFrom(walls, x);
  for (int i = next - 1; i <= next && walls->corner_count; i++)
    room = fmin(room, fabs(TgWallsCorner(walls, i).x - x));
  return room / enough / (1 + here.slope * here.slope) * (x == 0 ? 2 : 1 - fabs(x));
}

static double ChooseSeam(const TgSurvey *survey)
{
  double seam = survey->gentle_count ? INFINITY : 0;
  for (int i = 0; i < survey->gentle_count; i++) {
    const TgExtent range = survey->gentle[i];
    const double room = SHORTEST_GENTLE * survey->walls->eps * TgSurveyOver(survey, 0, 0).gap / 2;
    if (range.left < -room && range.right > room) return 0;
    if (fabs(range.left) < fabs(seam)) seam = range.left;
    if (fabs(range.right) < fabs(seam)) seam = range.right;
  }
  for (int i = 0; i < 3 * survey->count && !survey->gentle_count; i++) {
    const TgStretch *const stretch = &survey->stretches[i / 3];
    const double x = stretch->left + (stretch->right - stretch->left) * (1 + i % 3) / 4;
    if (SeamMerit(survey, x - round(x)) > SeamMerit(survey, seam)) seam = x - round(x);
  }
  return seam;
}

TgStatus TgSurveyCreate(const TgWalls *walls, TgSurvey *survey)
{
  *survey = (TgSurvey){.walls = walls};
  TgStatus status = Tile(survey);
  if (!status) status = FindGentleRanges(survey);
  if (!status) survey->seam = ChooseSeam(survey);
  return status;
}

void TgSurveyDestroy(TgSurvey *survey)
{
  free(survey->stretches);
  free(survey->gentle);
}
