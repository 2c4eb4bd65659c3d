#include "app/batch/geometry_file.h"

#include "expansion/bounds.h"
#include "geometry/pieces.h"
#include "text/number.h"

enum { FORMAT_VERSION = 1 };

double TgSweepRescaling(TgResults sweep)
{
  const TgChannel *channel = &sweep.cases->channel;
  return TgTheoremObstacle(channel) ? 1 : TgTheoremScale(channel->gap);
}

json_t *TgSweepRescaled(TgResults sweep)
{
  const double scale = TgSweepRescaling(sweep);
  if (scale == 1) return NULL;
  json_t *eps = json_array();
  for (int i = 0; i < sweep.count; i++) json_array_append_new(eps, TgJsonNumber(scale * sweep.cases[i].eps));
  json_t *gap = json_sprintf("(%s)/%s", TgCurveFormula(sweep.cases->channel.gap), TgFormatNumber(scale).text);
  return json_pack("{sf so so}", "h_max", scale, "gap", gap, "eps", eps);
}

static TgStatus Measure(TgSeries *series, const TgCase *item, TgGeometry *geometry)
{
  *geometry = (TgGeometry){.h_min = TgCurveMinimum(item->channel.gap),
                           .h_max = TgCurveMaximum(item->channel.gap),
                           .max_k = item->settings.orders[item->settings.order_count - 1] / 2,
                           .scale = TgSweepRescaling((TgResults){1, item, NULL})};
  TgStatus status = TgSeriesIntegrals(series, &geometry->integrals);
  if (TgChannelHasCorners(&item->channel)) geometry->max_k = -1; /* there is no r_k */
  if (geometry->max_k < 0) return status;
  if (!status) status = TgSeriesRadii(series, geometry->max_k, &geometry->radii);
  if (!status) status = TgSeriesTheoremLimit(series, &geometry->limit);
  return status;
}

static json_t *Ends(TgEnclosure enclosure)
{
  return TgJsonNumbers(2, (const double[]){enclosure.lower, enclosure.upper});
}

static TgStatus Write(const char *folder, TgResults sweep, const TgGeometry *geometry)
{
  const char *const names[] = {"h_min", "h_max", "I1", "I2", "I3"};
  const TgEnclosure *I = geometry->integrals,
                    numbers[] = {geometry->h_min, geometry->h_max, I[0], I[1], I[2]};
  json_t *record = json_pack("{si}", "format_version", FORMAT_VERSION), *enclosures = json_object();
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    json_object_set_new(record, names[i], TgJsonNumber(numbers[i].value));
    json_object_set_new(enclosures, names[i], Ends(numbers[i]));
  }
  json_t *radii = json_array(), *radius_ends = json_array();
  for (int k = 0; k <= geometry->max_k; k++) {
    json_array_append_new(radii, TgJsonNumber(geometry->radii[k].value));
    json_array_append_new(radius_ends, Ends(geometry->radii[k]));
  }
  json_object_set_new(record, "r_k", radii);
  json_object_set_new(enclosures, "r_k", radius_ends);
  json_object_set_new(record, "eps_limit", TgJsonNumber(geometry->limit));
  json_object_set_new(record, "enclosures", enclosures);
  if (geometry->scale > 1) json_object_set_new(record, "rescaled", TgSweepRescaled(sweep));
  const TgStatus status = TgJsonWrite(folder, "geometry.json", record);
  json_decref(record);
  return status;
}

TgStatus TgWriteGeometry(const char *folder, TgSeries *series, TgResults sweep, TgGeometry *geometry)
{
  const TgStatus status = Measure(series, sweep.cases, geometry);
  return status ? status : Write(folder, sweep, geometry);
}
