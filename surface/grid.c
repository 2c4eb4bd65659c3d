/* A field is the sum of c_ij N(x/dx - i - 1/2) N(z/dz - j - 1/2), where N is the centred quartic B-spline.
 * Beyond the sample, c_ij repeats, or c_(-1-i)j = c_ij for a field that is even in a mirror and -c_ij for an
 * odd one. */
#include "surface/grid.h"

#include "base/legendre.h"
#include "base/status.h"

int TgFilmRoundCells(double wanted)
{
  for (int blocks = (int)ceil(fmax(wanted / TG_LANES - 1e-9, 1));; blocks++) {
    int rest = blocks; /* FFTW is fast on small factors */
    for (int factor = 2; factor <= 7; factor++)
      while (rest % factor == 0) rest /= factor;
    if (rest == 1) return TG_LANES * blocks;
  }
}

bool TgFilmIsShared(int rows, int ranks)
{
  return rows >= TG_HALO * ranks;
}

void TgFilmGridInit(MPI_Comm comm, const TgFilmWalls *walls, const int cells[2], TgFilmGrid *grid)
{
  const TgSurfaceProblem *const problem = &walls->problem;
  int rank = 0, ranks = 1;
  MPI_Comm_size(comm, &ranks);
  *grid = (TgFilmGrid){.comm = TgFilmIsShared(cells[1], ranks) ? comm : MPI_COMM_SELF,
                       .halo = cells[1] > 1 ? TG_HALO : 0,
                       .pitch = cells[0] + 2 * TG_HALO,
                       .blocks = cells[0] / TG_LANES};
  for (int a = 0; a < 2; a++)
    grid->axis[a] = (TgFilmAxis){.cells = cells[a],
                                 .taps = cells[a] > 1 ? TG_TAPS : 1,
                                 .mirrored = !problem->formulas.sample && problem->maps.mirrored &&
                                             walls->survey.varies[a],
                                 .step = (a ? problem->period_z : 1) / problem->eps / cells[a]};
  MPI_Comm_rank(grid->comm, &rank);
  MPI_Comm_size(grid->comm, &ranks);
  grid->first_row = TgFilmShare(cells[1], rank, ranks);
  grid->rows = TgFilmShare(cells[1], rank + 1, ranks) - grid->first_row;
}

PetscErrorCode TgFilmGridCreateDM(const TgFilmGrid *grid, int fields, DM *dm)
{
  const TgFilmAxis *const z = &grid->axis[1];
  PetscInt *rows = NULL;
  int ranks = 1;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(grid->comm, &ranks));
  PetscCall(PetscMalloc1(ranks, &rows));
  for (int r = 0; r < ranks; r++)
    rows[r] = TgFilmShare(z->cells, r + 1, ranks) - TgFilmShare(z->cells, r, ranks);
  PetscCall(DMDACreate1d(grid->comm, z->mirrored ? DM_BOUNDARY_GHOSTED : DM_BOUNDARY_PERIODIC, z->cells,
                         fields * grid->pitch, grid->halo, rows, dm));
  PetscCall(PetscFree(rows));
  PetscCall(DMSetUp(*dm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Copies a value to its image, or, in the transpose, moves the image back onto it. */
static void Exchange(bool is_transposed, double sign, double *value, double *image)
{
  if (is_transposed) *value += sign * *image;
  *image = is_transposed ? 0 : sign * *value;
}

static void ExchangeMargins(const TgFilmSpace *space, bool is_transposed, double *local)
{
  const TgFilmGrid *const grid = space->grid;
  const int n = grid->axis[0].cells, fields = space->form->fields;
  const bool mirrored = grid->axis[0].mirrored;
  for (size_t line = 0; line < (size_t)(grid->rows + 2 * grid->halo) * fields; line++) {
    double *const c = local + line * grid->pitch + TG_HALO;
    const double sign = mirrored && TgFilmIsOdd(space, (int)(line % fields), 0) ? -1 : 1;
    for (int k = 0; k < TG_HALO; k++) {
      Exchange(is_transposed, sign, &c[mirrored ? k : n - 1 - k], &c[-1 - k]);
      Exchange(is_transposed, sign, &c[mirrored ? n - 1 - k : k], &c[n + k]);
    }
  }
}

/* PETSc sees to the rows that are periodic images, or another rank's. */
static void ExchangeMirroredRows(const TgFilmSpace *space, bool is_transposed, double *local)
{
  const TgFilmGrid *const grid = space->grid;
  const ptrdiff_t length = (ptrdiff_t)space->form->fields * grid->pitch;
  for (int row = -grid->halo; grid->axis[1].mirrored && row < grid->rows + grid->halo; row++) {
    bool is_image;
    const int source =
        TgFilmFold(grid->first_row + row, grid->axis[1].cells, true, &is_image) - grid->first_row;
    for (int field = 0; is_image && field < space->form->fields; field++) {
      double *const c = local + grid->halo * length + field * grid->pitch;
      const double sign = TgFilmIsOdd(space, field, 1) ? -1 : 1;
      for (int i = 0; i < grid->pitch; i++)
        Exchange(is_transposed, sign, &c[source * length + i], &c[row * length + i]);
    }
  }
}

PetscErrorCode TgFilmSpread(const TgFilmSpace *space, Vec global, Vec local)
{
  double *values = NULL;
  PetscFunctionBeginUser;
  PetscCall(DMGlobalToLocal(space->dm, global, INSERT_VALUES, local));
  PetscCall(VecGetArray(local, &values));
  ExchangeMirroredRows(space, false, values);
  ExchangeMargins(space, false, values);
  PetscCall(VecRestoreArray(local, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgFilmGather(const TgFilmSpace *space, Vec local, Vec global)
{
  double *values = NULL;
  PetscFunctionBeginUser;
  PetscCall(VecGetArray(local, &values));
  ExchangeMargins(space, true, values);
  ExchangeMirroredRows(space, true, values);
  PetscCall(VecRestoreArray(local, &values));
  PetscCall(VecZeroEntries(global));
  PetscCall(DMLocalToGlobal(space->dm, local, ADD_VALUES, global));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void TgFilmTapsAt(const TgFilmAxis *axis, double t, TgFilmTaps *taps)
{
  *taps = (TgFilmTaps){{{1}}};
  if (axis->taps == 1) return;
  TgFilmSplineWeights(TG_TAPS - 1, t, taps->at);
  for (int i = 0; i < TG_TAPS; i++) {
    taps->at[1][i] /= axis->step;
    taps->at[2][i] /= axis->step * axis->step;
  }
}

void TgFilmRuleInit(const TgFilmAxis *axis, int points, int panel, int panels, TgFilmRule *rule)
{
  rule->count = axis->taps == 1 ? 1 : points;
  TgGaussRule(rule->count, rule->t, rule->weight);
  for (int q = 0; q < rule->count; q++) {
    rule->t[q] = (panel + rule->t[q]) / panels;
    rule->weight[q] /= panels;
    TgFilmTapsAt(axis, rule->t[q], &rule->taps[q]);
  }
}

TgStatus TgFilmSampleRow(const TgFilmGrid *grid, const TgFilmWalls *walls, const TgFilmRule rule[2], int row,
                         TgFilmGap *gap, TgFilmShift *shift)
{
  const int n = grid->axis[0].cells;
  const size_t count = (size_t)rule[0].count * n;
  double *const x = malloc(count * sizeof *x), z[TG_MOST_POINTS];
  if (!x) return TgOutOfMemory();
  for (int q = 0; q < rule[0].count; q++)
    for (int i = 0; i < n; i++) x[(size_t)q * n + i] = (i + rule[0].t[q]) / n;
  for (int q = 0; q < rule[1].count; q++) z[q] = (grid->first_row + row + rule[1].t[q]) / grid->axis[1].cells;
  const TgStatus status =
      TgFilmWallsSample(walls, (TgSurfacePoints){{count, rule[1].count}, {x, z}}, gap, shift);
  free(x);
  return status;
}
