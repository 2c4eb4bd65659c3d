/* The fields for one drive are sums of the solutions for unit drives. The flux, the stream function and the
 * velocity come from the flows, with the mean flux
 *
 *     Q = K dp + dragged V,
 *
 * and the pressure from the stresses. Each rank evaluates the points in its own rows, and all add them up.
 */
#include "base/status.h"
#include "surface/level.h"

/* One form's solution for the drive, and its terms in one block of points. */
typedef struct {
  const TgFilmForm *form;
  TgFilmDrive drive;
  Vec local;
  double *lines; /* [order in z][field][cell], at one z */
  TgLanes *terms;
} Field;

typedef struct {
  const TgSurface *surface;
  TgSurfaceModel model;
  TgSurfaceDrive drive;
  TgSurfacePoints points;
  size_t levels;
  const double *s;
  TgSurfaceSection *sections; /* one of these two is filled in */
  TgSurfaceFlow *flow;

  Field field[TG_FILM_BOUNDS];
  double datum; /* the pressure at the origin, but for its periodic part */
  size_t padded;
  double *x;
  TgFilmGap *gap;
  TgSurfaceJet *jets;
  TgStatus status;
} Sampling;

static PetscErrorCode Combine(Sampling *sampling, TgFilmBound bound, const double mean[2])
{
  const TgFilmLevel *const level = &sampling->surface->level;
  Field *const field = &sampling->field[bound];
  const TgFilmForm *const form = field->form = &level->form[bound][sampling->model];
  PetscFunctionBeginUser;
  PetscCall(VecDuplicate(level->solution[bound][sampling->model][0], &field->local));
  PetscCall(VecZeroEntries(field->local));
  for (int k = 0; k < TG_FILM_DRIVES; k++) {
    const TgFilmDrive *const unit = &level->drive[k];
    double share = 0;
    if (!level->is_driven[k]) continue;
    for (int a = 0; a < 2; a++) share += unit->mean[a] * mean[a] + unit->V[a] * sampling->drive.V[a];
    for (int a = 0; a < 2; a++) {
      field->drive.mean[a] += share * unit->mean[a];
      field->drive.V[a] += share * unit->V[a];
    }
    PetscCall(VecAXPY(field->local, share, level->solution[bound][sampling->model][k]));
  }
  PetscCall(PetscCalloc2((size_t)3 * form->fields * level->grid.pitch, &field->lines,
                         form->terms * TG_TERM_STRIDE, &field->terms));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The periodic part of the pressure, which is minus field 0, has no mean. Mirrors see to that themselves. */
static PetscErrorCode FindDatum(Sampling *sampling)
{
  const TgFilmGrid *const grid = &sampling->surface->level.grid;
  const Field *const stress = &sampling->field[TG_FILM_STRESS];
  const double *c = NULL, *const dp = sampling->drive.dp, *const open = stress->drive.mean;
  double sum = 0;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(stress->local, &c));
  for (size_t row = grid->halo; row < (size_t)grid->halo + grid->rows; row++)
    for (int i = 0; i < grid->axis[0].cells; i++)
      sum += c[row * stress->form->fields * grid->pitch + TG_HALO + i];
  PetscCall(VecRestoreArrayRead(stress->local, &c));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, grid->comm));
  const bool has_mirror = grid->axis[0].mirrored || grid->axis[1].mirrored;
  sampling->datum =
      has_mirror ? 0 : sampling->surface->walls.problem.eps * sum / grid->axis[0].cells / grid->axis[1].cells;
  if (hypot(dp[0] - open[0], dp[1] - open[1]) > 1e-12 * hypot(dp[0], dp[1])) sampling->datum = NAN;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static int Locate(const TgFilmAxis *axis, double x, TgFilmTaps *taps)
{
  const int cell = (int)fmin(x * axis->cells, axis->cells - 1);
  TgFilmTapsAt(axis, x * axis->cells - cell, taps);
  return cell;
}

/* Sections need only field 0. */
static int FieldCount(const Sampling *sampling, const Field *field)
{
  return sampling->flow ? field->form->fields : 1;
}

static PetscErrorCode FindLines(const Sampling *sampling, int row, const TgFilmTaps *z, const Field *field)
{
  const TgFilmGrid *const grid = &sampling->surface->level.grid;
  const size_t length = (size_t)field->form->fields * grid->pitch,
               used = (size_t)FieldCount(sampling, field) * grid->pitch;
  const double *c = NULL;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(field->local, &c));
  for (int d = 0; d < 3; d++) {
    double *const line = field->lines + d * length;
    memset(line, 0, used * sizeof *line);
    for (int j = 0; j < grid->axis[1].taps; j++)
      for (size_t i = 0; i < used; i++) line[i] += z->at[d][j] * c[(row + j) * length + i];
  }
  PetscCall(VecRestoreArrayRead(field->local, &c));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static double Evaluate(const TgFilmGrid *grid, const Field *field, TgFilmTerm term, int cell,
                       const TgFilmTaps *x)
{
  const double *const line =
      field->lines + (size_t)(term.order[1] * field->form->fields + term.field) * grid->pitch;
  double sum = 0;
  for (int i = 0; i < TG_TAPS; i++) sum += x->at[term.order[0]][i] * line[cell + i];
  return sum;
}

static double MeanPressure(const Sampling *sampling, double x, double z)
{
  const double *const dp = sampling->drive.dp;
  return sampling->datum - dp[0] * x - dp[1] * sampling->surface->walls.problem.period_z * z;
}

static TgSurfaceSection FindSection(const Sampling *sampling, size_t i, double z)
{
  const TgSurfaceProblem *const problem = &sampling->surface->walls.problem;
  const TgFilmGrid *const grid = &sampling->surface->level.grid;
  const Field *const flow = &sampling->field[TG_FILM_FLOW];
  const double *const Q = flow->drive.mean, x = sampling->x[i];
  const double h = sampling->jets[sampling->padded + i].y - sampling->jets[i].y;
  TgFilmTaps taps;
  const int cell = Locate(&grid->axis[0], x, &taps);
  const double m = Evaluate(grid, &sampling->field[TG_FILM_STRESS], (TgFilmTerm){0}, cell, &taps);
  TgSurfaceSection section = {.p = NAN,
                              .stream = Q[0] * problem->period_z * z - Q[1] * x +
                                        problem->eps * Evaluate(grid, flow, (TgFilmTerm){0}, cell, &taps)};
  if (h <= 0) return section;
  section.gap = h;
  section.p = MeanPressure(sampling, x, z) - problem->eps * m;
  section.flux[0] = Q[0] + Evaluate(grid, flow, (TgFilmTerm){0, {0, 1}}, cell, &taps);
  section.flux[1] = Q[1] - Evaluate(grid, flow, (TgFilmTerm){0, {1, 0}}, cell, &taps);
  return section;
}

/* The points from `first` on that share a block. `flow` is at the start of their row. */
static void FindFlow(const Sampling *sampling, size_t first, double z, TgSurfaceFlow *flow)
{
  const TgFilmGrid *const grid = &sampling->surface->level.grid;
  const Field *const velocity = &sampling->field[TG_FILM_FLOW], *const stress =
                                                                    &sampling->field[TG_FILM_STRESS];
  const TgFilmGap *const gap = &sampling->gap[first / TG_LANES];
  const double eps = sampling->surface->walls.problem.eps;
  TgLanes outputs[TG_MOST_OUTPUTS], u[3], p;
  for (int lane = 0; lane < TG_LANES; lane++) {
    TgFilmTaps taps;
    const int cell = Locate(&grid->axis[0], sampling->x[first + lane], &taps);
    for (const Field *field = sampling->field; field < sampling->field + TG_FILM_BOUNDS; field++)
      for (int k = 0; k < field->form->terms; k++)
        field->terms[k * TG_TERM_STRIDE][lane] = Evaluate(grid, field, field->form->term[k], cell, &taps);
  }
  stress->form->kernel->forward(stress->form, gap, &stress->drive, stress->terms, outputs);
  for (size_t k = 0; k < sampling->levels; k++) {
    const double s = sampling->s[k];
    TgFilmVelocity(velocity->form, gap, &velocity->drive, velocity->terms, s, u);
    TgFilmPressure(stress->form, stress->terms, outputs, s, &p);
    for (size_t i = first, lane = 0; lane < TG_LANES && i < sampling->points.count[0]; i++, lane++) {
      const double h = sampling->jets[sampling->padded + i].y - sampling->jets[i].y;
      flow[i * sampling->levels + k] =
          h <= 0 ? (TgSurfaceFlow){.y = gap->mid[lane], .p = NAN}
                 : (TgSurfaceFlow){sampling->jets[i].y + s * h, u[0][lane], u[1][lane] / eps, u[2][lane],
                                   MeanPressure(sampling, sampling->x[i], z) + eps * p[lane]};
    }
  }
}

/* Where no path is open there is no solution, and no flow. */
static void FindStill(const Sampling *sampling, size_t j)
{
  for (size_t i = 0; i < sampling->points.count[0]; i++) {
    const size_t point = j * sampling->points.count[0] + i;
    const double bottom = sampling->jets[i].y, h = sampling->jets[sampling->padded + i].y - bottom;
    if (sampling->sections) sampling->sections[point] = (TgSurfaceSection){.gap = fmax(h, 0), .p = NAN};
    for (size_t k = 0; sampling->flow && k < sampling->levels; k++)
      sampling->flow[point * sampling->levels + k] =
          (TgSurfaceFlow){.y = bottom + (h > 0 ? sampling->s[k] : 0.5) * h, .p = NAN};
  }
}

static PetscErrorCode SampleRow(Sampling *sampling, size_t j)
{
  const TgFilmWalls *const walls = &sampling->surface->walls;
  const TgFilmGrid *const grid = &sampling->surface->level.grid;
  const size_t count = sampling->points.count[0];
  const double z = sampling->points.at[1][j];
  const TgSurfacePoints line = {{sampling->padded, 1}, {sampling->x, &z}};
  const bool is_sealed = walls->survey.directions == 0;
  TgFilmTaps taps;
  PetscFunctionBeginUser;
  const int row = is_sealed ? 0 : Locate(&grid->axis[1], z, &taps) - grid->first_row;
  if (!is_sealed && (row < 0 || row >= grid->rows)) PetscFunctionReturn(PETSC_SUCCESS);
  sampling->status = TgFilmWallsJets(walls, line, 0, sampling->jets, sampling->jets + sampling->padded);
  if (!sampling->status && is_sealed) FindStill(sampling, j);
  if (!sampling->status && !is_sealed && sampling->flow)
    sampling->status = TgFilmWallsSample(walls, line, sampling->gap, NULL);
  if (sampling->status == TG_INACCURATE) sampling->status = TG_OK; /* a point in contact has no flow */
  if (sampling->status || is_sealed) PetscFunctionReturn(PETSC_SUCCESS);
  for (int bound = 0; bound < TG_FILM_BOUNDS; bound++)
    PetscCall(FindLines(sampling, row, &taps, &sampling->field[bound]));
  for (size_t i = 0; sampling->sections && i < count; i++)
    sampling->sections[j * count + i] = FindSection(sampling, i, z);
  for (size_t i = 0; sampling->flow && i < count; i += TG_LANES)
    FindFlow(sampling, i, z, sampling->flow + j * count * sampling->levels);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SampleRows(Sampling *sampling)
{
  const TgSurface *const surface = sampling->surface;
  const TgSurfaceLaw *const law = &surface->summary.law[sampling->model].value;
  const TgSurfaceDrive *const drive = &sampling->drive;
  const size_t count = sampling->points.count[0], padded = (count + TG_LANES - 1) / TG_LANES * TG_LANES;
  const bool is_sealed = surface->walls.survey.directions == 0;
  double Q[2] = {0};
  PetscFunctionBeginUser;
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++)
      Q[i] += law->K[i][j] * drive->dp[j] + (drive->V[j] != 0 ? law->dragged[i][j] * drive->V[j] : 0);
  if (!is_sealed) {
    PetscCall(Combine(sampling, TG_FILM_FLOW, Q));
    PetscCall(Combine(sampling, TG_FILM_STRESS, drive->dp));
    PetscCall(FindDatum(sampling));
  }
  sampling->padded = padded;
  PetscCall(
      PetscMalloc3(padded, &sampling->x, padded / TG_LANES, &sampling->gap, 2 * padded, &sampling->jets));
  for (size_t i = 0; i < padded; i++) sampling->x[i] = sampling->points.at[0][PetscMin(i, count - 1)];

  double *const values = sampling->flow ? (double *)sampling->flow : (double *)sampling->sections;
  const size_t bytes = sampling->flow ? sampling->levels * sizeof(TgSurfaceFlow) : sizeof(TgSurfaceSection);
  const size_t per_row = count * bytes / sizeof(double);
  memset(values, 0, sampling->points.count[1] * count * bytes);
  for (size_t j = 0; !sampling->status && j < sampling->points.count[1]; j++)
    PetscCall(SampleRow(sampling, j));
  for (size_t j = 0; !is_sealed && j < sampling->points.count[1]; j++)
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, values + j * per_row, (int)per_row, MPI_DOUBLE, MPI_SUM,
                               surface->level.grid.comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SampleAndFree(void *context)
{
  Sampling *const sampling = context;
  PetscFunctionBeginUser;
  const PetscErrorCode code = SampleRows(sampling);
  for (Field *field = sampling->field; field < sampling->field + TG_FILM_BOUNDS; field++) {
    PetscCall(VecDestroy(&field->local));
    PetscCall(PetscFree2(field->lines, field->terms));
  }
  PetscCall(PetscFree3(sampling->x, sampling->gap, sampling->jets));
  PetscFunctionReturn(code);
}

static TgStatus CheckShares(const char *name, size_t count, const double *values)
{
  for (size_t i = 0; i < count; i++)
    if (!(values[i] >= 0 && values[i] <= 1))
      return TgFail(TG_BAD_INPUT, "%s = %g: it must be from 0 to 1", name, values[i]);
  return TG_OK;
}

static TgStatus Sample(Sampling *sampling)
{
  const TgSurface *const surface = sampling->surface;
  const TgSurfacePoints points = sampling->points;
  TgStatus status = CheckShares("x", points.count[0], points.at[0]);
  if (!status) status = CheckShares("z", points.count[1], points.at[1]);
  if (!status) status = CheckShares("s", sampling->levels, sampling->s);
  if (!status && (sampling->drive.V[0] != 0 || sampling->drive.V[1] != 0) &&
      !surface->level.is_driven[TG_FIRST_SLIDE])
    status = TgFail(TG_BAD_INPUT, surface->walls.problem.slider
                                      ? "the walls touch, so neither can slide on the film"
                                      : "the surface was solved with both walls at rest");
  if (status || points.count[0] == 0) return status;
  status = TgPetscRun(surface->comm, SampleAndFree, sampling);
  return status ? status : TgAgree(surface->comm, sampling->status);
}

TgStatus TgSurfaceSampleSections(const TgSurface *surface, TgSurfaceModel model, TgSurfaceDrive drive,
                                 TgSurfacePoints points, TgSurfaceSection *sections)
{
  return Sample(&(Sampling){
      .surface = surface, .model = model, .drive = drive, .points = points, .sections = sections});
}

TgStatus TgSurfaceSampleFlow(const TgSurface *surface, TgSurfaceDrive drive, TgSurfacePoints points,
                             size_t levels, const double *s, TgSurfaceFlow *flow)
{
  return Sample(&(Sampling){.surface = surface,
                            .model = TG_SURFACE_STOKES,
                            .drive = drive,
                            .points = points,
                            .levels = levels,
                            .s = s,
                            .flow = flow});
}
