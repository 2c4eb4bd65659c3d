/* The one reader of tables: profiles, probes, batch files, and the tables that thingap itself stores.
 *
 * It finds the encoding (UTF-8, UTF-16, UTF-32, Latin-1), the line ends and the delimiter (comma, semicolon,
 * tab, bar, spaces), and passes over titles, comments and blank rows. docs/tables.md lists the forms. Every
 * failure is TG_BAD_INPUT, memory aside, and its message starts with the path and, where there is one, the
 * line. Rows and columns count from 0, lines from 1. The table owns every string that it returns; all are
 * UTF-8.
 */
#ifndef TG_TEXT_TABLE_H
#define TG_TEXT_TABLE_H

#include "base/status.h"
#include "text/table_limits.h"

typedef struct TgTable TgTable;

/* A table whose cells may be text or empty. Its header is the row that holds most of names (a list that ends
 * with NULL), and at least one. Every row below is a record with as many cells; there may be none. A line
 * that starts with # is a comment, so a writer quotes a first cell that does. */
TgStatus TgTableReadRecords(const char *path, const char *const *names, TgTable **table);

/* A block of rows with two or more numbers each, or a single column, as instruments save it: perhaps with no
 * header, or with other matter above and below. A damaged row stays in the block, so that checking or reading
 * it fails. names only help to tell the header from other text. */
TgStatus TgTableReadNumbers(const char *path, const char *const *names, TgTable **table);

void TgTableDestroy(TgTable *table);

size_t TgTableRows(const TgTable *table);
int TgTableColumns(const TgTable *table);
const char *TgTablePath(const TgTable *table);
size_t TgTableLine(const TgTable *table, size_t row);
/* 0 if there is no header. */
size_t TgTableHeaderLine(const TgTable *table);

/* A column's name as written, and its cell in the row of units; "" if it has none. */
const char *TgTableName(const TgTable *table, int column);
const char *TgTableUnit(const TgTable *table, int column);

/* The text above a block of numbers, but for the header and the units. */
const char *TgTableNotes(const TgTable *table);

/* How many comments would be whole records but for their #, and the line of the first. */
size_t TgTableCommentedRecords(const TgTable *table, size_t *first_line);

/* The column with exactly this name, or else with this name in another letter case or before a unit in
 * brackets; -1 if there is none. */
int TgTableFind(const TgTable *table, const char *name);
/* As TgTableFind, but a column that is missing or named twice is a failure. */
TgStatus TgTableRequire(const TgTable *table, const char *name, int *column);

/* The text, without its quotes and the blanks around them. "" for an empty cell, and for column -1. */
const char *TgTableCell(const TgTable *table, size_t row, int column);

/* As TgTableCell, in the column that TgTableFind gives. */
const char *TgTableNamedCell(const TgTable *table, size_t row, const char *name);

/* Fails if the row has too few or too many cells for those up to column `last` to be in their places. */
TgStatus TgTableCheckRow(const TgTable *table, size_t row, int last);

/* A cell that must be a finite number, such as 1.5, 1,5 or 1.5D-3. */
TgStatus TgTableNumber(const TgTable *table, size_t row, int column, double *value);

/* Fails if the numbers of a column mix decimal points and commas, or seem to have marks between thousands. */
TgStatus TgTableCheckMarks(const TgTable *table, int column);

/* values[row] for every row, after TgTableCheckMarks and TgTableCheckRow. */
TgStatus TgTableNumbers(const TgTable *table, int column, double *values);

/* The step to which the largest numbers of a column are rounded, as far as their digits show. */
double TgTableResolution(const TgTable *table, int column);

/* Whether commas part the cells. Where they do not, a cell such as 0,5 is likelier a number than a list. */
bool TgTableIsCommaSeparated(const TgTable *table);

/* Puts "PATH, line N: " before the last error, and returns status. */
TgStatus TgTableBlame(TgStatus status, const TgTable *table, size_t row);

#endif
