#include "app/output/sampling.h"

#include "base/parallel/parallel.h"
#include "base/status.h"
#include "validate/flow/sections.h"

#include <stdlib.h>

enum { CHUNK_POINTS = 16384 };

TgStatus TgPointsAllocate(size_t count, TgPoints *points)
{
  *points = (TgPoints){count, malloc(count * sizeof(double)), malloc(count * sizeof(double))};
  return points->x && points->s ? TG_OK : TgOutOfMemory();
}

void TgPointsFree(TgPoints *points)
{
  free(points->x);
  free(points->s);
}

bool TgSolvedWrites(const TgSolved *solved)
{
  int rank = 0;
  if (solved->comm != MPI_COMM_NULL) MPI_Comm_rank(solved->comm, &rank);
  return rank == 0;
}

TgStatus TgSampleInChunks(TgStatus status, const TgSolved *solved, TgPoints points, TgExtras extras,
                          TgChunkWriter write, void *context)
{
  const int order_count = extras.errors ? solved->settings->order_count : 0;
  TgFlowPoint *flow = malloc(CHUNK_POINTS * sizeof *flow);
  TgFields *errors = order_count ? malloc((size_t)CHUNK_POINTS * order_count * sizeof *errors) : NULL;
  double *psi = extras.psi ? malloc(CHUNK_POINTS * sizeof *psi) : NULL;
  if (!status && (!flow || (extras.psi && !psi) || (order_count && !errors))) status = TgOutOfMemory();
  status = TgAgree(solved->comm, status);

  for (size_t first = 0; first < points.count && !status; first += CHUNK_POINTS) {
    const size_t count = points.count - first < CHUNK_POINTS ? points.count - first : CHUNK_POINTS;
    const TgChunk chunk = {first, count, points.x + first, points.s + first, flow, order_count, errors, psi};
    status = TgSolutionSampleAll(solved->solution, count, chunk.x, chunk.s, flow, errors);
    if (!status && psi) status = TgSolutionStreamFunction(solved->solution, count, chunk.x, chunk.s, psi);
    if (!status && TgSolvedWrites(solved)) write(&chunk, context);
  }
  free(flow);
  free(errors);
  free(psi);
  return status;
}
