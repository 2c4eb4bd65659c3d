/* The paper's mesh. Node (i, j), the j-th of column i, has the index i (across + 1) + j.
 *
 * Each block is cut along the diagonal that the walls' mean slope makes the shorter. docs/mesh.svg shows, to
 * scale,
 *
 *   thingap mesh -bottom "0.1*cos(2*pi*x)+0.05*sin(4*pi*x)" -top "0.7+0.25*sin(2*pi*x+1)" -eps 0.3 -across 12
 */
#include "meshes/columns/columns.h"

#include <math.h>
#include <stdlib.h>

#include "text/status.h"

/* ---- The mesh rule ----
 *
 * Where the columns and rows of vertices go.
 *
 * With N intervals across, nodes are dx = eps l(x)/N apart. The local length l is the gap h, as in the paper,
 * except near features of a wall that are shorter than that. There the rows crowd toward that wall too.
 */

typedef struct {
  double x, b, h;
  double lengths[2]; /* what the lower and the upper wall ask for; l is the shorter */
  double wavenumber; /* of the walls, per local gap */
  double count;      /* the integral of 1/(eps l) up to x */
} SpacingSample;

typedef struct {
  int count;
  SpacingSample *samples; /* from x = 0 to x = 1; the caller frees them */
  double crowding, elongation;
} Spacing;

enum { SAMPLES_PER_SPAN = 32, FEWEST_SAMPLES = 512, DERIVATIVES = 6 };

/* How fast l may grow along the wall. */
static const double GROWTH = 2;

typedef struct {
  double curvature_weight;
  double crowding; /* the logarithm of how much the rows shrink toward any wall, however flat */
} Rule;

/* The first gives the paper's meshes on its gaps. The second, for stretched meshes, needs fewer unknowns for
 * the same error, which gathers in the rows at the walls. With more weight on curvature, a thick
 * constriction's cells get so tall that CG needs over 30 iterations. */
static const Rule PAPERS_RULE = {0.6, 0}, TUNED_RULE = {1, 0.5};

/* The gap over the shortest of a wall's radius of curvature and the lengths on which its derivatives vary.
 * High derivatives are discounted, since they grow like l! near any singularity of the wall. */
static double Wavenumber(Rule rule, const double *taylor, double eps, double h)
{
  const double slope = eps * taylor[1];
  const double curvature = 2 * eps * eps * fabs(taylor[2]) / pow(1 + slope * slope, 1.5);
  double per_gap = rule.curvature_weight * curvature * h, factor = 1 / h;
  for (int l = 1; l <= DERIVATIVES; l++) {
    factor *= l * eps * h;
    per_gap = fmax(per_gap, fmin(1, 3.3 / l) * pow(factor * fabs(taylor[l]), 1.0 / l));
  }
  return per_gap;
}

static SpacingSample Sample(Rule rule, const TgChannel *channel, double eps, double x)
{
  double b[DERIVATIVES + 1], h[DERIVATIVES + 1], top[DERIVATIVES + 1];
  TgChannelTaylor(channel, x, DERIVATIVES + 1, b, h);
  for (int l = 0; l <= DERIVATIVES; l++) top[l] = b[l] + h[l];
  const double below = channel->bottom ? Wavenumber(rule, b, eps, h[0]) : 0,
               above = Wavenumber(rule, top, eps, h[0]);
  return (SpacingSample){.x = x,
                         .b = b[0],
                         .h = h[0],
                         .lengths = {h[0] / fmax(1, below), h[0] / fmax(1, above)},
                         .wavenumber = fmax(below, above)};
}

static double Length(const SpacingSample *sample)
{
  return fmin(sample->lengths[0], sample->lengths[1]);
}

/* Errors gather where the wall varies most. Elsewhere cells may be longer, as far as the solver tolerates. */
static void Stretch(double stretch, Spacing *spacing)
{
  double most = 0;
  for (int i = 0; i < spacing->count; i++) most = fmax(most, spacing->samples[i].wavenumber);
  for (int i = 0; i < spacing->count; i++) {
    SpacingSample *const sample = &spacing->samples[i];
    const double calm = sample->wavenumber > 0 ? fmin(1, most) / sample->wavenumber : 1;
    for (int wall = 0; wall < 2; wall++) sample->lengths[wall] *= fmax(1, fmin(stretch, calm));
  }
}

/* A short feature disturbs the flow around it, so l/h recovers only gradually. Twice round, for periodicity.
 */
static void LimitGrowth(double eps, int wall, Spacing *spacing)
{
  SpacingSample *const samples = spacing->samples;
  const int last = spacing->count - 1;
  for (int pass = 0; pass < 4; pass++) {
    const int step = pass % 2 ? -1 : 1;
    for (int i = step > 0 ? 1 : last - 1; i >= 0 && i <= last; i += step) {
      const SpacingSample from = samples[i - step];
      const double growth = GROWTH * fabs(samples[i].x - from.x) / eps;
      samples[i].lengths[wall] =
          fmin(samples[i].lengths[wall], from.lengths[wall] * samples[i].h / from.h + growth);
    }
    samples[0].lengths[wall] = samples[last].lengths[wall] =
        fmin(samples[0].lengths[wall], samples[last].lengths[wall]);
  }
}

static TgStatus CreateSpacing(const TgChannel *channel, double eps, TgResolution resolution, Spacing *spacing)
{
  const double stretch = resolution.stretch, elongation = fmax(1, resolution.elongation);
  eps *= elongation;
  const Rule rule = stretch > 0 ? TUNED_RULE : PAPERS_RULE;
  double *breaks = NULL;
  int spans = 0;
  const TgStatus status = TgChannelSpans(channel, &spans, &breaks);
  if (status) return status;
  SpacingSample *const samples =
      malloc(((size_t)spans * SAMPLES_PER_SPAN + FEWEST_SAMPLES + 1) * sizeof *samples);
  int count = 0;
  for (int span = 0; samples && span < spans; span++) {
    const double width = breaks[span + 1] - breaks[span];
    const int steps = (int)fmax(SAMPLES_PER_SPAN, width * FEWEST_SAMPLES);
    for (int i = 0; i < steps; i++)
      samples[count++] = Sample(rule, channel, eps, breaks[span] + width * i / steps);
  }
  free(breaks);
  if (!samples) return TgOutOfMemory();
  samples[count++] = Sample(rule, channel, eps, 1);
  *spacing = (Spacing){count, samples, rule.crowding, elongation};

  Stretch(stretch, spacing);
  for (int wall = 0; wall < 2; wall++) LimitGrowth(eps, wall, spacing);
  for (int i = 1; i < count; i++)
    samples[i].count = samples[i - 1].count + (samples[i].x - samples[i - 1].x) / eps *
                                                  (1 / Length(&samples[i]) + 1 / Length(&samples[i - 1])) / 2;
  return TG_OK;
}

/* The sample at a fraction of the way through the columns. */
static SpacingSample ColumnAt(const Spacing *spacing, double fraction)
{
  int low = 0, high = spacing->count - 1;
  if (fraction >= 1) {
    SpacingSample twin = spacing->samples[0];
    twin.x = 1;
    return twin;
  }
  const double count = fraction * spacing->samples[high].count;
  while (high - low > 1) {
    const int middle = (low + high) / 2;
    if (spacing->samples[middle].count <= count) low = middle;
    else high = middle;
  }
  const SpacingSample a = spacing->samples[low], b = spacing->samples[high];
  const double t = (count - a.count) / (b.count - a.count);
  return (SpacingSample){.x = a.x + t * (b.x - a.x),
                         .b = a.b + t * (b.b - a.b),
                         .h = a.h + t * (b.h - a.h),
                         .lengths = {a.lengths[0] + t * (b.lengths[0] - a.lengths[0]),
                                     a.lengths[1] + t * (b.lengths[1] - a.lengths[1])}};
}

/* The integral of exp(-|t|) from 0. */
static double Tent(double t)
{
  return copysign(expm1(-fabs(t)), t);
}

/* s at a fraction of the way up a column. From the tallest row, the heights fall as geometric series, by
 * each wall's own l/h on the way to it. */
static double RowAt(const Spacing *spacing, SpacingSample column, double fraction)
{
  const double below = spacing->crowding + fmax(0, log(column.h / (spacing->elongation * column.lengths[0])));
  const double above = spacing->crowding + fmax(0, log(column.h / (spacing->elongation * column.lengths[1])));
  if (below + above <= 1e-9 || fraction == 1) return fraction;
  return (Tent(below) + Tent((below + above) * fraction - below)) / (Tent(below) + Tent(above));
}

/* ---- The plan ---- */

enum { FEWEST_ALONG = 16 };

static TgStatus Plan(const Spacing *spacing, TgResolution wanted, TgResolution *planned)
{
  const double ratio = spacing->samples[spacing->count - 1].count * TgColumnDensity(wanted);
  if (!wanted.across) wanted.across = 4 * (int)fmin(1e6, fmax(1, round(wanted.along / ratio / 4)));
  const double by_rule = 4 * ceil(wanted.across * ratio / 4 - 1e-6);
  const double along = wanted.along ? wanted.along : fmax(FEWEST_ALONG, by_rule);
  *planned = wanted;
  planned->along = (int)fmin(along, INT32_MAX - 3);
  if ((along + 1) * (wanted.across + 1.0) <= TG_MAX_MESH_NODES) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "a mesh of %.0f x %d nodes would not fit in memory, and is past the limit of %d nodes", along,
                wanted.across, TG_MAX_MESH_NODES);
}

TgStatus TgMeshPlan(const TgChannel *channel, double eps, TgResolution wanted, TgResolution *planned)
{
  Spacing spacing = {0};
  TgStatus status = CreateSpacing(channel, eps, wanted, &spacing);
  if (!status) status = Plan(&spacing, wanted, planned);
  free(spacing.samples);
  return status;
}

/* ---- The mesh ---- */

static TgNode *NodeAt(const TgMesh *mesh, int i, int j)
{
  return &mesh->nodes[(size_t)i * (size_t)(mesh->resolution.across + 1) + (size_t)j];
}

static void PlaceVertices(const Spacing *spacing, TgMesh *mesh)
{
  const int across = mesh->resolution.across, along = mesh->resolution.along;
  for (int32_t n = 0; n < mesh->node_count; n++) {
    const int i = n / (across + 1), j = n % (across + 1);
    mesh->nodes[n].twin = i == along ? j : n;
    mesh->nodes[n].wall = j == 0 ? TG_BOTTOM_WALL : j == across ? TG_TOP_WALL : TG_INTERIOR;
  }
  for (int i = 0; i <= along; i += 4) {
    const SpacingSample column = ColumnAt(spacing, (double)i / along);
    for (int j = 0; j <= across; j += 4) {
      TgNode *const node = NodeAt(mesh, i, j);
      node->x = column.x;
      node->s = RowAt(spacing, column, (double)j / across);
      node->y = column.b + node->s * column.h;
      node->h = column.h;
    }
  }
}

/* The sign of the sum of the walls' slopes over the block that starts at column i; 0 where it is nearly
 * level. */
static int Tilt(const TgMesh *mesh, int i)
{
  const TgNode *left = NodeAt(mesh, i, 0), *right = NodeAt(mesh, i + 4, 0);
  const double slope = mesh->eps * (2 * (right->y - left->y) + right->h - left->h) / (right->x - left->x);
  return (slope > 0.02) - (slope < -0.02);
}

/* A node's index is linear in its place, so the vertices give all others. */
static TgElement ElementOf(int64_t a, int64_t b, int64_t c)
{
  TgElement element;
  for (int i = 0; i < TG_ELEMENT_NODES; i++) {
    const int8_t *const weights = TG_ELEMENT_LATTICE[i];
    element.nodes[i] = (int32_t)((weights[0] * a + weights[1] * b + weights[2] * c) / 4);
  }
  return element;
}

/* Where the walls are level, blocks are cut as those before them, or else as the first that is not level. */
static void CutBlocks(TgMesh *mesh)
{
  const int across = mesh->resolution.across, along = mesh->resolution.along;
  TgElement *element = mesh->elements;
  int tilt = 0;
  for (int i = 0; i < along && !tilt; i += 4) tilt = Tilt(mesh, i);
  for (int i = 0; i < along; i += 4) {
    if (Tilt(mesh, i)) tilt = Tilt(mesh, i);
    for (int j = 0; j < across; j += 4) {
      const int32_t left = i * (across + 1) + j, right = left + 4 * (across + 1);
      *element++ = tilt < 0 ? ElementOf(left, right, right + 4) : ElementOf(left, right, left + 4);
      *element++ = tilt < 0 ? ElementOf(right + 4, left + 4, left) : ElementOf(left + 4, right, right + 4);
    }
  }
}

TgStatus TgMeshCreate(const TgChannel *channel, double eps, TgResolution resolution, TgMesh **mesh)
{
  *mesh = NULL;
  Spacing spacing = {0};
  TgStatus status = CreateSpacing(channel, eps, resolution, &spacing);
  if (!status) status = Plan(&spacing, resolution, &resolution);
  const size_t across = (size_t)resolution.across, along = (size_t)resolution.along;
  if (!status) status = TgMeshAllocate(channel, eps, (across + 1) * (along + 1), across * along / 8, mesh);
  if (!status) {
    (*mesh)->resolution = resolution;
    PlaceVertices(&spacing, *mesh);
    CutBlocks(*mesh);
    status = TgMeshPlaceNodes(*mesh);
  }
  free(spacing.samples);
  return TgMeshFinish(status, mesh);
}
