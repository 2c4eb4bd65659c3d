/* The two least-squares problems. In one side's normal equations, each panel is condensed onto its two nodes,
 * and then the ring of nodes is solved. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/progress.h"
#include "base/status.h"
#include "base/vector_clones.h"
#include "ritz/arrow.h"
#include "ritz/state.h"

enum { FIELD_BAND = 4, WINDOW = FIELD_BAND + 1 };

/* The misfit that a unit of a field's d-th derivative in t makes: [d][component][mode of its window]. It is
 * weighted so that sums of products are integrals. */
typedef struct {
  TgQuad at[3][2][WINDOW];
} Stencil;

typedef void (*MisfitOnCut)(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit);

typedef struct {
  const TgRitz *ritz;
  TgSide side;
  TgArrow *panels, ring;
  Stencil **stencils; /* of each panel */
  TgArrowBlock *blocks;
  double *ring_vector;
} System;

/* ---- One panel's part in a side's normal equations ----
 *
 * A field couples only with the four before and after it. */

enum { MOST_SOLVING_QUADS = TG_MOST_SHAPES / TG_QUAD + 1 };

/* The length of a panel's stencils, which are [cut of the solving rule][field]. */
static size_t StencilCount(const TgRitz *ritz, const TgRitzPanel *panel, TgSide side)
{
  return (size_t)ritz->rules[TG_SOLVING_RULE].quads * (size_t)TgFieldCount(side, panel->degree);
}

/* The roots of the weights of the first modes. */
static void FillWeights(const TgCut *cut, int count, TgQuad *weights)
{
  TgQuad root;
  for (int lane = 0; lane < TG_QUAD; lane++) root[lane] = sqrt(cut->h[0][lane] * cut->dx[lane]);
  for (int n = 0; n < count; n++) weights[n] = root * (1 / sqrt(2 * n + 1.0));
}

/* Fields five apart share no mode, so one evaluation of the misfit gives the stencils of them all. */
static void Probe(const TgRitz *ritz, const TgRitzPanel *panel, TgSide side, const TgCut *cut, int first,
                  int d, TgMisfit *misfit)
{
  const double unit = d == 0 ? 1 : 1 / (panel->right - panel->left);
  TgJets jets;
  TgJetsClear(panel->degree, &jets);
  for (int field = first; field < TgFieldCount(side, panel->degree); field += WINDOW)
    *TgFieldJet(&jets, side, field, d) += d == 2 ? unit * unit : unit;
  TgMisfitClear(panel->degree + 3, misfit);
  (side == TG_FLOW_SIDE ? TgMisfitAddFlow : TgMisfitAddStress)(cut, ritz->problem.eps, &jets, misfit);
}

static void FillStencils(const TgRitz *ritz, const TgRitzPanel *panel, TgSide side, Stencil *stencils)
{
  const int fields = TgFieldCount(side, panel->degree);
  for (int c = 0; c < ritz->rules[TG_SOLVING_RULE].quads; c++, stencils += fields) {
    TgModes weights;
    FillWeights(&panel->cuts[c], panel->degree + 3, weights);
    for (int probe = 0; probe < 3 * WINDOW; probe++) {
      TgMisfit misfit;
      Probe(ritz, panel, side, &panel->cuts[c], probe / 3, probe % 3, &misfit);
      for (int field = probe / 3; field < fields; field += WINDOW)
        for (int i = 0, n = TgFieldFirstMode(side, field); i < WINDOW; i++, n++)
          for (int k = 0; k < 2; k++)
            stencils[field].at[probe % 3][k][i] = n < 0 ? (TgQuad){0} : weights[n] * misfit.r[k][n];
    }
  }
}

/* The sums across the gap are taken first, and the later field's shapes put in: half[shape][cut][d]. What is
 * left is a product of matrices. */
TG_VECTOR_CLONES static void SumAcross(const TgRitz *ritz, const Stencil *stencils, int fields, int apart,
                                       TgQuad *half)
{
  const TgShapeRule *const rule = &ritz->rules[TG_SOLVING_RULE];
  for (int c = 0; c < rule->quads; c++, stencils += fields)
    for (int d = 0; d < 3; d++) {
      TgQuad sums[3] = {{0}};
      for (int k = 0; k < 2; k++)
        for (int i = apart; i < WINDOW; i++)
          for (int e = 0; e < 3; e++) sums[e] += stencils->at[d][k][i] * stencils[apart].at[e][k][i - apart];
      const TgShapes *const shapes = &rule->shapes[c];
      for (int j = 0; j < ritz->shape_count; j++)
        half[(j * rule->quads + c) * 3 + d] =
            sums[0] * shapes->at[0][j] + sums[1] * shapes->at[1][j] + sums[2] * shapes->at[2][j];
    }
}

/* pair[j * stride + i] couples shape j of the field with shape i of the later one. */
static void StorePair(const TgArrow *arrow, int inner, int field, int later, const double *pair, int stride)
{
  const int block = field / FIELD_BAND, later_block = later / FIELD_BAND, border = arrow->count;
  const int column = field % FIELD_BAND * inner, later_column = later % FIELD_BAND * inner;
  for (int j = 0; j < inner; j++, pair += stride) {
    double *const inside = TgArrowColumn(arrow, later_block, block, column + j) + later_column;
    for (int i = 0; i < inner; i += TG_QUAD) memcpy(inside + i, pair + i, sizeof(TgQuad));
    memcpy(TgArrowColumn(arrow, border, block, column + j) + TG_NODE_SHAPES * later, pair + inner,
           sizeof(TgQuad));
  }
  for (int j = 0; j < TG_NODE_SHAPES; j++, pair += stride) {
    const int row = TG_NODE_SHAPES * field + j;
    for (int i = 0; i < inner; i++)
      TgArrowColumn(arrow, border, later_block, later_column + i)[row] = pair[i];
    memcpy(TgArrowColumn(arrow, border, border, row) + TG_NODE_SHAPES * later, pair + inner, sizeof(TgQuad));
  }
}

/* The arrow's blocks are the inner shapes of FIELD_BAND fields each, and its border is the node shapes. It
 * must start as zeros. Its diagonal is multiplied by 1 + shift. */
static void AssembleMatrix(const TgRitz *ritz, const Stencil *stencils, double shift, const TgArrow *arrow)
{
  static const double ONE = 1, ZERO = 0;
  const TgShapeRule *const rule = &ritz->rules[TG_SOLVING_RULE];
  const int count = ritz->shape_count, fields = arrow->border / TG_NODE_SHAPES, depth = 3 * rule->quads;
  TgQuad shapes[TG_MOST_SHAPES * 3 * MOST_SOLVING_QUADS],
      half[WINDOW * TG_MOST_SHAPES * 3 * MOST_SOLVING_QUADS];
  for (int j = 0; j < count; j++)
    for (int i = 0; i < depth; i++) shapes[j * depth + i] = rule->shapes[i / 3].at[i % 3][j];

  for (int field = 0; field < fields; field++) {
    const int partners = (int)fmin(WINDOW, fields - field), rows = partners * count, points = TG_QUAD * depth;
    for (int k = 0; k < partners; k++) SumAcross(ritz, stencils + field, fields, k, half + k * count * depth);
    double pairs[TG_MOST_SHAPES * WINDOW * TG_MOST_SHAPES];
    dgemm_("T", "N", &rows, &count, &points, &ONE, (const double *)half, &points, (const double *)shapes,
           &points, &ZERO, pairs, &rows, 1, 1);
    for (int j = 0; j < count; j++) pairs[j * rows + j] *= 1 + shift;
    for (int k = 0; k < partners; k++)
      StorePair(arrow, count - TG_NODE_SHAPES, field, field + k, pairs + k * count, rows);
  }
}

TG_VECTOR_CLONES static void Descend(const TgRitz *ritz, TgSide side, int fields, const TgShapes *shapes,
                                     const Stencil *stencils, const TgMisfit *weighted, double *descent)
{
  for (int field = 0; field < fields; field++) {
    const int first = TgFieldFirstMode(side, field);
    TgQuad sums[3] = {{0}};
    for (int k = 0; k < 2; k++)
      for (int i = first < 0 ? -first : 0; i < WINDOW; i++)
        for (int d = 0; d < 3; d++) sums[d] += stencils[field].at[d][k][i] * weighted->r[k][first + i];
    for (int j = 0; j < ritz->shape_count; j++) {
      const TgQuad sum = sums[0] * shapes->at[0][j] + sums[1] * shapes->at[1][j] + sums[2] * shapes->at[2][j];
      descent[TgUnknownIndex(ritz, fields, field, j)] -= TgQuadSum(&sum);
    }
  }
}

/* The panel's right side, for the step that most reduces this misfit. */
static void AssembleDescent(const TgRitz *ritz, const TgRitzPanel *panel, TgSide side,
                            const Stencil *stencils, MisfitOnCut misfit, double *descent)
{
  const int fields = TgFieldCount(side, panel->degree), modes = panel->degree + 3;
  memset(descent, 0, (size_t)fields * (size_t)ritz->shape_count * sizeof *descent);
  for (int c = 0; c < ritz->rules[TG_SOLVING_RULE].quads; c++) {
    TgMisfit weighted;
    TgModes weights;
    misfit(ritz, panel, c, &weighted);
    FillWeights(&panel->cuts[c], modes, weights);
    for (int k = 0; k < 2; k++)
      for (int n = 0; n < modes; n++) weighted.r[k][n] *= weights[n];
    Descend(ritz, side, fields, TgCutShapes(ritz, c), stencils + c * fields, &weighted, descent);
  }
}

/* ---- The panels and the ring ---- */

/* Panels far narrower than the gap is high can leave the matrix singular to round-off. Its diagonal is then
 * raised. That only slows the steps: eta bounds the error of whatever they find. */
static const double FIRST_SHIFT = 1e-14, SHIFT_GROWTH = 100, LAST_SHIFT = 1e-3;

static int BlockCount(int fields)
{
  return (fields + FIELD_BAND - 1) / FIELD_BAND;
}

double TgSystemPanelBytes(const TgRitz *ritz, int degree)
{
  const double fields = TgFieldCount(TG_STRESS_SIDE, degree), inner = ritz->shape_count - TG_NODE_SHAPES;
  const double own = fields * inner * (2 * FIELD_BAND * inner + 2 * fields + 24), ring = 12 * fields * fields;
  return sizeof(double) * (own + ring) + sizeof(Stencil) * fields * ritz->rules[TG_SOLVING_RULE].quads;
}

static int NodeFields(const System *system, int node)
{
  return TgFieldCount(system->side, system->ritz->panels[node % system->ritz->panel_count].node_degree);
}

/* Node 0 is the ring's border, and node i its block i - 1. A node has a value and a slope of each field. */
static int RingBlock(const System *system, int node)
{
  return (node + system->ring.count) % system->ritz->panel_count;
}

static void LayOutPanel(const TgRitz *ritz, int fields, TgArrowBlock *blocks, TgArrow *arrow)
{
  *arrow = (TgArrow){.count = BlockCount(fields), .border = TG_NODE_SHAPES * fields, .blocks = blocks};
  for (int j = 0; j < arrow->count; j++) {
    blocks[j].size = (int)fmin(FIELD_BAND, fields - j * FIELD_BAND) * (ritz->shape_count - TG_NODE_SHAPES);
    blocks[j].reach = TG_NODE_SHAPES * (int)fmin(fields, (j + 2) * FIELD_BAND);
  }
}

/* Returns the number of doubles. If memory is NULL, it only counts them. Panels share one corner. */
static size_t LayOut(System *system, double *memory)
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
    if (memory) system->stencils[i] = (Stencil *)(memory + used);
    used += StencilCount(ritz, &ritz->panels[i], system->side) * (sizeof(Stencil) / sizeof(double));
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

static Link LinkOf(const System *system, int panel, int unknown)
{
  const int field = unknown / TG_NODE_SHAPES, node = panel + unknown % TG_NODE_SHAPES / 2,
            is_slope = unknown % 2;
  const TgRitzPanel *const own = &system->ritz->panels[panel];
  if (field >= NodeFields(system, node)) return (Link){0};
  return (Link){RingBlock(system, node), 2 * field + is_slope, is_slope ? own->right - own->left : 1};
}

static void AddToRing(const System *system, int panel)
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

static TgStatus Factor(System *system, double shift, bool *is_positive)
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
    FillStencils(ritz, &ritz->panels[i], system->side, system->stencils[i]);
    AssembleMatrix(ritz, system->stencils[i], shift, arrow);
    *is_positive = TgArrowEliminate(arrow);
    AddToRing(system, i);
  }
  *is_positive = *is_positive && TgArrowEliminate(&system->ring) && TgArrowFactorCorner(&system->ring);
  return TG_OK;
}

static TgStatus Allocate(TgRitz *ritz, System *system)
{
  size_t blocks = 1;
  for (int i = 0; i < ritz->panel_count; i++)
    blocks += 1 + (size_t)BlockCount(TgFieldCount(system->side, ritz->panels[i].degree));
  system->panels = calloc((size_t)ritz->panel_count, sizeof *system->panels);
  system->stencils = calloc((size_t)ritz->panel_count, sizeof(Stencil *));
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

/* The factors lie in ritz->factors, until the next call. Destroy the system also after a failure. */
static TgStatus CreateSystem(TgRitz *ritz, TgSide side, System *system)
{
  *system = (System){.ritz = ritz, .side = side};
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

static void DestroySystem(System *system)
{
  free(system->panels);
  free(system->stencils);
  free(system->blocks);
}

static double *InRing(const System *system, Link link)
{
  const TgArrow *const ring = &system->ring;
  return system->ring_vector + (link.block == ring->count ? ring->inner : ring->blocks[link.block].first) +
         link.index;
}

/* The change in the side's unknowns that most reduces this misfit. Returns the norm of what it removes. */
static double FindStep(const System *system, MisfitOnCut misfit, double *step)
{
  const TgRitz *const ritz = system->ritz;
  const TgArrow *const ring = &system->ring;
  double removed = 0;
  memset(system->ring_vector, 0, (size_t)(ring->inner + ring->border) * sizeof(double));
  for (int i = 0; i < ritz->panel_count; i++) {
    const TgArrow *const arrow = &system->panels[i];
    double *const own = step + ritz->panels[i].first[system->side];
    AssembleDescent(ritz, &ritz->panels[i], system->side, system->stencils[i], misfit, own);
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

/* ---- Both sides ----
 *
 * A change of psi that keeps the wall speeds and the flux is orthogonal, in the misfit, to any change of the
 * stress. So the two are found one after the other. Where dp is given, the flux is what brings the stress to
 * that dp. */

/* A step on the true misfit removes the round-off of the one before. They go on while they gain this factor,
 * until the next would be below this share of the target. */
static const double LEAST_GAIN = 0.5, NEGLIGIBLE = 0.05;
enum { MOST_STEPS = 12 };

static size_t Number(TgRitz *ritz, TgSide side)
{
  size_t count = 0;
  for (int i = 0; i < ritz->panel_count; i++) {
    TgRitzPanel *const panel = &ritz->panels[i];
    panel->degree = TgHigherNodeDegree(ritz, i);
    panel->first[side] = count;
    count += (size_t)TgFieldCount(side, panel->degree) * (size_t)ritz->shape_count;
  }
  return count;
}

/* The relative round-off of a first step. The normal equations lose the fourth power of a panel's height over
 * its width. */
static double FirstRoundOff(const TgRitz *ritz)
{
  double stiffness = 1;
  for (int i = 0; i < ritz->panel_count; i++) {
    const TgRitzPanel *const panel = &ritz->panels[i];
    stiffness = fmax(stiffness, ritz->problem.eps * panel->cuts->h[0][0] / (panel->right - panel->left));
  }
  return fmin(LEAST_GAIN, 1e-14 + 1e-15 * pow(stiffness, 4));
}

static void AddMultiple(size_t count, double factor, const double *from, double *to)
{
  for (size_t i = 0; i < count; i++) to[i] += factor * from[i];
}

/* work has room for two sets of unknowns. */
static void Minimise(TgRitz *ritz, const System *system, size_t count, double target, double *work)
{
  double *const unknowns = ritz->unknowns[system->side], *const step = work, *const per_flux = work + count;
  const bool finds_flux = system->side == TG_STRESS_SIDE && ritz->problem.channel->drive.kind == TG_DRIVE_DP;
  if (finds_flux) FindStep(system, TgUnitFluxMisfit, per_flux);
  double before = 0;
  for (int k = 0; k < MOST_STEPS; k++) {
    const double removed = FindStep(system, TgCorrectionMisfit, step);
    AddMultiple(count, 1, step, unknowns);
    if (finds_flux) {
      const double flux =
          (ritz->dp_given - TgCorrectionDrop(ritz, unknowns)) / TgCorrectionDrop(ritz, per_flux);
      AddMultiple(count, flux, per_flux, unknowns);
      ritz->flux += flux;
    }
    const double ratio = k ? removed / before : FirstRoundOff(ritz);
    if (!(ratio <= LEAST_GAIN) || ratio * fmax(removed, k ? 0 : 1) <= NEGLIGIBLE * target) break;
    before = removed;
  }
}

static TgStatus SolveSide(TgRitz *ritz, TgSide side, size_t count, double target)
{
  System system;
  TgStatus status = CreateSystem(ritz, side, &system);
  double *const work = malloc((2 * count + 1) * sizeof *work);
  if (!status && !work) status = TgOutOfMemory();
  if (!status) Minimise(ritz, &system, count, target, work);
  free(work);
  DestroySystem(&system);
  return status;
}

TgStatus TgRitzSolve(TgRitz *ritz, double target)
{
  size_t counts[TG_SIDES];
  for (TgSide side = 0; side < TG_SIDES; side++) {
    counts[side] = Number(ritz, side);
    free(ritz->unknowns[side]);
    ritz->unknowns[side] = calloc(counts[side] + 1, sizeof(double));
    if (!ritz->unknowns[side]) return TgOutOfMemory();
  }
  ritz->flux = ritz->flux_given;
  TgBlasUseOneThread();
  TgStatus status = TG_OK;
  for (TgSide side = 0; side < TG_SIDES && !status; side++)
    status = SolveSide(ritz, side, counts[side], target);
  TgBlasRestoreThreads();
  if (status) return status;
  TgCorrectionAssess(ritz);
  if (isfinite(ritz->eta)) return TG_OK;
  return TgFail(TG_FAILED, "eps = %g: the Ritz solve's misfit is outside the range of doubles",
                ritz->problem.eps);
}
