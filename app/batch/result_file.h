/* The library's results as files. Not collective. */
#ifndef TG_APP_BATCH_RESULT_FILE_H
#define TG_APP_BATCH_RESULT_FILE_H

#include "app/batch/case_table.h"
#include "text/result.h"

/* except, here and below, is NULL or the columns to leave out, as in "eps,model". The caller releases the
 * object, which is NULL if memory ran out. */
json_t *TgJsonOfRow(const TgResult *result, size_t row, const char *except);
json_t *TgJsonOfRows(const TgResult *result);

/* A CSV file, which is made by the first result that is added. Its rows carry the labels of the cases. */
typedef struct {
  const char *folder, *name, *except;
  bool named; /* as in TgCaseTable */
  int count;
  const TgCase *cases;
  TgCaseTable table;
} TgResultFile;

/* item is one of the cases, or NULL if there are none. A NULL result adds nothing. */
TgStatus TgResultFileAdd(TgResultFile *file, const TgCase *item, const TgResult *result);
/* Also after a failure. */
TgStatus TgResultFileFinish(TgResultFile *file, TgStatus status);

/* Both steps, for one result. item may be NULL. */
TgStatus TgWriteResult(const char *folder, const char *name, const TgCase *item, const TgResult *result,
                       const char *except);

#endif
