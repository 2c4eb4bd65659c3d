#include "fem/fronts.h"

#include "base/growth.h"
#include "base/large_blocks.h"
#include "base/progress.h"
#include "base/vector_clones.h"
#include "fem/tiles.h"

#include <math.h>
#include <string.h>

/* ---- Which nodes each front has ---- */

typedef struct {
  const TgPieces *pieces;
  TgFronts *fronts;
  int32_t *missing;  /* [node]: how many pieces have it */
  int32_t *seen;     /* beside the indices: how many of those the front holds */
  int32_t *position; /* [node]: among the newest front's nodes; in the end, in the order */
  int32_t eliminated;
  size_t used, capacity, seen_capacity, factor_size, largest;
  size_t stacked[2], most_stacked; /* fronts of even and odd depth lie at the two ends of one stack */
} Analysis;

static void AddNode(Analysis *analysis, TgFront *front, int32_t node, int32_t seen)
{
  int32_t *const nodes = analysis->fronts->indices + front->indices, *const at = &analysis->position[node];
  if (*at >= front->size || nodes[*at] != node) {
    nodes[ *at = front->size++] = node;
    analysis->seen[front->indices + (size_t)*at] = 0;
  }
  analysis->seen[front->indices + (size_t)*at] += seen;
}

/* Brings to the start the nodes that no other piece has. */
static void ChooseEliminated(Analysis *analysis, TgFront *front)
{
  int32_t *const nodes = analysis->fronts->indices + front->indices, *const seen =
                                                                         analysis->seen + front->indices;
  for (int32_t i = 0; i < front->size; i++) {
    const int32_t node = nodes[i];
    if (seen[i] < analysis->missing[node]) continue;
    nodes[i] = nodes[front->eliminated];
    seen[i] = seen[front->eliminated];
    analysis->fronts->order[analysis->eliminated++] = nodes[front->eliminated++] = node;
  }
  const size_t n = TG_FIELDS * (size_t)front->size, e = TG_FIELDS * (size_t)front->eliminated;
  for (size_t j = 0; j < e; j++) analysis->factor_size += TgColumnLength(n, j);
  front->factor_end = analysis->factor_size;
  analysis->used += (size_t)front->size;
  if (n > analysis->largest) analysis->largest = n;
}

static size_t TileEntries(const TgFront *front)
{
  return TgTilesSize(TG_FIELDS * (size_t)front->size);
}

static void Stack(Analysis *analysis, int end, TgFront *front)
{
  size_t *const stacked = analysis->stacked;
  front->tiles = end ? -(int64_t)(stacked[end] + TileEntries(front)) : (int64_t)stacked[end];
  stacked[end] += TileEntries(front);
  if (stacked[0] + stacked[1] > analysis->most_stacked) analysis->most_stacked = stacked[0] + stacked[1];
  if (front->piece < 0)
    stacked[!end] -= TileEntries(front - 1) + TileEntries(&analysis->fronts->fronts[front->first_child]);
}

static TgStatus AnalyzeGroup(Analysis *analysis, int32_t group, int end)
{
  const TgPieces *const pieces = analysis->pieces;
  TgFronts *const fronts = analysis->fronts;
  const bool is_piece = group < pieces->count;
  int32_t children[2] = {0}, most = is_piece ? pieces->starts[group + 1] - pieces->starts[group] : 0;
  TgStatus status = TG_OK;
  for (int c = 0; c < 2 && !is_piece && !status; c++) {
    status = AnalyzeGroup(analysis, pieces->joins[group - pieces->count][c], !end);
    children[c] = fronts->front_count - 1;
    if (!status) most += fronts->fronts[children[c]].size;
  }
  const size_t needed = analysis->used + (size_t)most + 1;
  if (!status) status = TgGrow(&fronts->indices, sizeof(int32_t), needed, &analysis->capacity);
  if (!status) status = TgGrow(&analysis->seen, sizeof(int32_t), needed, &analysis->seen_capacity);
  if (status) return status;

  TgFront *const front = &fronts->fronts[fronts->front_count++];
  *front = (TgFront){is_piece ? group : -1, children[0], 0, 0, analysis->used, analysis->factor_size, 0, 0};
  for (int32_t i = 0; is_piece && i < most; i++)
    AddNode(analysis, front, pieces->nodes[pieces->starts[group] + i], 1);
  for (int c = 0; c < 2 && !is_piece; c++) {
    const TgFront child = fronts->fronts[children[c]];
    for (size_t i = child.indices + (size_t)child.eliminated; i < child.indices + (size_t)child.size; i++)
      AddNode(analysis, front, fronts->indices[i], analysis->seen[i]);
  }
  ChooseEliminated(analysis, front);
  Stack(analysis, end, front);
  return TG_OK;
}

static int CompareIndices(const void *first, const void *second)
{
  return *(const int32_t *)first - *(const int32_t *)second;
}

/* With its nodes in the order of elimination, a child's lower triangle falls into its parent's. */
static TgStatus Analyze(Analysis *analysis)
{
  const TgPieces *const pieces = analysis->pieces;
  TgFronts *const fronts = analysis->fronts;
  for (int32_t i = 0; i < pieces->starts[pieces->count]; i++) analysis->missing[pieces->nodes[i]]++;
  for (int32_t n = 0; n < pieces->node_count && pieces->kept; n++) analysis->missing[n] += pieces->kept[n];
  const TgStatus status = pieces->count ? AnalyzeGroup(analysis, 2 * pieces->count - 2, 0) : TG_OK;
  if (status) return status;
  for (int32_t n = 0; n < pieces->node_count && pieces->kept; n++)
    if (pieces->kept[n]) fronts->order[analysis->eliminated + fronts->kept_count++] = n;
  for (int32_t i = 0; i < pieces->node_count; i++) analysis->position[fronts->order[i]] = i;
  for (size_t i = 0; i < analysis->used; i++) fronts->indices[i] = analysis->position[fronts->indices[i]];
  for (const TgFront *front = fronts->fronts; front < fronts->fronts + fronts->front_count; front++)
    qsort(fronts->indices + front->indices, (size_t)front->size, sizeof(int32_t), CompareIndices);
  return TG_OK;
}

/* ---- The numbers ---- */

typedef struct {
  const TgKernel *kernel;
  const Analysis *analysis;
  double *stack;
  int32_t *rows;  /* [position in the order]: the first row of that node in the front at hand */
  int32_t *slots; /* the same for each node of a piece or of a child */
} Work;

static double *TilesOf(const Work *work, const TgFront *front)
{
  return work->stack + (front->tiles < 0 ? work->analysis->most_stacked : 0) + front->tiles;
}

static void AddPiece(const Work *work, int32_t piece, double *tiles)
{
  const TgPieces *const pieces = work->analysis->pieces;
  for (int32_t i = pieces->starts[piece]; i < pieces->starts[piece + 1]; i++)
    work->slots[i - pieces->starts[piece]] = work->rows[work->analysis->position[pieces->nodes[i]]];
  pieces->add(pieces->context, piece, work->slots, tiles);
}

TG_VECTOR_CLONES static void AddChild(const Work *work, const TgFront *child, double *tiles)
{
  const int32_t *const indices = work->analysis->fronts->indices + child->indices;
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

TG_VECTOR_CLONES static void Store(const double *tiles, size_t n, size_t e, float *factor)
{
  for (size_t j = 0; j < e; j++) {
    float *const start = factor;
    for (size_t row = j - j % TG_ROW_GROUP; row < n; row += TG_ROW_GROUP, factor += TG_ROW_GROUP) {
      const double *const group = tiles + TgTileEntry(row, j);
#pragma GCC unroll 1
      for (int i = 0; i < TG_ROW_GROUP; i++) factor[i] = (float)group[i];
    }
    for (size_t i = 0; i < j % TG_ROW_GROUP; i++) start[i] = 0;
  }
}

static TgStatus FactorFront(const Work *work, const TgFront *front)
{
  TgFronts *const fronts = work->analysis->fronts;
  const size_t n = TG_FIELDS * (size_t)front->size, e = TG_FIELDS * (size_t)front->eliminated;
  double *const tiles = memset(TilesOf(work, front), 0, TileEntries(front) * sizeof *tiles);
  for (int32_t i = 0; i < front->size; i++)
    work->rows[fronts->indices[front->indices + (size_t)i]] = TG_FIELDS * i;
  if (front->piece >= 0) AddPiece(work, front->piece, tiles);
  for (int c = 0; c < 2 && front->piece < 0; c++)
    AddChild(work, c ? &fronts->fronts[front->first_child] : front - 1, tiles);
  if (!work->kernel->eliminate(n, e, tiles))
    return TgFail(TG_FAILED,
                  "round-off swamps the equations on this mesh; the channel is too long for its gap");
  fronts->flops += ((double)n * (double)n * (double)n - pow((double)(n - e), 3)) / 3;
  Store(tiles, n, e, fronts->factor + front->factor);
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

static TgStatus Factor(const TgKernel *kernel, const Analysis *analysis)
{
  enum { FRONTS_BETWEEN_POLLS = 1024 };
  TgFronts *const fronts = analysis->fronts;
  const size_t kept = TG_FIELDS * (size_t)fronts->kept_count;
  const Work work = {kernel, analysis, TgAllocateLarge(analysis->most_stacked * sizeof(double)),
                     analysis->missing, analysis->seen};
  fronts->factor = TgAllocateLarge(analysis->factor_size * sizeof(float));
  fronts->work = calloc(analysis->largest + TG_ROW_GROUP, sizeof(double));
  fronts->remainder = calloc(kept * kept + 1, sizeof(double));
  TgStatus status =
      work.stack && fronts->factor && fronts->work && fronts->remainder ? TG_OK : TgOutOfMemory();
  for (int32_t f = 0; f < fronts->front_count && !status; f++) {
    status = FactorFront(&work, &fronts->fronts[f]);
    if (!status && f % FRONTS_BETWEEN_POLLS == 0) status = TgProgressPoll();
  }
  if (!status && kept) KeepRemainder(&work, fronts);
  free(work.stack);
  return status;
}

TgStatus TgFrontsFactor(const TgKernel *kernel, const TgPieces *pieces, TgFronts *fronts)
{
  const size_t nodes = (size_t)pieces->node_count + 1;
  *fronts = (TgFronts){.node_count = pieces->node_count,
                       .fronts = calloc(2 * (size_t)pieces->count + 1, sizeof(TgFront)),
                       .order = calloc(nodes, sizeof(int32_t))};
  Analysis analysis = {pieces, fronts, .missing = calloc(nodes, sizeof(int32_t)),
                       .position = calloc(nodes, sizeof(int32_t))};
  TgStatus status = fronts->fronts && fronts->order && analysis.missing && analysis.position
                        ? Analyze(&analysis)
                        : TgOutOfMemory();
  if (!status) status = Factor(kernel, &analysis);
  free(analysis.missing);
  free(analysis.seen);
  free(analysis.position);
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
