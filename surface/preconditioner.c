/* The preconditioner is the sum of a part for short waves and one for long waves,
 *
 *     S F^-1 S + G L^-1 G^T.
 *
 * F is the matrix for a flat gap, in which field 0 has an added mass that takes away its long waves. S is
 * diagonal, and corrects for the local gap. L is Reynolds' operator, -div (c grad), on the five-point stencil
 * of field 0's coefficients, with c = 12/h^3 for chi and h^3/12 for the pressure. BoomerAMG inverts it, so it
 * copes with contact. Waves of chi that are shorter than the gap is high are stiffer than L says, and G damps
 * them by Jacobi steps.
 */
#include "surface/preconditioner.h"

#include "base/vector_clones.h"

/* The numbers in this file were chosen by counting steps, on smooth, steep, rough and touching walls. */
enum { MOST_DAMPING_STEPS = 64 };
static const double DAMPING = 0.03, JACOBI_STEP = 0.7;
static const double BLUR[TG_TAPS] = {0.003, 0.12, 0.754, 0.12, 0.003};

/* With r = h/reference, a weight is factor r^power. That is how the energy of a long wave grows with the gap.
 * For a short one it has `extra` more powers of (1 + (wave h)^2)/(1 + (wave reference)^2), and the weight is
 * the mean of the two. Steep walls add `tilt` powers of 1 + slope^2. */
typedef struct {
  double factor, reference, wave;
  int power, extra, tilt;
} Weight;

static Weight ReynoldsWeight(TgFilmBound bound)
{
  const bool is_flow = bound == TG_FILM_FLOW;
  return (Weight){.factor = is_flow ? 12 : 1 / 12.0, .reference = 1, .power = is_flow ? -3 : 3};
}

TG_FILM_INLINE void MultiplyByPower(const TgLanes *base, int power, TgLanes *value)
{
  TgLanes product = {1, 1, 1, 1};
  for (int k = 0; k < abs(power); k++) product *= *base;
  if (power < 0) *value /= product;
  else *value *= product;
}

TG_VECTOR_CLONES static void AddFilmWeight(const Weight *weight, const TgFilmGap *g, double share,
                                           TgLanes *sum)
{
  const double wave2 = weight->wave * weight->wave;
  const TgLanes r = g->h * (1 / weight->reference), one = {1, 1, 1, 1};
  const TgLanes ratio = (1 + wave2 * g->h * g->h) * (1 / (1 + wave2 * weight->reference * weight->reference));
  TgLanes value = one, slope = one;
  for (int i = 0; i < 2; i++) slope += g->mid_d[i] * g->mid_d[i] + g->h_d[i] * g->h_d[i] / 4;
  MultiplyByPower(&ratio, weight->extra, &value);
  value = (1 + value) / 2;
  MultiplyByPower(&r, weight->power, &value);
  MultiplyByPower(&slope, weight->tilt, &value);
  *sum += share * weight->factor * value;
}

/* The weight's mean around each coefficient, as a global vector of one field. The caller destroys *means. */
static PetscErrorCode Average(const TgFilmLongWaves *long_waves, Weight weight, Vec *means)
{
  const TgFilmGrid *const grid = long_waves->space->grid;
  const TgFilmRule *const rule = long_waves->quadrature->rule;
  const TgFilmGap *gap = long_waves->quadrature->gap;
  const TgFilmForm even = {.fields = 1};
  const TgFilmSpace space = {grid, &even, -1, long_waves->space->dm};
  Vec local = NULL;
  double *mean = NULL;
  const double *cell = NULL;
  PetscFunctionBeginUser;
  PetscCall(DMCreateGlobalVector(space.dm, means));
  PetscCall(VecGetArray(*means, &mean));
  for (size_t row = 0; row < (size_t)grid->rows; row++)
    for (int q = 0; q < rule[1].count * TG_SOLVE_POINTS; q++)
      for (int b = 0; b < grid->blocks; b++)
        AddFilmWeight(&weight, gap++,
                      rule[1].weight[q / TG_SOLVE_POINTS] * rule[0].weight[q % TG_SOLVE_POINTS],
                      (TgLanes *)(mean + row * grid->pitch + TG_HALO) + b);
  PetscCall(VecRestoreArray(*means, &mean));

  PetscCall(DMGetLocalVector(space.dm, &local));
  PetscCall(TgFilmSpread(&space, *means, local));
  PetscCall(VecZeroEntries(*means));
  PetscCall(VecGetArray(*means, &mean));
  PetscCall(VecGetArrayRead(local, &cell));
  for (size_t row = 0; row < (size_t)grid->rows; row++)
    for (int j = 0; j < grid->axis[1].taps; j++)
      for (int k = 0; k < TG_TAPS; k++)
        for (int i = 0; i < grid->axis[0].cells; i++)
          mean[row * grid->pitch + TG_HALO + i] +=
              (grid->halo ? BLUR[j] : 1) * BLUR[k] * cell[(row + j) * grid->pitch + i + k];
  PetscCall(VecRestoreArrayRead(local, &cell));
  PetscCall(VecRestoreArray(*means, &mean));
  PetscCall(DMRestoreLocalVector(space.dm, &local));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- Long waves ---- */

/* c points at the coefficient (i, row) of a local vector. */
static PetscErrorCode AddStencil(const TgFilmLongWaves *long_waves, const double *c, int i, int row)
{
  const TgFilmGrid *const grid = long_waves->space->grid;
  const int nx = grid->axis[0].cells;
  PetscInt columns[5] = {(PetscInt)(grid->first_row + row) * nx + i}, count = 1;
  double values[5] = {0};
  PetscFunctionBeginUser;
  for (int move = 0; move < (grid->halo ? 4 : 2); move++) {
    const int a = move / 2, step = move % 2 ? 1 : -1;
    const TgFilmAxis *const axis = &grid->axis[a];
    const double link = (c[0] + c[step * (a ? grid->pitch : 1)]) / (2 * axis->step * axis->step);
    int at[2] = {i, grid->first_row + row};
    bool is_image;
    at[a] = TgFilmFold(at[a] + step, axis->cells, axis->mirrored, &is_image);
    columns[count] = (PetscInt)at[1] * nx + at[0];
    values[count++] = is_image && TgFilmIsOdd(long_waves->space, 0, a) ? link : -link;
    values[0] += (1 + 1e-13) * link; /* a constant may have no energy */
  }
  PetscCall(MatSetValues(long_waves->matrix, 1, columns, count, columns, values, ADD_VALUES));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AssembleLongWaves(TgFilmLongWaves *long_waves)
{
  const TgFilmGrid *const grid = long_waves->space->grid;
  const TgFilmForm even = {.fields = 1};
  const TgFilmSpace space = {grid, &even, -1, long_waves->space->dm};
  const PetscInt size = (PetscInt)grid->rows * grid->axis[0].cells;
  Vec means = NULL, local = NULL;
  const double *c = NULL;
  PetscFunctionBeginUser;
  PetscCall(Average(long_waves, ReynoldsWeight(long_waves->bound), &means));
  PetscCall(DMGetLocalVector(space.dm, &local));
  PetscCall(TgFilmSpread(&space, means, local));
  PetscCall(VecDestroy(&means));
  PetscCall(MatCreateAIJ(grid->comm, size, size, PETSC_DETERMINE, PETSC_DETERMINE, 5, NULL, 2, NULL,
                         &long_waves->matrix));
  PetscCall(VecGetArrayRead(local, &c));
  for (int row = 0; row < grid->rows; row++)
    for (int i = 0; i < grid->axis[0].cells; i++)
      PetscCall(AddStencil(long_waves, c + (size_t)(row + grid->halo) * grid->pitch + TG_HALO + i, i, row));
  PetscCall(VecRestoreArrayRead(local, &c));
  PetscCall(DMRestoreLocalVector(space.dm, &local));
  PetscCall(MatAssemblyBegin(long_waves->matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(long_waves->matrix, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc has no calls for BoomerAMG's settings, so they pass through the options, unless the user set them.
 * One sweep each way costs half as much as the default, and takes as many steps. */
static PetscErrorCode ConfigureMultigrid(PC pc)
{
  static const char *const SETTINGS[][2] = {
      {"-surface_pc_hypre_boomeramg_relax_type_down", "SOR/Jacobi"},
      {"-surface_pc_hypre_boomeramg_relax_type_up", "backward-SOR/Jacobi"}};
  enum { COUNT = sizeof SETTINGS / sizeof SETTINGS[0] };
  PetscBool given[COUNT];
  PetscFunctionBeginUser;
  for (int i = 0; i < COUNT; i++) {
    PetscCall(PetscOptionsHasName(NULL, NULL, SETTINGS[i][0], &given[i]));
    if (!given[i]) PetscCall(PetscOptionsSetValue(NULL, SETTINGS[i][0], SETTINGS[i][1]));
  }
  const PetscErrorCode code = PCSetFromOptions(pc);
  for (int i = 0; i < COUNT; i++)
    if (!given[i]) PetscCall(PetscOptionsClearValue(NULL, SETTINGS[i][0]));
  PetscFunctionReturn(code);
}

PetscErrorCode TgFilmLongWavesCreate(const TgFilmSpace *space, const TgFilmQuadrature *quadrature,
                                     TgFilmBound bound, TgFilmLongWaves *long_waves)
{
  PetscFunctionBeginUser;
  *long_waves = (TgFilmLongWaves){.space = space, .quadrature = quadrature, .bound = bound};
  PetscCall(AssembleLongWaves(long_waves));
  PetscCall(MatCreateVecs(long_waves->matrix, &long_waves->solution, &long_waves->right));
  PetscCall(VecDuplicate(long_waves->right, &long_waves->product));
  PetscCall(PCCreate(space->grid->comm, &long_waves->multigrid));
  PetscCall(PCSetOptionsPrefix(long_waves->multigrid, "surface_"));
  PetscCall(PCSetOperators(long_waves->multigrid, long_waves->matrix, long_waves->matrix));
  PetscCall(PCSetType(long_waves->multigrid, PCHYPRE));
  PetscCall(PCHYPRESetType(long_waves->multigrid, "boomeramg"));
  PetscCall(ConfigureMultigrid(long_waves->multigrid));
  PetscCall(PCSetUp(long_waves->multigrid));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgFilmLongWavesDestroy(TgFilmLongWaves *long_waves)
{
  PetscFunctionBeginUser;
  PetscCall(PCDestroy(&long_waves->multigrid));
  PetscCall(MatDestroy(&long_waves->matrix));
  PetscCall(VecDestroy(&long_waves->right));
  PetscCall(VecDestroy(&long_waves->solution));
  PetscCall(VecDestroy(&long_waves->product));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Between field 0 of a global vector's array and a vector of L: `from` is copied, or `onto` is added to. */
static PetscErrorCode MoveFieldZero(const TgFilmGrid *grid, int fields, const double *from, double *onto,
                                    Vec plain)
{
  const size_t n = grid->axis[0].cells;
  double *values = NULL;
  PetscFunctionBeginUser;
  PetscCall(VecGetArray(plain, &values));
  for (size_t row = 0; row < (size_t)grid->rows; row++) {
    const size_t start = row * fields * grid->pitch + TG_HALO;
    if (from) memcpy(values + row * n, from + start, n * sizeof *values);
    for (size_t i = 0; onto && i < n; i++) onto[start + i] += values[row * n + i];
  }
  PetscCall(VecRestoreArray(plain, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* G = (1 - damping L)^steps spreads chi over a distance in proportion to the local gap. */
static PetscErrorCode PlanDamping(TgFilmPreconditioner *p)
{
  const TgFilmLongWaves *const long_waves = p->long_waves;
  const TgFilmGrid *const grid = p->space->grid;
  double rate = 0, most = 0;
  Vec means = NULL;
  const double *values = NULL;
  PetscFunctionBeginUser;
  for (int a = 0; a < (grid->halo ? 2 : 1); a++) rate += 2 / (grid->axis[a].step * grid->axis[a].step);
  PetscCall(VecDuplicate(long_waves->right, &p->damping));
  PetscCall(Average(long_waves, (Weight){.factor = rate * DAMPING, .reference = 1, .power = 2}, &means));
  PetscCall(VecGetArrayRead(means, &values));
  PetscCall(MoveFieldZero(grid, 1, values, NULL, p->damping));
  PetscCall(VecRestoreArrayRead(means, &values));
  PetscCall(VecDestroy(&means));
  PetscCall(VecMax(p->damping, NULL, &most));
  p->damping_steps = (int)fmin(ceil(most / JACOBI_STEP), MOST_DAMPING_STEPS);
  PetscCall(VecScale(p->damping, 1.0 / p->damping_steps));
  PetscCall(VecSet(long_waves->product, JACOBI_STEP));
  PetscCall(VecPointwiseMin(p->damping, p->damping, long_waves->product));
  PetscCall(MatGetDiagonal(long_waves->matrix, long_waves->product));
  PetscCall(VecPointwiseDivide(p->damping, p->damping, long_waves->product));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* From `right`, which it spoils, to `solution`. */
static PetscErrorCode SolveLongWaves(const TgFilmPreconditioner *p)
{
  const TgFilmLongWaves *const w = p->long_waves;
  PetscFunctionBeginUser;
  for (int step = 0; step < p->damping_steps; step++) {
    PetscCall(VecPointwiseMult(w->solution, p->damping, w->right));
    PetscCall(MatMult(w->matrix, w->solution, w->product));
    PetscCall(VecAXPY(w->right, -1, w->product));
  }
  PetscCall(PCApply(w->multigrid, w->right, w->solution));
  for (int step = 0; step < p->damping_steps; step++) {
    PetscCall(MatMult(w->matrix, w->solution, w->product));
    PetscCall(VecPointwiseMult(w->product, p->damping, w->product));
    PetscCall(VecAXPY(w->solution, -1, w->product));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- The sum ---- */

PetscErrorCode TgFilmPreconditionerCreate(const TgFilmSpace *space, const TgFilmLongWaves *long_waves,
                                          double mean_gap, TgFilmPreconditioner *p)
{
  const TgFilmGrid *const grid = space->grid;
  const bool is_stokes = space->form->modes > 0, is_flow = long_waves->bound == TG_FILM_FLOW;
  const double step = grid->halo ? fmax(grid->axis[0].step, grid->axis[1].step) : grid->axis[0].step;
  const double h = mean_gap * (is_flow ? 0.9 : 0.7);
  const double cut = fmin(1 / step, is_stokes ? 3 / h : INFINITY);
  const Weight reynolds = ReynoldsWeight(long_waves->bound);
  PetscFunctionBeginUser;
  *p = (TgFilmPreconditioner){.space = space, .long_waves = long_waves};
  PetscCall(
      TgFilmFlatGapCreate(space, h, cut * cut * reynolds.factor * pow(h, reynolds.power), &p->flat_gap));
  for (int k = 0; k < 2; k++) {
    Weight weight = {.factor = 1, .reference = h, .power = is_flow ? -3 : k ? 1 : 3};
    if (is_stokes) {
      weight.wave = 0.4 / step;
      weight.extra = is_flow ? 2 : k ? 1 : -1;
      weight.tilt = is_flow;
    }
    PetscCall(Average(long_waves, weight, &p->scale[k]));
    PetscCall(VecSqrtAbs(p->scale[k]));
    PetscCall(VecReciprocal(p->scale[k]));
  }
  if (is_stokes && is_flow) PetscCall(PlanDamping(p));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgFilmPreconditionerDestroy(TgFilmPreconditioner *p)
{
  PetscFunctionBeginUser;
  PetscCall(TgFilmFlatGapDestroy(&p->flat_gap));
  for (int k = 0; k < 2; k++) PetscCall(VecDestroy(&p->scale[k]));
  PetscCall(VecDestroy(&p->damping));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgFilmPrecondition(const TgFilmPreconditioner *p, Vec x, Vec y)
{
  const TgFilmGrid *const grid = p->space->grid;
  const double *in = NULL, *scale[2] = {0};
  double *out = NULL;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(x, &in));
  PetscCall(VecGetArray(y, &out));
  for (int k = 0; k < 2; k++) PetscCall(VecGetArrayRead(p->scale[k], &scale[k]));
  PetscCall(TgFilmFlatGapSolve(p->flat_gap, scale, in, out));
  for (int k = 0; k < 2; k++) PetscCall(VecRestoreArrayRead(p->scale[k], &scale[k]));
  PetscCall(MoveFieldZero(grid, p->space->form->fields, in, NULL, p->long_waves->right));
  PetscCall(SolveLongWaves(p));
  PetscCall(MoveFieldZero(grid, p->space->form->fields, NULL, out, p->long_waves->solution));
  PetscCall(VecRestoreArray(y, &out));
  PetscCall(VecRestoreArrayRead(x, &in));
  PetscFunctionReturn(PETSC_SUCCESS);
}
