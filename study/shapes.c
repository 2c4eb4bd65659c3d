/* Walls that a caller gives as a function, as Fourier coefficients or as points. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "geometry/map/maps.h"
#include "study/private.h"

typedef enum { CURVE, POLYGON, PROFILE, MAP } Form;

typedef struct {
  const char *name;
  Form form;
  TgCurveRole role;
} Target;

static const Target TARGETS[TG_SHAPE_OPTIONS] = {{"gap", CURVE, TG_CURVE_GAP},
                                                 {"top", CURVE, TG_CURVE_WALL},
                                                 {"bottom", CURVE, TG_CURVE_WALL},
                                                 {"polygon", POLYGON, TG_CURVE_WALL},
                                                 {"bottom_polygon", POLYGON, TG_CURVE_WALL},
                                                 {"profile", PROFILE, TG_CURVE_WALL},
                                                 {"bottom_profile", PROFILE, TG_CURVE_WALL},
                                                 {"surface", MAP, TG_CURVE_WALL},
                                                 {"bottom_surface", MAP, TG_CURVE_WALL}};

static TgStatus FindTarget(const char *name, bool takes_points, const Target **target)
{
  for (*target = TARGETS; *target < TARGETS + TG_SHAPE_OPTIONS; ++*target)
    if (!strcmp((*target)->name, name) && (*target)->form <= (takes_points ? PROFILE : CURVE)) return TG_OK;
  return TgFail(TG_BAD_INPUT, takes_points
                                  ? "points can give only -gap, -top, -bottom, a polygon or a profile"
                                  : "a function can give only -gap, -top or -bottom");
}

static TgStatus Keep(TgStatus status, TgStudy *study, const char *name, const Target *target,
                     TgGivenShape shape)
{
  if (status) return TgOptionBlame(status, name);
  shape.name = target->name;
  return TgStudySetShape(study, shape);
}

TgStatus TgStudySetFunction(TgStudy *study, const char *name, TgGapFunction function, void *context,
                            double tolerance)
{
  if (!study || !name || !function) return TgRefuseNull();
  const Target *target;
  TgCurve *curve = NULL;
  double misfit = 0;
  TgStatus status = FindTarget(name, false, &target);
  if (!status) status = TgCurveOfFunction(target->role, function, context, tolerance, &misfit, &curve);
  return Keep(status, study, name, target, (TgGivenShape){.curve = curve, .misfit = misfit});
}

TgStatus TgStudySetFourier(TgStudy *study, const char *name, size_t count, const double *cosines,
                           const double *sines)
{
  if (!study || !name || !cosines || !sines) return TgRefuseNull();
  const Target *target;
  TgCurve *curve = NULL;
  TgStatus status = FindTarget(name, false, &target);
  if (!status)
    status =
        count ? TgCheckCount(count, TG_MAX_MODES + 1) : TgFail(TG_BAD_INPUT, "there are no coefficients");
  for (size_t n = 0; !status && n < count; n++)
    if (!isfinite(cosines[n]) || !isfinite(sines[n]))
      status = TgFail(TG_BAD_INPUT, "the coefficients of mode %zu must be finite", n);
  if (!status) status = TgCurveOfFourier(target->role, (int)count - 1, cosines, sines, &curve);
  return Keep(status, study, name, target, (TgGivenShape){.curve = curve, .misfit = NAN});
}

static TgStatus CheckSamples(size_t count, const double *x)
{
  for (size_t i = 0; i < count; i++)
    if (!(x[i] >= 0 && x[i] <= 1 + TG_SAME_PLACE))
      return TgFail(
          TG_BAD_INPUT,
          "x = %g: samples must lie in one period, from 0 to 1; a table in other lengths is a -profile",
          x[i]);
  return TG_OK;
}

static TgStatus CopyRows(size_t count, const double *x, const double *z, TgGivenShape *shape)
{
  double *const own_x = malloc(count * sizeof *x), *const own_z = malloc(count * sizeof *z);
  if (own_x && own_z) {
    *shape = (TgGivenShape){
        .count = count, .x = memcpy(own_x, x, count * sizeof *x), .z = memcpy(own_z, z, count * sizeof *z)};
    return TG_OK;
  }
  free(own_x);
  free(own_z);
  return TgOutOfMemory();
}

TgStatus TgStudySetPoints(TgStudy *study, const char *name, size_t count, const double *x, const double *y)
{
  if (!study || !name || !x || !y) return TgRefuseNull();
  const Target *target;
  TgCurve *curve = NULL;
  TgGivenShape shape = {0};
  TgStatus status = FindTarget(name, true, &target);
  if (!status)
    status = count < 2 ? TgFail(TG_BAD_INPUT, "a wall needs two points or more")
                       : TgCheckCount(count, TG_MOST_VALUES);
  if (!status && target->form == CURVE) status = CheckSamples(count, x);
  if (!status)
    status = target->form == POLYGON ? TgCurveOfPolygon(target->role, (int)count, x, y, &curve)
                                     : CopyRows(count, x, y, &shape);
  shape.curve = curve;
  shape.misfit = NAN;
  return Keep(status, study, name, target, shape);
}

TgStatus TgStudySetMap(TgStudy *study, const char *name, size_t rows, size_t columns, const double *y)
{
  if (!study || !name || !y) return TgRefuseNull();
  const Target *target = TARGETS;
  while (target < TARGETS + TG_SHAPE_OPTIONS && (target->form != MAP || strcmp(target->name, name) != 0))
    target++;
  if (target == TARGETS + TG_SHAPE_OPTIONS)
    return TgFail(TG_BAD_INPUT, "a map can give only -surface or -bottom_surface");
  if (!rows || !columns || (double)rows * (double)columns > TG_MAP_MOST_PIXELS)
    return TgFail(TG_BAD_INPUT, "-%s: a map of %zu by %zu pixels; it must have from 1 to %d", name, columns,
                  rows, TG_MAP_MOST_PIXELS);
  const TgGivenShape shape = {
      .count = rows * columns, .columns = columns, .z = malloc(rows * columns * sizeof *y), .misfit = NAN};
  if (shape.z) memcpy(shape.z, y, shape.count * sizeof *y);
  return Keep(shape.z ? TG_OK : TgOutOfMemory(), study, name, target, shape);
}
