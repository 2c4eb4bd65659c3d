/* quantities.csv, si.csv and verdict.csv, with the columns of docs/commands.md. Not collective. */
#ifndef TG_APP_OUTPUT_ANSWER_TABLES_H
#define TG_APP_OUTPUT_ANSWER_TABLES_H

#include "app/batch/tables.h"
#include "validate/answers.h"
#include "validate/guarantee.h"

/* si.csv is for the cases with a viscosity. A case with no result has no rows; one that an older release
 * stored has empty cells. guarantees has one for each case, or is NULL. */
TgStatus TgWriteAnswerTables(const char *folder, TgResults results, bool named,
                             const TgGuarantee *guarantees);

/* si.csv with Reynolds' values alone, if there is a viscosity. It does not read the outcomes. */
TgStatus TgWriteReynoldsSi(const char *folder, TgResults results);

/* Adds the quantities of the Stokes flow, and those of Reynolds and the verdict under keys of their own. */
void TgRecordAnswers(json_t *summary, const TgCase *item, const TgOutcome *outcome);

#endif
