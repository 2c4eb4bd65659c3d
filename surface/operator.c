/* The matrix of a form is B^T F^T W F B: the splines B give the terms at the points, the form F the outputs,
 * and W is h times the rule's weight. B is the product of a sum along z and one along x. Each is the same in
 * every cell, so neighbouring cells are the lanes of a vector. */
#include "surface/operator.h"

#include "base/vector_clones.h"

/* A term has the blocks of each point in x in turn, with a block of zeros before and after each. */
enum { POINT_STRIDE = TG_TILE + 1 };
_Static_assert(TG_TERM_STRIDE == TG_SOLVE_POINTS * POINT_STRIDE + 1, "a term holds every point of a tile");
_Static_assert(2 * TG_HALO == TG_LANES, "a tile's margins make one block");

PetscErrorCode TgFilmTileCreate(const TgFilmGrid *grid, const TgFilmForm *form, TgFilmTile *tile)
{
  PetscFunctionBeginUser;
  *tile = (TgFilmTile){.grid = grid, .form = form};
  for (int k = 0; k < form->terms; k++) {
    const TgFilmTerm *const term = &form->term[k];
    int l = 0;
    while (l < tile->lines && (tile->line[l].field != term->field || tile->line[l].order != term->order[1]))
      l++;
    if (l == tile->lines) tile->lines++;
    tile->line[l].field = term->field;
    tile->line[l].order = term->order[1];
    tile->line[l].term[tile->line[l].terms++] = k;
  }
  const size_t for_terms = (size_t)form->terms * TG_TERM_STRIDE;
  const size_t bytes = (for_terms + (size_t)tile->lines * (TG_TILE + 1)) * sizeof(TgLanes);
  tile->terms = aligned_alloc(sizeof(TgLanes), bytes);
  PetscCheck(tile->terms, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  memset(tile->terms, 0, bytes);
  tile->coefficients = (void *)(tile->terms + for_terms);
  PetscFunctionReturn(PETSC_SUCCESS);
}

void TgFilmTileDestroy(TgFilmTile *tile)
{
  free(tile->terms);
  tile->terms = NULL;
}

TG_FILM_INLINE size_t LineStart(const TgFilmTile *tile, int line, int row, int first)
{
  return ((size_t)row * tile->form->fields + tile->line[line].field) * tile->grid->pitch + TG_LANES * first;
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

TG_FILM_INLINE void SumAlongZ(TgFilmTile *tile, const double *local, int row, int first, int count,
                              const TgFilmTaps *z)
{
  const ptrdiff_t next = tile->grid->halo ? (ptrdiff_t)tile->form->fields * tile->grid->pitch : 0;
  for (int l = 0; l < tile->lines; l++) {
    const TgLanes *const c = (const TgLanes *)(local + LineStart(tile, l, row, first));
    TgLanes *const line = tile->coefficients[l];
    const Weights w = WeightsOf(z, tile->line[l].order);
    for (int b = 0; b <= count; b++) SumFive(w, c + b, next, line + b);
  }
}

TG_FILM_INLINE void TestAlongZ(const TgFilmTile *tile, int row, int first, int count, const TgFilmTaps *z,
                               double *local)
{
  const size_t next = (size_t)tile->form->fields * (tile->grid->blocks + 1);
  const bool has_rows = tile->grid->halo;
  for (int l = 0; l < tile->lines; l++) {
    TgLanes *const c = (TgLanes *)(local + LineStart(tile, l, row, first));
    const TgLanes *const line = tile->coefficients[l];
    const Weights w = WeightsOf(z, tile->line[l].order);
    for (int b = 0; b <= count; b++) {
      const TgLanes value = line[b];
      c[b] += w.w0 * value;
      if (!has_rows) continue;
      c[b + next] += w.w1 * value;
      c[b + 2 * next] += w.w2 * value;
      c[b + 3 * next] += w.w3 * value;
      c[b + 4 * next] += w.w4 * value;
    }
  }
}

TG_FILM_INLINE void SumAlongX(TgFilmTile *tile, int count, int points, const TgFilmTaps *x)
{
  for (int l = 0; l < tile->lines; l++)
    for (int j = 0; j < tile->line[l].terms; j++) {
      const int k = tile->line[l].term[j], order = tile->form->term[k].order[0];
      const TgLanes *const line = tile->coefficients[l];
      TgLanes *const term = tile->terms + k * TG_TERM_STRIDE + 1;
      for (int q = 0; q < points; q++) {
        const Weights w = WeightsOf(&x[q], order);
        for (int b = 0; b < count; b++) SumFive(w, line + b, 1, term + q * POINT_STRIDE + b);
      }
    }
}

TG_FILM_INLINE void TestAlongX(TgFilmTile *tile, int count, const TgFilmTaps *x)
{
  for (int l = 0; l < tile->lines; l++)
    for (int j = 0; j < tile->line[l].terms; j++) {
      const int k = tile->line[l].term[j], order = tile->form->term[k].order[0];
      const TgLanes *const term = tile->terms + k * TG_TERM_STRIDE + 1;
      TgLanes *const line = tile->coefficients[l];
#pragma GCC unroll 3
      for (int q = 0; q < TG_SOLVE_POINTS; q++) {
        const Weights w = WeightsOf(&x[q], order);
        for (int b = 0; b <= count; b++) {
          TgLanes sum;
          SumFive(w, term + q * POINT_STRIDE + b, -1, &sum);
          if (j > 0 || q > 0) sum += line[b];
          line[b] = sum;
        }
      }
    }
}

TG_VECTOR_CLONES static void LoadFilmTile(TgFilmTile *tile, const double *local, int row, int first,
                                          int count, const TgFilmTaps *z)
{
  SumAlongZ(tile, local, row, first, count, z);
}

void TgFilmTileLoad(TgFilmTile *tile, const double *local, int row, int first, int count, const TgFilmTaps *z)
{
  LoadFilmTile(tile, local, row, first, count, z);
}

TG_VECTOR_CLONES static void FindFilmTerms(TgFilmTile *tile, int count, const TgFilmTaps *x)
{
  SumAlongX(tile, count, 1, x);
}

const TgLanes *TgFilmTileTerms(TgFilmTile *tile, int count, const TgFilmTaps *x)
{
  FindFilmTerms(tile, count, x);
  return tile->terms + 1;
}

/* Replaces the terms of a tile at one z by the energy's derivatives in them. */
TG_FILM_INLINE void ApplyForm(TgFilmOperator *op, const TgFilmDrive *drive, const TgFilmGap *gap, int count,
                              double z_weight, TgLanes *energy)
{
  const TgFilmForm *const form = op->space->form;
  _Alignas(sizeof(TgLanes)) TgLanes outputs[TG_MOST_OUTPUTS];
  for (int q = 0; q < TG_SOLVE_POINTS; q++)
    for (int b = 0; b < count; b++) {
      const TgFilmGap *const g = &gap[q * op->space->grid->blocks + b];
      TgLanes *const terms = op->tile.terms + q * POINT_STRIDE + 1 + b;
      const double share = z_weight * op->quadrature->rule[0].weight[q];
      const TgLanes weight = share * g->h;
      form->kernel->forward(form, g, drive, terms, outputs);
      if (drive) {
        *energy +=
            share * form->couette * (drive->V[0] * drive->V[0] + drive->V[1] * drive->V[1]) * g->inverse;
        for (int k = 0; k < form->outputs; k++) *energy += weight * outputs[k] * outputs[k];
      }
      for (int k = 0; k < form->outputs; k++) outputs[k] *= weight;
      form->kernel->backward(form, g, outputs, terms);
    }
}

TG_VECTOR_CLONES static double SweepFilm(TgFilmOperator *op, const TgFilmDrive *drive, const double *in,
                                         double *out)
{
  const TgFilmGrid *const grid = op->space->grid;
  const TgFilmForm *const form = op->space->form;
  const TgFilmRule *const x = &op->quadrature->rule[0], *const z = &op->quadrature->rule[1];
  TgFilmTile *const tile = &op->tile;
  TgLanes energy = {0};
  for (int row = 0; row < grid->rows; row++)
    for (int first = 0; first < grid->blocks; first += TG_TILE) {
      const int count = grid->blocks - first < TG_TILE ? grid->blocks - first : TG_TILE;
      for (int k = 0; count < TG_TILE && k < form->terms; k++)
        for (int q = 0; q < TG_SOLVE_POINTS; q++)
          tile->terms[k * TG_TERM_STRIDE + q * POINT_STRIDE + 1 + count] = (TgLanes){0};
      for (int q = 0; q < z->count; q++) {
        const size_t start = ((size_t)row * z->count + q) * TG_SOLVE_POINTS * grid->blocks + first;
        SumAlongZ(tile, in, row, first, count, &z->taps[q]);
        SumAlongX(tile, count, TG_SOLVE_POINTS, x->taps);
        ApplyForm(op, drive, op->quadrature->gap + start, count, z->weight[q], &energy);
        TestAlongX(tile, count, x->taps);
        TestAlongZ(tile, row, first, count, &z->taps[q], out);
      }
    }
  return energy[0] + energy[1] + energy[2] + energy[3];
}

PetscErrorCode TgFilmOperatorCreate(const TgFilmSpace *space, const TgFilmQuadrature *quadrature,
                                    TgFilmOperator *op)
{
  PetscFunctionBeginUser;
  *op = (TgFilmOperator){.space = space, .quadrature = quadrature};
  PetscCall(TgFilmTileCreate(space->grid, space->form, &op->tile));
  PetscCall(DMCreateLocalVector(space->dm, &op->in));
  PetscCall(DMCreateLocalVector(space->dm, &op->out));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgFilmOperatorDestroy(TgFilmOperator *op)
{
  PetscFunctionBeginUser;
  TgFilmTileDestroy(&op->tile);
  PetscCall(VecDestroy(&op->in));
  PetscCall(VecDestroy(&op->out));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgFilmOperatorApply(TgFilmOperator *op, const TgFilmDrive *drive, Vec x, Vec y, double *energy)
{
  const double *in = NULL;
  double *out = NULL;
  PetscFunctionBeginUser;
  PetscCall(TgFilmSpread(op->space, x, op->in));
  PetscCall(VecZeroEntries(op->out));
  PetscCall(VecGetArrayRead(op->in, &in));
  PetscCall(VecGetArray(op->out, &out));
  const double sum = SweepFilm(op, drive, in, out);
  PetscCall(VecRestoreArray(op->out, &out));
  PetscCall(VecRestoreArrayRead(op->in, &in));
  PetscCall(TgFilmGather(op->space, op->out, y));
  if (drive) PetscCallMPI(MPI_Allreduce(&sum, energy, 1, MPI_DOUBLE, MPI_SUM, op->space->grid->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}
