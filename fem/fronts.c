#include "fem/fronts.h"

#include "base/arrays.h"
#include "base/progress.h"
#include "base/status.h"
#include "base/vector_clones.h"
#include "fem/front_analysis.h"
#include "fem/front_factor.h"
#include "fem/tiles.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* ---- Factorisation ---- */

typedef struct {
  const TgKernel *kernel;
  const TgPieces *pieces;
  TgFronts *fronts;
  TgFrontSizes sizes;
  double *stack;
  int32_t *rows;  /* [position in the order]: the first row of that node in the front at hand */
  int32_t *slots; /* the same for each node of a piece or of a child */
} Work;

static double *TilesOf(const Work *work, const TgFront *front)
{
  return work->stack + (front->tiles < 0 ? work->sizes.most_stacked : 0) + front->tiles;
}

static void FillPiece(const Work *work, int32_t piece, double *tiles)
{
  const TgPieces *const pieces = work->pieces;
  for (int32_t i = pieces->starts[piece]; i < pieces->starts[piece + 1]; i++)
    work->slots[i - pieces->starts[piece]] = work->rows[work->sizes.position[pieces->nodes[i]]];
  pieces->fill(pieces->context, piece, work->slots, tiles);
}

TG_VECTOR_CLONES static void AddChild(const Work *work, const TgFront *child, double *tiles)
{
  const int32_t *const indices = work->fronts->indices + child->indices;
  const double *const entries = TilesOf(work, child);
  for (int32_t i = child->eliminated; i < child->size; i++) {
    work->slots[i] = work->rows[indices[i]];
    const double *const row = entries + TgTileEntry(TG_FIELDS * (size_t)i, 0);
    double *const target = tiles + TgTileEntry((size_t)work->slots[i], 0);
    for (int32_t j = child->eliminated; j <= i; j++) {
      const double *const restrict from = row + (size_t)j * TG_FIELDS * TG_TILE;
      double *const restrict to = target + (size_t)work->slots[j] * TG_TILE;
      for (int g = 0; g < TG_FIELDS * TG_TILE; g += TG_TILE) {
        double column[TG_FIELDS];
        for (int f = 0; f < TG_FIELDS; f++) column[f] = to[g + f] + from[g + f];
        memcpy(to + g, column, sizeof column);
      }
    }
  }
}

static TgStatus FactorFront(const Work *work, const TgFront *front)
{
  TgFronts *const fronts = work->fronts;
  const size_t n = TG_FIELDS * (size_t)front->size, e = TG_FIELDS * (size_t)front->eliminated;
  double *const tiles = memset(TilesOf(work, front), 0, TgTilesSize(n) * sizeof *tiles);
  for (int32_t i = 0; i < front->size; i++)
    work->rows[fronts->indices[front->indices + (size_t)i]] = TG_FIELDS * i;
  if (front->piece >= 0) FillPiece(work, front->piece, tiles);
  for (int c = 0; c < 2 && front->piece < 0; c++)
    AddChild(work, c ? &fronts->fronts[front->first_child] : front - 1, tiles);
  if (!work->kernel->eliminate(n, e, tiles))
    return TgFail(TG_FAILED,
                  "round-off swamps the equations on this mesh; the channel is too long for its gap");
  fronts->flops += ((double)n * (double)n * (double)n - pow((double)(n - e), 3)) / 3;
  TgFactorStore(n, e, tiles, fronts->factor + front->factor);
  return TG_OK;
}

static void KeepRemainder(const Work *work, TgFronts *fronts)
{
  const TgFront *const last = &fronts->fronts[fronts->front_count - 1];
  const size_t kept = TG_FIELDS * (size_t)fronts->kept_count, first = TG_FIELDS * (size_t)last->eliminated;
  for (size_t i = 0; i < kept; i++)
    for (size_t j = 0; j <= i; j++)
      fronts->remainder[j * kept + i] = fronts->remainder[i * kept + j] =
          TilesOf(work, last)[TgTileEntry(first + i, first + j)];
}

static TgStatus Factor(Work *work)
{
  enum { FRONTS_BETWEEN_POLLS = 256 };
  TgFronts *const fronts = work->fronts;
  const size_t kept = TG_FIELDS * (size_t)fronts->kept_count;
  work->stack = TgAllocateLarge(work->sizes.most_stacked * sizeof(double));
  work->rows = calloc((size_t)fronts->node_count + work->sizes.largest + 1, sizeof(int32_t));
  fronts->factor = TgAllocateLarge(work->sizes.factor_size * sizeof(float));
  fronts->work = calloc(work->sizes.largest + TG_FACTOR_OVERHANG, sizeof(double));
  fronts->remainder = calloc(kept * kept + 1, sizeof(double));
  if (!work->stack || !work->rows || !fronts->factor || !fronts->work || !fronts->remainder)
    return TgOutOfMemory();
  work->slots = work->rows + fronts->node_count;
  TgStatus status = TG_OK;
  for (int32_t f = 0; f < fronts->front_count && !status; f++) {
    status = FactorFront(work, &fronts->fronts[f]);
    if (!status && f % FRONTS_BETWEEN_POLLS == 0) status = TgProgressPoll();
  }
  if (!status && kept) KeepRemainder(work, fronts);
  return status;
}

TgStatus TgFrontsFactor(const TgKernel *kernel, const TgPieces *pieces, TgFronts *fronts)
{
  Work work = {kernel, pieces, fronts, .stack = NULL};
  TgStatus status = TgFrontsAnalyze(pieces, fronts, &work.sizes);
  if (!status) status = Factor(&work);
  free(work.sizes.position);
  free(work.stack);
  free(work.rows);
  return status;
}

void TgFrontsDestroy(TgFronts *fronts)
{
  free(fronts->fronts);
  free(fronts->order);
  free(fronts->indices);
  free(fronts->factor);
  free(fronts->remainder);
  free(fronts->work);
}

/* ---- Substitution ---- */

static void Substitute(const TgFronts *fronts, const TgFront *front, bool forward, double *x)
{
  const int32_t *const indices = fronts->indices + front->indices;
  const size_t n = TG_FIELDS * (size_t)front->size, e = TG_FIELDS * (size_t)front->eliminated;
  TgState *const z = (TgState *)fronts->work, *const nodes = (TgState *)x;
  for (int32_t i = 0; i < front->size; i++) z[i] = nodes[fronts->order[indices[i]]];
  (forward ? TgFactorForward : TgFactorBackward)(n, e, fronts->factor + front->factor, fronts->work);
  for (int32_t i = 0; i < (forward ? front->size : front->eliminated); i++)
    nodes[fronts->order[indices[i]]] = z[i];
}

void TgFrontsForward(const TgFronts *fronts, double *x)
{
  for (int32_t f = 0; f < fronts->front_count; f++) Substitute(fronts, &fronts->fronts[f], true, x);
}

void TgFrontsBackward(const TgFronts *fronts, double *x)
{
  for (int32_t f = fronts->front_count - 1; f >= 0; f--) Substitute(fronts, &fronts->fronts[f], false, x);
}
