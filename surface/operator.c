/* The matrix of a form is B^T F^T W F B: the splines B give the terms at the points, the form F the outputs,
 * and W is h times the rule's weight. B is a sum along z, which gives a line of coefficients, and then one
 * along x. Each is the same in every cell, so neighbouring cells are the lanes of a vector. */
#include "base/hardware.h"
#include "surface/film.h"

_Static_assert(2 * TG_HALO == TG_LANES, "a tile's margins make one block");

/* ---- Sums over splines ---- */

TgLanes *TgFilmAllocateTerms(const TgFilmForm *form)
{
  const size_t bytes = sizeof(TgLanes) * form->terms * TG_TERM_STRIDE;
  TgLanes *const terms = TgAllocateAligned(bytes);
  return terms ? memset(terms, 0, bytes) : NULL;
}

/* By value, so that the weights stay in registers. */
typedef struct {
  double w0, w1, w2, w3, w4;
} Weights;

TG_FILM_INLINE Weights WeightsOf(const TgFilmTaps *taps, int order)
{
  const double *const w = taps->at[order];
  return (Weights){w[0], w[1], w[2], w[3], w[4]};
}

/* The weighted sum of five blocks, each of which starts `step` doubles after the last. */
TG_FILM_INLINE void SumFive(Weights w, const void *first, ptrdiff_t step, TgLanes *sum)
{
  const double *const c = first;
  *sum = w.w0 * *(const TgLanes *)c + w.w1 * *(const TgLanes *)(c + step) +
         w.w2 * *(const TgLanes *)(c + 2 * step) + w.w3 * *(const TgLanes *)(c + 3 * step) +
         w.w4 * *(const TgLanes *)(c + 4 * step);
}

/* The terms of one field with one derivative in z share a line, and follow one another. */
TG_FILM_INLINE bool StartsLine(const TgFilmForm *form, int k)
{
  const TgFilmTerm *const term = &form->term[k];
  return k == 0 || k == form->terms || term->field != term[-1].field || term->order[1] != term[-1].order[1];
}

TG_VECTOR_CLONES static void SumFilmSplines(const TgFilmGrid *grid, const TgFilmForm *form,
                                            const double *local, int row, int first, const TgFilmRule *x,
                                            const TgFilmTaps *z, TgLanes *restrict terms)
{
  const int count = PetscMin(grid->blocks - first, TG_TILE), blocks = grid->blocks + 1;
  const ptrdiff_t next = grid->halo ? (ptrdiff_t)form->fields * grid->pitch : 0;
  const TgLanes *const start = (const TgLanes *)local + (size_t)row * form->fields * blocks + first;
  _Alignas(sizeof(TgLanes)) TgLanes line[TG_TILE + 1];
  for (int k = 0; k < form->terms; k++, terms += TG_TERM_STRIDE) {
    const TgFilmTerm term = form->term[k];
    if (StartsLine(form, k)) {
      const Weights w = WeightsOf(z, term.order[1]);
      for (int b = 0; b <= count; b++) SumFive(w, start + (size_t)term.field * blocks + b, next, line + b);
    }
    for (int q = 0; q < x->count; q++) {
      const Weights w = WeightsOf(&x->taps[q], term.order[0]);
      for (int b = 0; b < count; b++) SumFive(w, line + b, 1, terms + 1 + q * TG_POINT_STRIDE + b);
      terms[1 + q * TG_POINT_STRIDE + count] = (TgLanes){0};
    }
  }
}

void TgFilmFindTerms(const TgFilmGrid *grid, const TgFilmForm *form, const double *local, int row, int first,
                     const TgFilmRule *x, const TgFilmTaps *z, TgLanes *terms)
{
  SumFilmSplines(grid, form, local, row, first, x, z, terms);
}

/* The transpose, which adds to a local array. */
TG_FILM_INLINE void TestSplines(const TgFilmOperator *op, int row, int first, int count, const TgFilmTaps *z,
                                double *out)
{
  const TgFilmForm *const form = op->form;
  const size_t blocks = op->grid->blocks + 1, next = form->fields * blocks;
  const TgLanes *terms = op->terms + 1;
  const bool has_rows = op->grid->halo;
  _Alignas(sizeof(TgLanes)) TgLanes line[TG_TILE + 1] = {0};
  for (int k = 0; k < form->terms; k++, terms += TG_TERM_STRIDE) {
    const TgFilmTerm term = form->term[k];
#pragma GCC unroll 3
    for (int q = 0; q < TG_SOLVE_POINTS; q++) {
      const Weights w = WeightsOf(&op->rule[0].taps[q], term.order[0]);
      for (int b = 0; b <= count; b++) {
        TgLanes sum;
        SumFive(w, terms + q * TG_POINT_STRIDE + b, -1, &sum);
        line[b] += sum;
      }
    }
    if (!StartsLine(form, k + 1)) continue;
    TgLanes *const c = (TgLanes *)out + row * next + term.field * blocks + first;
    const Weights w = WeightsOf(z, term.order[1]);
    for (int b = 0; b <= count; b++) {
      const TgLanes value = line[b];
      line[b] = (TgLanes){0};
      c[b] += w.w0 * value;
      if (!has_rows) continue;
      c[b + next] += w.w1 * value;
      c[b + 2 * next] += w.w2 * value;
      c[b + 3 * next] += w.w3 * value;
      c[b + 4 * next] += w.w4 * value;
    }
  }
}

/* ---- The energy ---- */

/* Replaces the terms of a tile at one z by the energy's derivatives in them. */
TG_FILM_INLINE void ApplyForm(const TgFilmOperator *op, const TgFilmDrive *drive, const TgFilmGap *gap,
                              int count, double z_weight, TgLanes *energy)
{
  static const TgFilmDrive none;
  const TgFilmForm *const form = op->form;
  _Alignas(sizeof(TgLanes)) TgLanes outputs[TG_MOST_OUTPUTS];
  for (int q = 0; q < TG_SOLVE_POINTS; q++)
    for (int b = 0; b < count; b++) {
      const TgFilmGap *const g = &gap[q * op->grid->blocks + b];
      TgLanes *const terms = op->terms + 1 + q * TG_POINT_STRIDE + b;
      const double share = z_weight * op->rule[0].weight[q];
      const TgLanes weight = share * g->h;
      form->forward(form, g, drive ? drive : &none, terms, outputs);
      if (drive) {
        *energy +=
            share * form->couette * (drive->V[0] * drive->V[0] + drive->V[1] * drive->V[1]) * g->inverse;
        for (int k = 0; k < form->outputs; k++) *energy += weight * outputs[k] * outputs[k];
      }
      for (int k = 0; k < form->outputs; k++) outputs[k] *= weight;
      form->backward(form, g, outputs, terms);
    }
}

TG_VECTOR_CLONES static double SweepFilm(const TgFilmOperator *op, const TgFilmDrive *drive,
                                         const double *local, double *out)
{
  const TgFilmGrid *const grid = op->grid;
  const TgFilmRule *const z = &op->rule[1];
  TgLanes energy = {0};
  for (int row = 0; row < grid->rows; row++)
    for (int first = 0; first < grid->blocks; first += TG_TILE)
      for (int q = 0; q < z->count; q++) {
        const int count = PetscMin(grid->blocks - first, TG_TILE);
        const size_t start = ((size_t)row * z->count + q) * TG_SOLVE_POINTS * grid->blocks + first;
        SumFilmSplines(grid, op->form, local, row, first, op->rule, &z->taps[q], op->terms);
        ApplyForm(op, drive, op->gap + start, count, z->weight[q], &energy);
        TestSplines(op, row, first, count, &z->taps[q], out);
      }
  return energy[0] + energy[1] + energy[2] + energy[3];
}

/* ---- Margins and halos ---- */

/* Fills the halos from the ranks before and after, as a ring; or, in the transpose, moves them there. */
static void ExchangeRows(const TgFilmGrid *grid, int fields, bool is_transposed, double *local)
{
  const ptrdiff_t length = (ptrdiff_t)fields * grid->pitch;
  const int count = grid->halo * fields * grid->pitch;
  int rank = 0, ranks = 1;
  MPI_Comm_rank(grid->comm, &rank);
  MPI_Comm_size(grid->comm, &ranks);
  for (int side = 0; side < 2; side++) {
    /* This halo stands for the neighbour's rows at the far side. */
    double *const halo = local + (side ? grid->halo + grid->rows : 0) * length, *const far_rows =
                                                                                    local +
                                                                                    (side ? grid->halo
                                                                                          : grid->rows) *
                                                                                        length;
    const int near = (rank + (side ? 1 : ranks - 1)) % ranks, far = (rank + (side ? ranks - 1 : 1)) % ranks;
    if (!is_transposed) {
      MPI_Sendrecv(far_rows, count, MPI_DOUBLE, far, 0, halo, count, MPI_DOUBLE, near, 0, grid->comm,
                   MPI_STATUS_IGNORE);
      continue;
    }
    MPI_Sendrecv_replace(halo, count, MPI_DOUBLE, near, 0, far, 0, grid->comm, MPI_STATUS_IGNORE);
    for (int i = 0; i < count; i++) far_rows[i] += halo[i];
    memset(halo, 0, count * sizeof *halo);
  }
}

/* Copies values to their images along an axis or, in the transpose, moves the images back onto them. The ring
 * of ranks sees to rows that are periodic images. */
static void ExchangeImages(const TgFilmOperator *op, int fields, int a, bool is_transposed, double *local)
{
  const TgFilmGrid *const grid = op->grid;
  const TgFilmAxis *const axis = &grid->axis[a];
  const ptrdiff_t strides[2] = {1, (ptrdiff_t)fields * grid->pitch};
  const int lengths[2] = {grid->pitch, grid->rows + 2 * grid->halo},
            first = a * grid->first_row - axis->taps / 2;
  for (int i = 0; (a == 0 || axis->mirrored) && i < lengths[a]; i++) {
    if (first + i >= 0 && first + i < axis->cells) continue;
    const int source = TgFilmFold(first + i, axis->cells, axis->mirrored) - first;
    for (int field = 0; field < fields; field++) {
      const double sign = axis->mirrored && TgFilmIsOdd(op, field, a) ? -1 : 1;
      for (int k = 0; k < lengths[1 - a]; k++) {
        double *const line = local + (ptrdiff_t)field * grid->pitch + k * strides[1 - a];
        if (is_transposed) line[source * strides[a]] += sign * line[i * strides[a]];
        line[i * strides[a]] = is_transposed ? 0 : sign * line[source * strides[a]];
      }
    }
  }
}

void TgFilmSpread(const TgFilmOperator *op, int fields, double *local)
{
  ExchangeRows(op->grid, fields, false, local);
  for (int a = 0; a < 2; a++) ExchangeImages(op, fields, a, false, local);
}

double TgFilmOperatorApply(const TgFilmOperator *op, const TgFilmDrive *drive, const double *spline,
                           double *gradient)
{
  const int fields = op->form->fields;
  memset(gradient, 0, TgFilmLocalSize(op->grid, fields) * sizeof *gradient);
  const double energy = SweepFilm(op, drive, spline, gradient);
  for (int a = 0; a < 2; a++) ExchangeImages(op, fields, a, true, gradient);
  ExchangeRows(op->grid, fields, true, gradient);
  return energy;
}
