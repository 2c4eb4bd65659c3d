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
  int starts[3];
  double splines[3], cubics[4];
} Basis;

typedef struct {
  const TgSpace *space;
  int32_t spans;
  double *knots; /* [spans + 1], from 0 to 1 */
  Basis *owned;
  int size, diagonals;
  double *matrix, *factor; /* [size][diagonals], in LAPACK's lower band storage */
  double *load;
  double *shapes, *product; /* one element's basis [node][column], and its matrix times that [SIZE][column] */
} Waves;

static double Knot(const Waves *waves, int32_t i)
{
  const int32_t turns = (i + waves->spans) / waves->spans - 1;
  return waves->knots[i - turns * waves->spans] + turns;
}

static int32_t FindSpan(const Waves *waves, double x)
{
  return TgFindInterval(waves->spans, waves->knots, x);
}

/* Where a spline's modes start in the matrix. The splines are taken from both ends in turn, so that it is
 * banded in spite of the period. */
static int SplineStart(const Waves *waves, int32_t spline)
{
  if (spline >= waves->spans) spline %= waves->spans;
  return (2 * spline < waves->spans ? 2 * spline : 2 * (waves->spans - spline) - 1) * MODES;
}

static Basis EvaluateBasis(const Waves *waves, const TgNode *node, int32_t span)
{
  const double x = node->x, s = node->s, start = Knot(waves, span), end = Knot(waves, span + 1);
  const double falling = (end - x) * (end - x) / ((end - start) * (end - Knot(waves, span - 1)));
  const double rising = (x - start) * (x - start) / ((end - start) * (Knot(waves, span + 2) - start));
  return (Basis){{SplineStart(waves, span), SplineStart(waves, span + 1), SplineStart(waves, span + 2)},
                 {falling, 1 - falling - rising, rising},
                 {4 * s * (1 - s), 4 * s * (1 - s) * (2 * s - 1), 1, 2 * s - 1}};
}

/* Knots are vertices of the lower wall: every fourth of its nodes. */
static PetscErrorCode PlaceKnots(Waves *waves)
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

static void ElementSpans(const Waves *waves, int32_t element, int32_t *first, int32_t *last)
{
  TgTriangle shape;
  TgTriangleInitializeCorners(waves->space->mesh, element, &shape);
  const double right = TgMost(shape.x);
  *first = FindSpan(waves, shape.left);
  *last = FindSpan(waves, right);
  if (waves->knots[*last] == right) --*last; /* the element only touches that span */
}

static PetscErrorCode Allocate(Waves *waves)
{
  const TgSpace *const space = waves->space;
  int32_t reach = 0; /* an element couples splines up to so far apart */
  PetscFunctionBeginUser;
  for (int32_t e = 0, first = 0, last = 0; e < space->mesh->element_count; e++) {
    ElementSpans(waves, e, &first, &last);
    reach = PetscMax(reach, last - first + 2);
  }
  waves->size = waves->spans * MODES;
  waves->diagonals = PetscMin(waves->size, (2 * reach + 1) * MODES);
  const size_t columns = (size_t)(reach + 1) * MODES,
               entries = (size_t)waves->size * (size_t)waves->diagonals;
  PetscCall(PetscCalloc1(entries, &waves->matrix));
  PetscCall(PetscMalloc5(space->owned, &waves->owned, entries, &waves->factor, waves->size, &waves->load,
                         NODES * columns, &waves->shapes, SIZE * columns, &waves->product));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fills waves->shapes for the splines that reach the element. Returns the number of columns. */
static int TabulateShapes(Waves *waves, int32_t element, int32_t *first)
{
  const TgMesh *const mesh = waves->space->mesh;
  int32_t last = 0;
  ElementSpans(waves, element, first, &last);
  const int columns = (last - *first + 3) * MODES;
  for (int i = 0; i < NODES * columns; i++) waves->shapes[i] = 0;
  for (int i = 0; i < NODES; i++) {
    const TgNode *const node = &mesh->nodes[mesh->elements[element].nodes[i < 3 ? i : 3 * i - 5]];
    const int32_t span = last == *first ? last : PetscMin(last, FindSpan(waves, node->x));
    const Basis basis = EvaluateBasis(waves, node, span);
    double *const shapes = waves->shapes + i * columns + (span - *first) * MODES;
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

TG_VECTOR_CLONES static void AddGalerkin(Waves *waves, int32_t element, const double *matrix)
{
  int32_t first = 0;
  const int columns = TabulateShapes(waves, element, &first);
  for (int c = 0; c < columns; c++) {
    double column[SIZE] = {0};
    AddRows(matrix + MODE_UNKNOWN[c % MODES] * SIZE, SIZE, waves->shapes + c, columns, SIZE, column);
    for (int i = 0; i < SIZE; i++) waves->product[i * columns + c] = column[i];
  }
  for (int a = 0; a < columns; a += MODES)
    for (int b = 0; b < columns; b += MODES) {
      const int left = SplineStart(waves, first + a / MODES), top = SplineStart(waves, first + b / MODES);
      for (int m = 0; m < MODES && top >= left; m++) {
        const int above = top == left ? m : 0; /* of the block's rows, those above the diagonal */
        double *const band = waves->matrix + (size_t)(left + m) * (size_t)waves->diagonals;
        AddRows(waves->product + MODE_UNKNOWN[m] * columns + b + above, columns, waves->shapes + a + m,
                columns, MODES - above, band + top + above - left - m);
      }
    }
}

/* A mode that vanishes at all nodes gets 1 on the diagonal. */
static PetscErrorCode Factor(Waves *waves)
{
  const int entries = waves->size * waves->diagonals, below = waves->diagonals - 1;
  int info = 1;
  PetscFunctionBeginUser;
  MPI_Allreduce(MPI_IN_PLACE, waves->matrix, entries, MPI_DOUBLE, MPI_SUM, waves->space->comm);
  for (int power = SMALLEST_SHIFT_POWER; info && power <= 0; power += 2) {
    const double factor = 1 + pow(10, power);
    PetscCall(PetscArraycpy(waves->factor, waves->matrix, entries));
    for (int i = 0; i < entries; i += waves->diagonals)
      waves->factor[i] = waves->matrix[i] == 0 ? 1 : factor * waves->matrix[i];
    dpbtrf_("L", &waves->size, &below, waves->factor, &waves->diagonals, &info, 1);
  }
  if (info) SETERRQ(waves->space->comm, PETSC_ERR_USER, "the mesh is too distorted for the multigrid solver");
  PetscCall(PetscFree(waves->matrix));
  PetscFunctionReturn(PETSC_SUCCESS);
}

TG_VECTOR_CLONES static void Restrict(const Waves *waves, const double *restrict residual,
                                      double *restrict load)
{
  for (int32_t n = 0; n < waves->space->owned; n++) {
    const Basis *const basis = &waves->owned[n];
    double modes[MODES];
#pragma GCC unroll 16
    for (int m = 0; m < MODES; m++)
      modes[m] = basis->cubics[MODE_CUBIC[m]] * residual[TG_FIELDS * n + MODE_UNKNOWN[m]];
    for (int a = 0; a < 3; a++) {
      double *const sum = load + basis->starts[a];
      const double spline = basis->splines[a];
      for (int m = 0; m < MODES; m++) sum[m] += spline * modes[m];
    }
  }
}

TG_VECTOR_CLONES static void Interpolate(const Waves *waves, const double *restrict solution,
                                         double *restrict correction)
{
  for (int32_t n = 0; n < waves->space->owned; n++) {
    const Basis *const basis = &waves->owned[n];
    double modes[MODES] = {0}, sum[TG_FIELDS] = {0};
    for (int a = 0; a < 3; a++) {
      const double *const source = solution + basis->starts[a];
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
  Waves *waves = NULL;
  const double *in = NULL;
  double *out = NULL;
  PetscFunctionBeginUser;
  PetscCall(PCShellGetContext(pc, &waves));
  const int size = waves->size, below = waves->diagonals - 1, one = 1;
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

static PetscErrorCode Destroy(PC pc)
{
  Waves *waves = NULL;
  PetscFunctionBeginUser;
  PetscCall(PCShellGetContext(pc, &waves));
  PetscCall(PetscFree5(waves->owned, waves->factor, waves->load, waves->shapes, waves->product));
  PetscCall(PetscFree(waves->matrix));
  PetscCall(PetscFree(waves->knots));
  PetscCall(PetscFree(waves));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgLongWavesConfigure(const TgOperator *quadratics, PC pc)
{
  const TgSpace *const space = quadratics->space;
  Waves *waves = NULL;
  PetscFunctionBeginUser;
  PetscCall(PetscNew(&waves));
  waves->space = space;
  PetscCall(PCShellSetName(pc, "long waves, by Cholesky"));
  PetscCall(PCShellSetContext(pc, waves));
  PetscCall(PCShellSetDestroy(pc, Destroy));
  PetscCall(PCShellSetApply(pc, Correct));
  PetscCall(PlaceKnots(waves));
  PetscCall(Allocate(waves));
  for (int32_t n = 0; n < space->owned; n++) {
    const TgNode *const node = TgSpaceNode(space, n);
    waves->owned[n] = EvaluateBasis(waves, node, FindSpan(waves, node->x));
  }
  for (int32_t e = 0; e < space->element_count; e++) {
    double matrix[SIZE * SIZE];
    TgElementMatrix(quadratics, e, matrix);
    AddGalerkin(waves, space->first_element + e, matrix);
  }
  PetscCall(Factor(waves));
  PetscFunctionReturn(PETSC_SUCCESS);
}
