#include "app/batch/geometry_file.h"

#include <string.h>

#include "app/batch/result_file.h"
#include "expansion/bounds.h"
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

/* Each column that has an enclosure, NAME_lo and NAME_hi: as a number, or as a list over the rows. */
static void AddEnclosed(const TgResult *table, bool is_list, json_t *record, json_t *enclosures)
{
  size_t rows = 0, columns = 0;
  (void)TgResultSize(table, &rows, &columns);
  for (size_t i = 0; i + 2 < columns; i++) {
    const char *names[3];
    for (size_t j = 0; j < 3; j++) (void)TgResultColumn(table, i + j, &names[j], &(TgColumnKind){0});
    if (!strstr(names[1], "_lo")) continue;
    json_t *values = json_array(), *ends = json_array();
    for (size_t row = 0; row < rows; row++) {
      json_array_append_new(values, TgJsonNumber(TgCell(table, names[0], row)));
      json_array_append_new(
          ends, TgJsonNumbers(2, (double[]){TgCell(table, names[1], row), TgCell(table, names[2], row)}));
    }
    json_object_set(record, names[0], is_list ? values : json_array_get(values, 0));
    json_object_set(enclosures, names[0], is_list ? ends : json_array_get(ends, 0));
    json_decref(values);
    json_decref(ends);
  }
}

/* The radii come first, since the highest saves work on the others. */
TgStatus TgWriteGeometry(const char *folder, TgStudy *study, TgResults sweep)
{
  TgResult *radii = NULL, *geometry = NULL;
  json_t *record = json_pack("{si}", "format_version", FORMAT_VERSION), *enclosures = json_object();
  TgStatus status = TgStudyTable(study, "radii", &radii);
  if (!status) status = TgStudyTable(study, "geometry", &geometry);
  if (!status) {
    AddEnclosed(geometry, false, record, enclosures);
    AddEnclosed(radii, true, record, enclosures);
    json_object_set_new(record, "eps_limit", TgJsonNumber(TgCell(geometry, "eps_limit", 0)));
    json_object_set(record, "enclosures", enclosures);
    if (TgSweepRescaling(sweep) > 1) json_object_set_new(record, "rescaled", TgSweepRescaled(sweep));
    status = TgJsonWrite(folder, "geometry.json", record);
  }
  json_decref(record);
  json_decref(enclosures);
  TgResultDestroy(radii);
  TgResultDestroy(geometry);
  return status;
}
