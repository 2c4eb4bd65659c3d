/* In a flat gap a form's matrix does not mix waves. Let even fields be cos(theta j) along an axis and odd
 * ones sin(theta j). Then each pair (theta_x, theta_z) has a real block over the fields,
 *
 *     B_fg = the sum over terms a of f and b of g of Q_ab X_ab(theta_x) Z_ab(theta_z),
 *
 * where Q is the form at a point, and X and Z are the cell's means of products of splines. The blocks are
 * sparse, since a mode meets only its neighbours. Cholesky's method factors four at a time.
 *
 * A transform along x comes first. Then ranks trade rows for blocks of waves in x, and transform along z.
 */
#include "surface/flat_gap.h"

#include "base/legendre.h"
#include "base/vector_clones.h"

#include <complex.h>
#include <fftw3.h>

/* The waves along one axis, for even fields and for odd ones. */
typedef struct {
  int count;
  fftw_plan forward[2], backward[2];
  int *source[2]; /* the entry of FFTW's output that belongs to each wave */
  double *sign[2];
  double *products; /* [odd][odd][order][order][wave] */
} Waves;

/* A product of two terms that has a share in an entry of the block. */
typedef struct {
  int entry;
  double value;
  const double *products[2];
} Coupling;

struct TgFilmFlatGap {
  const TgFilmSpace *space;
  Waves waves[2];
  int ranks, first_block, blocks; /* this rank's, of waves in x */
  /* The factor's pattern, by rows, each of which ends on the diagonal. That holds the inverse. */
  int *start, *column, entries;
  TgLanes *factors; /* [block][wave in z][entry] */
  TgLanes *by_rows,
      *by_waves; /* [block][row][field], for this rank's rows; the same from each rank in turn */
  TgLanes *work; /* [field][wave in z], and then two lines */
  int *counts;   /* and offsets, of by_rows and then of by_waves */
};

/* ---- The waves ---- */

static double *Products(const Waves *waves, bool odd_a, bool odd_b, int order_a, int order_b)
{
  return waves->products + (size_t)(((odd_a * 2 + odd_b) * 3 + order_a) * 3 + order_b) * waves->count;
}

/* Between mirrors, wave 0 is the constant for even fields and the zigzag for odd ones. On a period, wave n -
 * k is wave k, moved by a quarter of its length. */
static double PlaceWave(const TgFilmAxis *axis, bool is_odd, int k, int *source, double *sign)
{
  const int n = axis->cells;
  const bool is_turned = is_odd && !axis->mirrored && k > 0 && 2 * k != n;
  *source = is_turned ? n - k : is_odd && axis->mirrored ? (k + n - 1) % n : k;
  *sign = is_turned && 2 * k < n ? -1 : 1;
  if (axis->mirrored) return is_odd && k == 0 ? TG_PI : TG_PI * k / n;
  return 2 * TG_PI * (2 * k < n ? k : n - k) / n;
}

static void AddProducts(const TgFilmAxis *axis, const TgFilmRule *rule, bool is_odd, int k, double theta,
                        Waves *waves)
{
  const double complex turn = cexp(I * theta);
  const bool mixes = k > 0 && (axis->mirrored || 2 * k != axis->cells);
  for (int q = 0; q < rule->count; q++) {
    double complex wave[3] = {0};
    for (int d = 0; d < 3; d++)
      for (int i = axis->taps - 1; i >= 0; i--) wave[d] = wave[d] * turn + rule->taps[q].at[d][i];
    for (int a = 0; a < 3; a++)
      for (int b = 0; b < 3; b++) {
        const double complex product = rule->weight[q] * conj(wave[a]) * wave[b];
        Products(waves, is_odd, is_odd, a, b)[k] += creal(product);
        if (mixes) Products(waves, is_odd, !is_odd, a, b)[k] += (is_odd ? -1 : 1) * cimag(product);
      }
  }
}

/* A line along x is one row; along z, it is four columns side by side. */
static PetscErrorCode CreateWaves(const TgFilmAxis *axis, int columns, double *in, double *out, Waves *waves)
{
  const int n = waves->count = axis->cells;
  TgFilmRule rule;
  PetscFunctionBeginUser;
  TgFilmRuleInit(axis, TG_SOLVE_POINTS, 0, 1, &rule);
  PetscCall(PetscCalloc1((size_t)36 * n, &waves->products));
  fftw_make_planner_thread_safe();
  for (int odd = 0; odd < 2; odd++) {
    PetscCall(PetscMalloc1(n, &waves->source[odd]));
    PetscCall(PetscMalloc1(n, &waves->sign[odd]));
    for (int k = 0; k < n; k++)
      AddProducts(axis, &rule, odd, k, PlaceWave(axis, odd, k, &waves->source[odd][k], &waves->sign[odd][k]),
                  waves);
    const fftw_r2r_kind there = !axis->mirrored ? FFTW_R2HC : odd ? FFTW_RODFT10 : FFTW_REDFT10;
    const fftw_r2r_kind back = !axis->mirrored ? FFTW_HC2R : odd ? FFTW_RODFT01 : FFTW_REDFT01;
    waves->forward[odd] = fftw_plan_many_r2r(1, &n, columns, in, NULL, columns, 1, out, NULL, columns, 1,
                                             &there, FFTW_ESTIMATE);
    waves->backward[odd] =
        fftw_plan_many_r2r(1, &n, columns, out, NULL, columns, 1, in, NULL, columns, 1, &back, FFTW_ESTIMATE);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ---- The blocks ---- */

/* Q[a][b], from the outputs of each term alone. */
static PetscErrorCode ProbeForm(const TgFilmForm *form, double h, double *Q)
{
  const TgFilmGap gap = {.h = {h, h, h, h}, .inverse = {1 / h, 1 / h, 1 / h, 1 / h}};
  TgLanes *terms = NULL, *outputs = NULL;
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(form->terms * TG_TERM_STRIDE, &terms, form->terms * form->outputs, &outputs));
  for (int a = 0; a < form->terms; a++) {
    terms[a * TG_TERM_STRIDE][0] = 1;
    form->kernel->forward(form, &gap, NULL, terms, outputs + a * form->outputs);
    terms[a * TG_TERM_STRIDE][0] = 0;
    for (int k = 0; k < form->outputs; k++) {
      const double output = outputs[a * form->outputs + k][0];
      for (int b = 0; output != 0 && b <= a; b++)
        Q[b * form->terms + a] = Q[a * form->terms + b] += h * output * outputs[b * form->outputs + k][0];
    }
  }
  PetscCall(PetscFree2(terms, outputs));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* entry[f][g] becomes the place of that entry in the factor, or -1. */
static void FindPattern(TgFilmFlatGap *flat, const double *Q, int *entry)
{
  const TgFilmForm *const form = flat->space->form;
  const int n = form->fields;
  for (int a = 0; a < form->terms; a++)
    for (int b = 0; b < form->terms; b++)
      entry[form->term[a].field * n + form->term[b].field] |= Q[a * form->terms + b] != 0;
  for (int f = 0; f < n; f++) {
    for (int g = 0; g <= f; g++) {
      bool is_filled = entry[f * n + g];
      for (int k = 0; k < g; k++) is_filled |= entry[f * n + k] >= 0 && entry[g * n + k] >= 0;
      entry[f * n + g] = is_filled ? flat->entries : -1;
      if (is_filled) flat->column[flat->entries++] = g;
    }
    flat->start[f + 1] = flat->entries;
  }
}

static Coupling Couple(const TgFilmFlatGap *flat, TgFilmTerm a, TgFilmTerm b, int entry, double value)
{
  Coupling coupling = {entry, value, {0}};
  for (int axis = 0; axis < 2; axis++) {
    const TgFilmAxis *const along = &flat->space->grid->axis[axis];
    coupling.value *= along->mirrored ? 2 * along->cells : along->cells; /* FFTW does not normalise */
    coupling.products[axis] = Products(&flat->waves[axis], TgFilmIsOdd(flat->space, a.field, axis),
                                       TgFilmIsOdd(flat->space, b.field, axis), a.order[axis], b.order[axis]);
  }
  return coupling;
}

TG_VECTOR_CLONES static void FactorFilmBlock(const TgFilmFlatGap *flat, const int *entry, TgLanes *L)
{
  const int n = flat->space->form->fields;
  for (int f = 0; f < n; f++)
    for (int e = flat->start[f]; e < flat->start[f + 1]; e++) {
      const int g = flat->column[e];
      TgLanes sum = L[e];
      for (int k = flat->start[f]; k < e; k++)
        if (entry[g * n + flat->column[k]] >= 0) sum -= L[k] * L[entry[g * n + flat->column[k]]];
      if (g < f) L[e] = sum * L[flat->start[g + 1] - 1];
      for (int lane = 0; g == f && lane < TG_LANES; lane++) /* round-off must not leave a pivot at zero */
        L[e][lane] = 1 / sqrt(sum[lane] > 1e-14 * L[e][lane] ? sum[lane] : 1e-14 * L[e][lane]);
    }
}

static PetscErrorCode Factor(TgFilmFlatGap *flat, double h, double shift)
{
  const TgFilmForm *const form = flat->space->form;
  const int n = form->fields, nz = flat->waves[1].count;
  double *Q = NULL;
  int *entry = NULL, count = 0;
  Coupling *couplings = NULL;
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(form->terms * form->terms, &Q, n * n, &entry));
  PetscCall(PetscMalloc1(form->terms * form->terms + 1, &couplings));
  PetscCall(ProbeForm(form, h, Q));
  FindPattern(flat, Q, entry);
  couplings[count++] = Couple(flat, (TgFilmTerm){0}, (TgFilmTerm){0}, 0, shift);
  for (int k = 0; k < form->terms * form->terms; k++) {
    const TgFilmTerm a = form->term[k / form->terms], b = form->term[k % form->terms];
    if (Q[k] != 0 && b.field <= a.field)
      couplings[count++] = Couple(flat, a, b, entry[a.field * n + b.field], Q[k]);
  }
  PetscCall(PetscCalloc1((size_t)flat->blocks * nz * flat->entries, &flat->factors));
  for (size_t k = 0; k < (size_t)flat->blocks * nz; k++) {
    TgLanes *const L = flat->factors + k * flat->entries;
    const size_t block = flat->first_block + k / nz, j = k % nz;
    for (const Coupling *c = couplings; c < couplings + count; c++)
      L[c->entry] += c->value * c->products[1][j] * ((const TgLanes *)c->products[0])[block];
    FactorFilmBlock(flat, entry, L);
  }
  PetscCall(PetscFree2(Q, entry));
  PetscCall(PetscFree(couplings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Solves for each wave in z of one block, in the array `work`. */
TG_VECTOR_CLONES static void SolveFilmBlocks(const TgFilmFlatGap *flat, int block)
{
  const int n = flat->space->form->fields, nz = flat->waves[1].count;
  for (int j = 0; j < nz; j++) {
    const TgLanes *const L = flat->factors + ((size_t)block * nz + j) * flat->entries;
    TgLanes *const x = flat->work + (size_t)j * n;
    for (int f = 0; f < n; f++) {
      const int last = flat->start[f + 1] - 1;
      TgLanes sum = x[f];
      for (int e = flat->start[f]; e < last; e++) sum -= L[e] * x[flat->column[e]];
      x[f] = sum * L[last];
    }
    for (int f = n - 1; f >= 0; f--) {
      const int last = flat->start[f + 1] - 1;
      const TgLanes value = x[f] *= L[last];
      for (int e = flat->start[f]; e < last; e++) x[flat->column[e]] -= L[e] * value;
    }
  }
}

/* ---- The transforms ---- */

static double *Line(const TgFilmFlatGap *flat, int which)
{
  const TgFilmGrid *const grid = flat->space->grid;
  const size_t nz = grid->axis[1].cells, longest = PetscMax(nz, (size_t)grid->blocks);
  return (double *)(flat->work + nz * flat->space->form->fields + which * longest);
}

/* From x to by_rows, or back from there to y. */
static void TransformRows(TgFilmFlatGap *flat, const double *const scale[2], const double *x, double *y,
                          bool is_back)
{
  const TgFilmGrid *const grid = flat->space->grid;
  const Waves *const waves = &flat->waves[0];
  const int fields = flat->space->form->fields;
  const size_t lines = (size_t)grid->rows * fields;
  double *const cells = Line(flat, 0), *const spectrum = Line(flat, 1);
  for (size_t line = 0; line < lines; line++) {
    const int field = (int)(line % fields), odd = TgFilmIsOdd(flat->space, field, 0);
    const double *const s = scale[field > 0] + line / fields * grid->pitch + TG_HALO;
    const double *const sign = waves->sign[odd];
    const int *const source = waves->source[odd];
    const size_t start = line * grid->pitch + TG_HALO;
    if (!is_back) {
      for (int i = 0; i < waves->count; i++) cells[i] = s[i] * x[start + i];
      fftw_execute(waves->forward[odd]);
      for (int k = 0; k < waves->count; k++)
        flat->by_rows[k / TG_LANES * lines + line][k % TG_LANES] = sign[k] * spectrum[source[k]];
    } else {
      for (int k = 0; k < waves->count; k++)
        spectrum[source[k]] = sign[k] * flat->by_rows[k / TG_LANES * lines + line][k % TG_LANES];
      fftw_execute(waves->backward[odd]);
      for (int i = 0; i < waves->count; i++) y[start + i] = s[i] * cells[i];
    }
  }
}

/* Copies one block's rows from by_waves into `work`, or back. */
static void MoveColumns(TgFilmFlatGap *flat, int block, bool is_back)
{
  const size_t fields = flat->space->form->fields;
  for (int rank = 0; rank < flat->ranks; rank++) {
    const size_t first = TgFilmShare(flat->waves[1].count, rank, flat->ranks) * fields;
    const size_t count = TgFilmShare(flat->waves[1].count, rank + 1, flat->ranks) * fields - first;
    TgLanes *const held = flat->by_waves + first * flat->blocks + block * count;
    memcpy(is_back ? held : flat->work + first, is_back ? flat->work + first : held, count * sizeof *held);
  }
}

static void TransformColumns(TgFilmFlatGap *flat, bool is_back)
{
  const Waves *const waves = &flat->waves[1];
  const size_t fields = flat->space->form->fields;
  TgLanes *const cells = (TgLanes *)Line(flat, 0), *const spectrum = (TgLanes *)Line(flat, 1);
  for (size_t field = 0; waves->count > 1 && field < fields; field++) {
    const int odd = TgFilmIsOdd(flat->space, (int)field, 1), *const source = waves->source[odd];
    const double *const sign = waves->sign[odd];
    TgLanes *const column = flat->work + field;
    if (is_back) {
      for (int k = 0; k < waves->count; k++) spectrum[source[k]] = sign[k] * column[k * fields];
      fftw_execute(waves->backward[odd]);
      for (int j = 0; j < waves->count; j++) column[j * fields] = cells[j];
    } else {
      for (int j = 0; j < waves->count; j++) cells[j] = column[j * fields];
      fftw_execute(waves->forward[odd]);
      for (int k = 0; k < waves->count; k++) column[k * fields] = sign[k] * spectrum[source[k]];
    }
  }
}

static PetscErrorCode Trade(TgFilmFlatGap *flat, bool is_back)
{
  TgLanes *const arrays[2] = {flat->by_rows, flat->by_waves};
  const int *const from = flat->counts + 2 * is_back * flat->ranks, *const to = flat->counts +
                                                                                2 * !is_back * flat->ranks;
  PetscFunctionBeginUser;
  if (flat->ranks > 1)
    PetscCallMPI(MPI_Alltoallv(arrays[is_back], from, from + flat->ranks, MPI_DOUBLE, arrays[!is_back], to,
                               to + flat->ranks, MPI_DOUBLE, flat->space->grid->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgFilmFlatGapSolve(TgFilmFlatGap *flat, const double *const scale[2], const double *x,
                                  double *y)
{
  PetscFunctionBeginUser;
  TransformRows(flat, scale, x, y, false);
  PetscCall(Trade(flat, false));
  for (int block = 0; block < flat->blocks; block++) {
    MoveColumns(flat, block, false);
    TransformColumns(flat, false);
    SolveFilmBlocks(flat, block);
    TransformColumns(flat, true);
    MoveColumns(flat, block, true);
  }
  PetscCall(Trade(flat, true));
  TransformRows(flat, scale, x, y, true);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PlanTrade(TgFilmFlatGap *flat)
{
  const TgFilmGrid *const grid = flat->space->grid;
  const int fields = flat->space->form->fields, nz = grid->axis[1].cells, doubles = TG_LANES * fields;
  int rank = 0;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(grid->comm, &rank));
  PetscCallMPI(MPI_Comm_size(grid->comm, &flat->ranks));
  const int ranks = flat->ranks;
  flat->first_block = TgFilmShare(grid->blocks, rank, ranks);
  flat->blocks = TgFilmShare(grid->blocks, rank + 1, ranks) - flat->first_block;
  PetscCall(PetscMalloc1(4 * ranks, &flat->counts));
  for (int r = 0; r < ranks; r++) {
    const int block = TgFilmShare(grid->blocks, r, ranks), row = TgFilmShare(nz, r, ranks);
    flat->counts[r] = (TgFilmShare(grid->blocks, r + 1, ranks) - block) * grid->rows * doubles;
    flat->counts[ranks + r] = block * grid->rows * doubles;
    flat->counts[2 * ranks + r] = (TgFilmShare(nz, r + 1, ranks) - row) * flat->blocks * doubles;
    flat->counts[3 * ranks + r] = row * flat->blocks * doubles;
  }
  PetscCall(PetscMalloc1((size_t)grid->blocks * grid->rows * fields, &flat->by_rows));
  if (ranks == 1) flat->by_waves = flat->by_rows;
  else PetscCall(PetscMalloc1((size_t)flat->blocks * nz * fields, &flat->by_waves));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgFilmFlatGapCreate(const TgFilmSpace *space, double h, double shift, TgFilmFlatGap **result)
{
  const TgFilmGrid *const grid = space->grid;
  const int fields = space->form->fields, nz = grid->axis[1].cells;
  PetscFunctionBeginUser;
  PetscCall(PetscNew(result));
  TgFilmFlatGap *const flat = *result;
  flat->space = space;
  PetscCall(PlanTrade(flat));
  PetscCall(PetscMalloc1((size_t)nz * fields + 2 * (size_t)PetscMax(nz, grid->blocks), &flat->work));
  PetscCall(PetscCalloc2(fields + 1, &flat->start, fields * fields, &flat->column));
  for (int axis = 0; axis < 2; axis++)
    PetscCall(CreateWaves(&grid->axis[axis], axis ? TG_LANES : 1, Line(flat, 0), Line(flat, 1),
                          &flat->waves[axis]));
  PetscCall(Factor(flat, h, shift));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgFilmFlatGapDestroy(TgFilmFlatGap **held)
{
  TgFilmFlatGap *const flat = *held;
  PetscFunctionBeginUser;
  if (!flat) PetscFunctionReturn(PETSC_SUCCESS);
  for (Waves *waves = flat->waves; waves < flat->waves + 2; waves++) {
    PetscCall(PetscFree(waves->products));
    for (int odd = 0; odd < 2; odd++) {
      fftw_destroy_plan(waves->forward[odd]);
      fftw_destroy_plan(waves->backward[odd]);
      PetscCall(PetscFree(waves->source[odd]));
      PetscCall(PetscFree(waves->sign[odd]));
    }
  }
  if (flat->ranks > 1) PetscCall(PetscFree(flat->by_waves));
  PetscCall(PetscFree(flat->by_rows));
  PetscCall(PetscFree(flat->work));
  PetscCall(PetscFree(flat->factors));
  PetscCall(PetscFree(flat->counts));
  PetscCall(PetscFree2(flat->start, flat->column));
  PetscCall(PetscFree(*held));
  PetscFunctionReturn(PETSC_SUCCESS);
}
