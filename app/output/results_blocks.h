/* The parts of a report that sweeps, batches and the paper's reproduction share. */
#ifndef TG_APP_OUTPUT_RESULTS_BLOCKS_H
#define TG_APP_OUTPUT_RESULTS_BLOCKS_H

#include "app/batch/tables.h"
#include "app/output/document.h"
#include "app/output/phrase.h"
#include "app/output/plot_style.h"
#include "validate/corner_loads.h"

TgTally TgTallyResults(TgResults results);

/* Whether any row has the paper's bounds. */
bool TgResultsHaveBounds(TgResults results);

TgOmissions TgWhyCellsAreEmpty(TgResults results);

/* A cell, printed with a format for one double; a dash where the number is NaN. */
void TgAddNumberCell(TgDocument *document, const char *format, double value);

/* A report's opening: the verdict on Reynolds' equation, and the flow's values. */
TgStatus TgAddAnswers(TgDocument *document, const char *folder);

/* How narrow the intervals are, and how the computed norms lie in them; empty if there are none. */
TgPhrase TgIntervalVerdict(TgTally tally);

/* That; whether the bounds hold and how near they come, and each row that violates one. */
void TgAddBoundVerdict(TgDocument *document, TgResults results);

/* A section with the rows of errors.csv, or the first of them if they are very many. */
void TgAddRowsSection(TgDocument *document, TgResults results);

#endif
