#include "validate/settings.h"

#include "base/status.h"

#include <math.h>

enum { DEFAULT_DIGITS = 6 };

double TgSettingsTolerance(const TgSettings *settings)
{
  return pow(10, -(settings->digits ? settings->digits : DEFAULT_DIGITS));
}

bool TgSettingsFixMesh(const TgSettings *settings)
{
  return settings->across || settings->along || settings->mesh_file;
}

static TgStatus CheckIntervals(const char *name, int count)
{
  if (count < 0) return TgFail(TG_BAD_INPUT, "%s %d: must be positive", name, count);
  if (count % 4) return TgFail(TG_BAD_INPUT, "%s %d: must be a multiple of 4", name, count);
  return TG_OK;
}

static TgStatus CheckOrders(const TgSettings *settings)
{
  if (settings->order_count < 0 || (settings->order_count > 0 && !settings->orders))
    return TgFail(TG_BAD_INPUT, "orders: the list is missing");
  for (int i = 0; i < settings->order_count; i++) {
    const int order = settings->orders[i];
    if (order < 0 || order > TG_MAX_ORDER || order % 2 || (i > 0 && order <= settings->orders[i - 1]))
      return TgFail(TG_BAD_INPUT, "order %d: orders must be even, ascending, and from 0 to %d", order,
                    TG_MAX_ORDER);
  }
  return TG_OK;
}

TgStatus TgSettingsCheck(double eps, const TgSettings *settings)
{
  if (!(eps >= TG_SMALLEST_EPS && isfinite(eps)))
    return TgFail(TG_BAD_INPUT, "eps = %g: must be finite and at least %g", eps, TG_SMALLEST_EPS);
  if (settings->digits < 0 || settings->digits > TG_MOST_DIGITS)
    return TgFail(TG_BAD_INPUT, "digits %d: must be from 1 to %d", settings->digits, TG_MOST_DIGITS);
  if ((unsigned)settings->method > TG_METHOD_RITZ || settings->method == TG_METHOD_SERIES)
    return TgFail(TG_BAD_INPUT, "method: must be auto, direct, defect or ritz");
  if (settings->method == TG_METHOD_RITZ && TgSettingsFixMesh(settings))
    return TgFail(
        TG_BAD_INPUT,
        "the method ritz has no mesh, so it conflicts with across, along and a mesh file; use digits");
  if ((unsigned)settings->goal > TG_GOAL_ERRORS)
    return TgFail(TG_BAD_INPUT, "goal: must be TG_GOAL_FIELDS or TG_GOAL_ERRORS");
  if (settings->digits && TgSettingsFixMesh(settings))
    return TgFail(TG_BAD_INPUT,
                  "digits chooses the mesh, so it conflicts with across, along and a mesh file");
  if (settings->mesh_file && (settings->across || settings->along))
    return TgFail(TG_BAD_INPUT, "a mesh file conflicts with across and along");

  TgStatus status = CheckIntervals("across", settings->across);
  if (!status) status = CheckIntervals("along", settings->along);
  return status ? status : CheckOrders(settings);
}
