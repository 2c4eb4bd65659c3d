/* The first triangles of a channel: a survey of its walls, patches where they are rough, and columns between.
 */
#include "meshes/graded/building.h"

#include "meshes/boxes.h"
#include "meshes/gmsh/model.h"
#include "text/arrays.h"
#include "text/status.h"

#include <math.h>
#include <stdlib.h>

/* ---- The survey ----
 *
 * Where a channel is gentle, so that long cells can follow it, and how long a cell or a wall's edge may be.
 */

enum { COLUMN = 2 };

/* A part of the period that holds no break, and over which the walls change little. */
typedef struct {
  double left, right;
  double gap, slope; /* the smallest, and the steepest in X */
  double widths[3];  /* in x: the most for an edge of either wall; and for COLUMN, that over which the walls
                        change by a gap */
  bool steep;
} Stretch;

typedef struct {
  double left, right; /* first, for sorting */
} Extent;

typedef struct {
  const TgWalls *walls;
  int count, gentle_count;
  size_t capacity;
  Stretch *stretches; /* they tile 0 <= x <= 1 */
  Extent *gentle;     /* ascending, over several periods; each is about a gap away from anything rough */
  double seam;        /* a place near 0 where a vertical cut meets both walls well */
} Survey;

/* A wall is steep beyond this slope, or this curvature times the gap. */
static const double STEEP_SLOPE = 0.3, STEEP_BEND = 0.15;
/* The angle that a wall may turn by over one edge. */
static const double LARGEST_TURN = 0.5;
/* The share of itself that the gap changes by over a gentle stretch. */
static const double STRETCH_CHANGE = 0.2;
/* In gaps: how far the isotropic triangles go beyond what is rough, and the shortest gentle range. */
static const double MARGIN = 1, SHORTEST_GENTLE = 1;

static void Combine(Stretch *into, const Stretch *other)
{
  into->gap = fmin(into->gap, other->gap);
  into->slope = fmax(into->slope, other->slope);
  into->steep = into->steep || other->steep;
  for (int i = 0; i < 3; i++) into->widths[i] = fmin(into->widths[i], other->widths[i]);
}

static Stretch Unlimited(double left, double right)
{
  return (Stretch){left, right, INFINITY, 0, {INFINITY, INFINITY, INFINITY}, false};
}

static Stretch Measure(const TgWalls *walls, double left, double right)
{
  enum { SAMPLES = 5 };
  Stretch stretch = Unlimited(left, right);
  const double eps = walls->eps;
  for (int i = 0; i < SAMPLES; i++) {
    const TgSection at = TgWallsSection(walls, left + (right - left) * i / (SAMPLES - 1), i ? -1 : 1);
    Stretch point = {.gap = TgSectionGap(at)};
    double bend = 0;
    for (int wall = 0; wall < 2; wall++) {
      const double slope = fabs(eps * at.wall[wall][1]), second = fabs(2 * at.wall[wall][2]);
      point.slope = fmax(point.slope, slope);
      point.widths[wall] = LARGEST_TURN * hypot(1, slope) / (eps * second);
      bend = fmax(bend, second);
    }
    point.widths[COLUMN] = fmin(point.gap / fabs(at.wall[1][1] - at.wall[0][1]), sqrt(point.gap / bend));
    point.steep = point.slope > STEEP_SLOPE || eps * eps * bend * point.gap > STEEP_BEND;
    Combine(&stretch, &point);
  }
  return stretch;
}

/* Where it is steep no column is laid, so the gap need only be known to a factor. */
static TgStatus AddStretches(Survey *survey, double left, double right)
{
  const Stretch stretch = Measure(survey->walls, left, right);
  const double column = stretch.widths[COLUMN] * (stretch.steep ? 1 : STRETCH_CHANGE);
  if (right - left > fmin(column, fmin(stretch.widths[0], stretch.widths[1])) &&
      right - left > 100 * TG_SAME_PLACE) {
    const TgStatus status = AddStretches(survey, left, (left + right) / 2);
    return status ? status : AddStretches(survey, (left + right) / 2, right);
  }
  const TgStatus status =
      TgGrow(&survey->stretches, sizeof stretch, (size_t)survey->count + 1, &survey->capacity);
  if (!status) survey->stretches[survey->count++] = stretch;
  return status;
}

/* A span is resolved by 16 points, so a curved one is first cut into four. */
static TgStatus Tile(Survey *survey)
{
  const TgWalls *const walls = survey->walls;
  int count = 0;
  double *spans = NULL;
  TgStatus status = TgChannelSpans(&walls->channel, &count, &spans);
  double left = 0;
  for (int span = 1, piece = 1; left < 1 && !status;) {
    while (span < count && spans[span] <= left + TG_SAME_PLACE) span++;
    while (walls->breaks[piece] <= left) piece++;
    const double right =
        spans[span] < walls->breaks[piece] - TG_SAME_PLACE ? spans[span] : walls->breaks[piece];
    const Stretch whole = Measure(walls, left, right);
    const int parts = isinf(whole.widths[0]) && isinf(whole.widths[1]) ? 1 : 4;
    for (int i = 0; i < parts && !status; i++)
      status = AddStretches(survey, left + (right - left) * i / parts,
                            i + 1 < parts ? left + (right - left) * (i + 1) / parts : right);
    left = right;
  }
  free(spans);
  return status;
}

/* The least gap and widths, and the greatest slope, between any two x. */
static Stretch SurveyOver(const Survey *survey, double left, double right)
{
  Stretch all = Unlimited(left, right);
  double periods = floor(left + TG_SAME_PLACE);
  int low = 0;
  for (int high = survey->count; high - low > 1;) {
    const int middle = (low + high) / 2;
    if (survey->stretches[middle].left + periods <= left + TG_SAME_PLACE) low = middle;
    else high = middle;
  }
  do {
    Combine(&all, &survey->stretches[low]);
    if (++low == survey->count) low = 0, periods++;
  } while (survey->stretches[low].left + periods < right - TG_SAME_PLACE);
  return all;
}

/* ---- The gentle ranges ---- */

static bool StartsAtBreak(const Survey *survey, int i)
{
  const double x = survey->stretches[i].left;
  return !TgWallsSmoothBetween(survey->walls, x - 2 * TG_SAME_PLACE, x + 2 * TG_SAME_PLACE);
}

static double Margin(const Survey *survey, int i)
{
  return fmin(1, MARGIN * survey->walls->eps * survey->stretches[(i + survey->count) % survey->count].gap);
}

/* The rough ranges of five periods are listed, and then replaced by what lies between them. */
static TgStatus FindGentleRanges(Survey *survey)
{
  enum { PERIODS = 5 };
  Extent *const ranges = survey->gentle = calloc(PERIODS * (size_t)survey->count + 1, sizeof *ranges);
  if (!ranges) return TgOutOfMemory();
  int count = 0;
  for (int i = 0; i < survey->count; i++) {
    const Stretch *const stretch = &survey->stretches[i];
    const double right = (stretch->steep ? stretch->right : stretch->left) + Margin(survey, i);
    for (int shift = -2; shift < PERIODS - 2 && (stretch->steep || StartsAtBreak(survey, i)); shift++)
      ranges[count++] = (Extent){stretch->left - Margin(survey, i - 1) + shift, right + shift};
  }
  qsort(ranges, (size_t)count, sizeof *ranges, TgCompareDoubles);
  if (!count) ranges[survey->gentle_count++] = (Extent){-INFINITY, INFINITY};
  double end = ranges[0].right;
  for (int i = 1; i < count; i++) {
    const Extent between = {end, ranges[i].left};
    end = fmax(end, ranges[i].right);
    if (between.right > between.left &&
        between.right - between.left >
            SHORTEST_GENTLE * survey->walls->eps * SurveyOver(survey, between.left, between.right).gap)
      ranges[survey->gentle_count++] = between;
  }
  return TG_OK;
}

/* How well a cut at x would do: the room beside it as a share of the gap, less for a slope and far from 0. */
static double SeamMerit(const Survey *survey, double x)
{
  const TgWalls *const walls = survey->walls;
  const Stretch here = SurveyOver(survey, x, x);
  const double enough = fmin(0.25 * walls->eps * here.gap, 0.1);
  double room = fmin(enough, fmin(here.widths[0], here.widths[1]));
  const int next = TgWallsCornerFrom(walls, x);
  for (int i = next - 1; i <= next && walls->corner_count; i++)
    room = fmin(room, fabs(TgWallsCorner(walls, i).x - x));
  return room / enough / (1 + here.slope * here.slope) * (x == 0 ? 2 : 1 - fabs(x));
}

static double ChooseSeam(const Survey *survey)
{
  double seam = survey->gentle_count ? INFINITY : 0;
  for (int i = 0; i < survey->gentle_count; i++) {
    const Extent range = survey->gentle[i];
    const double room = SHORTEST_GENTLE * survey->walls->eps * SurveyOver(survey, 0, 0).gap / 2;
    if (range.left < -room && range.right > room) return 0;
    if (fabs(range.left) < fabs(seam)) seam = range.left;
    if (fabs(range.right) < fabs(seam)) seam = range.right;
  }
  for (int i = 0; i < 3 * survey->count && !survey->gentle_count; i++) {
    const Stretch *const stretch = &survey->stretches[i / 3];
    const double x = stretch->left + (stretch->right - stretch->left) * (1 + i % 3) / 4;
    if (SeamMerit(survey, x - round(x)) > SeamMerit(survey, seam)) seam = x - round(x);
  }
  return seam;
}

/* Destroy it also after a failure. */
static TgStatus CreateSurvey(const TgWalls *walls, Survey *survey)
{
  *survey = (Survey){.walls = walls};
  TgStatus status = Tile(survey);
  if (!status) status = survey->stretches ? FindGentleRanges(survey) : TgOutOfMemory();
  if (!status) survey->seam = ChooseSeam(survey);
  return status;
}

static void DestroySurvey(Survey *survey)
{
  free(survey->stretches);
  free(survey->gentle);
}

/* ---- Patches ----
 *
 * A rough part of a channel, between two vertical cuts, which Gmsh fills with triangles. */

/* No cell is wider than this share of the period, so that none touches both periodic sides. */
static const double WIDEST_CELL = 0.34;

typedef enum { RIM_BOTTOM, RIM_TOP, RIM_LEFT, RIM_RIGHT } RimPart;

/* A point of the boundary, and the edge from it to the next. */
typedef struct {
  double x, y;
  RimPart part;
  bool in_tip;    /* the edge lies in the dead end of a sharp wedge, and may be longer than that is wide */
  int32_t vertex; /* in the triangulation; for the caller to set */
} RimPoint;

/* Counter-clockwise, from the lower left. The first point is repeated at the end. */
typedef struct {
  double eps;
  int count;
  size_t capacity;
  RimPoint *points;
} Rim;

/* An edge is at most this multiple of its distance to the boundary across the fluid, of the edge beside it,
 * and of the gap. */
static const double ACROSS_RATIO = 2, BESIDE_RATIO = 3, GAP_RATIO = 1.1;
/* A wedge is crowded at every scale. So the edges at its tip are spared; or, in a sharp one, all of the half
 * where the fluid is at rest. */
static const double WEDGE = M_PI / 4, SHARP_WEDGE = M_PI / 10;
/* Gmsh makes flat triangles, or crashes, when an edge is near 1e-7 of the patch. */
static const double SHORTEST_EDGE = 5e-7;
/* Gmsh starts from the Delaunay triangles of all points, the solid included, and gives up on an edge that
 * some hundreds of them cross. So only this many points may lie close behind an edge. */
enum { MOST_BEHIND = 100 };
enum { MOST_RIM_POINTS = 2000000 };
/* Along a slit, Gmsh's time grows with the square of the points. Crowding may add this many, and so many more
 * for each corner. */
enum { MOST_CROWDED = 40000, CROWDED_A_CORNER = 10 };

static TgStatus Append(Rim *rim, double x, double y, RimPart part)
{
  const TgStatus status = TgGrow(&rim->points, sizeof *rim->points, (size_t)rim->count + 1, &rim->capacity);
  if (!status) rim->points[rim->count++] = (RimPoint){x, y, part, false, -1};
  return status;
}

/* A wall's corners in the order that the rim meets them. Of a step's two, that on the side it comes from is
 * first. */
static TgStatus AppendCorners(const TgWalls *walls, Extent range, int wall, Rim *rim)
{
  const int first = TgWallsCornerFrom(walls, range.left), end = TgWallsCornerFrom(walls, range.right);
  TgStatus status = TG_OK;
  for (int i = 0; i < end - first && walls->corner_count && !status; i++) {
    const TgCorner corner = TgWallsCorner(walls, wall ? end - 1 - i : first + i);
    if (corner.wall != wall) continue;
    status = Append(rim, corner.x, corner.y, (RimPart)wall);
    if (status || rim->points[rim->count - 2].x != corner.x) continue;
    RimPoint *const pair = &rim->points[rim->count - 2];
    const double before = TgWallsSection(walls, corner.x, wall ? 1 : -1).wall[wall][0];
    if (fabs(pair[1].y - before) < fabs(pair[0].y - before)) pair[1].y = pair[0].y, pair[0].y = corner.y;
  }
  return status;
}

static TgStatus Outline(const TgWalls *walls, Extent range, bool periodic, Rim *rim)
{
  const TgSection left = TgWallsSection(walls, range.left, 1);
  const TgSection right = periodic ? left : TgWallsSection(walls, range.right, 1);
  TgStatus status = Append(rim, range.left, left.wall[0][0], RIM_BOTTOM);
  if (!status) status = AppendCorners(walls, range, 0, rim);
  if (!status) status = Append(rim, range.right, right.wall[0][0], RIM_RIGHT);
  if (!status) status = Append(rim, range.right, right.wall[1][0], RIM_TOP);
  if (!status) status = AppendCorners(walls, range, 1, rim);
  if (!status) status = Append(rim, range.left, left.wall[1][0], RIM_LEFT);
  if (!status) status = Append(rim, range.left, left.wall[0][0], RIM_BOTTOM);
  return status;
}

/* The edge from point i to the next, in the plane of X and y. The rim is closed, so i may be -1. */
typedef struct {
  double X, y, length;
} Edge;

static Edge EdgeOf(const Rim *rim, int i)
{
  const RimPoint *const a = &rim->points[(i + rim->count - 1) % (rim->count - 1)];
  const double X = (a[1].x - a->x) / rim->eps, y = a[1].y - a->y;
  return (Edge){X, y, hypot(X, y)};
}

/* In the plane of X and y, with the rim's first point as its origin. */
static TgBox PointBox(const void *context, int32_t i)
{
  const Rim *const rim = context;
  return TgBoxAround((rim->points[i].x - rim->points->x) / rim->eps, rim->points[i].y - rim->points->y, 0);
}

/* ---- Splitting ---- */

typedef struct {
  const Survey *survey;
  bool periodic;
  Rim rim;
  int spare; /* the points that crowding may still add */
  double crowded_at;
  TgBox *points;
  bool *split; /* [edge] */
} Pass;

/* Whether the fluid at point i is a wedge that is sharper than this. */
static bool IsTip(const Rim *rim, int i, double angle)
{
  const Edge a = EdgeOf(rim, i - 1), b = EdgeOf(rim, i);
  return a.X * b.y > a.y * b.X && a.X * b.X + a.y * b.y < -cos(angle) * a.length * b.length;
}

/* Whether a point of the rim faces the edge across the fluid, and closely; or many do so across a thin rib.
 */
static bool IsCrowded(const Pass *pass, int i)
{
  const Edge edge = EdgeOf(&pass->rim, i);
  const TgBox start = PointBox(&pass->rim, i);
  const double near = edge.length / ACROSS_RATIO;
  const TgBox around =
      TgBoxAround(start.low[0] + edge.X / 2, start.low[1] + edge.y / 2, near + edge.length / 2);
  for (int32_t cursor = 0, behind = 0, j; (j = TgNextItem(pass->points, around, &cursor)) >= 0;) {
    const RimPoint *a = &pass->rim.points[i], *point = &pass->rim.points[j];
    const double dX = (point->x - a->x) / pass->rim.eps / edge.length, dy = (point->y - a->y) / edge.length;
    const double t = (dX * edge.X + dy * edge.y) / edge.length, distance = dy * edge.X - dX * edge.y;
    const bool close =
        fabs(t - 0.5) < 0.5001 && fabs(distance) < near && j != i && j != (i + 1) % (pass->rim.count - 1);
    if (close && (distance > 0 || ++behind > MOST_BEHIND)) return true;
  }
  return false;
}

static bool IsTooLong(Pass *pass, int i)
{
  const double eps = pass->survey->walls->eps, length = EdgeOf(&pass->rim, i).length;
  const RimPoint *a = &pass->rim.points[i], *b = a + 1;
  if (a->part >= RIM_LEFT && !pass->periodic) return false;
  if (length * eps > WIDEST_CELL) return true;
  if (a->x != b->x) {
    const Stretch over = SurveyOver(pass->survey, fmin(a->x, b->x), fmax(a->x, b->x));
    if (fabs(b->x - a->x) > fmin(over.widths[a->part], GAP_RATIO * eps * over.gap)) return true;
  }
  if (length > BESIDE_RATIO * fmin(EdgeOf(&pass->rim, i - 1).length, EdgeOf(&pass->rim, i + 1).length))
    return true;
  if (a->in_tip) return false;
  if (IsTip(&pass->rim, i, SHARP_WEDGE) || IsTip(&pass->rim, i + 1, SHARP_WEDGE)) return true;
  if (IsTip(&pass->rim, i, WEDGE) || IsTip(&pass->rim, i + 1, WEDGE) || !IsCrowded(pass, i)) return false;
  if (pass->spare-- == 0) pass->crowded_at = a->x - floor(a->x);
  return true;
}

static int MarkEdges(Pass *pass)
{
  const int edges = pass->rim.count - 1;
  int count = 0;
  for (int i = 0; i < edges; i++) count += pass->split[i] = IsTooLong(pass, i);
  for (int i = 0, left = edges - 1; i < edges; i++)
    if (pass->rim.points[i].part == RIM_RIGHT) {
      pass->split[i] = pass->split[left] = pass->split[i] || pass->split[left];
      left--;
    }
  return count;
}

/* One pass. *done if it split nothing. */
static TgStatus SplitEdges(Pass *pass, bool *done)
{
  Rim finer = {.eps = pass->rim.eps};
  pass->points = TgBoxTree(pass->rim.count - 1, PointBox, &pass->rim);
  pass->split = calloc((size_t)pass->rim.count + 1, sizeof *pass->split);
  TgStatus status = pass->points && pass->split ? TG_OK : TgOutOfMemory();
  *done = status || !MarkEdges(pass);
  for (int i = 0; i < pass->rim.count && !status; i++) {
    const RimPoint *const a = &pass->rim.points[i];
    status = Append(&finer, a->x, a->y, a->part);
    if (!status) finer.points[finer.count - 1].in_tip = a->in_tip;
    if (status || !pass->split[i]) continue;
    const double x = (a->x + a[1].x) / 2;
    const double y =
        a->x == a[1].x ? (a->y + a[1].y) / 2 : TgWallsSection(pass->survey->walls, x, 1).wall[a->part][0];
    status = Append(&finer, x, y, a->part);
    for (int half = 0; half < 2 && !status; half++)
      finer.points[finer.count - 2 + half].in_tip = a->in_tip || IsTip(&pass->rim, i + half, SHARP_WEDGE);
  }
  free(pass->points);
  free(pass->split);
  free(pass->rim.points);
  pass->rim = finer;
  return status;
}

static TgStatus CheckSizes(const Rim *rim)
{
  double extent = 0;
  for (int i = 1; i < rim->count; i++)
    extent = fmax(extent, hypot(PointBox(rim, i).low[0], PointBox(rim, i).low[1]));
  if (rim->count > MOST_RIM_POINTS)
    return TgFail(TG_BAD_INPUT, "the walls need more than %d edges; lower eps, or simplify them",
                  MOST_RIM_POINTS);
  for (int i = 0; i + 1 < rim->count; i++)
    if (!(EdgeOf(rim, i).length > SHORTEST_EDGE * extent))
      return TgFail(
          TG_BAD_INPUT,
          "the wall has a feature at x = %.9g that is too small to mesh, below %g of the rough part "
          "around it; leave it out, or make it an exact step or corner",
          rim->points[i].x - floor(rim->points[i].x), SHORTEST_EDGE);
  return TG_OK;
}

/* The boundary, in edges that are short enough for the walls' bends and for what lies across the fluid, and
 * that grow gradually. Cuts stay whole, unless the patch is the whole period: then both are split alike. The
 * caller frees the points, also after a failure. */
static TgStatus CreateRim(const Survey *survey, Extent range, Rim *rim)
{
  Pass pass = {.survey = survey, .periodic = !survey->gentle_count, .rim = {.eps = survey->walls->eps}};
  TgStatus status = Outline(survey->walls, range, pass.periodic, &pass.rim);
  pass.spare = MOST_CROWDED + CROWDED_A_CORNER * pass.rim.count;
  for (bool done = false; !done && !status;) {
    status = CheckSizes(&pass.rim);
    if (!status) status = SplitEdges(&pass, &done);
    if (!status && pass.spare < 0)
      status = TgFail(TG_BAD_INPUT,
                      "the slit at x = %.9g is too narrow for its depth to mesh, since it needs over %d "
                      "edges; widen it, or make it shallower",
                      pass.crowded_at, MOST_CROWDED);
  }
  *rim = pass.rim;
  return status;
}

/* ---- Filling ----
 *
 * Gmsh fills a rim. Its points are given with no others between them, so the patches join their neighbours
 * and the periodic sides match. */

/* How fast the triangles grow with the distance from the rim's edges. */
static const double GROWTH = 1.4;

typedef struct {
  const Rim *rim;
  TgBox *points;
  double least; /* edge */
} Sizes;

/* The search widens until no point further out could ask for less. */
static double SizeAt(void *context, double X, double y)
{
  const Sizes *const sizes = context;
  double size = WIDEST_CELL / sizes->rim->eps;
  for (double searched = 0; sizes->least + GROWTH * searched < size;) {
    searched = fmin(4 * searched + sizes->least, size / GROWTH);
    for (int32_t cursor = 0, i; (i = TgNextItem(sizes->points, TgBoxAround(X, y, searched), &cursor)) >= 0;) {
      const TgBox point = PointBox(sizes->rim, i);
      const double own = (EdgeOf(sizes->rim, i - 1).length + EdgeOf(sizes->rim, i).length) / 2;
      size = fmin(size, own + GROWTH * hypot(point.low[0] - X, point.low[1] - y));
    }
  }
  return size;
}

/* Point i of the rim is the node with the tag i + 1. Each part of the rim is one curve that has its mesh
 * already, since Gmsh's time grows with the square of the number of curves. */
static void AddSurface(const Rim *rim, size_t *tags, double *places, int *error)
{
  enum { PARTS = 4, LINE = 1 };
  const size_t count = (size_t)rim->count - 1;
  size_t *const ends = tags + count;
  int surface = 1;
  for (size_t i = 0; i < count; i++) {
    tags[i] = ends[2 * i] = i + 1;
    ends[2 * i + 1] = (i + 1) % count + 1;
    for (int axis = 0; axis < 2; axis++) places[3 * i + axis] = PointBox(rim, (int32_t)i).low[axis];
  }
  size_t starts[PARTS + 1] = {0};
  for (int part = 0; part < PARTS && !*error; part++) {
    const size_t start = starts[part];
    for (starts[part + 1] = start; rim->points[starts[part + 1]].part == rim->points[start].part;)
      starts[part + 1]++;
    gmshModelAddDiscreteEntity(0, part + 1, NULL, 0, error);
    if (!*error) gmshModelMeshAddNodes(0, part + 1, tags + start, 1, places + 3 * start, 3, NULL, 0, error);
  }
  for (int part = 0; part < PARTS && !*error; part++) {
    const size_t start = starts[part], inner = starts[part + 1] - start - 1;
    gmshModelAddDiscreteEntity(1, part + 1, (int[]){part + 1, (part + 1) % PARTS + 1}, 2, error);
    if (!*error)
      gmshModelMeshAddNodes(1, part + 1, tags + start + 1, inner, places + 3 * (start + 1), 3 * inner, NULL,
                            0, error);
  }
  for (int part = 0; part < PARTS && !*error; part++)
    gmshModelMeshAddElementsByType(part + 1, LINE, NULL, 0, ends + 2 * starts[part],
                                   2 * (starts[part + 1] - starts[part]), error);
  if (!*error) gmshModelGeoAddCurveLoop((int[]){1, 2, 3, 4}, PARTS, surface, 0, error);
  if (!*error) gmshModelGeoAddPlaneSurface(&surface, 1, surface, error);
  if (!*error) gmshModelGeoSynchronize(error);
}

static TgStatus CopyTriangles(const Rim *rim, const TgGmshArrays *arrays, TgTriangulation *triangulation)
{
  const size_t points = (size_t)rim->count - 1;
  const double eps = triangulation->walls.eps;
  if (arrays->triangle_count + points + 2 != 2 * arrays->node_count)
    return TgFail(TG_FAILED, "Gmsh could not fill the channel from x = %g on", rim->points->x);
  int32_t *const vertices = calloc(arrays->largest_tag + 1, sizeof *vertices);
  TgStatus status = vertices ? TG_OK : TgOutOfMemory();
  for (size_t n = 0; n < arrays->node_count && !status; n++) {
    const double x = rim->points->x + eps * arrays->coordinates[3 * n];
    const double y = rim->points->y + arrays->coordinates[3 * n + 1];
    const size_t tag = arrays->tags[n];
    vertices[tag] = tag <= points ? rim->points[tag - 1].vertex : triangulation->vertex_count;
    if (tag > points) status = TgTriangulationAddVertex(triangulation, x, y);
  }
  for (size_t t = 0; t < arrays->triangle_count && !status; t++) {
    const size_t *const tags = &arrays->triangles[3 * t];
    status =
        TgTriangulationAddTriangle(triangulation, vertices[tags[0]], vertices[tags[1]], vertices[tags[2]]);
  }
  free(vertices);
  return status;
}

/* Adds the inner vertices and the triangles. A Gmsh model must be open. */
static TgStatus FillRim(const Rim *rim, TgTriangulation *triangulation)
{
  Sizes sizes = {rim, TgBoxTree(rim->count - 1, PointBox, rim), INFINITY};
  for (int i = 0; i + 1 < rim->count; i++) sizes.least = fmin(sizes.least, EdgeOf(rim, i).length);
  size_t *const tags = calloc(3 * (size_t)rim->count, sizeof *tags);
  double *const places = calloc(3 * (size_t)rim->count, sizeof *places);
  int error = 0, ignored = 0;
  TgGmshArrays arrays = {0};
  TgStatus status = sizes.points && tags && places ? TG_OK : TgOutOfMemory();
  if (!status) {
    TgGmshSizes callback = {SizeAt, &sizes};
    gmshModelAdd("thingap patch", &error);
    const bool added = !error;
    if (!error) AddSurface(rim, tags, places, &error);
    if (!error) gmshModelMeshSetSizeCallback(TgGmshSize, &callback, &error);
    status = error ? TgGmshCheck(error, TG_FAILED) : TgGmshGenerate();
    if (!status) status = TgGmshArraysGet(TG_GMSH_TRIANGLE, &arrays);
    gmshModelMeshRemoveSizeCallback(&ignored);
    if (added) gmshModelRemove(&ignored);
  }
  if (!status) status = CopyTriangles(rim, &arrays, triangulation);
  TgGmshArraysFree(&arrays);
  free(sizes.points);
  free(tags);
  free(places);
  return status;
}

/* ---- The period ---- */

/* A column is at most FIRST_WIDTH gaps wide, plus WIDENING times its distance from a rough part. */
static const double FIRST_WIDTH = 1.5, WIDENING = 2;
/* The gap changes over a column by a share between these; by the first, if the column is not long. */
static const double LARGEST_CHANGE = 0.3, SMALLEST_CHANGE = 1e-3;
/* Measured: what Gmsh makes of a rim. */
static const double TRIANGLES_AN_EDGE = 3;

/* The period is built from left to right. */
typedef struct {
  const Survey *survey;
  TgTriangulation *triangulation; /* NULL to count only */
  double change;                  /* of the gap over a long column, as a share of itself */
  double x;
  int32_t cut[2]; /* the lower and the upper vertex at x */
  double count;
} Front;

/* Quartics hold s^2 times a quadratic in x, so a column's error goes like the cube of the gap's change. */
static double ColumnChange(double tolerance)
{
  return fmin(LARGEST_CHANGE, fmax(SMALLEST_CHANGE, 2 * cbrt(tolerance)));
}

/* The last cut is the partner of the first, whose vertices are 0 and 1. */
static TgStatus MoveCut(Front *front, double x)
{
  TgTriangulation *const triangulation = front->triangulation;
  const bool last = x == front->survey->seam + 1;
  const TgSection section = TgWallsSection(front->survey->walls, last ? front->survey->seam : x, 1);
  TgStatus status = TG_OK;
  front->x = x;
  for (int wall = 0; wall < 2 && triangulation && !status; wall++) {
    front->cut[wall] = triangulation->vertex_count;
    status = TgTriangulationAddVertex(triangulation, x, section.wall[wall][0]);
    if (status || !last) continue;
    triangulation->vertices[front->cut[wall]].partner = wall;
    triangulation->vertices[wall].partner = front->cut[wall];
  }
  return status;
}

static TgStatus AddColumns(Front *front, Extent gentle, double right)
{
  const double left = front->x, distance = fmax(0, fmin(left - gentle.left, gentle.right - right));
  const Stretch over = SurveyOver(front->survey, left, right);
  const double square = front->survey->walls->eps * over.gap, scale = over.widths[COLUMN];
  const double following = fmax(front->change * scale, fmin(LARGEST_CHANGE * scale, square));
  if (right - left > fmin(WIDEST_CELL, fmin(FIRST_WIDTH * square + WIDENING * distance, following))) {
    const TgStatus status = AddColumns(front, gentle, (left + right) / 2);
    return status ? status : AddColumns(front, gentle, right);
  }
  const int32_t low = front->cut[0], high = front->cut[1];
  TgStatus status = MoveCut(front, right);
  front->count += 2;
  if (!front->triangulation) return status;
  if (!status) status = TgTriangulationAddTriangle(front->triangulation, low, front->cut[0], front->cut[1]);
  if (!status) status = TgTriangulationAddTriangle(front->triangulation, low, front->cut[1], high);
  return status;
}

/* The rim's four ends are the vertices of the two cuts. Between them, the left cut's points are the partners
 * of the right cut's, in reverse. */
static TgStatus NumberRim(const int32_t left[2], const int32_t right[2], Rim *rim, TgTriangulation *into)
{
  TgStatus status = TG_OK;
  rim->points->vertex = left[0];
  for (int i = 1, opposite = 0; i + 1 < rim->count && !status; i++) {
    RimPoint *const point = &rim->points[i];
    if (point->part != point[-1].part) {
      point->vertex = point->part == RIM_LEFT ? left[1] : right[point->part == RIM_TOP];
      if (point->part == RIM_TOP) opposite = i;
      continue;
    }
    point->vertex = into->vertex_count;
    status = TgTriangulationAddVertex(into, point->x, point->y);
    if (status || point->part != RIM_LEFT) continue;
    into->vertices[point->vertex].partner = rim->points[--opposite].vertex;
    into->vertices[rim->points[opposite].vertex].partner = point->vertex;
  }
  return status;
}

static TgStatus AddPatch(Front *front, double right)
{
  enum { MANY_EDGES = 4000 }; /* Gmsh takes about a second for those */
  const int32_t left[2] = {front->cut[0], front->cut[1]};
  Rim rim = {0};
  TgStatus status = CreateRim(front->survey, (Extent){front->x, right}, &rim);
  front->count += TRIANGLES_AN_EDGE * rim.count;
  if (!status) status = MoveCut(front, right);
  if (!status && front->triangulation) status = NumberRim(left, front->cut, &rim, front->triangulation);
  if (!status && front->triangulation && rim.count > MANY_EDGES)
    status = TgProgressReport("meshing along %d edges", rim.count);
  if (!status && front->triangulation) status = FillRim(&rim, front->triangulation);
  free(rim.points);
  return status;
}

static TgStatus AddPeriod(Front *front)
{
  const Survey *const survey = front->survey;
  const double end = survey->seam + 1;
  TgStatus status = MoveCut(front, survey->seam);
  for (int i = 0; i < survey->gentle_count && !status; i++) {
    const Extent gentle = survey->gentle[i];
    if (gentle.right < front->x + TG_SAME_PLACE || gentle.left > end - TG_SAME_PLACE) continue;
    if (gentle.left > front->x + TG_SAME_PLACE) status = AddPatch(front, gentle.left);
    if (!status) status = AddColumns(front, gentle, gentle.right < end - TG_SAME_PLACE ? gentle.right : end);
  }
  return status || front->x == end ? status : AddPatch(front, end);
}

TgStatus TgTriangulate(const TgChannel *channel, double eps, double tolerance, TgTriangulation *triangulation)
{
  Survey survey = {0};
  TgGmshModel model = {0};
  TgStatus status = TgTriangulationCreate(channel, eps, triangulation);
  if (!status) status = CreateSurvey(&triangulation->walls, &survey);
  if (!status) status = TgGmshModelOpen(&model);
  if (!status)
    status = AddPeriod(
        &(Front){.survey = &survey, .change = ColumnChange(tolerance), .triangulation = triangulation});
  TgGmshModelClose(&model);
  DestroySurvey(&survey);
  if (!status) status = TgTriangulationFindWalls(triangulation);
  return status ? status : TgTriangulationTakeRoot(triangulation);
}

TgStatus TgCountRoots(const TgChannel *channel, double eps, double tolerance, TgRootCount *count)
{
  TgWalls walls;
  Survey survey = {0};
  Front front = {.survey = &survey, .change = ColumnChange(tolerance)};
  TgStatus status = TgWallsCreate(channel, eps, &walls);
  if (!status) status = CreateSurvey(&walls, &survey);
  if (!status) status = AddPeriod(&front);
  *count = (TgRootCount){.roots = front.count};
  for (int i = 0; i < walls.corner_count && !status; i++) {
    const double excess = walls.corners[i].angle / M_PI - 1;
    count->singular_corners += excess > 0;
    count->singularity += fmin(1, fmax(0, 2 * excess));
  }
  DestroySurvey(&survey);
  TgWallsDestroy(&walls);
  return status;
}

TgStatus TgSteepestSlope(const TgChannel *channel, double eps, double *slope)
{
  enum { SAMPLES = 16 };
  int count = 0;
  double *spans = NULL, b[2], h[2];
  const TgStatus status = TgChannelSpans(channel, &count, &spans);
  *slope = 0;
  for (int i = 0; i < SAMPLES * count && !status; i++) {
    const double *const ends = spans + i / SAMPLES;
    TgChannelTaylor(channel, ends[0] + (ends[1] - ends[0]) * (i % SAMPLES) / SAMPLES, 2, b, h);
    *slope = fmax(*slope, eps * fmax(fabs(b[1]), fabs(b[1] + h[1])));
  }
  free(spans);
  return status;
}
