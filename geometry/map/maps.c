#include "geometry/map/maps.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "geometry/map/pixels.h"
#include "text/arrays.h"
#include "text/units.h"

/* ---- One map ---- */

/* What cannot be opened as a file is left to the reader of tables, which says why. */
static TgStatus ReadFile(const TgMapSource *source, TgPixels *pixels)
{
  enum { TEXT_GROWTH = 6 };
  const char *const path = source->path;
  struct stat facts;
  FILE *const file = !stat(path, &facts) && S_ISREG(facts.st_mode) ? fopen(path, "rb") : NULL;
  if (!file) return TgReadMapText(source, pixels);
  char start[512] = "";
  const size_t length = fread(start, 1, sizeof start, file);
  const bool is_npy = !strncmp(start, "\x93NUMPY", 6);
  TgStatus status = is_npy ? TgReadNpy(file, pixels) : TG_OK;
  (void)fclose(file);
  if (is_npy) return TgBlame(status, path);
  if (!strncmp(start, "PK\3\4", 4)) return TgBlame(TgReadX3p(path, pixels), path);
  if (!length) return TgFail(TG_BAD_INPUT, "%.400s: the file is empty; " TG_MAP_FORMATS, path);
  if (!source->encoding && memchr(start, 0, length))
    return TgFail(
        TG_BAD_INPUT,
        "%.400s: this format is not read, unless it is text that needs -encoding UTF-16; " TG_MAP_FORMATS,
        path);
  status = TgBlame(TgPixelsCheckMemory(pixels, TEXT_GROWTH * (double)facts.st_size), path);
  return status ? status : TgReadMapText(source, pixels);
}

bool TgIsMapFile(const char *path, const char *encoding, double memory)
{
  enum { FEWEST = 8 };
  const TgOutcome before = TgKeepOutcome(TG_BAD_INPUT);
  TgPixels pixels = {.memory = memory};
  const TgStatus status = ReadFile(&(TgMapSource){.path = path, .encoding = encoding}, &pixels);
  free(pixels.y);
  TgSetLastError("%s", before.message);
  return !status && pixels.count[0] >= FEWEST && pixels.count[1] >= FEWEST;
}

/* The lowest or the highest value is doubted if it dwarfs the relief of most pixels. A land that varies by
 * round-off has no relief, and in a gap 0 is contact. */
static TgStatus CheckExtremes(const TgPixels *pixels, const char *dropout, bool may_touch)
{
  TgRange all = TgRangeEmpty(), rest = all;
  size_t others = 0, known = 0;
  const double *const end = pixels->y + TgPixelCount(pixels);
  for (const double *y = pixels->y; y < end; y++)
    if (isfinite(*y)) TgRangeAdd(&all, *y), known++;
  for (const double *y = pixels->y; y < end; y++)
    if (*y > all.low && *y < all.high) TgRangeAdd(&rest, *y), others++;
  const double relief = TgRangeSpan(rest);
  if (2 * others < known || !(relief > 1e-6 * TgRangeSize(rest))) return TG_OK;
  if (all.high - rest.high > 10 * relief) return TgRefuseMark(dropout, all.high);
  const bool is_contact = may_touch && all.low == 0;
  return rest.low - all.low > 10 * relief && !is_contact ? TgRefuseMark(dropout, all.low) : TG_OK;
}

static TgStatus FillHoles(const TgPixels *pixels, size_t *filled)
{
  size_t missing = 0;
  for (size_t i = 0; i < TgPixelCount(pixels); i++) missing += !isfinite(pixels->y[i]);
  *filled += missing;
  if (2 * missing <= TgPixelCount(pixels)) return TgPixelsFill(pixels);
  return TgFail(TG_BAD_INPUT,
                "%zu of its %zu points are missing, and at most half can be filled; crop the map", missing,
                TgPixelCount(pixels));
}

/* The mean of the pixels that have that index along the axis. */
static double LineMean(const TgPixels *pixels, int axis, int index)
{
  const size_t width = pixels->count[0], count = pixels->count[1 - axis];
  double sum = 0;
  for (size_t k = 0; k < count; k++) sum += pixels->y[axis ? index * width + k : k * width + index];
  return sum / (double)count;
}

/* A profile's rule, for the map's mean profile along the axis. The tilt is what parts its two ends, once each
 * is carried on by half a pixel: a least-squares plane would tilt even a sine wave. */
static TgStatus Level(const TgMapsInput *input, const TgPixels *pixels, int axis)
{
  enum { NEIGHBOURS = 8 };
  const int n = pixels->count[axis];
  if (n < 2 || input->level == TG_LEVEL_OFF || (!input->level && input->clearance.value == 0)) return TG_OK;
  const double first = LineMean(pixels, axis, 0), last = LineMean(pixels, axis, n - 1);
  if (input->level == TG_LEVEL_ON) {
    const double tilt =
        (1.5 * (last - first) + 0.5 * (LineMean(pixels, axis, 1) - LineMean(pixels, axis, n - 2))) / n;
    for (size_t i = 0; i < TgPixelCount(pixels); i++) {
      const size_t index = axis ? i / pixels->count[0] : i % pixels->count[0];
      pixels->y[i] -= tilt * ((double)index - (n - 1) / 2.0);
    }
    return TG_OK;
  }
  double reach = 0;
  for (int i = 0; i < NEIGHBOURS && i + 1 < n; i++)
    reach = fmax(reach, fmax(fabs(LineMean(pixels, axis, i + 1) - LineMean(pixels, axis, i)),
                             fabs(LineMean(pixels, axis, n - 1 - i) - LineMean(pixels, axis, n - 2 - i))));
  const double range = TgRangeSpan(TgExtremesOf(TgPixelCount(pixels), pixels->y));
  if (fabs(last - first) <= 2 * reach + 0.002 * range) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "the mean heights at the two ends in %c differ by %.3g%% of the range, which could be a "
                "wedge or a tilted sample; give -level on to take the tilt away, or -level off to keep it",
                "xz"[axis], 100 * fabs(last - first) / range);
}

static TgStatus TakeArray(const TgMapSource *source, TgPixels *pixels)
{
  const TgStatus status = TgPixelsAllocate(pixels, (double)source->count[0], (double)source->count[1]);
  if (status) return status;
  memcpy(pixels->y, source->y, TgPixelCount(pixels) * sizeof *pixels->y);
  return TgPixelsGatherPoints(pixels, &(TgListOrder){0});
}

static TgStatus Load(const TgMapsInput *input, const TgMapSource *source, TgPixels *pixels, size_t *filled)
{
  if (!source->path && !source->y) return TG_OK;
  TgStatus status = source->path ? ReadFile(source, pixels) : TakeArray(source, pixels);
  if (status) return status;
  if (pixels->named == TG_VALUES_DEPTH)
    return TgFail(TG_BAD_INPUT,
                  "%.400s: a depth counts into the wall, and a map holds heights or the gap; change the "
                  "signs and name the column height, or name it gap if it is the channel's depth",
                  source->path);
  if (source->units) {
    TgProfileColumn step = {0}, y = {0};
    status = TgProfileSetUnits(source->units, &step, &y);
    for (TgLength *own = pixels->step; own < pixels->step + 2; own++)
      if (own->unit != 1) own->unit = step.metres; /* sizes that the file converted stay */
    pixels->y_metres = y.metres;
  }
  if (!status) status = TgBlankMarks(source->dropout, TgPixelCount(pixels), pixels->y);
  if (!status && !TgFindNone(source->dropout))
    status = CheckExtremes(pixels, source->dropout,
                           input->clearance.value == 0 && !input->bottom.path && !input->bottom.y);
  if (!status) status = FillHoles(pixels, filled);
  for (int axis = 0; !status && axis < 2; axis++) status = Level(input, pixels, axis);
  return source->path ? TgBlame(status, source->path) : status;
}

/* ---- Lengths, in the unit of the leading map's heights ---- */

static TgStatus InHeights(const char *name, TgLength length, const TgPixels *leading, double *value)
{
  *value = TgLengthIn(length, leading->y_metres);
  if (length.value == 0 || length.unit == 0 || leading->y_metres > 0) return TG_OK;
  return TgFail(TG_BAD_INPUT, "%s has a unit and the heights have none; give -units, as in -units um", name);
}

/* The sample's two lengths, or zeros if nothing gives them. */
static TgStatus FindLengths(const TgMapsInput *input, const TgPixels *leading, double lengths[2])
{
  const bool is_given = input->pixel[0].value > 0;
  if (is_given && input->period.value > 0)
    return TgFail(TG_BAD_INPUT, "-pixel and -period both give the map's length; leave one out");
  const TgLength given = is_given ? input->pixel[0] : input->period;
  const double lateral = leading->step[0].unit;
  if (given.value > 0 && given.unit == 0 && lateral > 0 && lateral != leading->y_metres)
    return TgFail(TG_BAD_INPUT,
                  "%s: the map's x and its heights differ in unit, so give this length one, as in 2um",
                  is_given ? "-pixel" : "-period");
  double period = 0;
  TgStatus status = InHeights("-period", input->period, leading, &period);
  for (int axis = 0; !status && axis < 2; axis++) {
    const TgLength step =
        is_given ? input->pixel[input->pixel[axis].value > 0 ? axis : 0] : leading->step[axis];
    status = InHeights(is_given ? "-pixel" : "the map's step", step, leading, &lengths[axis]);
    lengths[axis] *= leading->count[axis];
  }
  if (status || period == 0) return status;
  lengths[1] =
      period * (lengths[0] > 0 ? lengths[1] / lengths[0] : (double)leading->count[1] / leading->count[0]);
  lengths[0] = period;
  return TG_OK;
}

/* Puts the lower map into the upper one's unit. */
static TgStatus Match(const TgPixels *bottom, const TgPixels *top)
{
  if (bottom->count[0] != top->count[0] || bottom->count[1] != top->count[1])
    return TgFail(TG_BAD_INPUT,
                  "the upper map has %d by %d pixels, and the lower one %d by %d; crop both to one grid",
                  top->count[0], top->count[1], bottom->count[0], bottom->count[1]);
  if ((top->y_metres > 0) != (bottom->y_metres > 0))
    return TgFail(TG_BAD_INPUT, "one map lacks a unit that the other has; give %s",
                  top->y_metres > 0 ? "-bottom_units" : "-units");
  for (int axis = 0; axis < 2; axis++) {
    const double step = TgLengthIn(bottom->step[axis], top->step[axis].unit), own = top->step[axis].value;
    if (step > 0 && own > 0 && fabs(step / own - 1) * top->count[axis] > 0.5)
      return TgFail(TG_BAD_INPUT, "the two maps have different steps in %c; put both on one grid",
                    "xz"[axis]);
    /* As with two profiles, coordinates that do not overlap are no shared axis. */
    const double shift = fabs(top->start[axis] - bottom->start[axis]);
    if (top->has_coordinates && bottom->has_coordinates && shift > 0.75 && shift < top->count[axis] - 0.75)
      return TgFail(TG_BAD_INPUT,
                    "the two maps start %.3g pixels apart in %c; crop both to where they overlap, or give "
                    "both the same coordinates",
                    shift, "xz"[axis]);
  }
  const double factor = TgLengthIn((TgLength){1, bottom->y_metres}, top->y_metres);
  for (size_t i = 0; i < TgPixelCount(top); i++) bottom->y[i] *= factor;
  return TG_OK;
}

/* ---- The two walls ---- */

static size_t PixelsOf(const TgMaps *maps)
{
  return (size_t)maps->count[0] * maps->count[1];
}

TgRange TgMapsGap(const TgMaps *maps, double sign)
{
  TgRange range = TgRangeEmpty();
  for (size_t i = 0; i < PixelsOf(maps); i++)
    TgRangeAdd(&range, sign * maps->top[i] - (maps->bottom ? maps->bottom[i] : 0));
  return range;
}

/* One map of heights has its peaks toward the fluid. Two are in one frame, if they look it as two profiles
 * would. */
static TgStatus SetClearance(const TgMapsInput *input, bool has_top, double clearance, const TgMaps *maps)
{
  const TgRange shared = TgMapsGap(maps, 1), own = TgMapsGap(maps, -1);
  const bool is_pair = has_top && maps->bottom;
  const bool top_is_flat = TgRangeSpan(TgExtremesOf(PixelsOf(maps), maps->top)) == 0;
  const bool looks_shared = top_is_flat || shared.low > 0 || 2 * TgRangeSpan(shared) < TgRangeSpan(own);
  if (is_pair && !input->frame && !looks_shared)
    return TgFail(TG_BAD_INPUT,
                  "-clearance: the two maps may each have a frame of their own; give -frame shared if "
                  "both count upward, or -frame own if the peaks of each point toward the fluid");
  const bool turns = input->frame == TG_FRAME_OWN || (!input->frame && !is_pair);
  for (size_t i = 0; i < PixelsOf(maps); i++)
    maps->top[i] = clearance + (turns ? -maps->top[i] - own.low : maps->top[i] - shared.low);
  return TG_OK;
}

/* Heights about their mean would otherwise pass for a gap that is half in contact. */
static TgStatus CheckGap(const TgMaps *maps)
{
  size_t below = 0;
  for (size_t i = 0; i < PixelsOf(maps); i++) below += maps->top[i] < (maps->bottom ? maps->bottom[i] : 0);
  if (3 * below <= PixelsOf(maps) && TgMapsGap(maps, 1).high > 0) return TG_OK;
  return TgFail(TG_BAD_INPUT, "the gap is %s; give -clearance if %s, or make it 0 where the walls touch",
                below ? "negative at over a third of the pixels" : "0 everywhere",
                maps->bottom ? "each map holds heights from a level of its own" : "the map holds heights");
}

static TgStatus Scale(const TgMapsInput *input, const TgPixels *leading, TgMaps *maps)
{
  double lengths[2] = {0}, height = 0;
  TgStatus status = FindLengths(input, leading, lengths);
  const bool is_bare = !(lengths[0] > 0 && lengths[1] > 0), is_scale = is_bare && leading->y_metres == 0;
  if (!status && !is_scale) status = InHeights("-height", input->height, leading, &height);
  if (status) return status;
  if (height == 0) height = is_bare ? 1 : TgMapsGap(maps, 1).high;
  maps->height_m = is_scale ? input->height.value * input->height.unit : height * leading->y_metres;
  maps->eps = is_bare ? 0 : height / lengths[0];
  maps->period_z = is_bare ? (double)maps->count[1] / maps->count[0] : lengths[1] / lengths[0];
  for (size_t i = 0; i < PixelsOf(maps); i++) {
    maps->top[i] /= height;
    if (maps->bottom) maps->bottom[i] /= height;
    if (!(fabs(maps->top[i]) + fabs(maps->bottom ? maps->bottom[i] : 0) < 1e100))
      return TgFail(TG_BAD_INPUT, "a height beyond 1e100 is no length");
  }
  return TG_OK;
}

static TgStatus Place(const TgMapsInput *input, const TgPixels *bottom, const TgPixels *top, TgMaps *maps)
{
  const TgPixels *const leading = top->y ? top : bottom;
  memcpy(maps->count, leading->count, sizeof maps->count);
  double clearance = 0;
  TgStatus status = InHeights("-clearance", input->clearance, leading, &clearance);
  if (!status && top->y && bottom->y) status = Match(bottom, top);
  if (status) return status;
  if (!top->y && (!bottom->y || clearance == 0))
    return TgFail(TG_BAD_INPUT,
                  "a lower map needs an upper wall; give -surface, or -clearance for a flat wall that far "
                  "above its highest peak");
  if (top->named == TG_VALUES_GAP && bottom->y && bottom->named != TG_VALUES_GAP && clearance == 0)
    return TgFail(TG_BAD_INPUT, "the upper map's column is named as a gap, but two maps are both y; add the "
                                "lower wall to it if it is one, and name it height");
  if (!top->y) maps->top = calloc(PixelsOf(maps), sizeof *maps->top);
  if (!maps->top) return TgOutOfMemory();
  status = clearance != 0 ? SetClearance(input, top->y, clearance, maps) : CheckGap(maps);
  return status ? status : Scale(input, leading, maps);
}

TgStatus TgMapsCreate(const TgMapsInput *input, TgMaps *maps)
{
  TgPixels bottom = {.memory = input->memory}, top = bottom;
  *maps = (TgMaps){0};
  TgStatus status = Load(input, &input->top, &top, &maps->missing);
  if (!status) status = Load(input, &input->bottom, &bottom, &maps->missing);
  maps->bottom = bottom.y;
  maps->top = top.y;
  if (!status) status = Place(input, &bottom, &top, maps);
  if (status) TgMapsClear(maps);
  return status;
}

void TgMapsClear(TgMaps *maps)
{
  free(maps->bottom);
  free(maps->top);
  *maps = (TgMaps){0};
}

/* ---- A profile as a map of one row ---- */

static bool IsEven(const TgProfile *profile, size_t count)
{
  const TgPolyline *const rows = &profile->rows;
  if (rows->count != count + 1) return false;
  double reach = 0;
  for (size_t i = 0; i < count; i++) {
    if (fabs(rows->t[i] * (double)count - (double)i) > 1e-6) return false;
    reach = fmax(reach, fabs(rows->z[i + 1] - rows->z[i]));
  }
  return fabs(rows->z[count] - rows->z[0]) <= reach;
}

/* What the fit took from row i, in the channel's heights, and upward. */
static double Residual(const TgMeasured *measured, const TgProfile *profile, size_t i)
{
  if (!profile) return 0;
  const double sign = profile == measured->top || profile->values == TG_VALUES_Y ? 1 : -1;
  const TgLength residual = {sign * profile->residuals[i], profile->points.z_column.metres};
  return TgLengthIn(residual, measured->leading->points.z_column.metres) / measured->scaled.height;
}

TgStatus TgMapsOfRows(const TgMeasured *measured, TgMaps *maps)
{
  const TgProfile *const top = measured->top, *const bottom = measured->bottom,
                         *const leading = measured->leading;
  const size_t count = leading->rows.count - 1;
  const bool is_aligned =
      !top || !bottom || measured->starts_aligned ||
      fabs(top->origin / top->period - bottom->origin / bottom->period) * (double)count < 1e-6;
  *maps = (TgMaps){0};
  if (!count || measured->input.other || !is_aligned || (top && !IsEven(top, count)) ||
      (bottom && !IsEven(bottom, count)))
    return TgFail(TG_BAD_INPUT, "the walls' rows are not at the same even steps, or their ends do not meet");
  *maps = (TgMaps){{(int)count, 1},
                   bottom ? malloc(count * sizeof(double)) : NULL,
                   malloc(count * sizeof(double)),
                   measured->scaled.eps,
                   .period_z = 1,
                   .height_m = measured->scaled.height_m};
  if (!maps->top || (bottom && !maps->bottom)) return TgMapsClear(maps), TgOutOfMemory();
  const double start = measured->input.keeps_x ? leading->origin / leading->period : 0;
  for (size_t i = 0; i < count; i++) {
    const double x = start + leading->rows.t[i], lower = Residual(measured, bottom, i);
    double b, h;
    TgChannelTaylor(&measured->scaled.channel, x - floor(x), 1, &b, &h);
    if (bottom) maps->bottom[i] = b + lower;
    maps->top[i] = b + h + Residual(measured, top, i) + (top && top->values == TG_VALUES_GAP ? lower : 0);
  }
  return TG_OK;
}
