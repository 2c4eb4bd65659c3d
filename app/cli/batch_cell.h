/* From a cell of a batch table, as spreadsheets and scripts write it, to the value of an option. */
#ifndef TG_APP_CLI_BATCH_CELL_H
#define TG_APP_CLI_BATCH_CELL_H

#include "text/table.h"
#include "validate/problem/options.h"

/* The text, without a spreadsheet's mark before a cell that looks like a formula. */
const char *TgBatchCellText(const TgTable *table, size_t row, int column);

/* Fails if the header gives the column a unit that its option cannot take. */
TgStatus TgBatchCheckUnit(const TgTable *table, int column, const TgOption *option);

/* Whether the column has a number such as 0,25, whose comma cannot stand between thousands. */
bool TgBatchHasDecimalComma(const TgTable *table, int column);

/* Fails if a number in the column may mean two things: 22,000, or 22.000 in a table with decimal commas. */
TgStatus TgBatchCheckMarks(const TgTable *table, int column, bool decimal_commas);

/* Leaves the option alone if the cell is empty. */
TgStatus TgBatchSetCell(const TgTable *table, size_t row, int column, const TgOption *option,
                        TgOptions *entry);

#endif
