#include "ritz/system.h"

#include "base/progress.h"
#include "base/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Panels far narrower than the gap is high can leave the matrix singular to round-off. Its diagonal is then
 * raised. That only slows the steps: eta bounds the error of whatever they find. */
static const double FIRST_SHIFT = 1e-14, SHIFT_GROWTH = 100, LAST_SHIFT = 1e-3;

static int BlockCount(int fields)
{
  return (fields + TG_FIELD_BAND - 1) / TG_FIELD_BAND;
}

double TgSystemPanelBytes(const TgRitz *ritz, int degree)
{
  const double fields = TgFieldCount(TG_STRESS_SIDE, degree), inner = ritz->shape_count - TG_NODE_SHAPES;
  const double own = fields * inner * (2 * TG_FIELD_BAND * inner + 2 * fields + 24),
               ring = 12 * fields * fields;
  return sizeof(double) * (own + ring) + sizeof(TgStencil) * fields * ritz->rules[TG_SOLVING_RULE].quads;
}

static int NodeFields(const TgSystem *system, int node)
{
  return TgFieldCount(system->side, system->ritz->panels[node % system->ritz->panel_count].node_degree);
}

/* Node 0 is the ring's border, and node i its block i - 1. A node has a value and a slope of each field. */
static int RingBlock(const TgSystem *system, int node)
{
  return (node + system->ring.count) % system->ritz->panel_count;
}

static void LayOutPanel(const TgRitz *ritz, int fields, TgArrowBlock *blocks, TgArrow *arrow)
{
  *arrow = (TgArrow){.count = BlockCount(fields), .border = TG_NODE_SHAPES * fields, .blocks = blocks};
  for (int j = 0; j < arrow->count; j++) {
    blocks[j].size =
        (int)fmin(TG_FIELD_BAND, fields - j * TG_FIELD_BAND) * (ritz->shape_count - TG_NODE_SHAPES);
    blocks[j].reach = TG_NODE_SHAPES * (int)fmin(fields, (j + 2) * TG_FIELD_BAND);
  }
}

/* Returns the number of doubles. If memory is NULL, it only counts them. Panels share one corner. */
static size_t LayOut(TgSystem *system, double *memory)
{
  const TgRitz *const ritz = system->ritz;
  TgArrow *const ring = &system->ring;
  *ring = (TgArrow){
      .count = ritz->panel_count - 1, .border = 2 * NodeFields(system, 0), .blocks = system->blocks};
  for (int j = 0; j < ring->count; j++)
    ring->blocks[j] = (TgArrowBlock){.size = 2 * NodeFields(system, j + 1), .reach = ring->border};
  const size_t entries = TgArrowLayOut(ring), corner = (size_t)ring->border * (size_t)ring->border;
  size_t used = entries + corner + (size_t)(ring->inner + ring->border), widest = 0;
  if (memory) {
    ring->entries = memory;
    ring->corner = memory + entries;
    system->ring_vector = ring->corner + corner;
  }
  TgArrowBlock *blocks = system->blocks + ring->count;
  for (int i = 0; i < ritz->panel_count; i++) {
    TgArrow *const arrow = &system->panels[i];
    LayOutPanel(ritz, TgFieldCount(system->side, ritz->panels[i].degree), blocks, arrow);
    blocks += arrow->count;
    if (memory) system->stencils[i] = (TgStencil *)(memory + used);
    used += TgStencilCount(ritz, &ritz->panels[i], system->side) * (sizeof(TgStencil) / sizeof(double));
    if (memory) arrow->entries = memory + used;
    used += TgArrowLayOut(arrow);
    if ((size_t)arrow->border > widest) widest = (size_t)arrow->border;
  }
  for (int i = 0; memory && i < ritz->panel_count; i++) system->panels[i].corner = memory + used;
  return used + widest * widest;
}

/* An unknown of a panel's border, in the ring. A panel's slopes are in t, and the ring's in x. */
typedef struct {
  int block, index;
  double weight; /* 0 if the node lacks this field */
} Link;

static Link LinkOf(const TgSystem *system, int panel, int unknown)
{
  const int field = unknown / TG_NODE_SHAPES, node = panel + unknown % TG_NODE_SHAPES / 2,
            is_slope = unknown % 2;
  const TgRitzPanel *const own = &system->ritz->panels[panel];
  if (field >= NodeFields(system, node)) return (Link){0};
  return (Link){RingBlock(system, node), 2 * field + is_slope, is_slope ? own->right - own->left : 1};
}

static void AddToRing(const TgSystem *system, int panel)
{
  const TgArrow *const arrow = &system->panels[panel];
  Link links[TG_NODE_SHAPES * TG_MOST_MODES];
  for (int j = 0; j < arrow->border; j++) links[j] = LinkOf(system, panel, j);
  for (int j = 0; j < arrow->border; j++)
    for (int i = j; i < arrow->border; i++) {
      const bool is_lower = links[i].block >= links[j].block;
      const Link row = links[is_lower ? i : j], column = links[is_lower ? j : i];
      if (row.weight != 0 && column.weight != 0)
        TgArrowColumn(&system->ring, row.block, column.block, column.index)[row.index] +=
            row.weight * column.weight * arrow->corner[j * arrow->border + i];
    }
}

static TgStatus Factor(TgSystem *system, double shift, bool *is_positive)
{
  const TgRitz *const ritz = system->ritz;
  memset(system->ring.entries, 0, (size_t)(system->ring_vector - system->ring.entries) * sizeof(double));
  *is_positive = true;
  for (int i = 0; i < ritz->panel_count && *is_positive; i++) {
    TgArrow *const arrow = &system->panels[i];
    const TgStatus status = TgProgressPoll();
    if (status) return status;
    memset(arrow->entries, 0, TgArrowLayOut(arrow) * sizeof(double));
    memset(arrow->corner, 0, (size_t)arrow->border * (size_t)arrow->border * sizeof(double));
    TgStencilsFill(ritz, &ritz->panels[i], system->side, system->stencils[i]);
    TgAssembleMatrix(ritz, system->stencils[i], shift, arrow);
    *is_positive = TgArrowEliminate(arrow);
    AddToRing(system, i);
  }
  *is_positive = *is_positive && TgArrowEliminate(&system->ring) && TgArrowFactorCorner(&system->ring);
  return TG_OK;
}

static TgStatus Allocate(TgRitz *ritz, TgSystem *system)
{
  size_t blocks = 1;
  for (int i = 0; i < ritz->panel_count; i++)
    blocks += 1 + (size_t)BlockCount(TgFieldCount(system->side, ritz->panels[i].degree));
  system->panels = calloc((size_t)ritz->panel_count, sizeof *system->panels);
  system->stencils = calloc((size_t)ritz->panel_count, sizeof(TgStencil *));
  system->blocks = calloc(blocks, sizeof *system->blocks);
  if (!system->panels || !system->stencils || !system->blocks) return TgOutOfMemory();
  const size_t wanted = LayOut(system, NULL);
  if (wanted > ritz->factor_capacity) {
    double *const larger = realloc(ritz->factors, wanted * sizeof(double));
    if (!larger) return TgOutOfMemory();
    ritz->factors = larger;
    ritz->factor_capacity = wanted;
  }
  LayOut(system, ritz->factors);
  return TG_OK;
}

TgStatus TgSystemCreate(TgRitz *ritz, TgSide side, TgSystem *system)
{
  *system = (TgSystem){.ritz = ritz, .side = side};
  TgStatus status = Allocate(ritz, system);
  bool is_positive = false;
  for (double shift = 0; !status && !is_positive;) {
    if (shift > LAST_SHIFT)
      return TgFail(TG_FAILED, "eps = %g: the Ritz solve's matrix is outside the range of doubles",
                    ritz->problem.eps);
    status = Factor(system, shift, &is_positive);
    shift = fmax(FIRST_SHIFT, SHIFT_GROWTH * shift);
  }
  return status;
}

void TgSystemDestroy(TgSystem *system)
{
  free(system->panels);
  free(system->stencils);
  free(system->blocks);
}

static double *InRing(const TgSystem *system, Link link)
{
  const TgArrow *const ring = &system->ring;
  return system->ring_vector + (link.block == ring->count ? ring->inner : ring->blocks[link.block].first) +
         link.index;
}

double TgSystemStep(const TgSystem *system, TgMisfitOnCut misfit, double *step)
{
  const TgRitz *const ritz = system->ritz;
  const TgArrow *const ring = &system->ring;
  double removed = 0;
  memset(system->ring_vector, 0, (size_t)(ring->inner + ring->border) * sizeof(double));
  for (int i = 0; i < ritz->panel_count; i++) {
    const TgArrow *const arrow = &system->panels[i];
    double *const own = step + ritz->panels[i].first[system->side];
    TgAssembleDescent(ritz, &ritz->panels[i], system->side, system->stencils[i], misfit, own);
    removed += TgArrowForward(arrow, own);
    for (int j = 0; j < arrow->border; j++) {
      const Link link = LinkOf(system, i, j);
      *InRing(system, link) += link.weight * own[arrow->inner + j];
    }
  }
  removed += TgArrowForward(ring, system->ring_vector);
  removed += TgArrowSolveCorner(ring, system->ring_vector);
  TgArrowBackward(ring, system->ring_vector);
  for (int i = 0; i < ritz->panel_count; i++) {
    const TgArrow *const arrow = &system->panels[i];
    double *const own = step + ritz->panels[i].first[system->side];
    for (int j = 0; j < arrow->border; j++) {
      const Link link = LinkOf(system, i, j);
      own[arrow->inner + j] = link.weight * *InRing(system, link);
    }
    TgArrowBackward(arrow, own);
  }
  return sqrt(removed);
}
