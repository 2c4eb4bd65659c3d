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

/* The terms of one field with one derivative in z share a line, and follow one another. Returns the first of
 * the next line. */
TG_FILM_INLINE int EndOfLine(const TgFilmForm *form, int k)
{
  const TgFilmTerm first = form->term[k];
  do k++;
  while (k < form->terms && form->term[k].field == first.field && form->term[k].order[1] == first.order[1]);
  return k;
}

/* Along x, c_i holds the coefficients that lie i further on. They are shuffled out of two blocks, since a
 * load across two recent stores would stall. */
TG_FILM_INLINE void SumSplines(const TgFilmGrid *grid, const TgFilmForm *form, const double *local, int row,
                               int first, const TgFilmRule *restrict rule, int points, int qz,
                               TgLanes *restrict terms)
{
  const int count = PetscMin(grid->blocks - first, TG_TILE), blocks = grid->blocks + 1;
  const ptrdiff_t next = grid->halo ? (ptrdiff_t)form->fields * blocks : 0;
  _Alignas(sizeof(TgLanes)) TgLanes line[TG_TILE + 1];
  for (int k = 0; k < form->terms;) {
    const TgLanes *c =
        (const TgLanes *)local + ((size_t)row * form->fields + form->term[k].field) * blocks + first;
    const TgLanes *const z = rule[1].taps[form->term[k].order[1]][qz];
#pragma GCC unroll 1
    for (int b = 0; b <= count; b++, c++)
      line[b] = z[0] * c[0] + z[1] * c[next] + z[2] * c[2 * next] + z[3] * c[3 * next] + z[4] * c[4 * next];
    for (const int end = EndOfLine(form, k); k < end; k++, terms += TG_TERM_STRIDE) {
      const TgLanes(*const x)[TG_TAPS] = rule[0].taps[form->term[k].order[0]];
#pragma GCC unroll 1
      for (int b = 0; b < count; b++) {
        const TgLanes c0 = line[b], c4 = line[b + 1], c2 = {c0[2], c0[3], c4[0], c4[1]};
        const TgLanes c1 = {c0[1], c2[0], c0[3], c2[2]}, c3 = {c2[1], c4[0], c2[3], c4[2]};
#pragma GCC unroll 5
        for (int q = 0; q < points; q++)
          terms[q * TG_TILE + b] = x[q][0] * c0 + x[q][1] * c1 + x[q][2] * c2 + x[q][3] * c3 + x[q][4] * c4;
      }
    }
  }
}

TG_VECTOR_CLONES static void SumFilmSplines(const TgFilmGrid *grid, const TgFilmForm *form,
                                            const double *local, int row, int first, const TgFilmRule rule[2],
                                            int qz, TgLanes *terms)
{
  SumSplines(grid, form, local, row, first, rule, rule->count, qz, terms);
}

void TgFilmFindTerms(const TgFilmGrid *grid, const TgFilmForm *form, const double *local, int row, int first,
                     const TgFilmRule rule[2], int qz, TgLanes *terms)
{
  SumFilmSplines(grid, form, local, row, first, rule, qz, terms);
}

/* The transpose, which adds to a local array. What belongs to the next block is carried over to it. */
TG_FILM_INLINE void TestSplines(const TgFilmOperator *restrict op, int row, int first, int count, int qz,
                                double *restrict out)
{
  const TgFilmForm *const form = op->form;
  const size_t blocks = op->grid->blocks + 1, next = op->grid->halo ? form->fields * blocks : 0;
  const TgLanes zero = {0};
  for (int k = 0, end = 0; k < form->terms; k = end) {
    end = EndOfLine(form, k);
    TgLanes *const line =
        (TgLanes *)out + ((size_t)row * form->fields + form->term[k].field) * blocks + first;
    const TgLanes *const z = op->rule[1].taps[form->term[k].order[1]][qz];
    TgLanes carry = {0};
#pragma GCC unroll 1
    for (int b = 0; b < count; b++) {
      TgLanes c[TG_TAPS] = {{0}};
#pragma GCC unroll 1
      for (int t = k; t < end; t++)
        for (int q = 0; q < TG_SOLVE_POINTS; q++)
          for (int i = 0; i < TG_TAPS; i++)
            c[i] += op->rule[0].taps[form->term[t].order[0]][q][i] *
                    op->terms[t * TG_TERM_STRIDE + q * TG_TILE + b];
      c[0] += (TgLanes){zero[0], c[1][0], zero[2], c[1][2]};
      c[2] += (TgLanes){c[1][1], c[3][0], c[1][3], c[3][2]};
      c[4] += (TgLanes){c[3][1], zero[0], c[3][3], zero[2]};
      const TgLanes sum = carry + c[0] + (TgLanes){zero[0], zero[1], c[2][0], c[2][1]};
      carry = c[4] + (TgLanes){c[2][2], c[2][3], zero[0], zero[1]};
      for (int j = 0; j < TG_TAPS; j++) line[b + j * next] += z[j] * sum;
    }
    for (int j = 0; j < TG_TAPS; j++) line[count + j * next] += z[j] * carry;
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
      TgLanes *const terms = op->terms + q * TG_TILE + b;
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
        SumSplines(grid, op->form, local, row, first, op->rule, TG_SOLVE_POINTS, q, op->terms);
        ApplyForm(op, drive, op->gap + start, count, z->weight[q], &energy);
        TestSplines(op, row, first, count, q, out);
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
    double *const halo = local + (side ? grid->halo + grid->rows : 0) * length;
    double *const far_rows = local + (side ? grid->halo : grid->rows) * length;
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
