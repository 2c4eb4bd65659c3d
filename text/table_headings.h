/* Inside the table reader: the names and the units above a block of numbers. */
#ifndef TG_TEXT_TABLE_HEADINGS_H
#define TG_TEXT_TABLE_HEADINGS_H

#include "text/table_layout.h"

/* Sets the table's names and units, if it finds them in the few rows before row `end`. The table's columns
 * are those of the data. */
TgStatus TgTableFindHeadings(TgTable *table, size_t end, const char *const *names);

#endif
