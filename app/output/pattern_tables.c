#include "app/output/pattern_tables.h"

#include "app/batch/result_file.h"
#include "base/status.h"
#include "text/phrase.h"
#include "validate/api/flow_tables.h"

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
