#include "fem/long_waves.h"

#include "base/intervals.h"
#include "base/vector_clones.h"
#include "fem/element.h"

#include <math.h>

enum { MODES = 16, NODES = 6, SIZE = NODES * TG_FIELDS };

/* Just under 1, so that round-off does not add a column. */
static const double GAPS_BETWEEN_KNOTS = 0.95;

/* A spline's modes: the unknown that each belongs to, and which of the four cubics it is. */
static const int8_t MODE_UNKNOWN[MODES] = {TG_U, TG_U, TG_V, TG_V, TG_P, TG_P, TG_P, TG_P,
                                           TG_S, TG_S, TG_S, TG_S, TG_Q, TG_Q, TG_R, TG_R};
static const int8_t MODE_CUBIC[MODES] = {0, 1, 0, 1, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 0, 1};

/* The basis at a node. Splines span, span + 1 and span + 2 are nonzero there; the last two splines are the
 * first two again. The first two cubics vanish on both walls. */
typedef struct {
  int32_t span;
  double splines[3], cubics[4];
} Basis;

struct TgLongWaves {
  const TgSpace *space;
  int32_t spans, reach; /* an element couples splines up to reach apart */
  double *knots;        /* [spans + 1], from 0 to 1 */
  Basis *owned;
  double *band; /* [spans + 2][MODES][(reach + 1) MODES]: a row's entries, up to its own spline's */
  double *shapes, *product; /* one element's basis [node][column], and its matrix times that [SIZE][column] */
  Mat factor;
  Vec load, solution;
};

static double Knot(const TgLongWaves *waves, int32_t i)
{
  const int32_t turns = (i + waves->spans) / waves->spans - 1;
  return waves->knots[i - turns * waves->spans] + turns;
}

static int32_t FindSpan(const TgLongWaves *waves, double x)
{
  return TgFindInterval(waves->spans, waves->knots, x);
}

static Basis EvaluateBasis(const TgLongWaves *waves, const TgNode *node, int32_t span)
{
  const double x = node->x, s = node->s, start = Knot(waves, span), end = Knot(waves, span + 1);
  const double falling = (end - x) * (end - x) / ((end - start) * (end - Knot(waves, span - 1)));
  const double rising = (x - start) * (x - start) / ((end - start) * (Knot(waves, span + 2) - start));
  return (Basis){span,
                 {falling, 1 - falling - rising, rising},
                 {4 * s * (1 - s), 4 * s * (1 - s) * (2 * s - 1), 1, 2 * s - 1}};
}

/* Knots are vertices of the lower wall: every fourth of its nodes. */
static PetscErrorCode PlaceKnots(TgLongWaves *waves)
{
  const TgMesh *const mesh = waves->space->mesh;
  PetscReal *ends = NULL;
  PetscInt *order = NULL, count = 0;
  PetscFunctionBeginUser;
  for (int32_t n = 0; n < mesh->node_count; n++) count += mesh->nodes[n].wall == TG_BOTTOM_WALL;
  PetscCall(PetscCalloc1(count + 1, &waves->knots));
  PetscCall(PetscMalloc2(count, &ends, count, &order));
  count = 0;
  for (int32_t n = 0; n < mesh->node_count; n++)
    if (mesh->nodes[n].wall == TG_BOTTOM_WALL) {
      ends[count] = mesh->nodes[n].x;
      order[count++] = n;
    }
  PetscCall(PetscSortRealWithArrayInt(count, ends, order));
  double gaps = 0;
  waves->knots[0] = ends[0];
  for (PetscInt i = 4; i < count; i += 4) {
    gaps += (ends[i] - ends[i - 4]) / (mesh->eps * mesh->nodes[order[i - 2]].h);
    if (gaps < GAPS_BETWEEN_KNOTS && i < count - 1) continue;
    waves->knots[++waves->spans] = ends[i];
    gaps = 0;
  }
  PetscCall(PetscFree2(ends, order));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void ElementSpans(const TgLongWaves *waves, int32_t element, int32_t *first, int32_t *last)
{
  const TgMesh *const mesh = waves->space->mesh;
  const int32_t *const nodes = mesh->elements[element].nodes;
  const double a = mesh->nodes[nodes[0]].x, b = mesh->nodes[nodes[1]].x, c = mesh->nodes[nodes[2]].x;
  *first = FindSpan(waves, fmin(a, fmin(b, c)));
  const double right = fmax(a, fmax(b, c));
  *last = FindSpan(waves, right);
  if (waves->knots[*last] == right) --*last; /* the element only touches that span */
}

PetscErrorCode TgLongWavesCreate(const TgSpace *quadratics, TgLongWaves **created)
{
  PetscFunctionBeginUser;
  PetscCall(PetscNew(created));
  TgLongWaves *const waves = *created;
  waves->space = quadratics;
  PetscCall(PlaceKnots(waves));
  for (int32_t e = 0, first = 0, last = 0; e < quadratics->mesh->element_count; e++) {
    ElementSpans(waves, e, &first, &last);
    waves->reach = PetscMax(waves->reach, last - first + 2);
  }
  const size_t width = (size_t)(waves->reach + 1) * MODES;
  PetscCall(PetscCalloc4(quadratics->owned, &waves->owned, (size_t)(waves->spans + 2) * MODES * width,
                         &waves->band, NODES * width, &waves->shapes, SIZE * width, &waves->product));
  for (int32_t n = 0; n < quadratics->owned; n++) {
    const TgNode *const node = TgSpaceNode(quadratics, n);
    waves->owned[n] = EvaluateBasis(waves, node, FindSpan(waves, node->x));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fills waves->shapes for the splines that reach the element. Returns the number of columns. */
static int TabulateShapes(TgLongWaves *waves, int32_t element, int32_t *first)
{
  const TgMesh *const mesh = waves->space->mesh;
  int32_t last = 0;
  ElementSpans(waves, element, first, &last);
  const int columns = (last - *first + 3) * MODES;
  for (int i = 0; i < NODES * columns; i++) waves->shapes[i] = 0;
  for (int i = 0; i < NODES; i++) {
    const TgNode *const node = &mesh->nodes[mesh->elements[element].nodes[TgBasisNode(2, i)]];
    const int32_t span = last == *first ? last : FindSpan(waves, node->x);
    const Basis basis = EvaluateBasis(waves, node, PetscMin(last, span));
    double *const shapes = waves->shapes + i * columns + (basis.span - *first) * MODES;
    for (int a = 0; a < 3; a++)
      for (int m = 0; m < MODES; m++) shapes[a * MODES + m] = basis.splines[a] * basis.cubics[MODE_CUBIC[m]];
  }
  return columns;
}

/* sum += the rows of one unknown at the six nodes, each times the node's weight. */
static inline void AddRows(const double *restrict rows, int stride, const double *restrict weights,
                           int columns, int count, double *restrict sum)
{
  for (int j = 0; j < count; j++) {
    double total = sum[j];
    for (int i = 0; i < NODES; i++) total += weights[i * columns] * rows[i * TG_FIELDS * stride + j];
    sum[j] = total;
  }
}

TG_VECTOR_CLONES static void AddGalerkin(TgLongWaves *waves, int32_t element, const double *matrix)
{
  int32_t first = 0;
  const int columns = TabulateShapes(waves, element, &first), width = (waves->reach + 1) * MODES;
  for (int c = 0; c < columns; c++) {
    double column[SIZE] = {0};
    AddRows(matrix + MODE_UNKNOWN[c % MODES] * SIZE, SIZE, waves->shapes + c, columns, SIZE, column);
    for (int i = 0; i < SIZE; i++) waves->product[i * columns + c] = column[i];
  }
  for (int c = 0; c < columns; c++) {
    const int count = (c / MODES + 1) * MODES;
    double *const row = waves->band + (size_t)(first * MODES + c + 1) * (size_t)width - count;
    AddRows(waves->product + MODE_UNKNOWN[c % MODES] * columns, columns, waves->shapes + c, columns, count,
            row);
  }
}

void TgLongWavesAdd(TgLongWaves *waves, int32_t element, const double *matrix)
{
  AddGalerkin(waves, element, matrix);
}

/* Wraps the band round the period, into an upper triangle. With one element across, the cubics are dependent
 * at the nodes, and a tiny shift keeps the matrix definite. */
static PetscErrorCode FillMatrix(const TgLongWaves *waves, Mat matrix)
{
  const PetscInt size = waves->spans * MODES, width = (waves->reach + 1) * MODES;
  PetscFunctionBeginUser;
  for (PetscInt row = 0; row < size + 2 * MODES; row++) {
    const PetscInt start = (row / MODES + 1) * MODES - width;
    for (PetscInt column = PetscMax(start, 0); column <= row; column++) {
      const PetscInt i = PetscMin(row % size, column % size), j = PetscMax(row % size, column % size);
      const double factor = row == column ? 1 + 1e-13 : i == j ? 2 : 1;
      const double value = factor * waves->band[(size_t)row * (size_t)width + (size_t)(column - start)];
      if (value != 0 || row == column) PetscCall(MatSetValues(matrix, 1, &i, 1, &j, &value, ADD_VALUES));
    }
  }
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Factor(TgLongWaves *waves)
{
  const PetscInt size = waves->spans * MODES, width = (waves->reach + 1) * MODES;
  Mat matrix = NULL;
  IS natural = NULL;
  MatFactorInfo info;
  PetscFunctionBeginUser;
  PetscCall(MatCreateSeqSBAIJ(PETSC_COMM_SELF, 1, size, size, PetscMin(size, 2 * width), NULL, &matrix));
  PetscCall(FillMatrix(waves, matrix));
  PetscCall(MatFactorInfoInitialize(&info));
  info.fill = 4;
  info.shifttype = MAT_SHIFT_POSITIVE_DEFINITE;
  PetscCall(ISCreateStride(PETSC_COMM_SELF, size, 0, 1, &natural));
  PetscCall(ISSetIdentity(natural));
  PetscCall(ISSetPermutation(natural));
  PetscCall(MatGetFactor(matrix, MATSOLVERPETSC, MAT_FACTOR_CHOLESKY, &waves->factor));
  PetscCall(MatCholeskyFactorSymbolic(waves->factor, matrix, natural, &info));
  PetscCall(MatCholeskyFactorNumeric(waves->factor, matrix, &info));
  PetscCall(MatCreateVecs(matrix, &waves->solution, &waves->load));
  PetscCall(ISDestroy(&natural));
  PetscCall(MatDestroy(&matrix));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static size_t SplineStart(const TgLongWaves *waves, int32_t spline)
{
  return (size_t)(spline < waves->spans ? spline : spline % waves->spans) * MODES;
}

TG_VECTOR_CLONES static void Restrict(const TgLongWaves *waves, const double *residual, double *load)
{
  for (int32_t n = 0; n < waves->space->owned; n++) {
    const Basis *const basis = &waves->owned[n];
    double modes[MODES];
#pragma GCC unroll 16
    for (int m = 0; m < MODES; m++)
      modes[m] = basis->cubics[MODE_CUBIC[m]] * residual[TG_FIELDS * n + MODE_UNKNOWN[m]];
    for (int a = 0; a < 3; a++) {
      double *const sum = load + SplineStart(waves, basis->span + a);
      const double spline = basis->splines[a];
      for (int m = 0; m < MODES; m++) sum[m] += spline * modes[m];
    }
  }
}

TG_VECTOR_CLONES static void Interpolate(const TgLongWaves *waves, const double *solution, double *correction)
{
  for (int32_t n = 0; n < waves->space->owned; n++) {
    const Basis *const basis = &waves->owned[n];
    double modes[MODES] = {0}, sum[TG_FIELDS] = {0};
    for (int a = 0; a < 3; a++) {
      const double *const source = solution + SplineStart(waves, basis->span + a);
      for (int m = 0; m < MODES; m++) modes[m] += basis->splines[a] * source[m];
    }
#pragma GCC unroll 16
    for (int m = 0; m < MODES; m++) sum[MODE_UNKNOWN[m]] += basis->cubics[MODE_CUBIC[m]] * modes[m];
    for (int f = 0; f < TG_FIELDS; f++) correction[TG_FIELDS * n + f] = sum[f];
  }
}

static PetscErrorCode Correct(PC pc, Vec residual, Vec correction)
{
  TgLongWaves *waves = NULL;
  const double *in = NULL;
  double *out = NULL;
  PetscFunctionBeginUser;
  PetscCall(PCShellGetContext(pc, &waves));
  PetscCall(VecZeroEntries(waves->load));
  PetscCall(VecGetArrayRead(residual, &in));
  PetscCall(VecGetArray(waves->load, &out));
  Restrict(waves, in, out);
  MPI_Allreduce(MPI_IN_PLACE, out, waves->spans * MODES, MPI_DOUBLE, MPI_SUM, waves->space->comm);
  PetscCall(VecRestoreArray(waves->load, &out));
  PetscCall(VecRestoreArrayRead(residual, &in));

  PetscCall(MatSolve(waves->factor, waves->load, waves->solution));

  PetscCall(VecGetArrayRead(waves->solution, &in));
  PetscCall(VecGetArrayWrite(correction, &out));
  Interpolate(waves, in, out);
  PetscCall(VecRestoreArrayWrite(correction, &out));
  PetscCall(VecRestoreArrayRead(waves->solution, &in));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgLongWavesFinish(TgLongWaves *waves, PC pc)
{
  const int entries = (waves->spans + 2) * MODES * (waves->reach + 1) * MODES;
  PetscFunctionBeginUser;
  MPI_Allreduce(MPI_IN_PLACE, waves->band, entries, MPI_DOUBLE, MPI_SUM, waves->space->comm);
  PetscCall(Factor(waves));
  PetscCall(PCShellSetName(pc, "long waves, by Cholesky"));
  PetscCall(PCShellSetContext(pc, waves));
  PetscCall(PCShellSetApply(pc, Correct));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgLongWavesDestroy(TgLongWaves **waves)
{
  PetscFunctionBeginUser;
  if (!*waves) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MatDestroy(&(*waves)->factor));
  PetscCall(VecDestroy(&(*waves)->load));
  PetscCall(VecDestroy(&(*waves)->solution));
  PetscCall(PetscFree4((*waves)->owned, (*waves)->band, (*waves)->shapes, (*waves)->product));
  PetscCall(PetscFree((*waves)->knots));
  PetscCall(PetscFree(*waves));
  PetscFunctionReturn(PETSC_SUCCESS);
}
