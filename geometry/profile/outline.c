#include "geometry/profile/outline.h"

#include "geometry/profile/grid.h"
#include "geometry/profile/straight.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { LEAST_NOISY_POINTS = 50 }; /* fewer do not show their noise */

/* As parts of the range of z: what is left of exact arithmetic, and of six or seven digits. */
#define EXACT 1e-9
#define PRINTED 1e-5
/* Two noisy samples differ by less than this many standard deviations. */
#define NOISE_BAND 6
/* Samples that miss their lines by more than this many times their noise lie on curves. */
#define WORST_FIT 1.3
/* Ends differ, and one straight piece is a wedge, from this many tolerances on. */
#define OPEN_ENDS 2
#define LEAST_WEDGE 4

typedef struct {
  TgSamples samples; /* those within the period */
  double tolerance;
  TgProfileOutline *outline;
} Drawing;

static void Add(TgProfileOutline *outline, double x, double z)
{
  const size_t n = outline->count;
  if (n && outline->x[n - 1] == x && outline->z[n - 1] == z) return;
  outline->x[n] = x;
  outline->z[outline->count++] = z;
}

static double ExactTolerance(const TgProfilePoints *points)
{
  return EXACT * TgProfileRange(points) + 16 * DBL_EPSILON * fabs(points->z[0]);
}

/* Makes room for the vertices, and sets the samples' x from 0. The caller frees *x. */
static TgStatus Start(const TgProfilePoints *points, Drawing *drawing, double **x)
{
  TgProfileOutline *outline = drawing->outline;
  *x = calloc(points->count, sizeof **x);
  outline->x = calloc(points->count + 4, sizeof *outline->x);
  outline->z = calloc(points->count + 4, sizeof *outline->z);
  if (!*x || !outline->x || !outline->z) return TgOutOfMemory();
  const TgSurface reading = {.origin = points->x[0], .grid_step = outline->grid_step};
  size_t count = 0;
  for (; count < points->count; count++) {
    const double position = TgSurfacePosition(&reading, points, count);
    if (position > outline->period * (1 + EXACT)) break;
    (*x)[count] = position < outline->period * (1 - EXACT) ? position : outline->period;
  }
  drawing->samples = (TgSamples){count, *x, points->z, points->resolution};
  return TG_OK;
}

TgStatus TgOutlineOfRows(const TgProfilePoints *points, double period, TgProfileOutline *outline)
{
  *outline = (TgProfileOutline){.period = period};
  if (period == 0) outline->period = TgPeriodOfCorners(points, false, &outline->period_is_guess);
  Drawing drawing = {.outline = outline};
  double *x;
  const TgStatus status = Start(points, &drawing, &x);
  const size_t count = drawing.samples.count;
  const double tolerance = ExactTolerance(points);
  for (size_t i = 0; !status && i < count;) {
    Add(outline, x[i], points->z[i]);
    const size_t last = TgStraightUpTo(&drawing.samples, i, tolerance);
    i = last > i ? last : i + 1;
  }
  if (!status && x[count - 1] < outline->period) {
    const size_t last = count - 1;
    double z = points->z[0];
    if (count < points->count) /* the period cuts an edge */
      z = points->z[last] + (points->z[count] - points->z[last]) * (outline->period - x[last]) /
                                (points->x[count] - points->x[last]);
    Add(outline, outline->period, z);
  }
  free(x);
  return status;
}

/* Two lines, sampled up to x = low and from x = high, meet in a kink if they cross there. Otherwise a step at
 * `step` joins them, or an edge if no sample was taken for longer than `spacing`. */
static void Join(const Drawing *drawing, TgLine left, TgLine right, double low, double high, double step,
                 double spacing)
{
  const double before = TgLineAt(right, low) - TgLineAt(left, low),
               after = TgLineAt(right, high) - TgLineAt(left, high);
  const TgLine flatter = fabs(left.slope) < fabs(right.slope) ? left : right;
  if (before * after <= 0 || fmin(fabs(before), fabs(after)) <= drawing->tolerance) {
    const double t = fmax(fabs(before), fabs(after)) <= drawing->tolerance && step == high
                         ? 1
                         : before / (before - after),
                 at_sample = sqrt(EXACT);
    const double x = !(t > at_sample) ? low : t > 1 - at_sample ? high : low + t * (high - low);
    Add(drawing->outline, x, TgLineAt(flatter, x));
  } else {
    const bool edge = high - low > 1.5 * spacing;
    Add(drawing->outline, edge ? low : step, TgLineAt(left, edge ? low : step));
    Add(drawing->outline, edge ? high : step, TgLineAt(right, edge ? high : step));
  }
}

/* The usual step of x in two stretches. */
static double Spacing(const TgSamples *samples, const TgStretch *a, const TgStretch *b)
{
  const double *x = samples->x;
  return fmax((x[a->last] - x[a->first]) / (double)(a->last - a->first),
              (x[b->last] - x[b->first]) / (double)(b->last - b->first));
}

static void AddLoose(const Drawing *drawing, size_t first, size_t end)
{
  for (size_t i = first; i < end; i++) Add(drawing->outline, drawing->samples.x[i], drawing->samples.z[i]);
}

static void AddOnLine(const Drawing *drawing, const TgStretch *stretch, size_t i)
{
  Add(drawing->outline, drawing->samples.x[i], TgLineAt(stretch->line, drawing->samples.x[i]));
}

static void DrawJoint(const Drawing *drawing, const TgStretch *left, const TgStretch *right)
{
  const double low = drawing->samples.x[left->last], high = drawing->samples.x[right->first];
  if (left->last + 1 == right->first) {
    Join(drawing, left->line, right->line, low, high, (low + high) / 2,
         Spacing(&drawing->samples, left, right));
    return;
  }
  AddOnLine(drawing, left, left->last);
  AddLoose(drawing, left->last + 1, right->first);
  AddOnLine(drawing, right, right->first);
}

/* Whether a loose sample at one end only repeats the other end, across a step there. */
static bool Repeats(const Drawing *drawing, size_t i, const TgStretch *other, double x)
{
  const TgSamples *samples = &drawing->samples;
  return samples->x[samples->count - 1] == drawing->outline->period &&
         fabs(samples->z[i] - TgLineAt(other->line, x)) <= drawing->tolerance;
}

static void Draw(const Drawing *drawing, const TgStretches *found)
{
  TgProfileOutline *outline = drawing->outline;
  const TgStretch *first = found->stretch, *last = first + found->count - 1;
  const size_t end = drawing->samples.count;
  const double period = outline->period;
  if (first->first == 0 || (first->first == 1 && Repeats(drawing, 0, last, period)))
    AddOnLine(drawing, first, 0);
  else {
    AddLoose(drawing, 0, first->first);
    AddOnLine(drawing, first, first->first);
  }
  for (const TgStretch *left = first; left < last; left++) DrawJoint(drawing, left, left + 1);
  if (last->last + 1 == end || (last->last + 2 == end && Repeats(drawing, end - 1, first, 0))) {
    const TgLine next = {period, outline->z[0], first->first ? 0 : first->line.slope};
    Join(drawing, last->line, next, drawing->samples.x[last->last], period, period,
         Spacing(&drawing->samples, last, last));
  } else {
    AddOnLine(drawing, last, last->last);
    AddLoose(drawing, last->last + 1, end);
  }
  double *z = outline->z;
  if (outline->x[outline->count - 1] < period) Add(outline, period, z[0]);
  else if (fabs(z[outline->count - 1] - z[0]) <= drawing->tolerance) z[outline->count - 1] = z[0];
  if (outline->count > 2 && outline->x[outline->count - 2] == period && z[outline->count - 1] == z[0])
    outline->count--; /* unequal ends are that step */
}

static double TiltOf(const Drawing *drawing, const TgStretches *found)
{
  const TgStretch *longest = found->stretch;
  for (const TgStretch *stretch = longest; stretch < found->stretch + found->count; stretch++)
    if (stretch->last - stretch->first > longest->last - longest->first) longest = stretch;
  const TgProfileOutline *outline = drawing->outline;
  const double rise = outline->z[outline->count - 1] - outline->z[0];
  const bool closes = fabs(rise - longest->line.slope * outline->period) <= OPEN_ENDS * drawing->tolerance;
  return closes ? rise / outline->period : 0;
}

/* noise is the standard deviation that rounding or the instrument explains, or 0. */
static TgStatus Try(Drawing *drawing, double tolerance, double noise, double least_corner)
{
  TgStretches found;
  const TgStatus status = TgFindStretches(&drawing->samples, tolerance, least_corner, &found);
  bool straight = found.count > 0 && (noise == 0 || found.rms <= WORST_FIT * noise);
  if (straight && found.count == 1) {
    const double rise = fabs(found.stretch->line.slope) * drawing->outline->period;
    const bool all = found.stretch->last - found.stretch->first + 1 == drawing->samples.count;
    straight = rise >= fmax(LEAST_WEDGE * tolerance, least_corner) || (noise == 0 && !all);
  }
  if (straight) {
    drawing->tolerance = tolerance;
    Draw(drawing, &found);
    drawing->outline->rms = found.rms;
    drawing->outline->tilt = noise > 0 ? TiltOf(drawing, &found) : 0;
  }
  free(found.stretch);
  return status;
}

/* As exact, as rounded, and as noisy. Rounding makes stairs of any slope, which are no corners. */
static TgStatus TryTolerances(const TgProfilePoints *points, Drawing *drawing)
{
  const double resolution = TgProfileIsCoarse(points) ? 0 : points->resolution;
  const double rounding = fmax(resolution, PRINTED * TgProfileRange(points));
  const double noise = points->count < LEAST_NOISY_POINTS ? 0 : TgNoiseOf(&drawing->samples);
  TgStatus status = Try(drawing, ExactTolerance(points), 0, 1.01 * resolution);
  if (!status && !drawing->outline->count) status = Try(drawing, rounding, rounding / sqrt(12), 0);
  if (!status && !drawing->outline->count && NOISE_BAND * noise > rounding)
    status = Try(drawing, NOISE_BAND * noise, noise, 0);
  return status;
}

TgStatus TgOutlineOfSamples(const TgProfilePoints *points, double period, TgProfileOutline *outline)
{
  TgProfileOutline start = {.period = period};
  *outline = start;
  if (TgProfileRange(points) == 0) return TG_OK;
  if (period == 0) start.period = TgPeriodOfCorners(points, true, &start.period_is_guess);
  const TgGrid grid = TgGridOf(points);
  const bool rounded_x = grid.step > 0 && grid.deviation > EXACT * grid.span;
  TgStatus status = TG_OK;
  for (int on_grid = 0; !status && !outline->count && on_grid <= rounded_x; on_grid++) {
    TgProfileOutlineClear(outline);
    *outline = start;
    outline->grid_step = on_grid ? grid.step : 0;
    Drawing drawing = {.outline = outline};
    double *x;
    status = Start(points, &drawing, &x);
    if (!status) status = TryTolerances(points, &drawing);
    free(x);
  }
  return status;
}

void TgProfileOutlineClear(TgProfileOutline *outline)
{
  free(outline->x);
  free(outline->z);
  *outline = (TgProfileOutline){0};
}

/* The last vertex at or before x. */
static size_t VertexBefore(const TgProfileOutline *outline, double x)
{
  size_t low = 0, high = outline->count;
  while (high - low > 1) {
    const size_t middle = low + (high - low) / 2;
    *(outline->x[middle] <= x ? &low : &high) = middle;
  }
  return low;
}

double TgProfileOutlineAt(const TgProfileOutline *outline, double x)
{
  const size_t i = VertexBefore(outline, x);
  const double *z = outline->z + i, *at = outline->x + i;
  return i + 1 == outline->count ? z[0] : z[0] + (z[1] - z[0]) * (x - at[0]) / (at[1] - at[0]);
}

double TgProfileOutlineMiss(const TgProfileOutline *outline, double x, double z)
{
  const double near = EXACT * outline->period;
  double low = TgProfileOutlineAt(outline, x), high = low;
  for (int turn = -1; turn <= 1; turn++) {
    const double place = x + turn * outline->period;
    for (size_t i = VertexBefore(outline, place + near) + 1;
         i-- > 0 && fabs(outline->x[i] - place) <= near;) {
      low = fmin(low, outline->z[i]);
      high = fmax(high, outline->z[i]);
    }
  }
  const double miss = z - fmax(low, fmin(high, z));
  return fabs(miss) > EXACT * fabs(z) ? miss : 0;
}
