/* The fields for one drive are sums of the solutions for unit drives. The flux, the stream function and the
 * velocity come from the flows, with the mean flux that the law gives, and the pressure from the stresses.
 * Each rank evaluates the splines in its own rows, and all add them up. */
#include "surface/film.h"

#include "base/hardware.h"
#include "text/arrays.h"

enum { CHUNK_POINTS = 2048 };

/* A family's solution for the drive. Unless it is whole it has only field 0, which serves for sections. */
typedef struct {
  const TgFilmForm *form;
  TgFilmDrive drive;
  int fields;
  double *local;
  TgJet *jets;    /* [field][point] */
  TgLanes *terms; /* of one block */
} Mixture;

/* The points are taken some whole rows at a time, and the arrays over them hold that chunk. */
typedef struct {
  const TgSurface *surface;
  size_t levels; /* 0 for sections */
  const double *s;
  bool needs_velocity;
  Mixture flow, stress;
  bool has_pressure; /* some path is open, and dp pushes along no closed direction */
  TgRange z;         /* of all the points */
  TgSurfacePoints points;
  size_t count;
  TgJet *walls;
  TgFilmGap *gap;
} Sampling;

/* With room for a chunk, and only in the rows that the points reach. The drive loses any part along a closed
 * direction. */
static bool Mix(const Sampling *sampling, int family, bool is_whole, const double mean[2], const double V[2],
                Mixture *mixture)
{
  const TgFilmLevel *const level = &sampling->surface->level;
  const TgFilmForm *const form = mixture->form = &level->form[family];
  const size_t fields = mixture->fields = is_whole ? form->fields : 1, pitch = level->grid.pitch;
  mixture->local = calloc(TgFilmLocalSize(&level->grid, mixture->fields), sizeof *mixture->local);
  mixture->jets = malloc(fields * sampling->count * sizeof *mixture->jets);
  mixture->terms = TgFilmAllocateTerms(form);
  const TgFilmGrid *const grid = &level->grid;
  const int first = (int)fmax(0, floor(sampling->z.low * grid->axis[1].cells) - 1 - grid->first_row),
            end = (int)fmin(grid->rows, floor(sampling->z.high * grid->axis[1].cells) + 1 - grid->first_row);
  for (int k = 0; k < TG_SURFACE_DRIVES && mixture->local; k++) {
    if (!level->is_driven[k]) continue;
    const TgFilmDrive *const unit = &level->drive[k];
    const double share =
        unit->mean[0] * mean[0] + unit->mean[1] * mean[1] + unit->V[0] * V[0] + unit->V[1] * V[1];
    for (int a = 0; a < 2; a++) {
      mixture->drive.mean[a] += share * unit->mean[a];
      mixture->drive.V[a] += share * unit->V[a];
    }
    for (int row = first; row < end + 2 * grid->halo; row++)
      for (size_t i = 0; i < fields * pitch; i++)
        mixture->local[row * pitch * fields + i] +=
            share * level->solution[family][k][row * pitch * form->fields + i];
  }
  return mixture->local && mixture->jets && mixture->terms;
}

/* Collective, whatever the status. */
static TgStatus Evaluate(const Sampling *sampling, const Mixture *mixture, TgStatus status)
{
  const TgFilmGrid *const grid = &sampling->surface->level.grid;
  const size_t doubles = mixture->fields * sampling->count * (sizeof(TgJet) / sizeof(double));
  if (!status)
    status = TgFilmSampleSplines(grid, mixture->fields, mixture->local, sampling->points, mixture->jets);
  MPI_Allreduce(MPI_IN_PLACE, mixture->jets, (int)doubles, MPI_DOUBLE, MPI_SUM, grid->comm);
  return TgAgree(sampling->surface->comm, status);
}

static TgSurfaceSection FindSection(const Sampling *sampling, size_t i)
{
  const TgSurfaceProblem *const problem = &sampling->surface->walls.problem;
  const TgSurfacePoints points = sampling->points;
  const double x = points.at[0][i % points.count[0]],
               z = problem->period_z * points.at[1][i / points.count[0]];
  const double *const Q = sampling->flow.drive.mean, *const dp = sampling->stress.drive.mean;
  const double h = sampling->walls[i].y - sampling->walls[sampling->count + i].y;
  const TgJet chi = sampling->flow.jets[i];
  const double stream = Q[0] * z - Q[1] * x + problem->eps * chi.y;
  const double p = -dp[0] * x - dp[1] * z - problem->eps * sampling->stress.jets[i].y;
  if (h <= 0) return (TgSurfaceSection){.p = NAN, .stream = stream};
  return (TgSurfaceSection){h, sampling->has_pressure ? p : NAN, {Q[0] + chi.z, Q[1] - chi.x}, stream};
}

/* Of the block of points from `first` on, of which there may be fewer than its lanes. */
static void SetTerms(const Mixture *mixture, size_t count, size_t first)
{
  static const size_t DERIVATIVES[3][3] = {{offsetof(TgJet, y), offsetof(TgJet, z), offsetof(TgJet, zz)},
                                           {offsetof(TgJet, x), offsetof(TgJet, xz)},
                                           {offsetof(TgJet, xx)}};
  const size_t lanes = PetscMin(count - first, TG_LANES);
  for (int k = 0; k < mixture->form->terms; k++) {
    const TgFilmTerm term = mixture->form->term[k];
    const char *const at =
        (const char *)&mixture->jets[term.field * count + first] + DERIVATIVES[term.order[0]][term.order[1]];
    for (size_t lane = 0; lane < lanes; lane++)
      mixture->terms[k * TG_TERM_STRIDE][lane] = *(const double *)(at + lane * sizeof(TgJet));
  }
}

/* The block of points from `first` on. */
static void FindFlow(const Sampling *sampling, size_t first, TgSurfaceFlow *out)
{
  const Mixture *const flow = &sampling->flow, *const stress = &sampling->stress;
  const TgFilmGap *const gap = &sampling->gap[first / TG_LANES];
  const size_t count = sampling->count, end = PetscMin(first + TG_LANES, count);
  const double eps = sampling->surface->walls.problem.eps;
  TgLanes outputs[TG_MOST_OUTPUTS], u[3] = {0}, p;
  TgSurfaceSection sections[TG_LANES];
  for (size_t i = first; i < end; i++) sections[i - first] = FindSection(sampling, i);
  if (sampling->needs_velocity) SetTerms(flow, count, first);
  SetTerms(stress, count, first);
  stress->form->forward(stress->form, gap, &stress->drive, stress->terms, outputs);
  for (size_t k = 0; k < sampling->levels; k++) {
    if (sampling->needs_velocity)
      TgFilmVelocity(flow->form, gap, &flow->drive, flow->terms, sampling->s[k], u);
    TgFilmPressure(stress->form, stress->terms, outputs, sampling->s[k], &p);
    for (size_t i = first, lane = 0; i < end; i++, lane++) {
      const TgSurfaceSection section = sections[lane];
      const double y = sampling->walls[count + i].y + sampling->s[k] * section.gap;
      out[i * sampling->levels + k] = section.gap > 0 ? (TgSurfaceFlow){y, u[0][lane], u[1][lane] / eps,
                                                                        u[2][lane], section.p + eps * p[lane]}
                                                      : (TgSurfaceFlow){.y = gap->mid[lane], .p = NAN};
    }
  }
}

/* One of sections and flow is filled in. */
static TgStatus Sample(Sampling *sampling, TgSurfaceModel model, TgSurfaceDrive drive, TgSurfacePoints points,
                       TgSurfaceSection *sections, TgSurfaceFlow *flow)
{
  const TgSurface *const surface = sampling->surface;
  const double *const dp = drive.dp, *const V = drive.V, *const open = sampling->stress.drive.mean;
  const bool slides = V[0] != 0 || V[1] != 0;
  if (slides && !surface->level.is_driven[TG_FIRST_SLIDE])
    return TgFail(TG_BAD_INPUT, "no wall can slide: the walls touch, or were solved at rest");
  double Q[2] = {0};
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < (slides ? TG_SURFACE_DRIVES : TG_FIRST_SLIDE); j++)
      Q[i] += surface->summary.law[model].value.at[i][j] * (j < TG_FIRST_SLIDE ? dp : V)[j % 2];
  const size_t width = points.count[0], rows = CHUNK_POINTS / width + 1;
  sampling->z = TgRangeEmpty();
  for (size_t j = 0; j < points.count[1]; j++) TgRangeAdd(&sampling->z, points.at[1][j]);
  sampling->count = rows * width;
  sampling->walls = malloc(2 * sampling->count * sizeof *sampling->walls);
  sampling->gap = calloc(sampling->count / TG_LANES + 1, sizeof *sampling->gap);
  const bool has_room =
      sampling->walls && sampling->gap &&
      Mix(sampling, TG_FLOWS + (int)model, sampling->needs_velocity, Q, V, &sampling->flow) &&
      Mix(sampling, TG_STRESSES + (int)model, sampling->levels > 0, dp, V, &sampling->stress);
  TgStatus status = TgAgree(surface->comm, has_room ? TG_OK : TgOutOfMemory());
  sampling->has_pressure =
      surface->level.is_driven[0] && hypot(dp[0] - open[0], dp[1] - open[1]) <= 1e-12 * hypot(dp[0], dp[1]);
  for (size_t j = 0; !status && j < points.count[1]; j += rows) {
    sampling->points =
        (TgSurfacePoints){{width, PetscMin(rows, points.count[1] - j)}, {points.at[0], points.at[1] + j}};
    sampling->count = width * sampling->points.count[1];
    if (flow) status = TgFilmWallsSample(&surface->walls, sampling->points, sampling->gap, NULL);
    if (status == TG_OK || status == TG_INACCURATE) /* a point in contact has no flow */
      status = TgFilmWallsJets(&surface->walls, sampling->points, 0, sampling->walls);
    status = Evaluate(sampling, &sampling->flow, status);
    status = Evaluate(sampling, &sampling->stress, status);
    for (size_t i = 0; !status && i < sampling->count; i++)
      if (sections) sections[j * width + i] = FindSection(sampling, i);
      else if (i % TG_LANES == 0) FindFlow(sampling, i, flow + j * width * sampling->levels);
  }
  void *const arrays[] = {sampling->walls,     sampling->gap,          sampling->flow.local,
                          sampling->flow.jets, sampling->stress.local, sampling->stress.jets};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) free(arrays[k]);
  TgFreeAligned(sampling->flow.terms);
  TgFreeAligned(sampling->stress.terms);
  return status;
}

TgStatus TgSurfaceSampleSections(const TgSurface *surface, TgSurfaceModel model, TgSurfaceDrive drive,
                                 TgSurfacePoints points, TgSurfaceSection *sections)
{
  return Sample(&(Sampling){.surface = surface}, model, drive, points, sections, NULL);
}

TgStatus TgSurfaceSampleFlow(const TgSurface *surface, TgSurfaceDrive drive, TgSurfacePoints points,
                             size_t levels, const double *s, TgSurfaceFlow *flow)
{
  return Sample(&(Sampling){.surface = surface, .levels = levels, .s = s, .needs_velocity = true},
                TG_SURFACE_STOKES, drive, points, NULL, flow);
}

TgStatus TgSurfaceSamplePressure(const TgSurface *surface, TgSurfaceDrive drive, TgSurfacePoints points,
                                 size_t levels, const double *s, TgSurfaceFlow *flow)
{
  return Sample(&(Sampling){.surface = surface, .levels = levels, .s = s}, TG_SURFACE_STOKES, drive, points,
                NULL, flow);
}
