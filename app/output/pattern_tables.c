#include "app/output/pattern_tables.h"

#include "app/output/subject.h"
#include "base/status.h"
#include "text/csv.h"

#include <math.h>

enum { MOST_PRINTED = 8 };

static const char *Wall(const TgSeparation *point)
{
  return point->on_top ? "top" : "bottom";
}

static const char *Kind(const TgSeparation *point)
{
  return point->reattaches ? "reattachment" : "separation";
}

static const char *Turn(const TgEddy *eddy)
{
  return eddy->psi > eddy->rim ? "anticlockwise" : "clockwise";
}

/* Takes the row. */
static TgStatus Append(const TgSolved *solved, json_t *row, double x, double y, json_t *rows)
{
  if (solved->scales.height > 0) {
    json_object_set_new(row, "x_m", json_real(x * TgUnitInSi(solved->scales, solved->eps, TG_UNIT_X)));
    json_object_set_new(row, "y_m", json_real(y * TgUnitInSi(solved->scales, solved->eps, TG_UNIT_Y)));
  }
  return json_array_append_new(rows, row) ? TgOutOfMemory() : TG_OK;
}

static TgStatus WriteRows(const TgSolved *solved, const json_t *rows, const char *folder, const char *name,
                          const char *header)
{
  TgCsv *csv = NULL;
  const TgStatus status = TgCsvCreate(
      folder, name, TgPhraseOf("%s%s", header, solved->scales.height > 0 ? ",x_m,y_m" : "").text, &csv);
  for (size_t i = 0; i < json_array_size(rows) && !status; i++) {
    const char *key;
    json_t *value;
    json_object_foreach(json_array_get(rows, i), key, value)
    {
      if (json_is_string(value)) TgCsvText(csv, json_string_value(value));
      else TgCsvNumber(csv, json_number_value(value));
    }
  }
  return TgCsvFinish(csv, status);
}

TgStatus TgWritePattern(const TgSolved *solved, const TgFlowPattern *pattern, const char *folder,
                        json_t *summary)
{
  json_t *points = json_array(), *eddies = json_array();
  TgStatus status = TG_OK;
  for (int i = 0; i < pattern->separation_count && !status; i++) {
    const TgSeparation *point = &pattern->separations[i];
    status = Append(
        solved,
        json_pack("{ss ss sf sf}", "wall", Wall(point), "kind", Kind(point), "x", point->x, "y", point->y),
        point->x, point->y, points);
  }
  for (int i = 0; i < pattern->eddy_count && !status; i++) {
    const TgEddy *eddy = &pattern->eddies[i];
    status = Append(solved,
                    json_pack("{ss sf sf sf sf sf sf sf sf}", "turn", Turn(eddy), "x", eddy->x, "y", eddy->y,
                              "psi", eddy->psi, "psi_rim", eddy->rim, "x_min", eddy->left, "x_max",
                              eddy->right, "y_min", eddy->low, "y_max", eddy->high),
                    eddy->x, eddy->y, eddies);
  }
  if (!status) status = WriteRows(solved, points, folder, "separations.csv", "wall,kind,x,y");
  if (!status)
    status = WriteRows(solved, eddies, folder, "eddies.csv", "turn,x,y,psi,psi_rim,x_min,x_max,y_min,y_max");
  if (!status &&
      (json_object_set(summary, "separations", points) || json_object_set(summary, "eddies", eddies)))
    status = TgOutOfMemory();
  json_decref(points);
  json_decref(eddies);
  return status;
}

static TgPhrase Place(const TgSolved *solved, double x, double y, int digits)
{
  const TgSubject subject = {.scales = solved->scales, .eps = solved->eps};
  const TgShownUnit along = TgShowUnit(&subject, TG_UNIT_X, 1), across = TgShowUnit(&subject, TG_UNIT_Y, 1);
  const char *space = *along.symbol ? " " : "";
  return TgPhraseOf("x = %.*g%s%s, y = %.*g%s%s", digits, x * along.factor, space, along.symbol, digits,
                    y * across.factor, space, across.symbol);
}

void TgPrintPattern(const TgSolved *solved, const TgFlowPattern *pattern, FILE *stream)
{
  for (int i = 0; i < pattern->eddy_count && i < MOST_PRINTED; i++) {
    const TgEddy *eddy = &pattern->eddies[i];
    const TgShownUnit unit =
        TgShowUnit(&(TgSubject){.scales = solved->scales, .eps = solved->eps}, TG_UNIT_FLUX, 1);
    (void)fprintf(stream, "  eddy          %s, about %s, carrying %s%s%s\n", Turn(eddy),
                  Place(solved, eddy->x, eddy->y, 3).text,
                  TgPhraseOf("%.2g", fabs(eddy->psi - eddy->rim) * unit.factor).text, *unit.symbol ? " " : "",
                  unit.symbol);
  }
  if (pattern->eddy_count > MOST_PRINTED)
    (void)fprintf(stream, "  eddies.csv has all %d\n", pattern->eddy_count);
  for (int i = 0; i < pattern->separation_count && i < MOST_PRINTED; i++) {
    const TgSeparation *point = &pattern->separations[i];
    (void)fprintf(stream, "  %-13s on the %s wall at %s\n", Kind(point), point->on_top ? "upper" : "lower",
                  Place(solved, point->x, point->y, 4).text);
  }
  if (pattern->separation_count > MOST_PRINTED)
    (void)fprintf(stream, "  separations.csv has all %d\n", pattern->separation_count);
}
