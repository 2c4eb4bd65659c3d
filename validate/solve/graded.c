/* Unstructured meshes, graded toward corners and steep walls, for the direct method. The change between two
 * meshes measures the coarser one's error, and the least-squares functional tells how much of it is left.
 *
 * Refinement goes on until the flux, the means over the walls and the fields away from corners have their
 * digits, and the errors' norms too if they are the goal.
 *
 * Only u and v are imposed on the walls, and velocity counts as one vector, (u, eps v). The drag is an
 * integral over the fluid, which avoids the infinite traction. Newest-vertex bisection lays geometric layers
 * at the corners, far below the sizes that Gmsh can reach. A higher degree, or layers thinner than halves,
 * would need fewer triangles but as much arithmetic.
 */
#include <math.h>

#include "expansion/series.h"
#include "fem/integrals.h"
#include "fem/solvers/options.h"
#include "meshes/graded/graded.h"
#include "text/status.h"
#include "validate/solve/refinement.h"

/* ---- The first mesh, and how large it gets ---- */

enum { UNKNOWNS_A_TRIANGLE = 50 };
/* Where the flow is the goal, the errors of the series are still wanted to this much. */
static const double ROUGH_NORMS = 0.01;
/* Refinement keeps to this share of the memory. The coarser level holds no factor, and so takes little. */
static const double ADAPTATION_SHARE = 0.75;
/* Measured: the factor, with all else that a solve holds; and what each rank knows of the whole mesh. */
static const double SHARED_BYTES = 49e3, BYTES_ON_EVERY_RANK = 4e3;
/* Measured: the triangles that a corner of 270 degrees takes, at TG_CORNER_DIGITS, and their growth with a
 * digit. */
static const double CORNER_TRIANGLES = 400, DIGIT_GROWTH = 2.4;
/* What a halving of the size adds at such a corner. */
static const double LAYER_TRIANGLES = 12;

/* What a solve needs for each triangle, over all ranks. */
static double BytesOfTriangle(int ranks)
{
  return fmax(SHARED_BYTES + BYTES_ON_EVERY_RANK * ranks,
              TgSolverAssembles() ? TgStokesBytes(UNKNOWNS_A_TRIANGLE, 4, ranks) : 0);
}

static TgStatus CheckFits(double triangles, double most)
{
  if (triangles <= most) return TG_OK;
  return TgFail(TG_BAD_INPUT, "a mesh of about %.0f triangles would not fit in memory, which holds %.0f",
                triangles, most);
}

/* A root spans about the whole gap, which is four intervals. The layers keep a corner's error near the rest.
 */
static double Halvings(int across)
{
  return across ? log2(across / 4.0) : 0;
}

static double Layers(int across)
{
  return across ? 6 + 4 * Halvings(across) : 0;
}

static double EvenTriangles(TgRootCount count, int across)
{
  return count.roots * pow(4, Halvings(across)) + count.singular_corners * LAYER_TRIANGLES * Layers(across);
}

/* The columns must also resolve Reynolds' error, which is about eps^2 along a smooth piece. */
static double ColumnTolerance(double eps, TgGoal goal, double tolerance)
{
  return fmin(tolerance, (goal == TG_GOAL_ERRORS ? tolerance : ROUGH_NORMS) * eps * eps);
}

/* The mesh that the settings fix, or the one that refinement starts from. Destroy it also after a failure. */
static TgStatus FirstTriangles(const TgChannel *channel, double eps, const TgSolveSettings *settings,
                               const TgRoute *route, double most, TgTriangulation *triangulation)
{
  const double tolerance = ColumnTolerance(eps, settings->goal, route->tolerance);
  TgRootCount count = {0};
  *triangulation = (TgTriangulation){.leaf_count = 0};
  if (settings->mesh_file) {
    const TgStatus status = TgTriangulationRead(settings->mesh_file, channel, eps, triangulation);
    return status ? status : CheckFits(triangulation->leaf_count, most);
  }
  TgStatus status = TgCountRoots(channel, eps, tolerance, &count);
  if (!status) status = CheckFits(EvenTriangles(count, settings->across), most);
  if (!status) status = TgTriangulate(channel, eps, tolerance, triangulation);
  return status ? status
                : TgRefineEvenly(triangulation, Halvings(settings->across), Layers(settings->across));
}

TgStatus TgGradedMesh(const TgChannel *channel, double eps, const TgSolveSettings *settings, double most,
                      TgMesh **mesh)
{
  TgRoute route;
  TgTriangulation triangulation;
  *mesh = NULL;
  TgStatus status = TgChooseRoute(channel, eps, settings, &route);
  if (status) return status;
  status = FirstTriangles(channel, eps, settings, &route, most, &triangulation);
  if (!status) status = TgTriangulationMesh(&triangulation, mesh);
  TgTriangulationDestroy(&triangulation);
  return status;
}

static TgStatus CountFile(const TgChannel *channel, double eps, const char *path, double *triangles)
{
  TgTriangulation triangulation;
  TgMesh *mesh = NULL;
  TgStatus status = TgTriangulationRead(path, channel, eps, &triangulation);
  if (!status) status = TgBlame(TgTriangulationMesh(&triangulation, &mesh), path);
  *triangles = triangulation.leaf_count;
  TgMeshDestroy(mesh);
  TgTriangulationDestroy(&triangulation);
  return TgBlame(status, "-mesh");
}

/* Refinement stops at what fits, so only the first mesh has to. */
static TgStatus Forecast(const TgMeshRequest *request, TgForecast *forecast)
{
  const TgChannel *const channel = TgSeriesChannel(request->series);
  const TgSolveSettings *const settings = request->settings;
  const double eps = request->eps, tolerance = request->route->tolerance,
               bytes = BytesOfTriangle(request->ranks), most = request->memory / bytes;
  TgRootCount count = {0};
  const TgStatus status =
      settings->mesh_file
          ? CountFile(channel, eps, settings->mesh_file, &count.roots)
          : TgCountRoots(channel, eps, ColumnTolerance(eps, settings->goal, tolerance), &count);
  if (status) return status;
  const double first = EvenTriangles(count, settings->across),
               growth = pow(DIGIT_GROWTH, -log10(tolerance) - TG_CORNER_DIGITS);
  const double refined = count.roots * (1 + 2 * growth) + count.singularity * CORNER_TRIANGLES * growth;
  const double last =
      TgSettingsFixMesh(settings) ? first : fmax(first, fmin(refined, ADAPTATION_SHARE * most));
  *forecast = (TgForecast){.method = TG_METHOD_DIRECT,
                           .unknowns = (int64_t)fmin(UNKNOWNS_A_TRIANGLE * last, 1e18),
                           .bytes = last * bytes,
                           .rank_bytes = last * (BytesOfTriangle(request->ranks + 1) - bytes)};
  return CheckFits(first, most);
}

/* ---- What the least-squares functional says of the error, and where to refine ---- */

static double ErrorTotal(TgErrorParts parts)
{
  return parts.far + parts.energy + parts.wall + parts.slots;
}

/* Measured on steps, teeth, ribs, dimples and fractures; the last is for p(0), in the load. */
static const double FAR_FACTOR = 0.07, ENERGY_FACTOR = 6, WALL_FACTOR = 1, POINT_FACTOR = 2;
/* Measured on straight and V-shaped slots. Their pressure is one number, so its error goes like the energy's.
 */
static const double SLOT_FACTOR = 200;
/* On an edge under this share of the reach, the residual comes from afar. Cuts there would not remove it, and
 * it hardly moves p(0). */
static const double SHORTEST_POINT = 1.0 / 32;
/* Each pass cuts the leaves within this factor of the weightiest. */
static const double BAR = 0.6;

/* How much of a leaf's error counts as far from the corners. One that is near also spoils its surroundings.
 */
static double FarWeight(const TgTriangulation *triangulation, const TgLeaf *leaf)
{
  double remoteness = 0;
  for (int v = 0; v < 3; v++)
    remoteness += TgVertexRemoteness(&triangulation->vertices[leaf->vertices[v]]) / 3;
  const double ratio = fmin(1, remoteness / TG_AWAY);
  return ratio * ratio * ratio * ratio;
}

/* Whether the pressure at the ambient place is taken from this edge. */
static bool HoldsAmbientPlace(const TgTriangulation *triangulation, const TgLeaf *leaf, int edge)
{
  if (leaf->walls[edge] != TgLoadedWall(&triangulation->walls)) return false;
  const double a = triangulation->vertices[leaf->vertices[edge]].x,
               b = triangulation->vertices[leaf->vertices[(edge + 1) % 3]].x;
  const double place = triangulation->walls.channel.stated.ambient_at;
  return place + ceil(fmin(a, b) - place) < fmax(a, b);
}

/* What a leaf adds to the error of the shear or the load, in units of omega, for each unit of its eta. */
static double WallWeight(const TgTriangulation *triangulation, const TgLeaf *leaf,
                         const TgErrorScales *scales)
{
  const TgWalls *const walls = &triangulation->walls;
  const double of_load = TgWallsHaveLoad(walls) ? fmin(1, scales->omega_over_p) : 0;
  double weight = 0;
  for (int v = 0; v < 3; v++) {
    const TgVertex *a = &triangulation->vertices[leaf->vertices[v]];
    const TgVertex *b = &triangulation->vertices[leaf->vertices[(v + 1) % 3]];
    if (leaf->walls[v] == TG_BOTTOM_WALL && (TgVertexIsCorner(a) || TgVertexIsCorner(b)))
      weight += WALL_FACTOR * walls->eps * (TgWallsHaveShear(walls) ? 1 : of_load);
    if (!HoldsAmbientPlace(triangulation, leaf, v)) continue;
    const double length = hypot((b->x - a->x) / walls->eps, b->y - a->y);
    const double shortest = SHORTEST_POINT * fmin(a->longest, a->clearance);
    weight += POINT_FACTOR * of_load * length / (length * length + shortest * shortest);
  }
  return weight;
}

/* A leaf's term in each sum. That of the far error is a square. */
static TgErrorParts Terms(const TgTriangulation *triangulation, const TgLeaf *leaf,
                          const TgErrorScales *scales)
{
  const double share = leaf->error / scales->omega_squared, wall = WallWeight(triangulation, leaf, scales);
  const double lever = triangulation->roots[leaf->root].lever * sqrt(scales->area);
  return (TgErrorParts){FAR_FACTOR * FAR_FACTOR * FarWeight(triangulation, leaf) * share,
                        ENERGY_FACTOR * scales->energy_boost * share,
                        wall > 0 ? wall * sqrt(share * scales->area) : 0,
                        SLOT_FACTOR * lever * scales->omega_over_p * share};
}

static TgErrorParts Sum(const TgTriangulation *triangulation, const TgErrorScales *scales, bool only_cuttable)
{
  TgErrorParts sums = {0};
  for (const TgLeaf *leaf = triangulation->leaves; leaf < triangulation->leaves + triangulation->leaf_count;
       leaf++) {
    if (only_cuttable && !TgLeafCanBeCut(triangulation, leaf)) continue;
    const TgErrorParts terms = Terms(triangulation, leaf, scales);
    sums = (TgErrorParts){sums.far + terms.far, sums.energy + terms.energy, sums.wall + terms.wall,
                          sums.slots + terms.slots};
  }
  sums.far = sqrt(sums.far);
  return sums;
}

typedef struct {
  const TgErrorScales *scales;
  double far, bar, most_leaves;
} Marking;

/* What the total would lose with the leaf's error. */
static double Weight(const Marking *marking, const TgTriangulation *triangulation, const TgLeaf *leaf)
{
  const TgErrorParts terms = Terms(triangulation, leaf, marking->scales);
  return (terms.far > 0 ? terms.far / (2 * marking->far) : 0) + terms.energy + terms.wall / 2 + terms.slots;
}

static bool IsOverBar(const void *context, const TgTriangulation *triangulation, const TgLeaf *leaf)
{
  const Marking *const marking = context;
  return triangulation->leaf_count < marking->most_leaves &&
         Weight(marking, triangulation, leaf) > marking->bar;
}

/* Bisects the leaves that weigh most, until the total is foreseen to be within the aim, or there are about
 * that many leaves. */
static TgStatus RefineToAim(TgTriangulation *triangulation, const TgErrorScales *scales, double aim,
                            double most_leaves)
{
  TgStatus status = TG_OK;
  while (!status && triangulation->leaf_count < most_leaves) {
    const TgErrorParts errors = Sum(triangulation, scales, true);
    if (!(ErrorTotal(errors) > aim && isfinite(ErrorTotal(errors)))) break;
    Marking marking = {scales, errors.far, 0, most_leaves};
    for (const TgLeaf *leaf = triangulation->leaves; leaf < triangulation->leaves + triangulation->leaf_count;
         leaf++)
      if (TgLeafCanBeCut(triangulation, leaf))
        marking.bar = fmax(marking.bar, BAR * Weight(&marking, triangulation, leaf));
    status = TgBisect(triangulation, IsOverBar, &marking);
  }
  return status;
}

/* ---- The estimate ---- */

/* An estimate is at least this share of the model's error, since a change can vanish by chance. The change
 * from quadratics says less, so there it is the second. */
static const double LEAST_SHARE = 0.6, AFTER_QUADRATICS = 1.2;
/* Two levels whose errors are closer than this ratio are taken to be that far apart. */
static const double CLOSEST_LEVELS = 0.8;
/* A quantity below this share of its natural size counts as zero, and is measured against that. */
static const double ZERO = 1e-4, SMALL_FLUX = 1e-2;
static const double ROUND_OFF = 1e-12;

static bool IsQuadratic(const TgLevel *level)
{
  return level->flow->space.degree == 2;
}

/* The L2 norms of a level's fields in the unit of the solve, with p the paper's. None is zero in a flow. */
typedef struct {
  double velocity, omega, p;
} Sizes;

static Sizes SizesOf(const TgPlan *plan, const TgNorms *norms)
{
  const double scale = (double)plan->scale, gap = TgCurveMaximum(TgSeriesGap(plan->series)).value;
  const double velocity = hypot(norms->by_area.u, plan->eps * norms->by_area.v) / scale;
  const double omega = fmax(norms->by_area.omega / scale, ZERO * velocity / gap);
  return (Sizes){velocity, omega, fmax(norms->by_area.p / scale, ZERO * plan->eps * omega)};
}

static void MeasureWall(const TgWalls *walls, TgLevel *level)
{
  const TgFlow *const flow = level->flow;
  const double x = fmod(walls->channel.stated.ambient_at, 1), s = TgLoadedWall(walls) == TG_TOP_WALL ? 1 : 0;
  TgState ambient;
  TgFlowSection(flow, x, 1, &s, &ambient);
  const double fall = walls->channel.stated.ambient_at < 1 ? flow->dp / 2 : -flow->dp / 2;
  if (TgWallsHaveLoad(walls))
    level->load =
        walls->eps * (TgFlowWallMeans(flow, TgLoadedWall(walls)).at[TG_P] - ambient.at[TG_P]) - fall;
  level->drag = TgFlowBottomDrag(flow);
  if (TgWallsHaveShear(walls)) level->shear = TgFlowBottomShear(flow);
}

/* For a level that was solved on these triangles. Leaves each one's share of the functional in its leaf. */
static void MeasureLevel(const TgPlan *plan, TgTriangulation *triangulation, TgLevel *level)
{
  for (int32_t e = 0; e < level->mesh->element_count; e++)
    triangulation->leaves[e].error = level->flow->shares[e];
  const Sizes sizes = SizesOf(plan, &level->norms);
  level->scales = (TgErrorScales){level->norms.area / plan->eps, 1, 1, 1};
  if (sizes.omega > 0) {
    level->scales.omega_squared = sizes.omega * sizes.omega / plan->eps;
    level->scales.omega_over_p = plan->eps * sizes.omega / sizes.p;
  }
  level->model = Sum(triangulation, &level->scales, false);
  MeasureWall(&triangulation->walls, level);
}

/* The solver matches a given flux in the plain mean of the sections. The throat may then carry another, and
 * the same on every mesh. */
static double Leak(const TgPlan *plan, const TgLevel *level)
{
  const TgDrive drive = TgSeriesChannel(plan->series)->drive;
  const double narrowest = TgCurveMinimum(TgSeriesGap(plan->series)).value;
  const double size = narrowest * TgSeriesSpeedScale(plan->series) / 2; /* the given flux, and the dragged */
  if (drive.kind != TG_DRIVE_FLUX || size == 0) return 0;
  return fabs((double)plan->scale * level->norms.fe_flux - drive.value) / size;
}

/* A mean over the wall that is small beside its field, as by symmetry, is measured against that field. */
static TgStatus FlowChange(const TgPlan *plan, const TgLevel *fine, const TgLevel *coarse, double *change)
{
  TgState squares, unused;
  const TgStatus status = TgFlowDistance(fine->flow, coarse->flow, &squares, &unused);
  if (status) return status;
  const TgNorms *now = &fine->norms, *before = &coarse->norms;
  const Sizes sizes = SizesOf(plan, now);
  const double root_area = sqrt(now->area), scale = (double)plan->scale;
  const double natural_flux = sizes.velocity / root_area * TgCurveMinimum(TgSeriesGap(plan->series)).value;
  const double changes[][2] = {
      {sqrt(squares.at[TG_U] + squares.at[TG_V]), sizes.velocity},
      {sqrt(squares.at[TG_OMEGA]), sizes.omega},
      {plan->eps * sqrt(squares.at[TG_P]) + fabs(now->fe_dp - before->fe_dp) * root_area / sqrt(12), sizes.p},
      {(now->Q - before->Q) / scale, fmax(fabs(now->Q) / scale, SMALL_FLUX * natural_flux)},
      {fine->load - coarse->load, fmax(fabs(fine->load), sizes.p / root_area)},
      {fine->drag - coarse->drag, fmax(fabs(fine->drag), sizes.omega / root_area)},
      {fine->shear - coarse->shear, fmax(fabs(fine->shear), sizes.omega / root_area)}};
  *change = 0;
  for (size_t i = 0; i < sizeof changes / sizeof changes[0]; i++)
    if (changes[i][1] > 0) *change = fmax(*change, fabs(changes[i][0]) / changes[i][1]);
  return TG_OK;
}

/* The finer level's error for each unit of the change, if errors go as the model says. The wall's part is
 * local, so its fall says nothing of the fields'. */
static double Remaining(TgErrorParts fine, TgErrorParts coarse)
{
  const double seen =
      fmax(ErrorTotal(fine) / ErrorTotal(coarse),
           (fine.far + fine.energy + fine.slots) / (coarse.far + coarse.energy + coarse.slots));
  const double ratio = fmin(seen, CLOSEST_LEVELS);
  return ratio / (1 - ratio);
}

/* What the model expects of an order's norms. The energy enters that of vorticity directly, and that of
 * pressure through the flux; the rest of the fields' error adds in squares. */
static double ModelRowError(const TgLevel *level, const TgOrderErrors *errors)
{
  static const double IN_OMEGA = 0.05, IN_PRESSURE = 0.3;
  const TgFields *const norms = &level->norms.by_area;
  const double omega = norms->omega / errors->omega, p = norms->p / errors->p;
  return level->model.energy * fmax(IN_OMEGA * omega * omega, IN_PRESSURE * p) +
         pow(level->model.far * omega, 2) / 2;
}

/* Of the finer level, or with `of_coarse` of the other. Row 0 is the largest relative error of the flux, the
 * load, the drag, the shear, and the rms of velocity, vorticity and pressure away from corners. */
static TgStatus EstimateFromRefinement(const TgPlan *plan, const TgLevel *fine, const TgLevel *coarse,
                                       bool of_coarse, TgEstimate *estimate)
{
  double change = 0;
  const TgStatus status = FlowChange(plan, fine, coarse, &change);
  const double model = ErrorTotal(fine->model), remaining = Remaining(fine->model, coarse->model);
  const double least = IsQuadratic(coarse) ? AFTER_QUADRATICS : LEAST_SHARE;
  *estimate = (TgEstimate){.floor = {ROUND_OFF}};
  estimate->mesh[0] = fmax(change * remaining, least * model) + (of_coarse ? change : 0) +
                      Leak(plan, of_coarse ? coarse : fine);
  for (int row = 1; row <= plan->order_count && !TgSeriesIsExact(plan->series); row++) {
    const TgOrderErrors *const errors = &fine->norms.errors[row - 1];
    if (!(errors->omega > 0 && errors->p > 0)) continue; /* nothing drives the flow */
    const double row_change = TgNormChange(plan, errors, &coarse->norms.errors[row - 1]);
    estimate->mesh[row] =
        fmax(row_change * remaining, ModelRowError(fine, errors)) + (of_coarse ? row_change : 0);
    estimate->floor[row] = ROUND_OFF * fine->norms.by_area.p / errors->p;
  }
  return status;
}

/* ---- Solving ---- */

/* The share of the tolerance that a step aims at. Bisection may gain less than it foresees. */
static const double AIM = 0.55;
/* The factorisation makes iterations cheap, so the solver adds nothing to the error. Newton's are dearer. */
static const double SOLVER_SHARE = 1e-4, NEWTON_SHARE = 1e-2, TIGHTEST_SOLVE = 1e-13;
/* A step gains at least the first factor, to tell two errors apart. One that would have to foresee more than
 * the second stops short by the third, so that the last step is a large one and the one before it cheap. */
static const double SMALLEST_GAIN = 2.5, LARGEST_GAIN = 100, LAST_GAIN = 20;
/* Every step pays for the first mesh again, so it goes on while that is the larger part of its cost: up to
 * the first number times the gain that is needed. A last step adds at most the second number for that. */
static const double SPARE_GAIN = 4, CHEAP_LEAVES = 1000;
/* ROUGH_NORMS is given up beyond this many triangles more than the first mesh has; and altogether where that
 * has half as many. Such a mesh is set by the walls' corners and not by the error, so a finer one would cost
 * little more. It gets quadratics, which show where to refine at a sixth of the cost. */
static const double AFFORDABLE_LEAVES = 4000;
/* A step that keeps this much of the error has stalled. */
static const double STALLED = 0.7;
enum { MOST_STEPS = 16, MOST_STALLS = 3 };

/* Measured: once refinement has filled the section, each doubling of the triangles adds to every one's
 * factor. */
static double MostLeaves(const TgJob *job)
{
  static const double USUAL_LEAVES = 2.5e4, FOR_EACH_DOUBLING = 0.25;
  const double leaves = ADAPTATION_SHARE * job->request.memory / BytesOfTriangle(job->request.ranks);
  return leaves / (1 + FOR_EACH_DOUBLING * fmax(0, log2(leaves / USUAL_LEAVES)));
}

static bool StartsLarge(const TgJob *job)
{
  return job->first_leaves > AFFORDABLE_LEAVES / 2;
}

static TgStatus Begin(TgJob *job)
{
  const TgMeshRequest *const request = &job->request;
  const double wanted = TgSettingsFixMesh(request->settings) ? 0 : request->route->tolerance;
  job->problem.tolerance = fmax(TIGHTEST_SOLVE, (job->problem.re > 0 ? NEWTON_SHARE : SOLVER_SHARE) * wanted *
                                                    fmin(1, request->eps));
  const TgStatus status =
      FirstTriangles(TgSeriesChannel(request->series), request->eps, request->settings, request->route,
                     request->memory / BytesOfTriangle(request->ranks), &job->triangulation);
  job->first_leaves = job->triangulation.leaf_count;
  return status;
}

/* Makes the level's mesh of the present triangles, unless the step that made them has failed on some rank. */
static TgStatus MakeMesh(TgJob *job, TgStatus status, TgLevel *level)
{
  return TgAgree(job->comm, status ? status : TgTriangulationMesh(&job->triangulation, &level->mesh));
}

static TgStatus SolveAndMeasure(TgJob *job, TgLevel *level)
{
  TgStatus status = TG_OK;
  if (level->mesh->element_count > AFFORDABLE_LEAVES)
    status = TgAgree(job->comm, TgProgressReport("solving on %d triangles", level->mesh->element_count));
  if (!status) status = TgLevelSolve(job, job->level->flow, level);
  if (!status) MeasureLevel(job->plan, &job->triangulation, level);
  return status;
}

static TgStatus SolveFixed(TgJob *job)
{
  static const double GAIN = 10, GROWTH = 3;
  TgLevel *const given = job->level, finer = {0};
  TgStatus status = MakeMesh(job, Begin(job), given);
  const double most =
      fmin(MostLeaves(job) / ADAPTATION_SHARE, GROWTH * job->first_leaves + AFFORDABLE_LEAVES);
  if (!status) status = SolveAndMeasure(job, given);
  if (!status) status = TgLevelReport(job, given, false);
  if (!status)
    status = MakeMesh(
        job, RefineToAim(&job->triangulation, &given->scales, ErrorTotal(given->model) / GAIN, most), &finer);
  if (!status) status = SolveAndMeasure(job, &finer);
  if (!status) status = EstimateFromRefinement(job->plan, &finer, given, true, job->estimate);
  TgLevelDestroy(&finer);
  return status;
}

/* How many times what is wanted of them the estimates of the errors' norms are. */
static double NormExcess(const TgJob *job, const TgEstimate *estimate)
{
  double excess = 0;
  for (int row = 1; row <= job->plan->order_count; row++)
    if (TgRowIsGoal(job->plan, row))
      excess = fmax(excess, estimate->mesh[row] / job->request.route->tolerance);
    else if (!StartsLarge(job) && job->triangulation.leaf_count < job->first_leaves + AFFORDABLE_LEAVES / 2)
      excess = fmax(excess, estimate->mesh[row] / ROUGH_NORMS);
  return excess;
}

static double Excess(const TgJob *job, const TgEstimate *estimate)
{
  return fmax(estimate->mesh[0] / job->request.route->tolerance, NormExcess(job, estimate));
}

/* Before the first estimate, the model is taken at its word. */
static TgStatus CutLeaves(TgJob *job, const TgLevel *level, const TgEstimate *estimate)
{
  if (IsQuadratic(level)) TgForeseeQuartics(&job->triangulation);
  const double total = ErrorTotal(Sum(&job->triangulation, &level->scales, false)),
               norm_excess = NormExcess(job, estimate);
  const double needed =
      (estimate->mesh[0] > 0 ? estimate->mesh[0] : total) / (AIM * job->request.route->tolerance);
  double gain = fmax(IsQuadratic(level) ? 1 : SMALLEST_GAIN, needed);
  if (gain > LARGEST_GAIN) gain = fmin(gain / LAST_GAIN, LARGEST_GAIN * LAST_GAIN);
  const double cheap =
      job->triangulation.leaf_count + fmin(job->first_leaves, gain < needed ? INFINITY : CHEAP_LEAVES);
  TgStatus status = RefineToAim(&job->triangulation, &level->scales, total / gain, MostLeaves(job));
  if (!status)
    status = RefineToAim(&job->triangulation, &level->scales, total / (SPARE_GAIN * needed),
                         fmin(cheap, MostLeaves(job)));
  if (status || !(norm_excess > 1)) return status;

  /* The norms go with the energy, and with about the square of the other errors. */
  const double norm_gain =
      fmin(LARGEST_GAIN * LAST_GAIN, fmax(SMALLEST_GAIN * SMALLEST_GAIN, norm_excess / AIM));
  const double most = TgRowIsGoal(job->plan, 1)
                          ? MostLeaves(job)
                          : fmin(MostLeaves(job), job->first_leaves + AFFORDABLE_LEAVES);
  const double rest = (level->model.far + level->model.wall + level->model.slots) / sqrt(norm_gain);
  TgErrorScales scales = level->scales;
  scales.energy_boost = fmax(1, rest * norm_gain / level->model.energy);
  return RefineToAim(&job->triangulation, &scales,
                     rest + scales.energy_boost * level->model.energy / norm_gain, most);
}

static TgStatus NextMesh(TgJob *job, TgLevel *next)
{
  if (job->steps == 0) {
    const TgStatus status = MakeMesh(job, Begin(job), next);
    if (!status && StartsLarge(job) && job->problem.re == 0) next->mesh->resolution.degree = 2;
    return status;
  }
  if (!(job->shortfall > 1) || job->steps > MOST_STEPS) return TG_OK;
  if (job->steps > 1 && job->triangulation.leaf_count >= MostLeaves(job)) {
    job->obstacle = TG_OUT_OF_ROOM;
    return TG_OK;
  }
  return MakeMesh(job, CutLeaves(job, job->level, job->estimate), next);
}

static TgStatus SolveNext(TgJob *job, TgLevel *next)
{
  const TgStatus status = SolveAndMeasure(job, next);
  return status || job->steps == 0
             ? status
             : EstimateFromRefinement(job->plan, next, job->level, false, job->estimate);
}

static bool HasStalled(TgJob *job)
{
  const double before = job->shortfall;
  job->shortfall = Excess(job, job->estimate);
  return job->shortfall > STALLED * before;
}

const TgMesher tg_graded = {Forecast, SolveFixed, NextMesh, SolveNext, HasStalled, MOST_STALLS};
