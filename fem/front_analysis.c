#include "fem/front_analysis.h"

#include "base/arrays.h"
#include "fem/front_factor.h"
#include "fem/tiles.h"

typedef struct {
  const TgPieces *pieces;
  TgFronts *fronts;
  TgFrontSizes sizes; /* until the end, a node's position is among the newest front's */
  int32_t *missing;   /* [node]: how many pieces have it */
  int32_t *seen;      /* beside the indices: how many of those the front holds */
  int32_t eliminated;
  size_t used, capacity, seen_capacity;
  size_t stacked[2]; /* fronts of even and odd depth lie at the two ends of one stack */
} Analysis;

static void AddNode(Analysis *analysis, TgFront *front, int32_t node, int32_t seen)
{
  int32_t *const nodes = analysis->fronts->indices + front->indices, *const at =
                                                                         &analysis->sizes.position[node];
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
  analysis->sizes.factor_size += TgFactorSize(n, e);
  analysis->used += (size_t)front->size;
  if (n > analysis->sizes.largest) analysis->sizes.largest = n;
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
  if (stacked[0] + stacked[1] > analysis->sizes.most_stacked)
    analysis->sizes.most_stacked = stacked[0] + stacked[1];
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
  *front =
      (TgFront){is_piece ? group : -1, children[0], 0, 0, analysis->used, analysis->sizes.factor_size, 0};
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
  for (int32_t i = 0; i < pieces->node_count; i++) analysis->sizes.position[fronts->order[i]] = i;
  for (size_t i = 0; i < analysis->used; i++)
    fronts->indices[i] = analysis->sizes.position[fronts->indices[i]];
  for (const TgFront *front = fronts->fronts; front < fronts->fronts + fronts->front_count; front++)
    Sort(front->size, fronts->indices + front->indices);
  return TG_OK;
}

TgStatus TgFrontsAnalyze(const TgPieces *pieces, TgFronts *fronts, TgFrontSizes *sizes)
{
  const size_t nodes = (size_t)pieces->node_count + 1;
  *fronts = (TgFronts){.node_count = pieces->node_count,
                       .fronts = calloc(2 * (size_t)pieces->count + 1, sizeof(TgFront)),
                       .order = calloc(nodes, sizeof(int32_t))};
  Analysis analysis = {pieces,
                       fronts,
                       {.position = calloc(nodes, sizeof(int32_t))},
                       .missing = calloc(nodes, sizeof(int32_t))};
  const TgStatus status = fronts->fronts && fronts->order && analysis.missing && analysis.sizes.position
                              ? Analyze(&analysis)
                              : TgOutOfMemory();
  *sizes = analysis.sizes;
  free(analysis.missing);
  free(analysis.seen);
  return status;
}
