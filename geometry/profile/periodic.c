/* Tries readings of the points as one period of a smooth wall, and keeps the one that explains them with the
 * fewest modes: x as an even grid or as written, and the period from the grid or from the fit itself. */
#include "geometry/profile/grid.h"
#include "geometry/profile/regression.h"
#include "geometry/profile/surface.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
  SEARCH_POINTS = 2048, /* of a longer profile, for the search */
  NOISY_MODES = 24,     /* at most, for data that is periodic but not precise */
  FEW_MODES = 64,
  NEWTON_STEPS = 8
};

/* Residuals, as parts of the data's standard deviation. */
#define PRECISE 1e-4
#define VERY_PRECISE 1e-6
#define NOISY 0.05
/* A reading must lower the cost by this much to replace one that was tried before it. */
#define CLEAR_GAIN 20

typedef struct {
  const TgProfilePoints *points;
  TgGrid grid;
  double deviation, resolution; /* of z */
  double *x, *z;                /* [points->count]: room for the samples */
  TgSamples samples;
  TgSurface reading; /* how the samples' x was taken */
  TgSurface best;
  double best_cost;
} Search;

static double StandardDeviation(size_t count, const double *z)
{
  double mean = 0, squares = 0;
  for (size_t i = 0; i < count; i++) mean += (z[i] - z[0]) / (double)count;
  for (size_t i = 0; i < count; i++) squares += (z[i] - z[0] - mean) * (z[i] - z[0] - mean);
  return sqrt(squares / (double)count);
}

static void TakeSamples(Search *search, double grid_step, size_t most)
{
  const TgProfilePoints *points = search->points;
  const size_t count = points->count < most ? points->count : most;
  search->reading = (TgSurface){.origin = points->x[0], .grid_step = grid_step, .periodic = true};
  for (size_t i = 0; i < count; i++) {
    const size_t source = (size_t)round((double)i / (double)(count - 1) * (double)(points->count - 1));
    search->x[i] = TgSurfacePosition(&search->reading, points, source);
    search->z[i] = points->z[source];
  }
  search->samples = (TgSamples){count, search->x, search->z, search->resolution};
}

/* Leaves a tenth of the points to measure the noise. */
static int MostModes(const Search *search)
{
  return (int)fmin(TG_PROFILE_MAX_MODES, 0.45 * (double)(search->samples.count - 2));
}

static double RoundingNoise(const Search *search)
{
  const double round_off = 8 * DBL_EPSILON * (fabs(search->points->z[0]) + search->deviation);
  return fmax(search->resolution / sqrt(12), fmax(round_off, DBL_MIN));
}

/* A kink can be fitted closely too, but only by very many modes. */
static bool IsPrecise(const Search *search, const TgRegression *fit)
{
  const double part = fit->significant <= FEW_MODES ? PRECISE : VERY_PRECISE;
  return fit->rms <= fmax(part * search->deviation, 2 * RoundingNoise(search));
}

static bool LeavesPeriodOpen(const Search *search, const TgRegression *fit)
{
  return 3 * fit->period_spread > fmax(search->grid.mean_step, 0.005 * fit->period);
}

/* A wall that does not close leaves its largest residual at the ends. */
static bool IsAcceptable(const Search *search, const TgRegression *fit)
{
  if (fit->end_residual > 2 * fit->inner_residual + 4 * RoundingNoise(search)) return false;
  return IsPrecise(search, fit) || (fit->waves.modes <= NOISY_MODES && fit->rms <= NOISY * search->deviation);
}

/* Schwarz's criterion. */
static double Cost(const Search *search, const TgRegression *fit)
{
  const double count = (double)search->samples.count;
  return 2 * count * log(fmax(fit->rms, RoundingNoise(search))) + 2 * fit->waves.modes * log(count);
}

/* Fits the significant modes, of at most that many, and keeps the result if it is the best so far. */
static TgStatus TryPeriod(Search *search, double period, int modes)
{
  TgRegression fit;
  TgStatus status = TgRegress(&search->samples, period, modes, &fit);
  if (!status) status = TgRegress(&search->samples, period, fit.significant, &fit);
  if (status || !IsAcceptable(search, &fit) || Cost(search, &fit) > search->best_cost - CLEAR_GAIN)
    return status;
  search->best = search->reading;
  search->best.period = period;
  search->best.waves = fit.waves;
  search->best.period_is_guess = LeavesPeriodOpen(search, &fit);
  search->best_cost = Cost(search, &fit);
  search->best.rms = fit.rms;
  return TG_OK;
}

typedef struct {
  double low, high, start;
} PeriodRange;

static TgStatus AdjustPeriod(const Search *search, PeriodRange range, double period, int modes,
                             TgRegression *fit)
{
  TgStatus status = TgRegress(&search->samples, period, modes, fit);
  for (int i = 0; !status && i < NEWTON_STEPS; i++) {
    const double limit = 0.25 * period / fmax(fit->significant, 1);
    const double next =
        fmax(range.low, fmin(range.high, period + fmax(-limit, fmin(limit, fit->period_step))));
    if (fabs(next - period) <= fit->period_spread / 2 + DBL_EPSILON * period) break;
    period = next;
    status = TgRegress(&search->samples, period, modes, fit);
  }
  return status;
}

/* Few modes fix the period firmly but with a bias, and many loosely: go from few to many. */
static TgStatus SeekPeriod(const Search *search, PeriodRange range, TgRegression *best)
{
  TgStatus status = TG_OK;
  double period = range.start, best_cost = INFINITY;
  const int most = MostModes(search);
  for (int modes = 2, done = 0; !status && !done; modes += modes / 2) {
    TgRegression fit;
    status = AdjustPeriod(search, range, period, modes < most ? modes : most, &fit);
    const bool settled = IsPrecise(search, &fit) && 3 * fit.significant <= 2 * modes;
    period = fit.rms < NOISY * search->deviation ? fit.period : range.start;
    if (!status) status = AdjustPeriod(search, range, fit.period, fit.significant, &fit);
    if (!status && Cost(search, &fit) < best_cost) {
      *best = fit;
      best_cost = Cost(search, &fit);
    }
    done = modes >= most || settled;
  }
  return status;
}

/* Where the data leaves it open: the span if that is a round number, or else the roundest a little above. */
static double GuessPeriod(const TgGrid *grid, double near)
{
  if (grid->step == 0 && TgCountDigits(grid->span) <= 3) return grid->span;
  return TgRoundestBetween(grid->span * (1 - DBL_EPSILON), grid->span + 2 * grid->widest_step, near);
}

static TgStatus TryFreePeriod(Search *search)
{
  const TgGrid *grid = &search->grid;
  const PeriodRange range = {.low = grid->span - 2 * grid->mean_step,
                             .high = grid->span + fmin(4 * grid->widest_step, grid->span / 2),
                             .start =
                                 TgGridLooksClosed(grid, search->points) ? grid->span : grid->open_period};
  TgRegression fit = {.period = range.start};
  TgStatus status = SeekPeriod(search, range, &fit);
  const bool is_guess = LeavesPeriodOpen(search, &fit);
  /* In rough data, a free period would only soak up a tilt. */
  if (status || (!IsPrecise(search, &fit) && (is_guess || grid->step > 0))) return status;
  const double period =
      is_guess ? GuessPeriod(grid, range.start) : TgSnapToRound(fit.period, 3 * fit.period_spread);
  status = TryPeriod(search, period, (int)fmin(fit.waves.modes + 2, MostModes(search)));
  const bool as_good = search->best.periodic && search->best.rms <= 2 * fit.rms;
  return status || as_good ? status : TryPeriod(search, fit.period, fit.waves.modes);
}

/* The last point repeats the first, or is one step short of it. The likelier goes first, to win a tie. */
static TgStatus TryWholeGrid(Search *search, double given_period)
{
  const TgGrid *grid = &search->grid;
  const double steps = search->points->rank[search->points->count - 1] - search->points->rank[0];
  const bool closed_first = TgGridLooksClosed(grid, search->points);
  TgStatus status = TG_OK;
  for (int i = 0; !status && i < 2; i++) {
    const bool closed = closed_first == (i == 0);
    const double own = closed ? grid->closed_period : grid->open_period;
    if (given_period > 0 && fabs(given_period - own) > grid->step / 4 + grid->deviation) continue;
    const double period = given_period > 0 ? given_period : own;
    TakeSamples(search, period / (steps + !closed), SEARCH_POINTS);
    status = TryPeriod(search, period, MostModes(search));
  }
  return status;
}

static TgStatus TryAnyPeriod(Search *search, double grid_step, double given_period)
{
  if (search->best.periodic && search->best.rms <= 2 * RoundingNoise(search)) return TG_OK;
  TakeSamples(search, grid_step, SEARCH_POINTS);
  return given_period > 0 ? TryPeriod(search, given_period, MostModes(search)) : TryFreePeriod(search);
}

/* A series with many modes could bridge any jump between the ends, but not at the slopes of the rest. */
static bool EndsCouldMeet(const Search *search, double given_period)
{
  const TgProfilePoints *points = search->points;
  const double hole = given_period > 0 ? given_period - search->grid.span : 4 * search->grid.widest_step;
  if (hole < -2 * search->grid.mean_step) return true; /* several periods */
  if (hole > search->grid.span / 10 && given_period > 0 && hole > 4 * search->grid.widest_step) return false;
  double reach = 0;
  for (size_t i = 1; i < points->count; i++) {
    const double step = fmax(points->x[i] - points->x[i - 1], search->grid.mean_step / 4);
    reach = fmax(reach, fabs(points->z[i] - points->z[i - 1]) * fmax(1, fabs(hole) / step));
  }
  return fabs(points->z[points->count - 1] - points->z[0]) <= 1.5 * reach;
}

/* The search saw only some of a long profile's points. Noise is averaged better over all of them, and short
 * waves that fell between the samples show. */
static TgStatus ConfirmOnAllPoints(Search *search)
{
  const TgSurface found = search->best;
  const int modes = (int)fmax(found.waves.modes, NOISY_MODES);
  search->best.periodic = false;
  search->best_cost = INFINITY;
  TakeSamples(search, found.grid_step, search->points->count);
  return TryPeriod(search, found.period, modes);
}

static TgStatus TryReadings(Search *search, double period)
{
  const TgGrid *grid = &search->grid;
  const bool exact_grid = grid->step > 0 && grid->deviation <= 1e-12 * grid->span;
  TgStatus status = grid->step > 0 ? TryWholeGrid(search, period) : TG_OK;
  if (!status) status = TryAnyPeriod(search, 0, period);
  if (!status && grid->step > 0 && !exact_grid) status = TryAnyPeriod(search, grid->step, period);
  if (!status && search->best.periodic && search->points->count > SEARCH_POINTS)
    status = ConfirmOnAllPoints(search);
  return status;
}

/* Rounding must not explain a feature away, unless that is a flicker of the last digit. */
static double RoundingOf(const TgProfilePoints *points)
{
  size_t changes = 0;
  for (size_t i = 1; i < points->count; i++) changes += points->z[i] != points->z[i - 1];
  const bool flickers = changes > TG_FEW_ROWS && 5 * changes > points->count;
  return TgProfileIsCoarse(points) && !flickers ? 0 : points->resolution;
}

TgStatus TgSurfaceFitPeriodic(const TgProfilePoints *points, double period, TgSurface *wall)
{
  Search search = {.points = points,
                   .grid = TgGridOf(points),
                   .deviation = StandardDeviation(points->count, points->z),
                   .resolution = RoundingOf(points),
                   .x = calloc(points->count, sizeof *search.x),
                   .z = calloc(points->count, sizeof *search.z),
                   .best_cost = INFINITY};
  TgStatus status = search.x && search.z ? TG_OK : TgOutOfMemory();
  if (!status && EndsCouldMeet(&search, period)) status = TryReadings(&search, period);
  *wall = search.best;
  wall->period_is_guess = wall->period_is_guess && period == 0 && wall->waves.modes > 0;
  free(search.x);
  free(search.z);
  return status;
}
