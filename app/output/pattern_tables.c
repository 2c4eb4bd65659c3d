#include "app/output/pattern_tables.h"

#include "app/batch/result_file.h"
#include "app/output/subject.h"
#include "base/status.h"
#include "validate/api/flow_tables.h"

#include <math.h>

enum { MOST_PRINTED = 8 };

static TgStatus WriteRows(const TgSolved *solved, const TgFlowPattern *pattern, bool of_eddies,
                          const char *folder, json_t *summary)
{
  const char *const name = of_eddies ? "eddies" : "separations";
  TgResult *table = NULL;
  TgStatus status = TgTabulatePattern(solved->solution, pattern, of_eddies, &table);
  if (!status) status = TgWriteResult(folder, TgPhraseOf("%s.csv", name).text, NULL, table, NULL);
  if (!status && json_object_set_new(summary, name, TgJsonOfRows(table))) status = TgOutOfMemory();
  TgResultDestroy(table);
  return status;
}

TgStatus TgWritePattern(const TgSolved *solved, const TgFlowPattern *pattern, const char *folder,
                        json_t *summary)
{
  const TgStatus status = WriteRows(solved, pattern, false, folder, summary);
  return status ? status : WriteRows(solved, pattern, true, folder, summary);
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
    (void)fprintf(stream, "  eddy          %s, about %s, carrying %s%s%s\n", TgEddyTurn(eddy),
                  Place(solved, eddy->x, eddy->y, 3).text,
                  TgPhraseOf("%.2g", fabs(eddy->psi - eddy->rim) * unit.factor).text, *unit.symbol ? " " : "",
                  unit.symbol);
  }
  if (pattern->eddy_count > MOST_PRINTED)
    (void)fprintf(stream, "  eddies.csv has all %d\n", pattern->eddy_count);
  for (int i = 0; i < pattern->separation_count && i < MOST_PRINTED; i++) {
    const TgSeparation *point = &pattern->separations[i];
    (void)fprintf(stream, "  %-13s on the %s wall at %s\n", TgSeparationKind(point),
                  point->on_top ? "upper" : "lower", Place(solved, point->x, point->y, 4).text);
  }
  if (pattern->separation_count > MOST_PRINTED)
    (void)fprintf(stream, "  separations.csv has all %d\n", pattern->separation_count);
}
