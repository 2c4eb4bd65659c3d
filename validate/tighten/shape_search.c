#include "validate/tighten/shape_search.h"

#include <math.h>
#include <stdlib.h>

#include "base/parallel/parallel.h"
#include "base/status.h"

/* All ripples lead to much the same shape, so one start for each wall will do. */
enum { RIPPLE_STARTS = 2 };

/* The curved wall's motion gives the larger errors nearly always, so it gets three starts in four. */
static TgContender RandomStart(TgSearchEffort effort, TgRegime regime, int order, int index)
{
  unsigned short random[3] = {(unsigned short)index, (unsigned short)effort.seed,
                              (unsigned short)(effort.seed >> 16)};
  /* Like seeds give like numbers at first. */
  for (int i = 0; i < 10 + order; i++) (void)erand48(random);
  TgContender start = {
      regime, order, index % 4 == 1 ? (TgSpeeds){1, 0} : (TgSpeeds){0, 1}, {.modes = effort.modes}};
  start.shape.relief = 4 * erand48(random) - 2;
  start.shape.decay = 2 + (1 + order / 2.0) * erand48(random);
  for (int i = 0; i < 2 * effort.modes - 2; i++) start.shape.harmonics[i] = 2 * erand48(random) - 1;
  if (regime == TG_REGIME_RIPPLE) {
    /* Only the highest derivative counts in a ripple's r_k. This decay gives all harmonics a like share of
     * it. */
    start.shape.relief = TG_FAINTEST_RELIEF;
    start.shape.decay = order + 3;
  }
  return start;
}

static TgStatus Score(TgFinalist *finalist)
{
  const TgContender *c = &finalist->contender;
  TgGap *gap = NULL;
  double radius;
  TgStatus status = TgTrialShapeRadius(&c->shape, c->order / 2, &radius);
  if (!status) status = TgTrialShapeRoundedGap(&c->shape, &gap);
  if (!status) status = TgLimitRatio(gap, c->speeds, c->regime, c->order, radius, &finalist->limit_ratio);
  TgGapDestroy(gap);
  return status;
}

/* Hands every rank the finalist with the smallest ratio; of equals, that of the earliest start. */
static void ShareBest(MPI_Comm comm, int start, TgFinalist *finalist)
{
  int ranks;
  MPI_Comm_size(comm, &ranks);
  struct {
    double ratio;
    int start;
  } best = {finalist->limit_ratio, start};
  MPI_Allreduce(MPI_IN_PLACE, &best, 1, MPI_DOUBLE_INT, MPI_MINLOC, comm);
  MPI_Bcast(finalist, sizeof *finalist, MPI_BYTE, best.start % ranks, comm);
}

TgStatus TgSearchShapes(MPI_Comm comm, TgSearchEffort effort, TgRegime regime, int order,
                        TgFinalist *finalist)
{
  int rank, ranks, best_start = 0;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  const int starts = regime == TG_REGIME_RIPPLE ? RIPPLE_STARTS : effort.starts;
  *finalist = (TgFinalist){.limit_ratio = INFINITY};
  TgStatus status = TG_OK;
  for (int start = rank; start < starts && !status; start += ranks) {
    TgFinalist trial = {.contender = RandomStart(effort, regime, order, start)};
    status = TgDescend(&trial.contender, effort.steps);
    if (!status) status = Score(&trial);
    if (status || !(trial.limit_ratio < finalist->limit_ratio)) continue;
    *finalist = trial;
    best_start = start;
  }
  status = TgAgree(comm, status);
  if (!status) ShareBest(comm, best_start, finalist);
  return status;
}
