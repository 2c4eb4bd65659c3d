/* The verdict on Reynolds' equation, from a folder's verdict.csv. It leads both the report and the terminal's
 * summary. */
#ifndef TG_APP_OUTPUT_VERDICT_BLOCKS_H
#define TG_APP_OUTPUT_VERDICT_BLOCKS_H

#include "app/output/document.h"
#include "text/json.h"

/* What was solved, as a run's record has it; nothing if it has not. */
void TgAddSubject(TgDocument *document, const json_t *record);
TgStatus TgPrintSubject(const json_t *record, FILE *stream);

/* Adds nothing if the folder has no verdict. A table is cut off after most_rows. */
TgStatus TgAddVerdict(TgDocument *document, const char *folder, size_t most_rows);

#endif
