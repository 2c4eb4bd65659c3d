/* From maps, formulas in x and z, or a channel's own walls, to the walls of a surface. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/legendre.h"
#include "study/surfaces.h"
#include "text/file.h"
#include "text/words.h"

TgStatus TgRefuseForSurface(const char *what)
{
  return TgFail(TG_BAD_INPUT,
                "%s needs a channel, and this is a surface: it has z, a map or -angle, or it is a rough "
                "trace without -method elements",
                what);
}

/* ---- Their life ---- */

static TgStatus Create(TgSurfaceWalls **walls)
{
  *walls = calloc(1, sizeof **walls);
  return TgSurfaceWallsRetain(*walls) ? TG_OK : TgOutOfMemory();
}

TgSurfaceWalls *TgSurfaceWallsRetain(TgSurfaceWalls *walls)
{
  if (walls) walls->users++;
  return walls;
}

void TgSurfaceWallsRelease(TgSurfaceWalls *walls)
{
  if (!walls || --walls->users > 0) return;
  TgMapsClear(&walls->maps);
  TgSheetDestroy(walls->bottom);
  TgSheetDestroy(walls->upper);
  TgChannelRelease(&walls->channel);
  for (int i = 0; i < 2; i++) json_decref(walls->names[i]);
  free(walls);
}

/* ---- Maps ---- */

static void DescribeMaps(TgSurfaceWalls *walls)
{
  const TgMaps *const maps = &walls->maps;
  const size_t count = (size_t)maps->count[0] * maps->count[1];
  walls->gap = TgMapsGap(maps, 1);
  for (int side = 0; side < 2; side++) {
    const double *const y = side ? maps->top : maps->bottom;
    walls->is_flat[side] = !y || TgRangeSpan(TgExtremesOf(count, y)) == 0;
    walls->names[side] = !y ? json_string("0")
                            : json_sprintf("%s map of %d by %d pixels, %016" PRIx64,
                                           walls->is_mirrored ? "mirrored" : "periodic", maps->count[0],
                                           maps->count[1], TgDigest(y, count * sizeof *y));
  }
}

static TgMapSource SourceOf(const TgProblem *problem, const char *name, const char *units)
{
  const TgOptions *const options = &problem->options;
  const TgGivenShape *const shape = TgShapeOf(problem, name);
  TgMapSource source = {.units = TgOptionText(options, TgOptionGiven(options, units) ? units : "units"),
                        .encoding = TgOptionText(options, "encoding"),
                        .dropout = TgOptionText(options, "dropout")};
  if (!shape) source.path = TgOptionText(options, name);
  else {
    source.count[0] = shape->columns;
    source.count[1] = shape->count / shape->columns;
    source.y = shape->z;
  }
  return source;
}

static TgStatus ReadMaps(TgProblem *problem, TgMeasuredInput tables, TgSurfaceWalls *walls)
{
  const TgOptions *const options = &problem->options;
  if (TgAnyGiven(options, "a,gap,top,bottom,polygon,bottom_polygon,profile,bottom_profile"))
    return TgFail(TG_BAD_INPUT,
                  "beside a map, the other wall is a map too, or flat; sample it on the same grid");
  TgMapsInput input = {SourceOf(problem, "surface", "units"),
                       SourceOf(problem, "bottom_surface", "bottom_units"),
                       .period = tables.settings.period,
                       .height = tables.height,
                       .clearance = tables.settings.clearance,
                       .level = tables.settings.level,
                       .frame = tables.frame,
                       .memory = TgMemoryPerRank()};
  TgPhrase steps[2];
  const int count = TgOptionGiven(options, "pixel") ? TgSplitPair(TgOptionText(options, "pixel"), steps) : 0;
  TgStatus status = TG_OK;
  for (int axis = 0; !status && axis < count; axis++)
    status = TgOptionBlame(TgParseLength(steps[axis].text, &input.pixel[axis]), "pixel");
  if (!status) status = TgMapsCreate(&input, &walls->maps);
  if (status) return status;
  walls->is_mirrored = problem->walls.edges == TG_EDGES_MIRROR;
  problem->walls.eps = walls->maps.eps;
  problem->walls.height_m = walls->maps.height_m;
  DescribeMaps(walls);
  return TG_OK;
}

/* ---- Formulas ---- */

static TgStatus SampleSheets(void *context, TgSurfacePoints points, double rounding, TgJet *bottom,
                             TgJet *top)
{
  const TgSurfaceWalls *const walls = context;
  const size_t count = points.count[0] * points.count[1];
  TgSheetSample(walls->bottom, points.count, points.at, rounding, bottom);
  TgSheetSample(walls->upper, points.count, points.at, rounding, top);
  for (size_t i = 0; walls->upper_is_gap && i < count; i++) top[i] = TgJetSum(1, top[i], 1, bottom[i]);
  return TG_OK;
}

/* On a grid that holds the points of symmetry, where extremes mostly lie. */
static void MeasureFormulas(TgSurfaceWalls *walls)
{
  enum { SAMPLES = 128 };
  double at[SAMPLES];
  TgJet jets[2][SAMPLES];
  TgRange top = TgRangeEmpty();
  walls->gap = TgRangeEmpty();
  for (int i = 0; i < SAMPLES; i++) at[i] = (double)i / SAMPLES;
  for (int j = 0; j < SAMPLES; j++) {
    (void)SampleSheets(walls, (TgSurfacePoints){{SAMPLES, 1}, {at, at + j}}, 0, jets[0], jets[1]);
    for (int i = 0; i < SAMPLES; i++) {
      TgRangeAdd(&walls->gap, jets[1][i].y - jets[0][i].y);
      TgRangeAdd(&top, jets[1][i].y);
    }
  }
  /* A gap may make up for the lower wall's shape. The solve checks a wall that slides more closely. */
  if (walls->upper_is_gap && !walls->is_flat[0])
    walls->is_flat[1] = TgRangeSpan(top) < 1e-13 * walls->gap.high;
}

static TgStatus ReadSheets(const TgProblem *problem, int count, const TgParameter *parameters,
                           TgSurfaceWalls *walls)
{
  const TgOptions *const options = &problem->options;
  walls->upper_is_gap = TgOptionGiven(options, "gap");
  const char *const names[2] = {"bottom", walls->upper_is_gap ? "gap" : "top"};
  if (!TgOptionGiven(options, names[1]) || TgShapeOf(problem, names[0]) || TgShapeOf(problem, names[1]) ||
      TgAnyGiven(options, "bottom_polygon,bottom_profile"))
    return TgFail(
        TG_BAD_INPUT,
        "beside a formula in z, the other wall is a formula too; give -top or -gap, and perhaps -bottom");
  walls->formulas = (TgSurfaceFormulas){SampleSheets, .context = walls};
  const char *texts[2];
  for (int side = 0; side < 2; side++) {
    TgSheet **const sheet = side ? &walls->upper : &walls->bottom;
    const char *const text = TgOptionText(options, names[side]);
    const TgStatus status = TgSheetCreate(text ? text : "0", count, parameters, sheet);
    if (status) return TgOptionBlame(status, names[side]);
    const TgSheetFacts *const facts = TgSheetGetFacts(*sheet);
    texts[side] = facts->text;
    walls->is_flat[side] = !facts->panels[0] && !facts->panels[1];
    walls->formulas.has_kinks |= facts->has_kinks;
    for (int axis = 0; axis < 2; axis++)
      if (facts->panels[axis] > walls->formulas.panels[axis])
        walls->formulas.panels[axis] = facts->panels[axis];
  }
  walls->names[0] = json_string(texts[0]);
  walls->names[1] = walls->upper_is_gap || !strcmp(texts[0], "0")
                        ? json_string(texts[1])
                        : json_sprintf("(%s)-(%s)", texts[1], texts[0]);
  MeasureFormulas(walls);
  return TG_OK;
}

/* ---- A channel's walls ---- */

static TgStatus SampleChannel(void *context, TgSurfacePoints points, double rounding, TgJet *bottom,
                              TgJet *top)
{
  (void)rounding;
  const TgSurfaceWalls *const walls = context;
  for (size_t i = 0; i < points.count[0]; i++) {
    double b[3], h[3];
    TgChannelTaylor(&walls->channel, points.at[0][i], 3, b, h);
    for (size_t k = i; k < points.count[0] * points.count[1]; k += points.count[0]) {
      bottom[k] = (TgJet){.y = b[0], .x = b[1], .xx = 2 * b[2]};
      top[k] = (TgJet){.y = b[0] + h[0], .x = b[1] + h[1], .xx = 2 * (b[2] + h[2])};
    }
  }
  return TG_OK;
}

static TgStatus TakeChannel(const TgChannel *channel, TgSurfaceWalls *walls)
{
  if (TgChannelHasCorners(channel))
    return TgFail(TG_BAD_INPUT,
                  "-angle and -period_z need smooth walls; a formula with kinks but no step is taken "
                  "as a surface if you add +0*z to it");
  double *breaks = NULL, narrowest = 1;
  int spans = 0;
  const TgStatus status = TgChannelSpans(channel, &spans, &breaks);
  for (int i = 0; !status && i < spans; i++) narrowest = fmin(narrowest, breaks[i + 1] - breaks[i]);
  free(breaks);
  walls->channel = TgChannelRetain(channel);
  walls->is_flat[0] = TgChannelHasFlatBottom(channel);
  walls->is_flat[1] = TgCurveIsFlat(channel->top);
  walls->formulas = (TgSurfaceFormulas){
      SampleChannel, walls,
      .panels = {walls->is_flat[0] && walls->is_flat[1] ? 0 : (int)fmin(1 / narrowest, 1e9)}};
  walls->gap = (TgRange){TgCurveMinimum(channel->gap).value, TgCurveMaximum(channel->gap).value};
  return status;
}

TgStatus TgReadSurface(TgProblem *problem, TgMeasuredInput tables, int count, const TgParameter *parameters)
{
  const TgStatus status = Create(&problem->walls.surface);
  if (status) return status;
  if (problem->channel.gap) return TakeChannel(&problem->channel, problem->walls.surface);
  if (TgHasMaps(&problem->options)) return ReadMaps(problem, tables, problem->walls.surface);
  return ReadSheets(problem, count, parameters, problem->walls.surface);
}

/* ---- A rough trace ----
 *
 * Its wall is then the spline through its rows, and not the polygon. That is no model of a step or a sharp
 * groove, where the two part: between two rows, by about an eighth of the second difference. */

static bool IsGentle(const TgMaps *maps)
{
  static const double MOST_BULGE = 0.02; /* of the local gap */
  const int n = maps->count[0];
  for (int i = 0; i < n; i++)
    for (int side = maps->bottom ? 0 : 1; side < 2; side++) {
      const double *const y = side ? maps->top : maps->bottom,
                          gap = maps->top[i] - (maps->bottom ? maps->bottom[i] : 0);
      if (!(fabs(y[(i + 1) % n] - 2 * y[i] + y[(i + n - 1) % n]) / 8 <= MOST_BULGE * gap)) return false;
    }
  return true;
}

static bool MayBeTrace(const TgProblem *problem)
{
  enum { FEWEST_ROWS = 64, DEAR_VERTICES = 1000, DEAR_IF_SLIDING = 5000 /* where the load is wanted */ };
  const TgMeasured *const measured = problem->walls.measured;
  const TgOptions *const options = &problem->options;
  if (!measured || !TgChannelHasCorners(&problem->channel) || measured->input.settings.fit != TG_FIT_AUTO ||
      measured->filtered || measured->leading->fitted < FEWEST_ROWS ||
      TgAnyGiven(options, "ambient_at,ambient,cavitation,re,density"))
    return false;
  if (options->use == TG_FOR_BOUND) return true;
  const size_t vertices = (measured->top ? measured->top->polygon.count : 0) +
                          (measured->bottom ? measured->bottom->polygon.count : 0);
  return problem->seeks_fields && problem->asked.settings.prefers_ritz &&
         vertices > (TgAnyGiven(options, "v0,v1") ? DEAR_IF_SLIDING : DEAR_VERTICES) &&
         !TgAnyGiven(options, "across,along,mesh,probes");
}

static TgSurfaceWalls *FindTrace(TgProblem *problem)
{
  if (!MayBeTrace(problem)) return NULL;
  if (!problem->walls.surface && !Create(&problem->walls.surface)) {
    TgSurfaceWalls *const walls = problem->walls.surface;
    walls->is_trace = !TgMapsOfRows(problem->walls.measured, &walls->maps) && IsGentle(&walls->maps);
    if (walls->is_trace) DescribeMaps(walls);
    walls->is_flat[0] = TgChannelHasFlatBottom(&problem->channel);
    walls->is_flat[1] = TgCurveIsFlat(problem->channel.top);
  }
  return problem->walls.surface && problem->walls.surface->is_trace ? problem->walls.surface : NULL;
}

/* ---- What is asked of it ---- */

static TgStatus CheckOptions(TgProblem *problem)
{
  static const char *const refused[][2] = {
      {"across,along,mesh", "-across, -along and -mesh: a surface chooses its own grid; give -digits"},
      {"probes", "-probes: a surface has its fields in contours.csv and fields.vtu"},
      {"ambient_at", "-ambient_at: a surface has no load, and no model of cavitation"},
      {"re", "-re: a surface is solved without inertia; -density gives its Reynolds number"}};
  const TgOptions *const options = &problem->options;
  const TgMaps *const maps = &problem->surface->maps;
  if (options->use & (TG_FOR_SERIES | TG_FOR_MESH))
    return TgRefuseForSurface(options->use == TG_FOR_MESH ? "a mesh" : "the series");
  for (size_t i = 0; i < sizeof refused / sizeof *refused; i++)
    if (TgAnyGiven(options, refused[i][0])) return TgFail(TG_BAD_INPUT, "%s", refused[i][1]);
  if (TgOptionGiven(options, "method") && !problem->asked.settings.prefers_ritz)
    return TgFail(TG_BAD_INPUT, "-method: a surface has one method, its own; leave it out");
  if (options->use == TG_FOR_BOUND && TgOptionGiven(options, "tolerance") &&
      !strchr(TgOptionText(options, "tolerance"), '%'))
    return TgFail(TG_BAD_INPUT,
                  "-tolerance: a surface has only the verdict on Reynolds, so give a percentage, as in 2%%");
  if (problem->walls.period_z.unit > 0 && problem->walls.height_m == 0)
    return TgFail(
        TG_BAD_INPUT,
        "-period_z: has a unit, and the walls have no lengths; give a bare multiple of the period in x");
  if (maps->top && maps->eps == 0 && !TgOptionGiven(options, "eps"))
    return TgFail(TG_BAD_INPUT, "the map does not state its step; give -pixel, as in -pixel 2um, or -eps if "
                                "its heights have no dimensions");
  if (maps->missing)
    TgWarn(problem, TgPhraseOf("the map has %zu missing point%s, filled from the neighbours", maps->missing,
                               maps->missing > 1 ? "s" : "")
                        .text);
  const TgOrders *const orders = &problem->asked.orders;
  if (TgOptionGiven(options, "orders") && orders->values[orders->count - 1] > 2)
    TgWarn(problem, "a surface's series has orders 0 and 2 alone, so higher orders are left out");
  return TG_OK;
}

TgStatus TgChooseSurface(TgProblem *problem)
{
  enum { SURFACE_DIGITS = 2, TRACE_DIGITS = 3 };
  const bool is_surface = TgIsSurface(&problem->options);
  problem->surface = is_surface ? problem->walls.surface : FindTrace(problem);
  if (!problem->surface) return TG_OK;
  const TgStatus status = is_surface ? CheckOptions(problem) : TG_OK;
  if (is_surface) problem->asked.orders.count = 0;
  if (!TgOptionGiven(&problem->options, "digits"))
    problem->asked.settings.digits = is_surface ? SURFACE_DIGITS : TRACE_DIGITS;
  return status;
}

TgStatus TgSlideSurface(TgProblem *problem)
{
  const TgSurfaceWalls *const walls = problem->surface;
  TgChannel *const channel = &problem->channel;
  channel->drive.re = 0;
  const TgStatus status = TgRideOnShapedWall(problem, walls->is_flat[0], walls->is_flat[1]);
  if (status) return status;
  if (channel->drive.speeds.bottom != channel->drive.speeds.top && walls->gap.low <= 0)
    return TgFail(
        TG_BAD_INPUT,
        "the walls touch, so sliding takes an infinite force; drive the flow by -dp, or add a clearance");
  if (channel->stated.frame_speed != 0 && problem->motion == TG_MOTION_BELT)
    return TgFail(TG_BAD_INPUT, "-motion belt: the shaped wall of a surface is rigid");
  return TG_OK;
}

/* The drag takes a solve of its own, so a flat wall at rest has one only if a speed is given. */
static TgSurfaceSlider SliderOf(const TgProblem *problem)
{
  const TgSpeeds speeds = problem->channel.drive.speeds;
  const TgSurfaceWalls *const walls = problem->surface;
  if (!TgAnyGiven(&problem->options, "v0,v1") || walls->gap.low <= 0) return TG_SURFACE_AT_REST;
  if (walls->is_flat[0] && speeds.top == 0) return TG_SURFACE_BOTTOM_SLIDES;
  return walls->is_flat[1] ? TG_SURFACE_TOP_SLIDES : TG_SURFACE_AT_REST;
}

TgSurfaceCase TgSurfaceCaseOf(const TgProblem *problem, double eps)
{
  const TgLength period_z = problem->walls.period_z;
  const double own = problem->surface->maps.top ? problem->surface->maps.period_z : 1;
  const double angle = fmod(problem->angle, 360), turn = angle * TG_PI / 180;
  return (TgSurfaceCase){
      .walls = problem->surface,
      .eps = eps,
      .period_z = period_z.unit > 0    ? TgLengthIn(period_z, 1) * eps / problem->walls.height_m
                  : period_z.value > 0 ? period_z.value
                                       : own,
      .along = {fmod(fabs(angle), 180) == 90 ? 0 : cos(turn), fmod(angle, 180) == 0 ? 0 : sin(turn)},
      .drive = problem->channel.drive,
      .stated = problem->channel.stated,
      .slider = SliderOf(problem),
      .digits = problem->asked.settings.digits,
      .scales = problem->scales,
      .density = problem->density,
      .tolerance = problem->asked.tolerance > 0 ? problem->asked.tolerance : 0.02};
}
