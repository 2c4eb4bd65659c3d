/* How rows become a wall, beyond what profile.h says.
 *
 * The Fourier series has no wave shorter than the widest step between two rows. It is the shortest that
 * serves, or a longer one if that meets clean rows to six digits or more.
 *
 * Rounding never hides a groove. A series may miss a row by three quarters of its last digit, or by half
 * with under 16 rows. A polygon straightens the stairs that rounding makes of a slope, but keeps rows that
 * go up and down. Rows that take at most five values count as exact. An x within its rounding of even steps
 * is put back on them.
 *
 * The rows stop one step short of the period in two cases. Either a series fits that period, and fits the
 * span much worse. Or they are 16 or more at even steps, their ends meet, and the longer period is the
 * rounder number; if both are as round, it holds unless the last height repeats the first.
 */
#include "geometry/profile/profile.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "text/arrays.h"
#include "text/number.h"

/* The default tolerance, as a share of the local gap or of the wall's range. */
#define DEFAULT_SHARE 0.002
/* What is left of exact arithmetic, as a share of a range. */
#define ROUND_OFF 1e-12
/* -fit fourier, where no series follows the rows, filters at the period over this. That leaves 19 modes. */
#define CUTOFFS_PER_PERIOD 15

enum {
  MANY_ROWS = 16, /* fewer are as likely typed as sampled */
  FEW_LEVELS = 5  /* a z that takes no more values is meant as it stands, and is no rounded curve */
};

/* ---- The profile ---- */

TgStatus TgProfileRead(const TgProfileSource *source, TgProfile **result)
{
  TgProfile *const profile = *result = calloc(1, sizeof *profile);
  const TgStatus status = profile ? TgProfilePointsRead(source, &profile->points) : TgOutOfMemory();
  if (status) return status;
  const size_t room = profile->points.count + 1;
  double **const arrays[] = {&profile->rows.t, &profile->rows.z, &profile->polygon.t, &profile->polygon.z,
                             &profile->residuals};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
    if (!(*arrays[i] = calloc(room, sizeof(double)))) return TgOutOfMemory();
  return TG_OK;
}

void TgProfileDestroy(TgProfile *profile)
{
  if (!profile) return;
  TgProfilePointsClear(&profile->points);
  free(profile->rows.t);
  free(profile->rows.z);
  free(profile->polygon.t);
  free(profile->polygon.z);
  free(profile->residuals);
  free(profile);
}

bool TgProfileIsFlat(const TgProfile *profile)
{
  return TgRangeSpan(TgExtremesOf(profile->points.count, profile->points.z)) == 0;
}

bool TgProfileIsRelief(const TgProfile *profile)
{
  return profile->values == TG_VALUES_HEIGHTS || profile->values == TG_VALUES_DEPTH;
}

size_t TgProfileFirstLine(const TgProfile *profile)
{
  return (size_t)fmin(profile->points.line[0], profile->points.line[profile->points.count - 1]);
}

bool TgProfileHasUnits(const TgProfile *profile)
{
  return profile->points.x_column.metres > 0 && profile->points.z_column.metres > 0;
}

bool TgProfileUnitsAreUnclear(const TgProfile *profile)
{
  return !TgProfileHasUnits(profile) && profile->points.units_differ;
}

double TgPolylineAt(const TgPolyline *line, double t)
{
  t -= floor(t);
  const int low = TgFindInterval((int)line->count - 1, line->t, t), high = low + 1;
  const double run = line->t[high] - line->t[low];
  return run > 0 ? line->z[low] + (line->z[high] - line->z[low]) * (t - line->t[low]) / run : line->z[high];
}

/* ---- The tolerance ---- */

/* Row i may be missed by share min(gaps[i], range), and always by `least`. */
typedef struct {
  double share, range, least;
  const double *gaps; /* NULL if they are not known yet */
  double rounding;    /* allowed as well, where there are rows enough to show it */
} Tolerance;

static double Allowed(const Tolerance *tolerance, size_t i)
{
  const double scale = tolerance->gaps ? fmin(tolerance->gaps[i], tolerance->range) : tolerance->range;
  return fmax(tolerance->share * scale, tolerance->least);
}

static Tolerance ToleranceOf(const TgProfile *profile, double share, const double *gaps)
{
  const double range = TgRangeSpan(TgExtremesOf(profile->rows.count, profile->rows.z));
  const double least = ROUND_OFF * range + 16 * DBL_EPSILON * fabs(profile->points.z[0]);
  return (Tolerance){share, range, least, gaps, profile->rounding};
}

static bool HasOwnTolerance(const TgProfile *profile)
{
  return profile->settings.tolerance.value > 0 || profile->settings.tolerance_share > 0;
}

/* -fit lines keeps every row, unless it is given a tolerance. */
static Tolerance ChosenTolerance(const TgProfile *profile, const double *gaps)
{
  const TgProfileSettings *settings = &profile->settings;
  if (!HasOwnTolerance(profile) && settings->fit != TG_FIT_LINES)
    return ToleranceOf(profile, DEFAULT_SHARE, gaps);
  Tolerance tolerance = ToleranceOf(profile, settings->tolerance_share, gaps);
  tolerance.least = fmax(tolerance.least, settings->tolerance.value);
  tolerance.rounding = 0;
  return tolerance;
}

static double RoundingOf(const TgProfilePoints *points)
{
  double levels[FEW_LEVELS];
  int count = 0;
  for (size_t i = 0; i < points->count; i++) {
    int level = 0;
    while (level < count && levels[level] != points->z[i]) level++;
    if (level == FEW_LEVELS) return points->resolution;
    if (level == count) levels[count++] = points->z[i];
  }
  return 0;
}

/* ---- The Fourier series ---- */

/* Within the tolerance; and, where the rows are that exact, to a millionth of the range and to round-off. */
enum { GRADES = 3 };
static const double GRADE_SHARES[GRADES] = {INFINITY, 1e-6, 0};

typedef struct {
  int grade; /* how many of those it meets */
  TgWaves waves;
} Series;

/* The search starts at *block, and leaves there the one with a miss, where the next series will likely fail
 * too. Rounding moves a row by half its last digit, and a fit to many such rows is a little off too; a
 * whole digit would lose a groove of that depth. */
static bool Follows(const TgProfile *profile, const TgWaves *waves, const Tolerance *tolerance, int grade,
                    size_t *block)
{
  enum { BLOCK = 64 };
  const size_t count = profile->fitted, blocks = (count + BLOCK - 1) / BLOCK;
  const double rounding = (count < MANY_ROWS ? 0.5 : 0.75) * tolerance->rounding;
  const double finest = fmax(GRADE_SHARES[grade] * tolerance->range, tolerance->least);
  for (size_t done = 0; done < blocks; done++, *block = (*block + 1) % blocks) {
    const size_t first = *block * BLOCK, size = count - first < BLOCK ? count - first : BLOCK;
    double values[BLOCK];
    TgWavesEvaluate(waves, size, profile->rows.t + first, values);
    for (size_t i = first; i < first + size; i++)
      if (!(fabs(values[i - first] - profile->rows.z[i]) <=
            fmax(fmin(Allowed(tolerance, i), finest), rounding)))
        return false;
  }
  return true;
}

/* Half as many coefficients as rows; and no wave that fits between two rows, where it could swing freely. */
static int MostModes(const TgProfile *profile)
{
  double widest = 0;
  for (size_t i = 1; i < profile->rows.count; i++)
    widest = fmax(widest, profile->rows.t[i] - profile->rows.t[i - 1]);
  return (int)fmin(fmin(TG_PROFILE_MAX_MODES, 1 / widest), fmax(0, (double)profile->fitted - 2) / 4);
}

/* The shortest least-squares series of the best grade, up to the one given. Its grade is 0 if there is none.
 */
static TgStatus FindSeries(TgProfile *profile, const Tolerance *tolerance, int grades, Series *series)
{
  const TgPolyline *rows = &profile->rows;
  double *const rise = profile->residuals; /* z may have an offset far above its variation */
  for (size_t i = 0; i < profile->fitted; i++) rise[i] = rows->z[i] - rows->z[0];
  TgRegression regression;
  const TgStatus status = TgRegressionCreate(profile->fitted, rows->t, rise, MostModes(profile), &regression);
  size_t block = 0;
  series->grade = series->waves.modes = 0;
  for (int modes = 0; !status && modes <= regression.sums.modes && series->grade < grades; modes++) {
    TgWaves waves = TgRegressionSolve(&regression, modes);
    waves.cosines[0] += rows->z[0];
    while (series->grade < grades && Follows(profile, &waves, tolerance, series->grade, &block))
      *series = (Series){series->grade + 1, waves};
  }
  free(regression.factor);
  return status;
}

/* ---- The period ---- */

/* A way to set the points on one period. */
typedef struct {
  double period;
  double step; /* of the even grid that they are put on, by their ranks; 0 to take x as it is written */
} Layout;

/* How far x lies from even steps between its ends, if rounding explains that; otherwise NaN. */
static double Unevenness(const TgProfilePoints *points, double step)
{
  const double *x = points->x, *z = points->z;
  double deviation = 0, jumps[2] = {0}, counts[2] = {0}; /* of z where x moves on, and where it repeats */
  for (size_t i = 1; i < points->count; i++) {
    deviation = fmax(deviation, fabs(x[i] - x[0] - step * (points->rank[i] - points->rank[0])));
    jumps[x[i] == x[i - 1]] += fabs(z[i] - z[i - 1]);
    counts[x[i] == x[i - 1]]++;
  }
  const bool marks_steps = jumps[1] * counts[0] > 3 * jumps[0] * counts[1];
  const double rounding = points->count < MANY_ROWS || marks_steps ? 0 : points->x_resolution;
  return deviation <= fmax(rounding, step / 1000) ? deviation : NAN;
}

/* The fewest digits that give the value within the doubt. From five on, no number is rounder than another. */
static int Digits(double value, double doubt)
{
  for (int digits = 1; digits < 5; digits++) {
    const double place = pow(10, floor(log10(value)) + 1 - digits);
    if (fabs(remainder(value, place)) <= doubt + ROUND_OFF * value) return digits;
  }
  return 5;
}

static double Rounded(double value, double doubt)
{
  const int digits = Digits(value, doubt);
  return digits < 5 ? TgRounded(value, digits) : value;
}

/* Whether z_end differs from the first z by no more than twice what neighbours near the ends do. */
static bool EndsMeet(const TgProfile *profile, size_t count, const double *z, double z_end)
{
  enum { MOST_NEIGHBOURS = 8 };
  double reach = 0;
  for (size_t i = 0; i < count / MANY_ROWS && i < MOST_NEIGHBOURS; i++)
    reach = fmax(reach, fmax(fabs(z[i + 1] - z[i]), fabs(z[count - 1 - i] - z[count - 2 - i])));
  const double rounding = count < MANY_ROWS ? 0 : profile->rounding;
  return fabs(z_end - z[0]) <=
         2 * reach + fmax(DEFAULT_SHARE * TgRangeSpan(TgExtremesOf(count, z)), rounding);
}

enum { MOST_LAYOUTS = 3 };

/* The last row may end the period, or lie one step short of it. Lists the ways, the likeliest first, and
 * returns their number. */
static int ListLayouts(const TgProfile *profile, Layout *layouts)
{
  const TgProfilePoints *points = &profile->points;
  const size_t last = points->count - 1;
  const double given = profile->settings.period.value, rows = (double)points->rows;
  const double span = points->x[last] - points->x[0], steps = points->rank[last] - points->rank[0];
  const double step = span / steps, doubt = Unevenness(points, step);
  const bool is_even = !isnan(doubt), ends_are_equal = points->z[0] == points->z[last];
  const bool may_stop_short =
      points->count >= MANY_ROWS &&
      (profile->settings.level == TG_LEVEL_ON || EndsMeet(profile, last + 1, points->z, points->z[last]));
  if (profile->is_counted) {
    const bool stops_short = may_stop_short && !(ends_are_equal && points->rows % 2);
    layouts[stops_short] = (Layout){given, given / (rows - 1)};
    layouts[!stops_short] = (Layout){given, given / rows};
    return 2;
  }
  if (given > 0) {
    const double whole = round(given / step);
    const bool fits_grid = is_even && fabs(given - whole * step) <= 2 * doubt + ROUND_OFF * given;
    layouts[0] = (Layout){given, fits_grid ? given / whole : is_even ? step : 0};
    return 1;
  }
  if (!is_even) {
    layouts[0] = (Layout){span, 0};
    layouts[1] = (Layout){span + step, 0};
    return 2;
  }
  const double lengths[MOST_LAYOUTS] = {steps, rows, rows - 1}; /* the third if a row at an end dropped out */
  const int excess = Digits(step * rows, doubt) - Digits(span, doubt);
  const bool stops_short =
      may_stop_short &&
      (excess < 0 || (excess == 0 && !ends_are_equal && profile->settings.level != TG_LEVEL_ON));
  for (int i = 0; i < MOST_LAYOUTS; i++) {
    const double period = Rounded(lengths[i] * step, doubt);
    layouts[i < 2 && stops_short ? 1 - i : i] = (Layout){period, period / lengths[i]};
  }
  return rows - 1 > steps ? 3 : 2;
}

/* Sets the rows that lie within the period. Where it ends between two, one more lies on their chord. */
static void CutRows(TgProfile *profile, Layout layout)
{
  const TgProfilePoints *points = &profile->points;
  TgPolyline *const rows = &profile->rows;
  size_t i = 0;
  for (; i < points->count; i++) {
    const double x =
        layout.step > 0 ? layout.step * (points->rank[i] - points->rank[0]) : points->x[i] - points->x[0];
    const double t = x / layout.period;
    rows->t[i] = fabs(t - 1) <= 1000 * ROUND_OFF ? 1 : t;
    rows->z[i] = points->z[i];
    if (rows->t[i] > 1) break;
  }
  rows->count = profile->fitted = i;
  if (i == points->count || rows->t[i - 1] == 1) return;
  rows->z[i] =
      rows->z[i - 1] + (rows->z[i] - rows->z[i - 1]) * (1 - rows->t[i - 1]) / (rows->t[i] - rows->t[i - 1]);
  rows->t[rows->count++] = 1;
}

/* The slope that brings the two ends to one height. A least-squares line would tilt even a sine wave. If the
 * last row stops short, both ends are first carried on by half a step. */
static double TiltOf(const TgPolyline *rows)
{
  const double *t = rows->t, *z = rows->z;
  const size_t last = rows->count - 1;
  const double head = t[1] - t[0], tail = t[last] - t[last - 1],
               reach = fmin(1 - t[last], fmin(head, tail)) / 2;
  const double slopes = reach > 0 ? (z[1] - z[0]) / head + (z[last] - z[last - 1]) / tail : 0;
  return (z[last] - z[0] + reach * slopes) / (t[last] + 2 * reach);
}

/* Returns whether the ends meet. The tilt turns about the middle, so that the mean gap stays. */
static bool SetRows(TgProfile *profile, Layout layout)
{
  TgPolyline *const rows = &profile->rows;
  CutRows(profile, layout);
  const bool ends_meet = EndsMeet(profile, profile->fitted, rows->z, rows->z[rows->count - 1]);
  const double rise =
      profile->settings.level == TG_LEVEL_ON && rows->t[rows->count - 1] > 0 ? TiltOf(rows) : 0;
  for (size_t i = 0; i < rows->count; i++) rows->z[i] -= rise * (rows->t[i] - 0.5);
  if (rows->t[rows->count - 1] < 1) {
    rows->t[rows->count] = 1;
    rows->z[rows->count++] = rows->z[0];
  }
  const TgRange extremes = TgExtremesOf(rows->count, rows->z);
  profile->peak = profile->values == TG_VALUES_DEPTH ? extremes.low : extremes.high;
  for (size_t i = 0; TgProfileIsRelief(profile) && i < rows->count; i++)
    rows->z[i] = fabs(rows->z[i] - profile->peak);
  profile->period = layout.period;
  profile->origin =
      profile->is_counted ? layout.step * fmax(profile->points.rank[0], 0) : profile->points.x[0];
  profile->tilt = rise / layout.period;
  return ends_meet;
}

/* A smooth wall shows its period: a wrong one needs far more modes, or has no series at all. */
static TgStatus ChooseLayout(TgProfile *profile)
{
  Layout layouts[MOST_LAYOUTS];
  const int count = ListLayouts(profile, layouts);
  int chosen = 0;
  Series best = {0}, series;
  for (int i = 0; i < count; i++) {
    (void)SetRows(profile, layouts[i]);
    const Tolerance tolerance = ToleranceOf(profile, DEFAULT_SHARE, NULL);
    const TgStatus status = FindSeries(profile, &tolerance, GRADES, &series);
    if (status) return status;
    if (series.grade < best.grade ||
        (series.grade == best.grade && 2 * series.waves.modes >= best.waves.modes))
      continue;
    best = series;
    chosen = i;
  }
  const bool ends_meet = SetRows(profile, layouts[chosen]) || best.grade > 0;
  const size_t last = profile->fitted - 1;
  profile->period_is_guess = count > 1 && chosen == 0 && !profile->is_counted &&
                             profile->rows.t[last] < 0.99 && profile->rows.z[last] == profile->rows.z[0] &&
                             !TgProfileIsFlat(profile);
  if (ends_meet || !TgProfileIsRelief(profile) || profile->settings.level != TG_LEVEL_UNASKED) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "the heights at the two ends differ by %s, which could be a wedge or a tilted sample; give "
                "-level on to take the tilt away, or -level off to keep it",
                TgFormatRounded(fabs(profile->points.z[last] - profile->points.z[0]), 3).text);
}

static TgStatus ToColumnUnit(const char *name, TgLength *length, const TgProfileColumn *column)
{
  const bool lacks_unit = length->value != 0 && length->unit > 0 && column->metres == 0;
  *length = (TgLength){.value = TgLengthIn(*length, column->metres), .unit = column->metres};
  if (!(length->value >= 0) || isinf(length->value))
    return TgFail(TG_BAD_INPUT, "%s: it must be positive and finite", name);
  if (!lacks_unit) return TG_OK;
  return TgFail(TG_BAD_INPUT, "%s: it has a unit and column %d has none; give -units, as in -units mm,um",
                name, column->index + 1);
}

/* Rows that are only counted are spread over the period, whose unit x then takes. */
static TgStatus TakeSettings(TgProfile *profile)
{
  TgProfilePoints *const points = &profile->points;
  TgProfileSettings *const settings = &profile->settings;
  const TgLength period = settings->period;
  const double span = points->x[points->count - 1] - points->x[0];
  const bool is_no_length = TgLengthIn(period, points->x_column.metres) > 2 * span ||
                            (period.unit > 0 && points->x_column.metres == 0);
  profile->is_counted |= period.value > 0 && (points->counting == TG_X_COUNTS ||
                                              (points->counting == TG_X_MAY_COUNT && is_no_length));
  if (profile->is_counted && points->x_column.metres == 0) points->x_column.metres = period.unit;
  if (!profile->is_counted && points->x_column.index < 0)
    return TgFail(TG_BAD_INPUT, "there are heights but no x; give the length that they cover with -period");
  if (settings->fit == TG_FIT_LINES && settings->cutoff.value != 0)
    return TgFail(TG_BAD_INPUT, "-cutoff: -fit lines has no filter; leave one of the two out");
  TgStatus status = ToColumnUnit("-period", &settings->period, &points->x_column);
  if (!status) status = ToColumnUnit("-cutoff", &settings->cutoff, &points->x_column);
  if (!status) status = ToColumnUnit("-clearance", &settings->clearance, &points->z_column);
  if (!status) status = ToColumnUnit("-fit_tolerance", &settings->tolerance, &points->z_column);
  const double length = settings->period.value;
  if (status || length == 0 || profile->is_counted || TgProfileIsFlat(profile)) return status;
  if (length <= 2 * span && length >= points->x[1] - points->x[0]) return TG_OK;
  return TgFail(TG_BAD_INPUT, "-period: %s %s; give it in the unit of the profile's x",
                length > span ? "it is over twice the span of x, which is" : "it holds one row of a span of",
                TgFormatRounded(span, 6).text);
}

static TgStatus CheckPoints(const TgProfile *profile, const TgProfileSource *source)
{
  const TgProfilePoints *points = &profile->points;
  if (points->count == 2 && profile->settings.fit != TG_FIT_LINES)
    return TgProfileBlame(TgFail(TG_BAD_INPUT, "only 2 valid points from here on, as in a file that was cut "
                                               "short; if they are the ends of a wedge, give -fit lines"),
                          source, points, 0);
  size_t first = points->count;
  for (size_t i = 0; profile->values == TG_VALUES_GAP && i < points->count; i++)
    if (points->z[i] <= 0 && (first == points->count || points->line[i] < points->line[first])) first = i;
  if (first == points->count) return TG_OK;
  return TgProfileBlame(
      TgFail(TG_BAD_INPUT,
             "the gap is %s, and must be positive; if the table holds a wall's heights, give the "
             "smallest gap with -clearance",
             TgFormatRounded(points->z[first], 6).text),
      source, points, first);
}

TgStatus TgProfileArrange(TgProfile *profile, const TgProfileSource *source, TgProfileSettings settings,
                          TgProfileValues values)
{
  profile->settings = settings;
  profile->values = values;
  profile->rounding = RoundingOf(&profile->points);
  TgStatus status = CheckPoints(profile, source);
  if (status) return status;
  status = TakeSettings(profile);
  if (!status) status = ChooseLayout(profile);
  return source->path ? TgBlame(status, source->path) : status;
}

/* ---- The polygon ---- */

/* How far row i lies above the chord between two others. A vertical one covers all z between its ends. */
static double ChordMiss(const TgPolyline *line, size_t first, size_t last, size_t i)
{
  const double *t = line->t, *z = line->z, run = t[last] - t[first];
  if (run > 0) return z[i] - z[first] - (z[last] - z[first]) * (t[i] - t[first]) / run;
  return z[i] - fmax(fmin(z[first], z[last]), fmin(fmax(z[first], z[last]), z[i]));
}

/* Rounding makes stairs of a slope: many rows that go one way, by several steps. A groove goes both ways. */
static bool AreStairs(const TgPolyline *line, double step, size_t first, size_t last)
{
  const double rise = line->z[last] - line->z[first];
  for (size_t i = first; i < last; i++)
    if (copysign(1, rise) * (line->z[i + 1] - line->z[i]) < -step / 2) return false;
  return last - first >= MANY_ROWS && fabs(rise) > 2.5 * step;
}

static bool ChordHolds(const TgPolyline *line, const Tolerance *tolerance, size_t first, size_t last)
{
  const double rounding = AreStairs(line, tolerance->rounding, first, last) ? tolerance->rounding : 0;
  for (size_t i = first + 1; i < last; i++)
    if (fabs(ChordMiss(line, first, last, i)) > fmax(Allowed(tolerance, i), rounding)) return false;
  return true;
}

/* Douglas and Peucker's method: a chord that fails is split at the row farthest from it, which finds corners
 * exactly. Deep down, only its middle half is searched, so that many like teeth take no quadratic time. */
static void Split(const TgPolyline *line, const Tolerance *tolerance, size_t first, size_t last, int depth,
                  size_t *vertices, size_t *count)
{
  enum { DEEP = 32 };
  if (ChordHolds(line, tolerance, first, last)) {
    vertices[(*count)++] = last;
    return;
  }
  const size_t margin = 1 + (depth < DEEP ? 0 : (last - first - 1) / 4);
  size_t farthest = first + margin;
  for (size_t i = farthest + 1; i + margin <= last; i++)
    if (fabs(ChordMiss(line, first, last, i)) > fabs(ChordMiss(line, first, last, farthest))) farthest = i;
  Split(line, tolerance, first, farthest, depth + 1, vertices, count);
  Split(line, tolerance, farthest, last, depth + 1, vertices, count);
}

/* Sets the polygon and the residuals. Ends that differ by less than the tolerance make no step. */
static TgStatus ThinRows(TgProfile *profile, const Tolerance *tolerance)
{
  const TgPolyline *rows = &profile->rows;
  TgPolyline *const line = &profile->polygon;
  const size_t last = rows->count - 1;
  size_t *const vertices = calloc(rows->count, sizeof *vertices), count = 1, kept = 1;
  if (!vertices) return TgOutOfMemory();
  memcpy(line->t, rows->t, rows->count * sizeof *rows->t);
  memcpy(line->z, rows->z, rows->count * sizeof *rows->z);
  if (fabs(rows->z[last] - rows->z[0]) <= Allowed(tolerance, last)) line->z[last] = rows->z[0];
  Split(line, tolerance, 0, last, 0, vertices, &count);
  for (size_t i = 1; i < count; i++) /* a split may have become needless by a later one */
    if (i + 1 == count || !ChordHolds(line, tolerance, vertices[kept - 1], vertices[i + 1]))
      vertices[kept++] = vertices[i];
  for (size_t edge = 1; edge < kept; edge++)
    for (size_t i = vertices[edge - 1] + 1; i <= vertices[edge]; i++)
      profile->residuals[i] = i < vertices[edge] ? ChordMiss(line, vertices[edge - 1], vertices[edge], i)
                                                 : rows->z[i] - line->z[i];
  profile->residuals[0] = 0;
  for (line->count = 0; line->count < kept; line->count++) {
    line->t[line->count] = line->t[vertices[line->count]];
    line->z[line->count] = line->z[vertices[line->count]];
  }
  free(vertices);
  if (kept <= TG_MAX_VERTICES) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "a wall that follows its rows has %zu vertices, over the limit of %d; give a larger "
                "-fit_tolerance, or filter it with -cutoff",
                kept, TG_MAX_VERTICES);
}

/* ---- The wall ---- */

/* The clearance holds at the highest peak of the wall, not of the rows. */
static TgStatus FinishShape(const TgProfile *profile, TgRange extremes, TgProfileShape *shape)
{
  const bool is_relief = TgProfileIsRelief(profile);
  shape->offset = is_relief ? profile->settings.clearance.value - extremes.low : 0;
  shape->smallest = is_relief ? profile->settings.clearance.value : extremes.low;
  shape->largest = shape->offset + extremes.high;
  if (profile->values == TG_VALUES_Y || shape->smallest > 0) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "the fitted gap falls to %s, and must be positive; try -fit lines with no -cutoff and no "
                "-level, or give -clearance if the table holds a wall's heights",
                TgFormatRounded(shape->smallest, 3).text);
}

TgStatus TgProfileRefilter(const TgProfile *profile, double cutoff, TgProfileShape *shape)
{
  const double shortest = TG_FILTER_STOP * profile->period / TG_PROFILE_MAX_MODES;
  if (!profile->is_smooth && cutoff < shortest)
    return TgFail(
        TG_BAD_INPUT,
        "-cutoff: it would keep more than the limit of %d modes; give %s or more, in the unit of the "
        "profile's x",
        TG_PROFILE_MAX_MODES, TgFormatRounded(1.06 * shortest, 2).text);
  *shape = (TgProfileShape){.waves = TgWavesFiltered(&profile->spectrum, cutoff / profile->period),
                            .cutoff = cutoff};
  TgRange extremes;
  const TgStatus status = TgWavesExtremes(&shape->waves, &extremes);
  return status ? status : FinishShape(profile, extremes, shape);
}

static void MeasureResiduals(TgProfile *profile, const double *gaps)
{
  const Tolerance usual = ToleranceOf(profile, DEFAULT_SHARE, gaps);
  double *const residuals = profile->residuals, squares = 0;
  if (!profile->shape.is_polygon)
    TgWavesEvaluate(&profile->shape.waves, profile->fitted, profile->rows.t, residuals);
  for (size_t i = 0; i < profile->fitted; i++) {
    if (!profile->shape.is_polygon) residuals[i] = profile->rows.z[i] - residuals[i];
    squares += residuals[i] * residuals[i];
    if (fabs(residuals[i]) > fabs(residuals[profile->worst])) profile->worst = i;
    profile->strays |= fabs(residuals[i]) > 1.001 * fmax(Allowed(&usual, i), usual.rounding);
  }
  profile->rms_residual = sqrt(squares / (double)profile->fitted);
}

TgStatus TgProfileFit(TgProfile *profile, const double *gaps)
{
  const TgProfileSettings *settings = &profile->settings;
  const TgPolyline *rows = &profile->rows;
  const Tolerance tolerance = ChosenTolerance(profile, gaps);
  Series series = {0};
  TgStatus status = TG_OK;
  if (settings->fit != TG_FIT_LINES)
    status = FindSeries(profile, &tolerance, HasOwnTolerance(profile) ? 1 : GRADES, &series);
  profile->is_smooth = series.grade > 0;
  profile->spectrum = series.waves;
  if (!status && !profile->is_smooth)
    status = TgWavesOfPolygon(rows->count, rows->t, rows->z, &profile->spectrum);
  if (status) return status;
  double cutoff = settings->cutoff.value;
  if (cutoff == 0 && settings->fit == TG_FIT_FOURIER &&
      !profile->is_smooth) /* and over three rows at least */
    cutoff = profile->period / fmin(CUTOFFS_PER_PERIOD, (double)profile->fitted / 3);
  if (cutoff > 0 || profile->is_smooth) status = TgProfileRefilter(profile, cutoff, &profile->shape);
  else {
    profile->shape.is_polygon = true;
    status = ThinRows(profile, &tolerance);
    if (!status)
      status =
          FinishShape(profile, TgExtremesOf(profile->polygon.count, profile->polygon.z), &profile->shape);
  }
  if (!status) MeasureResiduals(profile, gaps);
  return status;
}

/* The line from t = cut to its end, and on from its start. Returns the number of vertices. */
static int Rotate(const TgPolyline *line, double cut, double *t, double *z)
{
  int count = 0;
  if (cut > 0) z[count++] = TgPolylineAt(line, cut);
  for (int turn = 0; turn < (cut > 0 ? 2 : 1); turn++)
    for (size_t i = 0; i < line->count; i++) {
      if (cut > 0 && (turn ? line->t[i] > cut : line->t[i] <= cut)) continue;
      t[count] = fmin(1, line->t[i] + turn - cut);
      z[count++] = line->z[i];
    }
  if (t[count - 1] == 1) return count;
  t[count] = 1;
  z[count] = z[0];
  return count + 1;
}

TgStatus TgProfileCurve(const TgProfile *profile, const TgProfileShape *shape, TgCurveRole role,
                        TgPlacement placement, TgCurve **curve)
{
  *curve = NULL;
  placement.raise += placement.factor * shape->offset;
  if (!shape->is_polygon) return TgWavesCurve(&shape->waves, role, placement, curve);
  const size_t room = profile->polygon.count + 2;
  double *const t = calloc(2 * room, sizeof *t);
  if (!t) return TgOutOfMemory();
  double *const y = t + room;
  const int count = Rotate(&profile->polygon, ceil(placement.shift) - placement.shift, t, y);
  for (int i = 0; i < count; i++) y[i] = (placement.raise + placement.factor * y[i]) / placement.height;
  const TgStatus status = TgCurveOfPolygon(role, count, t, y, curve);
  free(t);
  return status;
}
