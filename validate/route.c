#include "validate/route.h"

#include "base/status.h"
#include "expansion/series.h"
#include "fem/solvers/options.h"
#include "fem/stokes.h"
#include "meshes/graded/graded.h"

/* From this slope on, rows and columns are so sheared that they cost more. With each digit beyond the usual,
 * their higher degree makes up for one more unit of slope. */
static const double STEEP_SLOPE = 2, USUAL_DIGITS = 6;
/* In gaps. The factorisation loses about twice as many digits as this has. */
static const double LONGEST_PERIOD = 1e6;
/* Measured: the factor, with all else that a solve holds; and what each rank knows of the whole mesh. */
static const double SHARED_BYTES = 50e3, BYTES_ON_EVERY_RANK = 3e3;
/* Measured: the triangles that a corner of 270 degrees takes, at TG_CORNER_DIGITS, and their growth with a
 * digit. */
static const double CORNER_TRIANGLES = 400, DIGIT_GROWTH = 2.4;
/* What a halving of the size adds at such a corner. */
static const double LAYER_TRIANGLES = 12;

double TgChannelTolerance(const TgChannel *channel, const TgSettings *settings)
{
  return !settings->digits && TgChannelHasCorners(channel) ? pow(10, -TG_CORNER_DIGITS)
                                                           : TgSettingsTolerance(settings);
}

static TgStatus RefuseColumns(void)
{
  return TgFail(TG_BAD_INPUT, "-along: a mesh of walls with corners has no columns; give -across alone");
}

TgStatus TgWantsUnstructured(TgSeries *series, double eps, const TgSettings *settings, bool *unstructured)
{
  const TgChannel *const channel = TgSeriesChannel(series);
  *unstructured = TgChannelHasCorners(channel);
  if (*unstructured && settings->method == TG_METHOD_DEFECT)
    return TgFail(TG_BAD_INPUT,
                  "-method defect: at a corner the series has no defect to solve for; leave it out");
  if (*unstructured && settings->along) return RefuseColumns();
  const double length = TgPeriodInGaps(channel, eps);
  if (*unstructured && length > LONGEST_PERIOD)
    return TgFail(TG_BAD_INPUT,
                  "eps = %g: the period is %.2g gaps long, and with corners round-off allows %g; Reynolds' "
                  "error is then of the order of eps, and `series` gives its flow",
                  eps, length, LONGEST_PERIOD);
  if (*unstructured || TgSettingsFixMesh(settings) || settings->method == TG_METHOD_DEFECT) return TG_OK;
  double slope = 0;
  const TgStatus status = TgSteepestSlope(channel, eps, &slope);
  *unstructured = slope >= STEEP_SLOPE + fmax(0, settings->digits - USUAL_DIGITS);
  return status;
}

double TgBytesOfTriangle(int ranks)
{
  return fmax(SHARED_BYTES + BYTES_ON_EVERY_RANK * ranks,
              TgSolverAssembles() ? TgStokesBytes(TG_UNKNOWNS_A_TRIANGLE, 4, ranks) : 0);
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
static double ColumnTolerance(const TgChannel *channel, double eps, const TgSettings *settings)
{
  const double tolerance = TgChannelTolerance(channel, settings);
  return fmin(tolerance, (settings->goal == TG_GOAL_ERRORS ? tolerance : TG_ROUGH_NORMS) * eps * eps);
}

TgStatus TgFirstTriangles(const TgChannel *channel, double eps, const TgSettings *settings, double most,
                          TgTriangulation *triangulation)
{
  const double tolerance = ColumnTolerance(channel, eps, settings);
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

TgStatus TgGradedMesh(const TgChannel *channel, double eps, const TgSettings *settings, double most,
                      TgMesh **mesh)
{
  TgTriangulation triangulation;
  *mesh = NULL;
  if (settings->along) return RefuseColumns();
  TgStatus status = TgFirstTriangles(channel, eps, settings, most, &triangulation);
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
TgStatus TgForecastUnstructured(const TgChannel *channel, double eps, const TgSettings *settings, int ranks,
                                double memory, TgForecast *forecast)
{
  const double tolerance = TgChannelTolerance(channel, settings), most = memory / TgBytesOfTriangle(ranks);
  TgRootCount count = {0};
  const TgStatus status = settings->mesh_file
                              ? CountFile(channel, eps, settings->mesh_file, &count.roots)
                              : TgCountRoots(channel, eps, ColumnTolerance(channel, eps, settings), &count);
  if (status) return status;
  const double first = EvenTriangles(count, settings->across),
               growth = pow(DIGIT_GROWTH, -log10(tolerance) - TG_CORNER_DIGITS);
  const double refined = count.roots * (1 + 2 * growth) + count.singularity * CORNER_TRIANGLES * growth;
  const double last =
      TgSettingsFixMesh(settings) ? first : fmax(first, fmin(refined, TG_ADAPTATION_SHARE * most));
  *forecast = (TgForecast){.method = TG_METHOD_DIRECT,
                           .unknowns = (int64_t)fmin(TG_UNKNOWNS_A_TRIANGLE * last, 1e18),
                           .bytes = last * TgBytesOfTriangle(ranks),
                           .unstructured = true};
  return CheckFits(first, most);
}
