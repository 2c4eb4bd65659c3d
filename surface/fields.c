/* The fields for one drive are sums of the solutions for unit drives. The flux, the stream function and the
 * velocity come from the flows, with the mean flux that the law gives, and the pressure from the stresses.
 * Each rank evaluates the splines in its own rows, and all add them up. */
#include "surface/film.h"

enum { FLOW, STRESS, CHUNK_JETS = 16384 };

typedef struct {
  const TgSurface *surface;
  TgSurfaceModel model;
  TgSurfaceDrive drive;
  size_t levels;
  const double *s;
  TgSurfaceSection *sections; /* one of these two is filled in */
  TgSurfaceFlow *flow;

  /* The sum, as one local array with the flow's fields and then the stress's. Sections need only field 0 of
   * each. */
  struct {
    const TgFilmForm *form;
    TgFilmDrive drive;
    int first, fields;
  } part[2];
  double *local;
  int fields;
  bool has_pressure; /* some path is open, and dp pushes along no closed direction */
} Sampling;

static void AddSolutions(Sampling *sampling, int part, const double mean[2])
{
  const TgFilmLevel *const level = &sampling->surface->level;
  const size_t pitch = level->grid.pitch, length = sampling->part[part].form->fields * pitch;
  TgFilmDrive *const drive = &sampling->part[part].drive;
  for (int k = 0; k < TG_SURFACE_DRIVES; k++) {
    const TgFilmDrive *const unit = &level->drive[k];
    const double *const solution =
        level->solution[(part == FLOW ? TG_FLOWS : TG_STRESSES) + sampling->model][k];
    double share = 0;
    for (int a = 0; solution && a < 2; a++)
      share += unit->mean[a] * mean[a] + unit->V[a] * sampling->drive.V[a];
    for (int a = 0; a < 2; a++) {
      drive->mean[a] += share * unit->mean[a];
      drive->V[a] += share * unit->V[a];
    }
    for (int row = 0; solution && row < level->grid.rows + 2 * level->grid.halo; row++)
      for (size_t i = 0; i < sampling->part[part].fields * pitch; i++)
        sampling->local[((size_t)row * sampling->fields + sampling->part[part].first) * pitch + i] +=
            share * solution[row * length + i];
  }
}

/* jets[k * count] is the top, the bottom, and then each field, at the point i of `count`. */
static TgSurfaceSection FindSection(const Sampling *sampling, TgSurfacePoints points, size_t i,
                                    const TgJet *jets)
{
  const TgSurfaceProblem *const problem = &sampling->surface->walls.problem;
  const size_t count = points.count[0] * points.count[1];
  const double x = points.at[0][i % points.count[0]],
               z = problem->period_z * points.at[1][i / points.count[0]];
  const double *const Q = sampling->part[FLOW].drive.mean, *const dp = sampling->drive.dp;
  const double h = jets[0].y - jets[count].y, m = jets[(2 + sampling->part[STRESS].first) * count].y;
  const TgJet chi = jets[2 * count];
  const double stream = Q[0] * z - Q[1] * x + problem->eps * chi.y;
  if (h <= 0) return (TgSurfaceSection){.p = NAN, .stream = stream};
  return (TgSurfaceSection){h,
                            sampling->has_pressure ? -dp[0] * x - dp[1] * z - problem->eps * m : NAN,
                            {Q[0] + chi.z, Q[1] - chi.x},
                            stream};
}

/* The flow at a block of points, from `first` on. The arrays start at point 0. */
static void FindFlow(const Sampling *sampling, TgSurfacePoints points, size_t first, const TgJet *jets,
                     const TgFilmGap *gap, TgLanes *const terms[2], TgSurfaceFlow *flow)
{
  const size_t count = points.count[0] * points.count[1], end = PetscMin(first + TG_LANES, count);
  const TgFilmForm *const stress = sampling->part[STRESS].form;
  const double eps = sampling->surface->walls.problem.eps;
  TgLanes outputs[TG_MOST_OUTPUTS], u[3], p;
  for (int part = FLOW; part <= STRESS; part++)
    for (int k = 0; k < sampling->part[part].form->terms; k++)
      for (size_t i = first; i < end; i++) {
        const TgFilmTerm term = sampling->part[part].form->term[k];
        const TgJet f = jets[(2 + sampling->part[part].first + term.field) * count + i];
        const double derivatives[3][3] = {{f.y, f.z, f.zz}, {f.x, f.xz}, {f.xx}};
        terms[part][k * TG_TERM_STRIDE][i - first] = derivatives[term.order[0]][term.order[1]];
      }
  stress->forward(stress, gap, &sampling->part[STRESS].drive, terms[STRESS], outputs);
  for (size_t k = 0; k < sampling->levels; k++) {
    TgFilmVelocity(sampling->part[FLOW].form, gap, &sampling->part[FLOW].drive, terms[FLOW], sampling->s[k],
                   u);
    TgFilmPressure(stress, terms[STRESS], outputs, sampling->s[k], &p);
    for (size_t i = first, lane = 0; i < end; i++, lane++) {
      const TgSurfaceSection section = FindSection(sampling, points, i, jets + i);
      flow[i * sampling->levels + k] =
          section.gap == 0 ? (TgSurfaceFlow){.y = gap->mid[lane], .p = NAN}
                           : (TgSurfaceFlow){jets[count + i].y + sampling->s[k] * section.gap, u[0][lane],
                                             u[1][lane] / eps, u[2][lane], section.p + eps * p[lane]};
    }
  }
}

/* Some whole rows of the points, of which the first is number `start` of all. */
static TgStatus SampleChunk(const Sampling *sampling, TgSurfacePoints points, size_t start)
{
  const TgSurface *const surface = sampling->surface;
  const size_t count = points.count[0] * points.count[1];
  TgJet *const jets = malloc((2 + sampling->fields) * count * sizeof *jets);
  TgFilmGap *const gap = calloc(sampling->flow ? count / TG_LANES + 1 : 1, sizeof *gap);
  TgLanes *const terms[2] = {TgFilmAllocateTerms(sampling->part[FLOW].form),
                             TgFilmAllocateTerms(sampling->part[STRESS].form)};
  TgStatus status = jets && gap && terms[FLOW] && terms[STRESS] ? TG_OK : TgOutOfMemory();
  if (!status && sampling->flow) status = TgFilmWallsSample(&surface->walls, points, gap, NULL);
  if (status == TG_INACCURATE) status = TG_OK; /* a point in contact has no flow */
  if (!status) status = TgFilmWallsJets(&surface->walls, points, 0, jets);
  if (!status)
    status = TgFilmSampleSplines(&surface->level.grid, sampling->fields, sampling->local, points,
                                 jets + 2 * count);
  status = TgAgree(surface->comm, status);
  if (!status)
    MPI_Allreduce(MPI_IN_PLACE, jets + 2 * count,
                  (int)(sampling->fields * count * sizeof *jets / sizeof(double)), MPI_DOUBLE, MPI_SUM,
                  surface->level.grid.comm);
  for (size_t i = 0; !status && sampling->sections && i < count; i++)
    sampling->sections[start + i] = FindSection(sampling, points, i, jets + i);
  for (size_t i = 0; !status && sampling->flow && i < count; i += TG_LANES)
    FindFlow(sampling, points, i, jets, &gap[i / TG_LANES], terms, sampling->flow + start * sampling->levels);
  free(jets);
  free(gap);
  for (int part = FLOW; part <= STRESS; part++) free(terms[part]);
  return status;
}

static TgStatus Sample(Sampling *sampling, TgSurfacePoints points)
{
  const TgSurface *const surface = sampling->surface;
  const TgSurfaceLaw *const law = &surface->summary.law[sampling->model].value;
  const double *const dp = sampling->drive.dp, *const V = sampling->drive.V;
  const bool slides = V[0] != 0 || V[1] != 0;
  if (slides && !surface->level.is_driven[TG_FIRST_SLIDE])
    return TgFail(TG_BAD_INPUT, surface->walls.problem.slider
                                    ? "the walls touch, so neither can slide on the film"
                                    : "the surface was solved with both walls at rest");
  double Q[2] = {0};
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++)
      Q[i] += law->at[i][j] * dp[j] + (slides ? law->at[i][TG_FIRST_SLIDE + j] * V[j] : 0);
  for (int part = FLOW; part <= STRESS; part++) {
    sampling->part[part].form =
        &surface->level.form[(part == FLOW ? TG_FLOWS : TG_STRESSES) + sampling->model];
    sampling->part[part].first = sampling->fields;
    sampling->fields += sampling->part[part].fields = sampling->flow ? sampling->part[part].form->fields : 1;
  }
  sampling->local = calloc(TgFilmLocalSize(&surface->level.grid, sampling->fields), sizeof *sampling->local);
  TgStatus status = TgAgree(surface->comm, sampling->local ? TG_OK : TgOutOfMemory());
  if (status) return free(sampling->local), status;
  AddSolutions(sampling, FLOW, Q);
  AddSolutions(sampling, STRESS, dp);
  const double *const open = sampling->part[STRESS].drive.mean;
  sampling->has_pressure =
      surface->level.is_driven[0] && hypot(dp[0] - open[0], dp[1] - open[1]) <= 1e-12 * hypot(dp[0], dp[1]);
  const size_t rows = CHUNK_JETS / (points.count[0] * sampling->fields) + 1;
  for (size_t j = 0; !status && j < points.count[1]; j += rows)
    status = SampleChunk(sampling,
                         (TgSurfacePoints){{points.count[0], PetscMin(rows, points.count[1] - j)},
                                           {points.at[0], points.at[1] + j}},
                         j * points.count[0]);
  free(sampling->local);
  return status;
}

TgStatus TgSurfaceSampleSections(const TgSurface *surface, TgSurfaceModel model, TgSurfaceDrive drive,
                                 TgSurfacePoints points, TgSurfaceSection *sections)
{
  return Sample(&(Sampling){surface, model, drive, .sections = sections}, points);
}

TgStatus TgSurfaceSampleFlow(const TgSurface *surface, TgSurfaceDrive drive, TgSurfacePoints points,
                             size_t levels, const double *s, TgSurfaceFlow *flow)
{
  return Sample(&(Sampling){surface, TG_SURFACE_STOKES, drive, levels, s, .flow = flow}, points);
}
