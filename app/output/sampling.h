/* Samples a distributed solution a chunk at a time, so that no rank ever holds all of it. */
#ifndef TG_APP_OUTPUT_SAMPLING_H
#define TG_APP_OUTPUT_SAMPLING_H

#include "geometry/channel.h"
#include "text/units.h"
#include "validate/solve/solution.h"

/* A solution, with what it was solved on and for. */
typedef struct {
  MPI_Comm comm;
  const TgSolution *solution;
  const TgChannel *channel;
  const TgSolveSettings *settings;
  TgSeries *series;
  double eps;
  TgScales scales;
} TgSolved;

typedef struct {
  size_t count;
  double *x, *s;
} TgPoints;

/* Free the points even after a failure. */
TgStatus TgPointsAllocate(size_t count, TgPoints *points);
void TgPointsFree(TgPoints *points);

typedef struct {
  size_t first, count; /* among all the points */
  const double *x, *s;
  const TgFlowPoint *flow;
  int order_count;        /* 0 if no errors were asked for */
  const TgFields *errors; /* [point][order] */
  const double *psi;      /* NULL if it was not asked for */
} TgChunk;

/* What is sampled beside the flow. */
typedef struct {
  bool errors, psi;
} TgExtras;

typedef void (*TgChunkWriter)(const TgChunk *chunk, void *context);

/* True on the rank that writes files: the first. */
bool TgSolvedWrites(const TgSolved *solved);

/* Collective, and does nothing unless `status` is TG_OK on every rank. Calls write on the rank that writes.
 */
TgStatus TgSampleInChunks(TgStatus status, const TgSolved *solved, TgPoints points, TgExtras extras,
                          TgChunkWriter write, void *context);

#endif
