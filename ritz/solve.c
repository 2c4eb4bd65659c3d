/* The two least-squares problems. Airy's function makes the same misfit as a stream function, with its
 * components swapped. So the two sides' normal equations differ only in their lowest fields, and a panel's
 * inner shapes of all the others are eliminated once for both. What is left of a side is a ring of panels. */
#include "ritz/state.h"

#include <math.h>

#include "base/hardware.h"
#include "text/arrays.h"
#include "text/status.h"

/* ---- Cholesky's method within an envelope ----
 *
 * The blocks here are so small and ragged that LAPACK would spend most of its time in copying them. */

/* Four rows of a lower triangle, from the column `first`, a multiple of four. Column c is the quad
 * start + c of the entries. */
typedef struct {
  int first;
  ptrdiff_t start;
} Strip;

/* The first `pivots` unknowns are eliminated, and the rest are left with their Schur complement. Both counts
 * are multiples of four. A factor's diagonal is held as its reciprocal. */
typedef struct {
  int size, pivots;
  Strip *strips;
  TgQuad *entries;
} Envelope;

TG_INLINED TgQuad *Columns(const Envelope *matrix, unsigned row, int column)
{
  return matrix->entries + (matrix->strips[row / TG_QUAD].start + column);
}

TG_INLINED double *Entry(const Envelope *matrix, int i, int j)
{
  const unsigned row = i > j ? i : j;
  return (double *)Columns(matrix, row, i > j ? j : i) + row % TG_QUAD;
}

TG_INLINED ptrdiff_t RowStart(const Envelope *matrix, unsigned row)
{
  return TG_QUAD * matrix->strips[row / TG_QUAD].start + row % TG_QUAD;
}

/* Sets the strips' starts from their first columns, and returns the number of entries. */
static size_t LayOut(int size, Strip *strips)
{
  ptrdiff_t count = 0;
  for (int row = 0; row < size; row += TG_QUAD, strips++) {
    strips->start = count - strips->first;
    count += row + TG_QUAD - strips->first;
  }
  return (size_t)count;
}

/* The four columns of a b', for two strips of an even length. Two sums hide the latency of each. */
TG_INLINED void MultiplyStrips(int length, const TgQuad *a, const TgQuad *b, TgQuad *tile)
{
  const double *factors = (const double *)b;
  TgQuad even[TG_QUAD] = {{0}}, odd[TG_QUAD] = {{0}};
  for (int c = 0; c < length; c += 2, factors += 2 * TG_QUAD)
    for (int j = 0; j < TG_QUAD; j++) {
      even[j] += a[c] * factors[j];
      odd[j] += a[c + 1] * factors[TG_QUAD + j];
    }
  for (int j = 0; j < TG_QUAD; j++) tile[j] = even[j] + odd[j];
}

/* In place, for a tile on the diagonal. False if it is not positive to working precision. */
TG_INLINED bool FactorTile(TgQuad *tile)
{
  for (int j = 0; j < TG_QUAD; j++) {
    for (int k = 0; k < j; k++) tile[j] -= tile[k] * tile[k][j];
    if (!(tile[j][j] > 0)) return false;
    const double reciprocal = 1 / sqrt(tile[j][j]);
    tile[j] *= reciprocal;
    tile[j][j] = reciprocal;
  }
  return true;
}

TG_VECTOR_CLONES static bool Eliminate(const Envelope *matrix)
{
  for (int row = 0; row < matrix->size; row += TG_QUAD)
    for (int first = matrix->strips[row / TG_QUAD].first, column = first; column <= row; column += TG_QUAD) {
      const int other = matrix->strips[column / TG_QUAD].first, from = first > other ? first : other;
      const bool is_pivot = column < matrix->pivots;
      TgQuad *const own = Columns(matrix, row, column), tile[TG_QUAD];
      const double *const diagonal = (const double *)Columns(matrix, column, column);
      MultiplyStrips((is_pivot ? column : matrix->pivots) - from, Columns(matrix, row, from),
                     Columns(matrix, column, from), tile);
      for (int j = 0; j < TG_QUAD; j++) tile[j] = own[j] - tile[j];
      if (is_pivot && column < row)
        for (int j = 0; j < TG_QUAD; j++) {
          for (int k = 0; k < j; k++) tile[j] -= tile[k] * diagonal[TG_QUAD * k + j];
          tile[j] *= diagonal[TG_QUAD * j + j];
        }
      for (int j = 0; j < TG_QUAD; j++) own[j] = tile[j];
      if (is_pivot && column == row && !FactorTile(own)) return false;
    }
  return true;
}

/* The two steps of a solve, in place. The first returns the pivots' share of the right side times the
 * solution. Between them, the caller solves for the rest. */
TG_VECTOR_CLONES static double SolveForward(const Envelope *matrix, double *x)
{
  double squares = 0;
  for (int row = 0; row < matrix->size; row += TG_QUAD) {
    TgQuad sums[TG_QUAD] = {{0}};
    for (int c = matrix->strips[row / TG_QUAD].first; c < row && c < matrix->pivots; c += TG_QUAD)
      for (int j = 0; j < TG_QUAD; j++) sums[j] += Columns(matrix, row, c)[j] * x[c + j];
    *(TgQuad *)(x + row) -= sums[0] + sums[1] + sums[2] + sums[3];
    for (int i = row; i < row + TG_QUAD && i < matrix->pivots; i++) {
      for (int c = row; c < i; c++) x[i] -= *Entry(matrix, i, c) * x[c];
      x[i] *= *Entry(matrix, i, i);
      squares += x[i] * x[i];
    }
  }
  return squares;
}

TG_VECTOR_CLONES static void SolveBackward(const Envelope *matrix, double *x)
{
  for (int row = matrix->size - TG_QUAD; row >= 0; row -= TG_QUAD) {
    for (int i = row + TG_QUAD - 1; i >= row && i < matrix->pivots; i--) {
      x[i] *= *Entry(matrix, i, i);
      for (int c = row; c < i; c++) x[c] -= *Entry(matrix, i, c) * x[i];
    }
    const TgQuad known = *(const TgQuad *)(x + row);
    const int first = matrix->strips[row / TG_QUAD].first, end = row < matrix->pivots ? row : matrix->pivots;
    for (int c = end - TG_QUAD; c >= first; c -= TG_QUAD) {
      const TgQuad *const tile = Columns(matrix, row, c);
      const TgQuad p[TG_QUAD] = {tile[0] * known, tile[1] * known, tile[2] * known, tile[3] * known};
      /* The sums of all four, as a quad. */
      const TgQuad one =
          (TgQuad){p[0][0], p[1][0], p[0][2], p[1][2]} + (TgQuad){p[0][1], p[1][1], p[0][3], p[1][3]};
      const TgQuad two =
          (TgQuad){p[2][0], p[3][0], p[2][2], p[3][2]} + (TgQuad){p[2][1], p[3][1], p[2][3], p[3][3]};
      *(TgQuad *)(x + c) -=
          (TgQuad){one[0], one[1], two[0], two[1]} + (TgQuad){one[2], one[3], two[2], two[3]};
    }
  }
}

/* ---- One panel ---- */

typedef struct TgPanelSystem {
  _Alignas(sizeof(TgQuad)) Envelope matrix;
  double shift;        /* the diagonal was multiplied by 1 + shift. NaN while there is no factor */
  TgStencil *stencils; /* [solving cut][field] */
  Strip strips[TG_MOST_MODES * TG_MOST_SHAPES / TG_QUAD];
} PanelSystem;

/* The shapes as strips: [four shapes][solving cut][d][lane]. */
enum { CUT_LENGTH = 3 * TG_QUAD };
typedef struct {
  _Alignas(sizeof(TgQuad)) TgQuad at[TG_MOST_SHAPES / TG_QUAD][TG_MOST_SOLVING_CUTS * CUT_LENGTH];
} ShapeStrips;

static void FillShapeStrips(const TgRitz *ritz, ShapeStrips *strips)
{
  for (int shape = 0; shape < ritz->shape_count; shape++)
    for (int c = 0; c < ritz->solving_cuts * CUT_LENGTH; c++)
      strips->at[shape / TG_QUAD][c][shape % TG_QUAD] =
          ritz->shapes[c / CUT_LENGTH].at[c / TG_QUAD % 3][shape][c % TG_QUAD];
}

/* The last field whose window meets this one's. */
static int LastPartner(const TgRitzPanel *panel, int field)
{
  return (int)fmin(TgFieldCount(panel->degree) - 1, field + TG_WINDOW - (field >= TG_FIELD_OF_FLOW));
}

static int UnknownCount(const TgRitz *ritz, const TgRitzPanel *panel)
{
  return TgFieldCount(panel->degree) * ritz->shape_count;
}

double TgSystemPanelBytes(const TgRitz *ritz, int degree)
{
  const double fields = TgFieldCount(degree), inner = ritz->shape_count - TG_NODE_SHAPES;
  const double own = fields * (inner * (TG_WINDOW * inner + 2 * fields + 24) + 8 * fields);
  const double ring = fields * (10 * fields + 24 * inner);
  return sizeof(double) * (own + ring) + sizeof(TgStencil) * fields * ritz->solving_cuts;
}

static TgStatus CreatePanelSystem(const TgRitz *ritz, TgRitzPanel *panel)
{
  const int fields = TgFieldCount(panel->degree), size = UnknownCount(ritz, panel);
  const int pivots = (fields - TG_FIRST_SHARED_FIELD) * (ritz->shape_count - TG_NODE_SHAPES);
  PanelSystem plan = {.matrix = {.size = size, .pivots = pivots}, .shift = NAN};
  for (int field = 0; field < fields; field++)
    for (int shape = 0; shape < ritz->shape_count; shape += TG_QUAD)
      plan.strips[TgUnknownIndex(ritz, panel, field, shape) / TG_QUAD].first =
          (int)fmin(pivots, TgUnknownIndex(ritz, panel, LastPartner(panel, field), 0));
  const size_t entries = LayOut(size, plan.strips), stencils = (size_t)ritz->solving_cuts * fields;
  PanelSystem *const system = panel->system =
      TgAllocateAligned(sizeof plan + stencils * sizeof(TgStencil) + TG_VECTORS * size * sizeof(double) +
                        entries * sizeof(TgQuad));
  if (!system) return TgOutOfMemory();
  *system = plan;
  system->matrix.strips = system->strips;
  system->stencils = (TgStencil *)(system + 1);
  for (int i = 0; i < TG_VECTORS; i++) panel->vectors[i] = (double *)(system->stencils + stencils) + i * size;
  system->matrix.entries = (TgQuad *)(panel->vectors[TG_VECTORS - 1] + size);
  for (int c = 0; c < ritz->solving_cuts; c++) TgFillStencils(ritz, panel, c, system->stencils + c * fields);
  return TG_OK;
}

/* The sums across the gap, with the later field's shapes put in. What is left is a product of strips. */
TG_INLINED void SumAcross(const TgRitz *ritz, const TgRitzPanel *panel, const ShapeStrips *shapes, int field,
                          int later, ShapeStrips *half)
{
  const int first = TgFieldFirstMode(later), apart = first - TgFieldFirstMode(field);
  for (int c = 0; c < ritz->solving_cuts; c++) {
    const TgStencil *const stencils = panel->system->stencils + c * TgFieldCount(panel->degree);
    TgQuad sums[3][3] = {{{0}}};
    for (int i = first < 0 ? -first : 0; i + apart < TG_WINDOW; i++) {
      const TgQuad weight = panel->cuts[c].h[0] * panel->cuts[c].dx * tg_mode_squares[first + i];
      for (int k = 0; k < 2; k++)
        for (int d = 0; d < 3; d++)
          for (int e = 0; e < 3; e++)
            sums[d][e] += weight * stencils[field].at[d][k][i + apart] * stencils[later].at[e][k][i];
    }
    double factors[3][3][TG_QUAD];
    memcpy(factors, sums, sizeof factors);
    for (int part = 0; part < ritz->shape_count / TG_QUAD; part++)
      for (int lane = 0; lane < TG_QUAD; lane++) {
        const TgQuad *const from = &shapes->at[part][c * CUT_LENGTH + lane];
        const TgQuad value = from[0], slope = from[TG_QUAD], bend = from[2 * TG_QUAD];
        for (int d = 0; d < 3; d++)
          half->at[part][c * CUT_LENGTH + d * TG_QUAD + lane] =
              factors[d][0][lane] * value + factors[d][1][lane] * slope + factors[d][2][lane] * bend;
      }
  }
}

TG_VECTOR_CLONES static void AssemblePair(const TgRitz *ritz, const TgRitzPanel *panel,
                                          const ShapeStrips *shapes, int field, int later)
{
  const Envelope *const matrix = &panel->system->matrix;
  const int length = ritz->solving_cuts * CUT_LENGTH;
  ShapeStrips half;
  SumAcross(ritz, panel, shapes, field, later, &half);
  for (int a = 0; a < ritz->shape_count / TG_QUAD; a++)
    for (int b = 0; b < ritz->shape_count / TG_QUAD; b++) {
      const int i = TgUnknownIndex(ritz, panel, field, TG_QUAD * a);
      const int j = TgUnknownIndex(ritz, panel, later, TG_QUAD * b);
      if (i >= j) MultiplyStrips(length, shapes->at[a], half.at[b], Columns(matrix, i, j));
      else if (field != later) MultiplyStrips(length, half.at[b], shapes->at[a], Columns(matrix, j, i));
    }
}

/* False if its matrix is not positive to working precision. */
static bool FactorPanel(const TgRitz *ritz, const TgRitzPanel *panel, const ShapeStrips *shapes, double shift)
{
  PanelSystem *const system = panel->system;
  if (system->shift == shift) return true;
  memset(system->matrix.entries, 0, LayOut(system->matrix.size, system->strips) * sizeof(TgQuad));
  for (int field = 0; field < TgFieldCount(panel->degree); field++)
    for (int later = field; later <= LastPartner(panel, field); later++)
      if (later != TG_FIELD_OF_FLOW || field == later) AssemblePair(ritz, panel, shapes, field, later);
  for (int i = 0; i < system->matrix.size; i++) *Entry(&system->matrix, i, i) *= 1 + shift;
  system->shift = Eliminate(&system->matrix) ? shift : NAN;
  return !isnan(system->shift);
}

typedef void MisfitOnCut(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit);

/* The panel's right side, for the step of one side that most reduces this misfit. */
TG_VECTOR_CLONES static void AssembleDescent(const TgRitz *ritz, const TgRitzPanel *panel, TgSide side,
                                             const ShapeStrips *shapes, MisfitOnCut *find, double *descent)
{
  const int fields = TgFieldCount(panel->degree);
  memset(descent, 0, UnknownCount(ritz, panel) * sizeof *descent);
  for (int c = 0; c < ritz->solving_cuts; c++) {
    TgMisfit misfit;
    find(ritz, panel, c, &misfit);
    for (int n = 0; n < panel->degree + 3; n++) {
      const TgQuad weight = panel->cuts[c].h[0] * panel->cuts[c].dx * tg_mode_squares[n];
      const TgQuad first = weight * misfit.r[0][n], second = weight * misfit.r[1][n];
      misfit.r[0][n] = side == TG_FLOW_SIDE ? second : first;
      misfit.r[1][n] = side == TG_FLOW_SIDE ? -first : second;
    }
    for (int field = 0; field < fields; field++) {
      const TgStencil *const stencil = &panel->system->stencils[c * fields + field];
      const int first = TgFieldFirstMode(field);
      TgQuad sums[3] = {{0}};
      for (int i = first < 0 ? -first : 0; i < TG_WINDOW; i++)
        for (int d = 0; d < 3; d++)
          sums[d] +=
              stencil->at[d][0][i] * misfit.r[0][first + i] + stencil->at[d][1][i] * misfit.r[1][first + i];
      for (int shape = 0; shape < ritz->shape_count; shape += TG_QUAD) {
        const TgQuad *const strip = &shapes->at[shape / TG_QUAD][c * CUT_LENGTH];
        TgQuad sum = {0};
        for (int j = 0; j < CUT_LENGTH; j++) sum += sums[j / TG_QUAD][j % TG_QUAD] * strip[j];
        *(TgQuad *)(descent + TgUnknownIndex(ritz, panel, field, shape)) -= sum;
      }
    }
  }
}

/* ---- One side's ring ----
 *
 * Its unknowns are, panel by panel, the inner shapes of the side's own fields, and then a value and a slope
 * of each of its fields at the right end. */

typedef struct {
  ShapeStrips shapes;
  const TgRitz *ritz;
  TgSide side;
  int *nodes; /* [panel]: where those of its right end start */
  Envelope matrix;
  double *vector;
} Ring;

/* An unknown of a panel, in the ring. A panel's slopes are in t, and the ring's in x. */
typedef struct {
  int own, in_ring;
  double weight;
} Link;

enum { MOST_LINKS = TG_NODE_SHAPES * (TG_MOST_MODES + TG_MOST_SHAPES) };

/* The number of a side's fields before this one. */
static int Rank(TgSide side, int field)
{
  return side == TG_FLOW_SIDE ? field - TG_FIELD_OF_FLOW : field - (field > TG_FIELD_OF_FLOW);
}

/* Returns their number. A node of a lower degree than the panel lacks the last fields. */
static int ListLinks(const Ring *ring, int i, Link *links)
{
  const TgRitz *const ritz = ring->ritz;
  const TgRitzPanel *const panel = &ritz->panels[i];
  const int inner = ritz->shape_count - TG_NODE_SHAPES;
  const int nodes[2] = {ring->nodes[(i ? i : ritz->panel_count) - 1], ring->nodes[i]};
  int count = 0;
  for (int field = 0; field < TgFieldCount(panel->degree); field++)
    for (int shape = field < TG_FIRST_SHARED_FIELD ? 0 : inner;
         shape < ritz->shape_count && TgSideHasField(ring->side, field); shape++) {
      const int own = TgUnknownIndex(ritz, panel, field, shape), rank = Rank(ring->side, field);
      const int end = (shape - inner) / 2, is_slope = shape % 2;
      if (shape < inner) links[count++] = (Link){own, nodes[1] - (rank + 1) * inner + shape, 1};
      else if (field < TgFieldCount(TgNodeDegree(ritz, i, end)))
        links[count++] =
            (Link){own, nodes[end] + 2 * rank + is_slope, is_slope ? panel->right - panel->left : 1};
    }
  return count;
}

/* Its size is rounded up with unknowns that stand alone. Destroy the ring also after a failure. The stress's
 * ring is the larger and comes first, so the room that it takes serves every later one. */
static TgStatus CreateRing(Ring *ring, TgQuad **room)
{
  const TgRitz *const ritz = ring->ritz;
  int count = 0;
  ring->nodes = calloc((size_t)ritz->panel_count, sizeof *ring->nodes);
  if (!ring->nodes) return TgOutOfMemory();
  for (int i = 0; i < ritz->panel_count; i++) {
    ring->nodes[i] = count += Rank(ring->side, TG_FIRST_SHARED_FIELD) * (ritz->shape_count - TG_NODE_SHAPES);
    count += 2 * Rank(ring->side, TgFieldCount(TgNodeDegree(ritz, i, 1)));
  }
  const int size = count + count % TG_QUAD;
  Strip *const strips = calloc((size_t)size / TG_QUAD + 1, sizeof *strips);
  ring->matrix = (Envelope){size, size, strips, NULL};
  ring->vector = calloc((size_t)size + 1, sizeof *ring->vector);
  if (!strips || !ring->vector) return TgOutOfMemory();
  for (int i = ritz->panel_count - 1; i >= 0; i--) {
    Link links[MOST_LINKS];
    for (int j = ListLinks(ring, i, links) - 1; j >= 0; j--)
      strips[links[j].in_ring / TG_QUAD].first = i ? ring->nodes[i - 1] / TG_QUAD * TG_QUAD : 0;
  }
  const size_t bytes = LayOut(size, strips) * sizeof(TgQuad);
  if (!*room) *room = TgAllocateAligned(bytes + sizeof(TgQuad));
  ring->matrix.entries = *room;
  if (!ring->matrix.entries) return TgOutOfMemory();
  memset(ring->matrix.entries, 0, bytes);
  for (int i = count; i < size; i++) *Entry(&ring->matrix, i, i) = 1;
  return TG_OK;
}

static void DestroyRing(Ring *ring)
{
  free(ring->nodes);
  free(ring->matrix.strips);
  free(ring->vector);
}

static void AddToRing(const Ring *ring, int panel)
{
  const Envelope own = ring->ritz->panels[panel].system->matrix, matrix = ring->matrix;
  Link links[MOST_LINKS];
  const int count = ListLinks(ring, panel, links);
  /* Of each link's rows, the place that column 0 would have. */
  ptrdiff_t from[MOST_LINKS], to[MOST_LINKS];
  for (int i = 0; i < count; i++) {
    const Link a = links[i];
    from[i] = RowStart(&own, a.own);
    to[i] = RowStart(&matrix, a.in_ring);
    for (int j = 0; j <= i; j++) {
      const Link b = links[j];
      const ptrdiff_t source = a.own > b.own ? from[i] + TG_QUAD * b.own : from[j] + TG_QUAD * a.own;
      const ptrdiff_t target =
          a.in_ring > b.in_ring ? to[i] + TG_QUAD * b.in_ring : to[j] + TG_QUAD * a.in_ring;
      ((double *)matrix.entries)[target] += a.weight * b.weight * ((const double *)own.entries)[source];
    }
  }
}

/* Sets a vector to the change in the side's unknowns that most reduces this misfit. Returns the norm of what
 * it removes. */
static double FindStep(const Ring *ring, MisfitOnCut *misfit, int vector)
{
  const TgRitz *const ritz = ring->ritz;
  Link links[MOST_LINKS];
  double removed = 0;
  memset(ring->vector, 0, ring->matrix.size * sizeof(double));
  for (int i = 0; i < ritz->panel_count; i++) {
    const TgRitzPanel *const panel = &ritz->panels[i];
    AssembleDescent(ritz, panel, ring->side, &ring->shapes, misfit, panel->vectors[vector]);
    removed += SolveForward(&panel->system->matrix, panel->vectors[vector]);
    for (int j = ListLinks(ring, i, links) - 1; j >= 0; j--)
      ring->vector[links[j].in_ring] += links[j].weight * panel->vectors[vector][links[j].own];
  }
  removed += SolveForward(&ring->matrix, ring->vector);
  SolveBackward(&ring->matrix, ring->vector);
  for (int i = 0; i < ritz->panel_count; i++) {
    const Envelope *const matrix = &ritz->panels[i].system->matrix;
    double *const step = ritz->panels[i].vectors[vector];
    memset(step + matrix->pivots, 0, (matrix->size - matrix->pivots) * sizeof *step);
    for (int j = ListLinks(ring, i, links) - 1; j >= 0; j--)
      step[links[j].own] = links[j].weight * ring->vector[links[j].in_ring];
    SolveBackward(matrix, step);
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

/* Panels far narrower than the gap is high can leave the matrix singular to round-off. Its diagonal is then
 * raised. That only slows the steps: eta bounds the error of whatever they find. */
static const double FIRST_SHIFT = 1e-14, SHIFT_GROWTH = 100, LAST_SHIFT = 1e-3;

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

static void AddMultiple(const TgRitz *ritz, double factor, int from, int to)
{
  for (const TgRitzPanel *panel = ritz->panels; panel < ritz->panels + ritz->panel_count; panel++)
    for (int i = 0; i < UnknownCount(ritz, panel); i++)
      panel->vectors[to][i] += factor * panel->vectors[from][i];
}

static void Minimise(TgRitz *ritz, const Ring *ring, double target)
{
  const bool finds_flux = ring->side == TG_STRESS_SIDE && ritz->problem.channel->drive.kind == TG_DRIVE_DP;
  if (finds_flux) FindStep(ring, TgUnitFluxMisfit, TG_PER_FLUX);
  double before = 0;
  for (int k = 0; k < MOST_STEPS; k++) {
    const double removed = FindStep(ring, TgPairMisfit, TG_STEP);
    AddMultiple(ritz, 1, TG_STEP, ring->side);
    if (finds_flux) {
      const double flux =
          (ritz->dp_given - TgCorrectionDrop(ritz, ring->side)) / TgCorrectionDrop(ritz, TG_PER_FLUX);
      AddMultiple(ritz, flux, TG_PER_FLUX, ring->side);
      ritz->flux += flux;
    }
    const double ratio = k ? removed / before : FirstRoundOff(ritz);
    if (!(ratio <= LEAST_GAIN) || ratio * fmax(removed, k ? 0 : 1) <= NEGLIGIBLE * target) break;
    before = removed;
  }
}

/* It leaves the unknowns as they are, unless the matrix with this shift is positive. */
static TgStatus TrySide(TgRitz *ritz, TgSide side, double shift, double target, TgQuad **room,
                        bool *is_positive)
{
  Ring ring = {.ritz = ritz, .side = side};
  FillShapeStrips(ritz, &ring.shapes);
  TgStatus status = CreateRing(&ring, room);
  *is_positive = true;
  for (int i = 0; i < ritz->panel_count && !status && *is_positive; i++) {
    *is_positive = FactorPanel(ritz, &ritz->panels[i], &ring.shapes, shift);
    AddToRing(&ring, i);
    status = TgProgressPoll();
  }
  *is_positive = !status && *is_positive && Eliminate(&ring.matrix);
  if (*is_positive) Minimise(ritz, &ring, target);
  DestroyRing(&ring);
  return status;
}

TgStatus TgRitzSolve(TgRitz *ritz, double target)
{
  TgStatus status = TG_OK;
  for (int i = 0; i < ritz->panel_count && !status; i++) {
    TgRitzPanel *const panel = &ritz->panels[i];
    const int degree = (int)fmax(TgNodeDegree(ritz, i, 0), TgNodeDegree(ritz, i, 1));
    if (degree != panel->degree) {
      TgFreeAligned(panel->system);
      panel->degree = degree;
      status = CreatePanelSystem(ritz, panel);
    }
    if (!status) memset(*panel->vectors, 0, TG_SIDES * (size_t)UnknownCount(ritz, panel) * sizeof(double));
  }
  ritz->flux = ritz->flux_given;
  double shift = 0;
  TgQuad *room = NULL;
  for (TgSide side = 0; side < TG_SIDES && !status && shift <= LAST_SHIFT;) {
    bool is_positive = false;
    status = TrySide(ritz, side, shift, target, &room, &is_positive);
    if (is_positive) side++;
    else shift = fmax(FIRST_SHIFT, SHIFT_GROWTH * shift);
  }
  TgFreeAligned(room);
  if (status || shift <= LAST_SHIFT) return status;
  return TgFail(TG_FAILED, "eps = %g: the Ritz solve's matrix is outside the range of doubles",
                ritz->problem.eps);
}
