#include "fem/fronts.h"

#include "base/growth.h"
#include "base/large_blocks.h"
#include "base/progress.h"
#include "base/vector_clones.h"
#include "fem/petsc_compat.h"
#include "fem/unknowns.h"

#include <petscblaslapack.h>

/* ---- Which nodes each front has ---- */

typedef struct {
  const TgPieces *pieces;
  TgFronts *fronts;
  int32_t *missing;  /* [node]: how many pieces have it */
  int32_t *seen;     /* beside the indices: how many of those the front holds */
  int32_t *position; /* [node]: among the newest front's nodes; in the end, in the order */
  int32_t eliminated;
  size_t used, capacity, seen_capacity, factor_size, largest;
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
  analysis->factor_size += e * n - e * (e - 1) / 2;
  analysis->used += (size_t)front->size;
  if (n > analysis->largest) analysis->largest = n;
}

static TgStatus AnalyzeGroup(Analysis *analysis, int32_t group)
{
  const TgPieces *const pieces = analysis->pieces;
  TgFronts *const fronts = analysis->fronts;
  const bool is_piece = group < pieces->count;
  int32_t children[2] = {0}, most = is_piece ? pieces->starts[group + 1] - pieces->starts[group] : 0;
  TgStatus status = TG_OK;
  for (int c = 0; c < 2 && !is_piece && !status; c++) {
    status = AnalyzeGroup(analysis, pieces->joins[group - pieces->count][c]);
    children[c] = fronts->front_count - 1;
    if (!status) most += fronts->fronts[children[c]].size;
  }
  const size_t needed = analysis->used + (size_t)most + 1;
  if (!status) status = TgGrow(&fronts->indices, sizeof(int32_t), needed, &analysis->capacity);
  if (!status) status = TgGrow(&analysis->seen, sizeof(int32_t), needed, &analysis->seen_capacity);
  if (status) return status;

  TgFront *const front = &fronts->fronts[fronts->front_count++];
  *front = (TgFront){is_piece ? group : -1, children[0], 0, 0, analysis->used, analysis->factor_size};
  for (int32_t i = 0; is_piece && i < most; i++)
    AddNode(analysis, front, pieces->nodes[pieces->starts[group] + i], 1);
  for (int c = 0; c < 2 && !is_piece; c++) {
    const TgFront child = fronts->fronts[children[c]];
    for (size_t i = child.indices + (size_t)child.eliminated; i < child.indices + (size_t)child.size; i++)
      AddNode(analysis, front, fronts->indices[i], analysis->seen[i]);
  }
  ChooseEliminated(analysis, front);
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
  const TgStatus status = pieces->count ? AnalyzeGroup(analysis, 2 * pieces->count - 2) : TG_OK;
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

/* What is left of the fronts that wait for their parent: lower triangles of 6 x 6 blocks, column by column.
 */
typedef struct {
  double *entries;
  size_t used, capacity;
} Stack;

static size_t RemainderSize(const TgFront *front)
{
  const size_t kept = (size_t)(front->size - front->eliminated);
  return TG_FIELDS * TG_FIELDS * kept * (kept + 1) / 2;
}

static inline void AddBlockColumn(const double *restrict from, double *restrict to)
{
  for (int f = 0; f < TG_FIELDS; f++) to[f] += from[f];
}

/* slots[position in the order] is the first row of that node in the dense matrix, which has n rows. */
TG_VECTOR_CLONES static void AddPiece(const Analysis *analysis, int32_t piece, const int32_t *slots, size_t n,
                                      double *dense)
{
  const TgPieces *const pieces = analysis->pieces;
  const int32_t *const nodes = pieces->nodes + pieces->starts[piece];
  const size_t count = (size_t)(pieces->starts[piece + 1] - pieces->starts[piece]);
  const double *const matrix = pieces->matrix(pieces->context, piece);
  for (size_t j = 0; j < count; j++)
    for (size_t i = 0; i < count; i++) {
      const size_t row = (size_t)slots[analysis->position[nodes[i]]];
      const size_t column = (size_t)slots[analysis->position[nodes[j]]];
      for (size_t g = 0; g < TG_FIELDS && row >= column; g++)
        AddBlockColumn(matrix + TG_FIELDS * ((TG_FIELDS * j + g) * count + i),
                       dense + (column + g) * n + row);
    }
}

TG_VECTOR_CLONES static void AddChild(const TgFronts *fronts, const TgFront *child, const int32_t *slots,
                                      size_t n, Stack *stack, double *dense)
{
  const int32_t *const indices = fronts->indices + child->indices;
  const double *from = stack->entries + (stack->used -= RemainderSize(child));
  for (int32_t j = child->eliminated; j < child->size; j++)
    for (int g = 0; g < TG_FIELDS; g++) {
      double *const column = dense + (size_t)(slots[indices[j]] + g) * n;
      for (int32_t i = j; i < child->size; i++, from += TG_FIELDS)
        AddBlockColumn(from, column + slots[indices[i]]);
    }
}

static bool Eliminate(PetscBLASInt n, PetscBLASInt e, double *dense)
{
  const PetscBLASInt rest = n - e;
  const double one = 1, minus_one = -1;
  PetscBLASInt info = 0;
  if (e) LAPACKpotrf_("L", &e, dense, &n, &info);
  if (info || !e || !rest) return !info;
  BLAStrsm_("R", "L", "T", "N", &rest, &e, &one, dense, &n, dense + e, &n);
  BLASsyrk_("L", "N", &rest, &e, &minus_one, dense + e, &n, &one, dense + (size_t)e * (size_t)(n + 1), &n);
  return true;
}

/* A column of the factor starts with the reciprocal of its diagonal entry. */
TG_VECTOR_CLONES static void Store(const double *dense, size_t n, size_t e, float *factor, Stack *stack)
{
  for (size_t j = 0; j < e; factor += n - j, j++) {
    const double *const column = dense + j * (n + 1);
    factor[0] = (float)(1 / column[0]);
    for (size_t i = 1; i < n - j; i++) factor[i] = (float)column[i];
  }
  for (size_t j = e; j < n; j++) {
    const size_t top = j - j % TG_FIELDS;
    memcpy(stack->entries + stack->used, dense + j * n + top, (n - top) * sizeof *dense);
    stack->used += n - top;
  }
}

static TgStatus FactorFront(const Analysis *analysis, const TgFront *front, Stack *stack, double *dense)
{
  TgFronts *const fronts = analysis->fronts;
  int32_t *const slots = analysis->missing;
  const size_t n = TG_FIELDS * (size_t)front->size, e = TG_FIELDS * (size_t)front->eliminated;
  for (int32_t i = 0; i < front->size; i++)
    slots[fronts->indices[front->indices + (size_t)i]] = TG_FIELDS * i;
  for (size_t j = 0, top = 0; j < n; j++, top = j - j % TG_FIELDS)
    memset(dense + j * n + top, 0, (n - top) * sizeof *dense);
  if (front->piece >= 0) AddPiece(analysis, front->piece, slots, n, dense);
  for (int c = 0; c < 2 && front->piece < 0; c++)
    AddChild(fronts, c ? &fronts->fronts[front->first_child] : front - 1, slots, n, stack, dense);
  if (!Eliminate((PetscBLASInt)n, (PetscBLASInt)e, dense))
    return TgFail(TG_FAILED,
                  "round-off swamps the equations on this mesh; the channel is too long for its gap");
  fronts->flops += ((double)n * (double)n * (double)n - pow((double)(n - e), 3)) / 3;
  const TgStatus status =
      TgGrow(&stack->entries, sizeof *dense, stack->used + RemainderSize(front) + 1, &stack->capacity);
  if (!status) Store(dense, n, e, fronts->factor + front->factor, stack);
  return status;
}

static TgStatus Factor(const Analysis *analysis)
{
  enum { FRONTS_BETWEEN_POLLS = 1024 };
  TgFronts *const fronts = analysis->fronts;
  const size_t kept = TG_FIELDS * (size_t)fronts->kept_count;
  Stack stack = {.entries = malloc(sizeof(double)), .capacity = 1};
  double *const dense = malloc((analysis->largest * analysis->largest + 1) * sizeof *dense);
  fronts->factor = TgAllocateLarge((analysis->factor_size + 1) * sizeof(float));
  fronts->work = calloc(analysis->largest + 1, sizeof(double));
  fronts->remainder = calloc(kept * kept + 1, sizeof(double));
  TgStatus status =
      stack.entries && dense && fronts->factor && fronts->work && fronts->remainder ? TG_OK : TgOutOfMemory();
  for (int32_t f = 0; f < fronts->front_count && !status; f++) {
    status = FactorFront(analysis, &fronts->fronts[f], &stack, dense);
    if (!status && f % FRONTS_BETWEEN_POLLS == 0) status = TgProgressPoll();
  }
  const size_t n = kept ? TG_FIELDS * (size_t)fronts->fronts[fronts->front_count - 1].size : 0;
  for (size_t j = 0; j < kept && !status; j++)
    for (size_t i = j; i < kept; i++)
      fronts->remainder[j * kept + i] = fronts->remainder[i * kept + j] =
          dense[(n - kept + j) * n + n - kept + i];
  free(dense);
  free(stack.entries);
  return status;
}

TgStatus TgFrontsFactor(const TgPieces *pieces, TgFronts *fronts)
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
  if (!status) status = Factor(&analysis);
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
