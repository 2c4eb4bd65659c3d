/* Fronts have about a hundred rows, too few for LAPACK, so the element kernel has its own elimination. At a
 * pocket this is several times faster than MUMPS, and over a hundred times faster than BoomerAMG.
 */
#include "fem/solvers/fronts.h"

#include "base/hardware.h"
#include "fem/element/kernel.h"
#include "fem/physics/unknowns.h"
#include "text/arrays.h"
#include "text/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* ---- The columns that one front of n rows has eliminated, in single precision ----
 *
 * Each node has its six columns together: first their triangle on the diagonal, then their rows in groups.
 * The groups are aligned, so the first may start with zeros. */

/* Substitution reads and writes up to this many entries beyond a vector's n. */
enum { OVERHANG = 3 };

enum { GROUP = OVERHANG + 1, WIDTH = TG_FIELDS, TRIANGLE = 24, AHEAD = 1024 };
typedef double Group __attribute__((vector_size(GROUP * sizeof(double)), aligned(sizeof(double))));
typedef float ShortGroup __attribute__((vector_size(GROUP * sizeof(float)), aligned(sizeof(float))));

static inline size_t FirstRow(size_t column)
{
  return (column + WIDTH) / GROUP * GROUP;
}

static inline size_t NodeSize(size_t n, size_t column)
{
  return TRIANGLE + WIDTH * ((n + GROUP - 1) / GROUP * GROUP - FirstRow(column));
}

static inline int InTriangle(int row, int column)
{
  return row * (row + 1) / 2 + column;
}

/* In floats. */
static size_t FactorSize(size_t n, size_t eliminated)
{
  size_t size = 0;
  for (size_t column = 0; column < eliminated; column += WIDTH) size += NodeSize(n, column);
  return size;
}

/* From what TgKernel's `eliminate` has left. */
TG_VECTOR_CLONES static void Store(size_t n, size_t eliminated, const double *tiles, float *factor)
{
  for (size_t column = 0; column < eliminated; column += WIDTH) {
    const double *const diagonal = tiles + TgTileEntry(column, column);
    for (int r = 0; r < WIDTH; r++)
      for (int c = 0; c <= r; c++) factor[InTriangle(r, c)] = (float)diagonal[c * TG_TILE + r];
    float *const first = factor += TRIANGLE;
    for (size_t row = FirstRow(column); row < n; row += GROUP)
      for (int c = 0; c < WIDTH; c++, factor += GROUP)
        *(ShortGroup *)factor = __builtin_convertvector(
            *(const Group *)(tiles + TgTileEntry(row, column) + c * TG_TILE), ShortGroup);
    for (size_t i = 0; i < column + WIDTH - FirstRow(column); i++)
      for (int c = 0; c < WIDTH; c++) first[c * GROUP + i] = 0;
  }
}

/* Substitution in place. Backward changes only the eliminated entries. */
TG_VECTOR_CLONES static void Forward(size_t n, size_t eliminated, const float *factor, double *z)
{
  for (size_t column = 0; column < eliminated; column += WIDTH) {
    double solved[WIDTH];
#pragma GCC unroll 6
    for (int r = 0; r < WIDTH; r++) {
      double rest = z[column + r];
      for (int c = 0; c < r; c++) rest -= factor[InTriangle(r, c)] * solved[c];
      z[column + r] = solved[r] = rest * factor[InTriangle(r, r)];
    }
    factor += TRIANGLE;
    for (size_t row = FirstRow(column); row < n; row += GROUP, factor += WIDTH * GROUP) {
      Group rest = *(Group *)(z + row);
      __builtin_prefetch(factor + AHEAD);
      for (int c = 0; c < WIDTH; c++) {
        const float *const entries = factor + c * GROUP;
        rest -= solved[c] * (Group){entries[0], entries[1], entries[2], entries[3]};
      }
      *(Group *)(z + row) = rest;
    }
  }
}

TG_VECTOR_CLONES static void Backward(size_t n, size_t eliminated, const float *factor, double *z)
{
  factor += FactorSize(n, eliminated);
  for (size_t end = eliminated; end > 0; end -= WIDTH) {
    const size_t column = end - WIDTH;
    Group sums[WIDTH] = {{0}};
    for (size_t row = (n + GROUP - 1) / GROUP * GROUP; row > FirstRow(column); row -= GROUP) {
      factor -= WIDTH * GROUP;
      __builtin_prefetch(factor - AHEAD);
      for (int c = 0; c < WIDTH; c++) {
        const float *const entries = factor + c * GROUP;
        sums[c] +=
            *(const Group *)(z + row - GROUP) * (Group){entries[0], entries[1], entries[2], entries[3]};
      }
    }
    factor -= TRIANGLE;
    double solved[WIDTH];
#pragma GCC unroll 6
    for (int c = WIDTH - 1; c >= 0; c--) {
      double rest = z[column + c] - ((sums[c][0] + sums[c][2]) + (sums[c][1] + sums[c][3]));
      for (int r = WIDTH - 1; r > c; r--) rest -= factor[InTriangle(r, c)] * solved[r];
      z[column + c] = solved[c] = rest * factor[InTriangle(c, c)];
    }
  }
}

/* ---- Which nodes each front has, and how much room their numbers need ---- */

typedef struct {
  const TgKernel *kernel;
  const TgPieces *pieces;
  TgFronts *fronts;
  /* [node]: in the order of elimination; until that is known, among the newest front's. */
  int32_t *position;
  int32_t *missing; /* [node]: how many pieces have it */
  int32_t *seen;    /* beside the indices: how many of those the front holds */
  int32_t eliminated;
  size_t used, capacity, seen_capacity;
  size_t stacked[2]; /* fronts of even and odd depth lie at the two ends of one stack */
  size_t factor_size, largest, most_stacked; /* floats; rows of a front; doubles */

  /* For the factorisation: */
  double *stack;
  int32_t *rows;  /* [position in the order]: the first row of that node in the front at hand */
  int32_t *slots; /* the same for each node of a piece or of a child */
} Work;

static void AddNode(Work *work, TgFront *front, int32_t node, int32_t seen)
{
  int32_t *const nodes = work->fronts->indices + front->indices;
  int32_t *const at = &work->position[node];
  if (*at >= front->size || nodes[*at] != node) {
    nodes[ *at = front->size++] = node;
    work->seen[front->indices + (size_t)*at] = 0;
  }
  work->seen[front->indices + (size_t)*at] += seen;
}

/* Brings to the start the nodes that no other piece has. */
static void ChooseEliminated(Work *work, TgFront *front)
{
  int32_t *const nodes = work->fronts->indices + front->indices;
  int32_t *const seen = work->seen + front->indices;
  for (int32_t i = 0; i < front->size; i++) {
    const int32_t node = nodes[i];
    if (seen[i] < work->missing[node]) continue;
    nodes[i] = nodes[front->eliminated];
    seen[i] = seen[front->eliminated];
    work->fronts->order[work->eliminated++] = nodes[front->eliminated++] = node;
  }
  const size_t n = TG_FIELDS * (size_t)front->size, e = TG_FIELDS * (size_t)front->eliminated;
  work->factor_size += FactorSize(n, e);
  work->used += (size_t)front->size;
  if (n > work->largest) work->largest = n;
}

static size_t TileEntries(const TgFront *front)
{
  return TgTilesSize(TG_FIELDS * (size_t)front->size);
}

static void Stack(Work *work, int end, TgFront *front)
{
  size_t *const stacked = work->stacked;
  front->tiles = end ? -(int64_t)(stacked[end] + TileEntries(front)) : (int64_t)stacked[end];
  stacked[end] += TileEntries(front);
  if (stacked[0] + stacked[1] > work->most_stacked) work->most_stacked = stacked[0] + stacked[1];
  if (front->piece < 0)
    stacked[!end] -= TileEntries(front - 1) + TileEntries(&work->fronts->fronts[front->first_child]);
}

static TgStatus AnalyzeGroup(Work *work, int32_t group, int end)
{
  const TgPieces *const pieces = work->pieces;
  TgFronts *const fronts = work->fronts;
  const bool is_piece = group < pieces->count;
  int32_t children[2] = {0}, most = is_piece ? pieces->starts[group + 1] - pieces->starts[group] : 0;
  TgStatus status = TG_OK;
  for (int c = 0; c < 2 && !is_piece && !status; c++) {
    status = AnalyzeGroup(work, pieces->joins[group - pieces->count][c], !end);
    children[c] = fronts->front_count - 1;
    if (!status) most += fronts->fronts[children[c]].size;
  }
  const size_t needed = work->used + (size_t)most + 1;
  if (!status) status = TgGrow(&fronts->indices, sizeof(int32_t), needed, &work->capacity);
  if (!status) status = TgGrow(&work->seen, sizeof(int32_t), needed, &work->seen_capacity);
  if (status) return status;

  TgFront *const front = &fronts->fronts[fronts->front_count++];
  *front = (TgFront){is_piece ? group : -1, children[0], 0, 0, work->used, work->factor_size, 0};
  for (int32_t i = 0; is_piece && i < most; i++)
    AddNode(work, front, pieces->nodes[pieces->starts[group] + i], 1);
  for (int c = 0; c < 2 && !is_piece; c++) {
    const TgFront child = fronts->fronts[children[c]];
    for (size_t i = child.indices + (size_t)child.eliminated; i < child.indices + (size_t)child.size; i++)
      AddNode(work, front, fronts->indices[i], work->seen[i]);
  }
  ChooseEliminated(work, front);
  Stack(work, end, front);
  return TG_OK;
}

/* By insertion, since most fronts are short, and none costs as little as this to eliminate. */
static void Sort(int32_t count, int32_t *indices)
{
  for (int32_t i = 1; i < count; i++) {
    const int32_t index = indices[i];
    int32_t j = i;
    for (; j > 0 && indices[j - 1] > index; j--) indices[j] = indices[j - 1];
    indices[j] = index;
  }
}

/* With its nodes in the order of elimination, a child's lower triangle falls into its parent's. */
static TgStatus Analyze(Work *work)
{
  const TgPieces *const pieces = work->pieces;
  TgFronts *const fronts = work->fronts;
  for (int32_t i = 0; i < pieces->starts[pieces->count]; i++) work->missing[pieces->nodes[i]]++;
  for (int32_t n = 0; n < pieces->node_count && pieces->kept; n++) work->missing[n] += pieces->kept[n];
  const TgStatus status = pieces->count ? AnalyzeGroup(work, 2 * pieces->count - 2, 0) : TG_OK;
  if (status) return status;
  for (int32_t n = 0; n < pieces->node_count && pieces->kept; n++)
    if (pieces->kept[n]) fronts->order[work->eliminated + fronts->kept_count++] = n;
  for (int32_t i = 0; i < pieces->node_count; i++) work->position[fronts->order[i]] = i;
  for (size_t i = 0; i < work->used; i++) fronts->indices[i] = work->position[fronts->indices[i]];
  for (const TgFront *front = fronts->fronts; front < fronts->fronts + fronts->front_count; front++)
    Sort(front->size, fronts->indices + front->indices);
  return TG_OK;
}

/* ---- Factorisation ---- */

static double *TilesOf(const Work *work, const TgFront *front)
{
  return work->stack + (front->tiles < 0 ? work->most_stacked : 0) + front->tiles;
}

static void FillPiece(const Work *work, int32_t piece, double *tiles)
{
  const TgPieces *const pieces = work->pieces;
  for (int32_t i = pieces->starts[piece]; i < pieces->starts[piece + 1]; i++)
    work->slots[i - pieces->starts[piece]] = work->rows[work->position[pieces->nodes[i]]];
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
    return TgFail(TG_FAILED, "round-off swamps the equations on this mesh; the channel, or a slot or throat "
                             "in it, is too long for its width");
  fronts->flops += ((double)n * (double)n * (double)n - pow((double)(n - e), 3)) / 3;
  Store(n, e, tiles, fronts->factor + front->factor);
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
  work->stack = TgAllocateAligned(work->most_stacked * sizeof(double));
  work->rows = calloc((size_t)fronts->node_count + work->largest + 1, sizeof(int32_t));
  fronts->factor = TgAllocateAligned(work->factor_size * sizeof(float));
  fronts->work = calloc(work->largest + OVERHANG, sizeof(double));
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
  const size_t nodes = (size_t)pieces->node_count + 1;
  *fronts = (TgFronts){.node_count = pieces->node_count,
                       .fronts = calloc(2 * (size_t)pieces->count + 1, sizeof(TgFront)),
                       .order = calloc(nodes, sizeof(int32_t))};
  Work work = {kernel, pieces, fronts, .position = calloc(nodes, sizeof(int32_t)),
               .missing = calloc(nodes, sizeof(int32_t))};
  TgStatus status =
      fronts->fronts && fronts->order && work.position && work.missing ? Analyze(&work) : TgOutOfMemory();
  free(work.missing);
  free(work.seen);
  if (!status) status = Factor(&work);
  free(work.position);
  TgFreeAligned(work.stack);
  free(work.rows);
  return status;
}

void TgFrontsDestroy(TgFronts *fronts)
{
  free(fronts->fronts);
  free(fronts->order);
  free(fronts->indices);
  TgFreeAligned(fronts->factor);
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
  (forward ? Forward : Backward)(n, e, fronts->factor + front->factor, fronts->work);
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
