#include "fem/solvers/preconditioners.h"

#include "base/hardware.h"
#include "fem/element/element.h"
#include "text/arrays.h"

#include <math.h>

enum { MODES = 16, NODES = 6, SIZE = NODES * TG_FIELDS };

/* With one element across, the cubics are dependent at the nodes, and a shift of the diagonal by ten to this
 * power keeps the matrix definite. Where round-off still spoils it, the shift is raised. */
enum { SMALLEST_SHIFT_POWER = -13 };

void dpbtrf_(const char *triangle, const int *size, const int *below, double *band, const int *stride,
             int *info, size_t letters);
void dpbtrs_(const char *triangle, const int *size, const int *below, const int *columns, const double *band,
             const int *stride, double *load, const int *load_stride, int *info, size_t letters);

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
  int diagonals;
  double *factor, *load;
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
  TgTriangle shape;
  TgTriangleInitializeCorners(waves->space->mesh, element, &shape);
  const double right = TgMost(shape.x);
  *first = FindSpan(waves, shape.left);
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
  PetscCall(PetscCalloc1((size_t)(waves->spans + 2) * MODES * width, &waves->band));
  PetscCall(PetscCalloc3(quadratics->owned, &waves->owned, NODES * width, &waves->shapes, SIZE * width,
                         &waves->product));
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
    const TgNode *const node = &mesh->nodes[mesh->elements[element].nodes[i < 3 ? i : 3 * i - 5]];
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

/* Where a spline's modes start in the factor. The splines are taken from both ends in turn, so that the
 * matrix is banded in spite of the period. */
static size_t SplineStart(const TgLongWaves *waves, int32_t spline)
{
  if (spline >= waves->spans) spline %= waves->spans;
  return (size_t)(2 * spline < waves->spans ? 2 * spline : 2 * (waves->spans - spline) - 1) * MODES;
}

/* Into LAPACK's lower band storage, with the diagonal times 1 + shift. A mode that vanishes at all nodes
 * gets 1. */
static void FillFactor(const TgLongWaves *waves, double shift)
{
  const size_t size = (size_t)waves->spans * MODES, width = (size_t)(waves->reach + 1) * MODES;
  memset(waves->factor, 0, size * (size_t)waves->diagonals * sizeof *waves->factor);
  for (size_t row = 0; row < size + 2 * MODES; row++) {
    const size_t end = (row / MODES + 1) * MODES,
                 i = SplineStart(waves, (int32_t)(row / MODES)) + row % MODES;
    for (size_t column = end > width ? end - width : 0; column <= row; column++) {
      const size_t j = SplineStart(waves, (int32_t)(column / MODES)) + column % MODES;
      const size_t low = PetscMin(i, j), high = PetscMax(i, j);
      waves->factor[low * (size_t)waves->diagonals + high - low] +=
          (row == column ? 1 + shift
           : i == j      ? 2
                         : 1) *
          waves->band[row * width + column + width - end];
    }
  }
  for (size_t i = 0; i < size; i++)
    if (waves->factor[i * (size_t)waves->diagonals] == 0) waves->factor[i * (size_t)waves->diagonals] = 1;
}

static PetscErrorCode Factor(TgLongWaves *waves)
{
  const int size = waves->spans * MODES;
  const int below = (waves->diagonals = PetscMin(size, (2 * waves->reach + 1) * MODES)) - 1;
  int info = 1;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2((size_t)size * (size_t)waves->diagonals, &waves->factor, size, &waves->load));
  for (int power = SMALLEST_SHIFT_POWER; info && power <= 0; power += 2) {
    FillFactor(waves, pow(10, power));
    dpbtrf_("L", &size, &below, waves->factor, &waves->diagonals, &info, 1);
  }
  if (info) SETERRQ(waves->space->comm, PETSC_ERR_USER, "the mesh is too distorted for the multigrid solver");
  PetscCall(PetscFree(waves->band));
  PetscFunctionReturn(PETSC_SUCCESS);
}

TG_VECTOR_CLONES static void Restrict(const TgLongWaves *waves, const double *restrict residual,
                                      double *restrict load)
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

TG_VECTOR_CLONES static void Interpolate(const TgLongWaves *waves, const double *restrict solution,
                                         double *restrict correction)
{
  for (int32_t n = 0; n < waves->space->owned; n++) {
    const Basis *const basis = &waves->owned[n];
    double modes[MODES] = {0}, sum[TG_FIELDS] = {0};
    for (int a = 0; a < 3; a++) {
      const double *const source = solution + SplineStart(waves, basis->span + a);
#pragma GCC unroll 1 /* so that it becomes a vector */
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
  const int size = waves->spans * MODES, below = waves->diagonals - 1, one = 1;
  int info = 0;
  PetscCall(PetscArrayzero(waves->load, size));
  PetscCall(VecGetArrayRead(residual, &in));
  Restrict(waves, in, waves->load);
  PetscCall(VecRestoreArrayRead(residual, &in));
  MPI_Allreduce(MPI_IN_PLACE, waves->load, size, MPI_DOUBLE, MPI_SUM, waves->space->comm);

  dpbtrs_("L", &size, &below, &one, waves->factor, &waves->diagonals, waves->load, &size, &info, 1);

  PetscCall(VecGetArrayWrite(correction, &out));
  Interpolate(waves, waves->load, out);
  PetscCall(VecRestoreArrayWrite(correction, &out));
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
  PetscCall(PetscFree2((*waves)->factor, (*waves)->load));
  PetscCall(PetscFree3((*waves)->owned, (*waves)->shapes, (*waves)->product));
  PetscCall(PetscFree((*waves)->band));
  PetscCall(PetscFree((*waves)->knots));
  PetscCall(PetscFree(*waves));
  PetscFunctionReturn(PETSC_SUCCESS);
}
