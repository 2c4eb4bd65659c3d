/* The preconditioner is the sum of a part for short waves and one for long waves,
 *
 *     S F^-1 S + G L^-1 G^T.
 *
 * F is the matrix for a flat gap, in which field 0 has an added mass that takes away its long waves. S is
 * diagonal, and corrects for the local gap. L is Reynolds' operator, -div (c grad), on the five-point stencil
 * of field 0's coefficients, with c = 12/h^3 for chi and h^3/12 for the pressure. BoomerAMG inverts it, so it
 * copes with contact. Waves of chi that are shorter than the gap is high are stiffer than L says, and G damps
 * them by Jacobi steps.
 *
 * F does not mix waves. Let even fields be cosines along an axis, and odd ones the sines of the same angle,
 * which grows by theta in each cell. Then each pair (theta_x, theta_z) has a real block over the fields,
 *
 *     B_fg = the sum over terms a of f and b of g of Q_ab X_ab(theta_x) Z_ab(theta_z),
 *
 * where Q is the form at a point, and X and Z are the cell's means of products of splines. The blocks are
 * sparse, since a mode meets only its neighbours. Cholesky's method factors four at a time.
 */
#include "base/hardware.h"
#include "base/legendre.h"
#include "surface/film.h"

#include <complex.h>
#include <fftw3.h>

/* The numbers in this file were chosen by counting steps, on smooth, steep, rough and touching walls. */
enum { MOST_DAMPING_STEPS = 64 };
static const double DAMPING = 0.03, JACOBI_STEP = 0.7;
static const double BLUR[TG_TAPS] = {0.003, 0.12, 0.754, 0.12, 0.003};

/* The waves along one axis, for even fields and for odd ones. */
typedef struct {
  fftw_plan forward[2], backward[2];
  int *source;      /* [odd][wave]: its entry in FFTW's output */
  double *products; /* [odd][odd][order][order][wave] */
} Waves;

/* Vectors with one entry for each cell. The first two are S, for field 0 and for the others. */
enum { DAMPINGS = 2, RIGHT, SOLUTION, PRODUCT, VECTORS };

/* A transform along x comes first. Then ranks trade rows for blocks of waves in x, and transform along z.
 * Each has room for the same number of both. */
struct TgFilmInverse {
  const TgFilmOperator *op;
  PC multigrid;
  Mat L;
  Vec vector[VECTORS];
  int damping_steps;

  Waves waves[2];
  int ranks, room_for_rows, room_for_blocks;
  int first_block, blocks;          /* this rank's */
  TgLanes *by_rows;                 /* [block][row][field], for this rank's rows */
  TgLanes *by_waves;                /* the same for this rank's blocks, from each rank in turn */
  size_t *row_start;                /* of each row in that */
  TgLanes *cells, *spectrum, *work; /* a line before and after its transform; [wave in z][field] */

  /* The factor's pattern, by rows, each of which ends on the diagonal. That holds the inverse. */
  int start[TG_MOST_FIELDS + 1], *column;
  int *entry;       /* [f][g]: its place in the pattern, or -1 */
  TgLanes *factors; /* [block][wave in z][entry] */
};

/* ---- Weights ---- */

/* With r = h/reference, a weight is factor r^power. That is how the energy of a long wave grows with the gap.
 * For a short one it has `extra` more powers of (1 + (wave h)^2)/(1 + (wave reference)^2), and the weight is
 * the mean of the two. Steep walls add `tilt` powers of 1 + slope^2. */
typedef struct {
  double factor, reference, wave;
  int power, extra, tilt;
} Weight;

static Weight ReynoldsWeight(const TgFilmForm *form)
{
  return (Weight){.factor = form->is_flow ? 12 : 1 / 12.0, .reference = 1, .power = form->is_flow ? -3 : 3};
}

TG_FILM_INLINE void MultiplyByPower(const TgLanes *base, int power, TgLanes *value)
{
  TgLanes product = {1, 1, 1, 1};
  for (int k = 0; k < abs(power); k++) product *= *base;
  *value = power < 0 ? *value / product : *value * product;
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

/* Adds the weight's mean around each coefficient to `means`. The cells' own means reach their neighbours as
 * field 0, whose sign a mirror may change. */
static PetscErrorCode Average(const TgFilmOperator *op, Weight weight, Vec means)
{
  const TgFilmGrid *const grid = op->grid;
  const size_t length = grid->pitch, n = grid->axis[0].cells;
  const TgFilmGap *gap = op->gap;
  double *own = NULL, *values = NULL;
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(TgFilmLocalSize(grid, 1), &own));
  for (int row = 0; row < grid->rows; row++)
    for (int q = 0; q < op->rule[1].count * TG_SOLVE_POINTS; q++) {
      const double share = op->rule[1].weight[q / TG_SOLVE_POINTS] * op->rule[0].weight[q % TG_SOLVE_POINTS];
      for (int b = 0; b < grid->blocks; b++)
        AddFilmWeight(&weight, gap++, share, (TgLanes *)(own + (grid->halo + row) * length + TG_HALO) + b);
    }
  TgFilmSpread(op, 1, own);
  PetscCall(VecGetArray(means, &values));
  for (int row = 0; row < grid->rows; row++)
    for (int j = 0; j < grid->axis[1].taps; j++)
      for (int k = 0; k < TG_TAPS; k++)
        for (size_t i = 0; i < n; i++)
          values[row * n + i] += (grid->halo ? BLUR[j] : 1) * BLUR[k] * fabs(own[(row + j) * length + i + k]);
  PetscCall(VecRestoreArray(means, &values));
  PetscCall(PetscFree(own));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- Long waves ---- */

/* Each coefficient gives half of its c to the link with each of its neighbours. */
static PetscErrorCode AddLinks(const TgFilmOperator *op, const double *c, Mat L)
{
  const TgFilmGrid *const grid = op->grid;
  const int nx = grid->axis[0].cells;
  PetscFunctionBeginUser;
  for (int cell = 0; cell < grid->rows * nx; cell++)
    for (int move = 0; move < (grid->halo ? 4 : 2); move++) {
      const TgFilmAxis *const axis = &grid->axis[move / 2];
      int at[2] = {cell % nx, grid->first_row + cell / nx};
      at[move / 2] = TgFilmFold(at[move / 2] + (move % 2 ? 1 : -1), axis->cells, axis->mirrored);
      const PetscInt ends[2] = {(PetscInt)grid->first_row * nx + cell, (PetscInt)at[1] * nx + at[0]};
      const double link = c[cell] / (2 * axis->step * axis->step);
      const double own = (1 + 1e-13) * link; /* a constant may have no energy */
      const double other = ends[0] == ends[1] && TgFilmIsOdd(op, 0, move / 2) ? link : -link;
      PetscCall(MatSetValues(L, 2, ends, 2, ends, (double[]){own, other, other, own}, ADD_VALUES));
    }
  PetscCall(MatAssemblyBegin(L, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(L, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc has no calls for BoomerAMG's settings, so they pass through options. One sweep each way costs half as
 * much as the default, and takes as many steps. */
PetscErrorCode TgFilmCreateMultigrid(const TgFilmOperator *op, PC *multigrid)
{
  const PetscInt size = (PetscInt)op->grid->rows * op->grid->axis[0].cells;
  Mat L = NULL;
  Vec means = NULL;
  PetscOptions options = NULL;
  const double *c = NULL;
  PetscFunctionBeginUser;
  PetscCall(MatCreateAIJ(op->grid->comm, size, size, PETSC_DETERMINE, PETSC_DETERMINE, 5, NULL, 2, NULL, &L));
  PetscCall(MatCreateVecs(L, &means, NULL));
  PetscCall(Average(op, ReynoldsWeight(op->form), means));
  PetscCall(VecGetArrayRead(means, &c));
  PetscCall(AddLinks(op, c, L));
  PetscCall(VecRestoreArrayRead(means, &c));
  PetscCall(VecDestroy(&means));
  PetscCall(PCCreate(op->grid->comm, multigrid));
  PetscCall(PCSetOperators(*multigrid, L, L));
  PetscCall(MatDestroy(&L));
  PetscCall(PetscOptionsCreate(&options));
  PetscCall(PetscOptionsInsertString(options, "-pc_type hypre -pc_hypre_boomeramg_relax_type_down SOR/Jacobi "
                                              "-pc_hypre_boomeramg_relax_type_up backward-SOR/Jacobi"));
  PetscCall(PetscObjectSetOptions((PetscObject)*multigrid, options));
  PetscCall(PCSetFromOptions(*multigrid));
  PetscCall(PetscObjectSetOptions((PetscObject)*multigrid, NULL));
  PetscCall(PetscOptionsDestroy(&options));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* G = (1 - damping L)^steps spreads chi over a distance in proportion to the local gap. */
static PetscErrorCode PlanDamping(TgFilmInverse *p)
{
  const TgFilmGrid *const grid = p->op->grid;
  Vec damping = p->vector[DAMPINGS], scratch = p->vector[PRODUCT];
  double rate = 0, most = 0;
  PetscFunctionBeginUser;
  for (int a = 0; a < (grid->halo ? 2 : 1); a++) rate += 2 / (grid->axis[a].step * grid->axis[a].step);
  PetscCall(Average(p->op, (Weight){.factor = rate * DAMPING, .reference = 1, .power = 2}, damping));
  PetscCall(VecMax(damping, NULL, &most));
  p->damping_steps = (int)fmin(ceil(most / JACOBI_STEP), MOST_DAMPING_STEPS);
  PetscCall(VecScale(damping, 1.0 / p->damping_steps));
  PetscCall(VecSet(scratch, JACOBI_STEP));
  PetscCall(VecPointwiseMin(damping, damping, scratch));
  PetscCall(MatGetDiagonal(p->L, scratch));
  PetscCall(VecPointwiseDivide(damping, damping, scratch));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* From RIGHT, which it spoils, to SOLUTION. */
static PetscErrorCode SolveLongWaves(const TgFilmInverse *p)
{
  const Vec *const v = p->vector;
  PetscFunctionBeginUser;
  for (int step = 0; step < p->damping_steps; step++) {
    PetscCall(VecPointwiseMult(v[SOLUTION], v[DAMPINGS], v[RIGHT]));
    PetscCall(MatMult(p->L, v[SOLUTION], v[PRODUCT]));
    PetscCall(VecAXPY(v[RIGHT], -1, v[PRODUCT]));
  }
  PetscCall(PCApply(p->multigrid, v[RIGHT], v[SOLUTION]));
  for (int step = 0; step < p->damping_steps; step++) {
    PetscCall(MatMult(p->L, v[SOLUTION], v[PRODUCT]));
    PetscCall(VecPointwiseMult(v[PRODUCT], v[DAMPINGS], v[PRODUCT]));
    PetscCall(VecAXPY(v[SOLUTION], -1, v[PRODUCT]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- Short waves: the blocks ---- */

static double *Products(const TgFilmInverse *p, int axis, bool odd_a, bool odd_b, int order_a, int order_b)
{
  const size_t line = ((odd_a * 2 + odd_b) * 3 + order_a) * 3 + order_b;
  return p->waves[axis].products + line * p->op->grid->axis[axis].cells;
}

/* Between mirrors, wave 0 is the constant for even fields and the zigzag for odd ones, which do not mix. On a
 * period, Hartley's wave k is the cosine of pi/4 - 2 pi k j/n, and its wave -k is the sine. */
static void AddWave(const TgFilmInverse *p, int a, bool odd, int k)
{
  const TgFilmAxis *const axis = &p->op->grid->axis[a];
  const TgFilmRule *const rule = &p->op->rule[a];
  const int n = axis->cells;
  p->waves[a].source[odd * n + k] = !odd ? k : (axis->mirrored ? n + k - 1 : n - k) % n;
  const double complex turn = cexp(I * TG_PI * (!axis->mirrored ? -2 * k : odd && k == 0 ? n : k) / n);
  for (int q = 0; q < rule->count; q++) {
    double complex wave[3] = {0};
    for (int d = 0; d < 3; d++)
      for (int i = axis->taps - 1; i >= 0; i--) wave[d] = wave[d] * turn + rule->taps[d][q][i][0];
    for (int d = 0; d < 3; d++)
      for (int e = 0; e < 3; e++) {
        /* FFTW does not normalise. */
        const double complex product =
            (axis->mirrored ? 2 : 1) * n * rule->weight[q] * conj(wave[d]) * wave[e];
        Products(p, a, odd, odd, d, e)[k] += creal(product);
        if (k > 0) Products(p, a, odd, !odd, d, e)[k] += odd ? -cimag(product) : cimag(product);
      }
  }
}

/* A line along x is one row; along z, it is four columns side by side. */
static PetscErrorCode PlanWaves(TgFilmInverse *p, int a)
{
  const int n = p->op->grid->axis[a].cells, columns = a ? TG_LANES : 1;
  const bool mirrored = p->op->grid->axis[a].mirrored;
  double *const cells = (double *)p->cells, *const spectrum = (double *)p->spectrum;
  Waves *const waves = &p->waves[a];
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(2 * n, &waves->source, (size_t)36 * n, &waves->products));
  fftw_make_planner_thread_safe();
  for (int odd = 0; odd < 2; odd++) {
    for (int k = 0; k < n; k++) AddWave(p, a, odd, k);
    const fftw_r2r_kind there = !mirrored ? FFTW_DHT : odd ? FFTW_RODFT10 : FFTW_REDFT10;
    const fftw_r2r_kind back = !mirrored ? FFTW_DHT : odd ? FFTW_RODFT01 : FFTW_REDFT01;
    waves->forward[odd] = fftw_plan_many_r2r(1, &n, columns, cells, NULL, columns, 1, spectrum, NULL, columns,
                                             1, &there, FFTW_ESTIMATE);
    waves->backward[odd] = fftw_plan_many_r2r(1, &n, columns, spectrum, NULL, columns, 1, cells, NULL,
                                              columns, 1, &back, FFTW_ESTIMATE);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A product of two terms that has a share in an entry of the block. */
typedef struct {
  int *entry;
  double value;
  const double *products[2];
} Coupling;

/* It marks that entry. */
static Coupling Couple(const TgFilmInverse *p, TgFilmTerm a, TgFilmTerm b, double value)
{
  Coupling coupling = {.entry = &p->entry[a.field * p->op->form->fields + b.field], .value = value};
  *coupling.entry = 1;
  for (int axis = 0; axis < 2; axis++)
    coupling.products[axis] = Products(p, axis, TgFilmIsOdd(p->op, a.field, axis),
                                       TgFilmIsOdd(p->op, b.field, axis), a.order[axis], b.order[axis]);
  return coupling;
}

/* Numbers the entries that are marked, and those that the factor fills in. Returns how many there are. */
static int FindPattern(TgFilmInverse *p)
{
  const int n = p->op->form->fields;
  int count = 0;
  for (int f = 0; f < n; f++) {
    for (int g = 0; g <= f; g++) {
      bool is_filled = p->entry[f * n + g];
      for (int k = 0; k < g; k++) is_filled |= p->entry[f * n + k] >= 0 && p->entry[g * n + k] >= 0;
      p->entry[f * n + g] = is_filled ? count : -1;
      if (is_filled) p->column[count++] = g;
    }
    p->start[f + 1] = count;
  }
  return count;
}

TG_VECTOR_CLONES static void FactorFilmBlock(const TgFilmInverse *p, TgLanes *L)
{
  const int n = p->op->form->fields;
  for (int f = 0; f < n; f++)
    for (int e = p->start[f]; e < p->start[f + 1]; e++) {
      const int g = p->column[e], *const entry = p->entry + g * n;
      TgLanes sum = L[e];
      for (int k = p->start[f]; k < e; k++)
        if (entry[p->column[k]] >= 0) sum -= L[k] * L[entry[p->column[k]]];
      if (g < f) L[e] = sum * L[entry[g]];
      for (int lane = 0; g == f && lane < TG_LANES; lane++) /* round-off must not leave a pivot at zero */
        L[e][lane] = 1 / sqrt(PetscMax(sum[lane], 1e-14 * L[e][lane]));
    }
}

/* For the flat gap h. Field 0 gets the extra energy `mass` times its square. */
static PetscErrorCode Factor(TgFilmInverse *p, double h, double mass)
{
  const TgFilmForm *const form = p->op->form;
  const TgFilmGap flat = {.h = {h, h, h, h}, .inverse = {1 / h, 1 / h, 1 / h, 1 / h}};
  const size_t nz = p->op->grid->axis[1].cells;
  TgLanes *const terms = p->op->terms, (*outputs)[TG_MOST_OUTPUTS] = NULL; /* of each term alone */
  Coupling *couplings = NULL;
  int count = 0;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(form->terms, &outputs, form->terms * form->terms + 1, &couplings));
  for (int a = 0; a < form->terms; a++) terms[a * TG_TERM_STRIDE] = (TgLanes){0};
  for (int a = 0; a < form->terms; a++) {
    terms[a * TG_TERM_STRIDE][0] = 1;
    form->forward(form, &flat, &(TgFilmDrive){0}, terms, outputs[a]);
    terms[a * TG_TERM_STRIDE][0] = 0;
  }
  couplings[count++] = Couple(p, (TgFilmTerm){0}, (TgFilmTerm){0}, mass);
  for (int a = 0; a < form->terms; a++)
    for (int b = 0; b < form->terms && form->term[b].field <= form->term[a].field; b++) {
      double Q = 0;
      for (int k = 0; k < form->outputs; k++) Q += h * outputs[a][k][0] * outputs[b][k][0];
      if (Q != 0) couplings[count++] = Couple(p, form->term[a], form->term[b], Q);
    }
  const int entries = FindPattern(p);
  PetscCall(PetscCalloc1(p->blocks * nz * entries, &p->factors));
  for (size_t k = 0; k < p->blocks * nz; k++) {
    TgLanes *const L = p->factors + k * entries;
    for (const Coupling *c = couplings; c < couplings + count; c++)
      L[*c->entry] +=
          c->value * c->products[1][k % nz] * ((const TgLanes *)c->products[0])[p->first_block + k / nz];
    FactorFilmBlock(p, L);
  }
  PetscCall(PetscFree2(outputs, couplings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Solves for each wave in z of one block, in the array `work`. */
TG_VECTOR_CLONES static void SolveFilmBlocks(const TgFilmInverse *p, size_t block)
{
  const int n = p->op->form->fields, nz = p->op->grid->axis[1].cells;
  for (int j = 0; j < nz; j++) {
    const TgLanes *const L = p->factors + (block * nz + j) * p->start[n];
    TgLanes *const x = p->work + (size_t)j * n;
    for (int f = 0; f < n; f++) {
      const int last = p->start[f + 1] - 1;
      TgLanes sum = x[f];
      for (int e = p->start[f]; e < last; e++) sum -= L[e] * x[p->column[e]];
      x[f] = sum * L[last];
    }
    for (int f = n - 1; f >= 0; f--) {
      const int last = p->start[f + 1] - 1;
      const TgLanes value = x[f] *= L[last];
      for (int e = p->start[f]; e < last; e++) x[p->column[e]] -= L[e] * value;
    }
  }
}

/* ---- Short waves: the transforms ---- */

/* Takes S times the local array x to by_rows, and its field 0 to RIGHT. Or makes y S
 * times what comes back from by_rows, plus SOLUTION. */
static PetscErrorCode TransformRows(const TgFilmInverse *p, bool is_back, const double *x, double *y)
{
  const TgFilmGrid *const grid = p->op->grid;
  const size_t n = grid->axis[0].cells, fields = p->op->form->fields, per_block = p->room_for_rows * fields;
  double **arrays = NULL, *const cells = (double *)p->cells, *const spectrum = (double *)p->spectrum;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrays(p->vector, VECTORS, &arrays));
  for (size_t line = 0; line < grid->rows * fields; line++) {
    const int field = (int)(line % fields), odd = TgFilmIsOdd(p->op, field, 0);
    const int *const source = p->waves[0].source + odd * n;
    const size_t start = (grid->halo * fields + line) * grid->pitch + TG_HALO, row = line / fields * n;
    const double *const S = arrays[field > 0] + row;
    TgLanes *const waves = p->by_rows + line;
    if (!is_back) {
      if (field == 0) memcpy(arrays[RIGHT] + row, x + start, n * sizeof *x);
      for (size_t i = 0; i < n; i++) cells[i] = S[i] * x[start + i];
      fftw_execute(p->waves[0].forward[odd]);
      for (size_t k = 0; k < n; k++) waves[k / TG_LANES * per_block][k % TG_LANES] = spectrum[source[k]];
    } else {
      for (size_t k = 0; k < n; k++) spectrum[source[k]] = waves[k / TG_LANES * per_block][k % TG_LANES];
      fftw_execute(p->waves[0].backward[odd]);
      for (size_t i = 0; i < n; i++) y[start + i] = S[i] * cells[i];
      for (size_t i = 0; field == 0 && i < n; i++) y[start + i] += arrays[SOLUTION][row + i];
    }
  }
  PetscCall(VecRestoreArrays(p->vector, VECTORS, &arrays));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* From one block of by_waves to `work`, or back. */
static void TransformColumns(const TgFilmInverse *p, size_t block, bool is_back)
{
  const size_t n = p->op->grid->axis[1].cells, fields = p->op->form->fields;
  for (size_t field = 0; field < fields; field++) {
    const int odd = TgFilmIsOdd(p->op, (int)field, 1), *const source = p->waves[1].source + odd * n;
    TgLanes *const column = p->by_waves + block * p->room_for_rows * fields + field;
    if (is_back) {
      for (size_t k = 0; k < n; k++) p->spectrum[source[k]] = p->work[k * fields + field];
      fftw_execute(p->waves[1].backward[odd]);
      for (size_t j = 0; j < n; j++) column[p->row_start[j]] = p->cells[j];
    } else {
      for (size_t j = 0; j < n; j++) p->cells[j] = column[p->row_start[j]];
      fftw_execute(p->waves[1].forward[odd]);
      for (size_t k = 0; k < n; k++) p->work[k * fields + field] = p->spectrum[source[k]];
    }
  }
}

static PetscErrorCode PlanTrade(TgFilmInverse *p)
{
  const TgFilmGrid *const grid = p->op->grid;
  const int fields = p->op->form->fields, nz = grid->axis[1].cells, longest = PetscMax(nz, grid->blocks);
  int rank = 0;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(grid->comm, &rank));
  PetscCallMPI(MPI_Comm_size(grid->comm, &p->ranks));
  p->room_for_rows = (nz + p->ranks - 1) / p->ranks;
  p->room_for_blocks = (grid->blocks + p->ranks - 1) / p->ranks;
  p->first_block = PetscMin(rank * p->room_for_blocks, grid->blocks);
  p->blocks = PetscMin(grid->blocks - p->first_block, p->room_for_blocks);
  const size_t parcel = (size_t)p->room_for_blocks * p->room_for_rows * fields, all = p->ranks * parcel;
  PetscCall(PetscCalloc7(p->ranks > 1 ? 2 * all : all, &p->by_rows, nz, &p->row_start, longest, &p->cells,
                         longest, &p->spectrum, (size_t)nz * fields, &p->work, fields * fields, &p->column,
                         fields * fields, &p->entry));
  p->by_waves = p->by_rows + (p->ranks > 1 ? all : 0);
  for (int r = 0; r < p->ranks; r++)
    for (int first = TgFilmShare(nz, r, p->ranks), j = first; j < TgFilmShare(nz, r + 1, p->ranks); j++)
      p->row_start[j] = r * parcel + (size_t)(j - first) * fields;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- The sum ---- */

PetscErrorCode TgFilmInverseApply(const TgFilmInverse *p, const double *gradient, double *spline)
{
  MPI_Comm comm = p->op->grid->comm;
  const int parcel = p->room_for_blocks * p->room_for_rows * p->op->form->fields * TG_LANES;
  PetscFunctionBeginUser;
  PetscCall(TransformRows(p, false, gradient, NULL));
  if (p->ranks > 1)
    PetscCallMPI(MPI_Alltoall(p->by_rows, parcel, MPI_DOUBLE, p->by_waves, parcel, MPI_DOUBLE, comm));
  for (int block = 0; block < p->blocks; block++) {
    TransformColumns(p, block, false);
    SolveFilmBlocks(p, block);
    TransformColumns(p, block, true);
  }
  if (p->ranks > 1)
    PetscCallMPI(MPI_Alltoall(p->by_waves, parcel, MPI_DOUBLE, p->by_rows, parcel, MPI_DOUBLE, comm));
  PetscCall(SolveLongWaves(p));
  PetscCall(TransformRows(p, true, NULL, spline));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgFilmInverseDestroy(TgFilmInverse **inverse)
{
  TgFilmInverse *const p = *inverse;
  PetscFunctionBeginUser;
  if (!p) PetscFunctionReturn(PETSC_SUCCESS);
  for (int k = 0; k < VECTORS; k++) PetscCall(VecDestroy(&p->vector[k]));
  for (Waves *waves = p->waves; waves < p->waves + 2; waves++) {
    for (int odd = 0; odd < 2; odd++) {
      fftw_destroy_plan(waves->forward[odd]);
      fftw_destroy_plan(waves->backward[odd]);
    }
    PetscCall(PetscFree2(waves->source, waves->products));
  }
  PetscCall(PetscFree7(p->by_rows, p->row_start, p->cells, p->spectrum, p->work, p->column, p->entry));
  PetscCall(PetscFree(p->factors));
  PetscCall(PetscFree(*inverse));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgFilmInverseCreate(const TgFilmOperator *op, PC multigrid, double mean_gap,
                                   TgFilmInverse **inverse)
{
  const TgFilmGrid *const grid = op->grid;
  const bool is_stokes = op->form->modes > 0, is_flow = op->form->is_flow;
  const double step = grid->halo ? fmax(grid->axis[0].step, grid->axis[1].step) : grid->axis[0].step;
  const double h = mean_gap * (is_flow ? 0.9 : 0.7), cut = fmin(1 / step, is_stokes ? 3 / h : INFINITY);
  const Weight reynolds = ReynoldsWeight(op->form);
  PetscFunctionBeginUser;
  PetscCall(PetscNew(inverse));
  TgFilmInverse *const p = *inverse;
  *p = (TgFilmInverse){.op = op, .multigrid = multigrid};
  PetscCall(PCGetOperators(multigrid, &p->L, NULL));
  for (int k = 0; k < VECTORS; k++) PetscCall(MatCreateVecs(p->L, &p->vector[k], NULL));
  for (int k = 0; k < 2; k++) {
    Weight weight = {.factor = 1, .reference = h, .power = is_flow ? -3 : k ? 1 : 3};
    if (is_stokes) {
      weight.wave = 0.4 / step;
      weight.extra = is_flow ? 2 : k ? 1 : -1;
      weight.tilt = is_flow;
    }
    if (k < op->form->fields) PetscCall(Average(op, weight, p->vector[k]));
    PetscCall(VecSqrtAbs(p->vector[k]));
    PetscCall(VecReciprocal(p->vector[k]));
  }
  if (is_stokes && is_flow) PetscCall(PlanDamping(p));
  PetscCall(PlanTrade(p));
  for (int a = 0; a < 2; a++) PetscCall(PlanWaves(p, a));
  PetscCall(Factor(p, h, cut * cut * reynolds.factor * pow(h, reynolds.power)));
  PetscFunctionReturn(PETSC_SUCCESS);
}
