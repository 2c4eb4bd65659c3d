/* The reader of users' tables: profiles, probes and batch files. docs/tables.md has its rules.
 *
 * A message starts with the path and, where there is one, the line. Rows and columns count from 0, lines from
 * 1. The table owns every string that it returns. These are the file's bytes, so a caller that passes one on
 * to the results checks it with TgRequireUtf8.
 */
#ifndef TG_TEXT_TABLE_TABLE_H
#define TG_TEXT_TABLE_TABLE_H

#include "text/table/rows.h"

enum { TG_TABLE_MAX_MEGABYTES = 1000, TG_TABLE_MAX_ROWS = 10000000, TG_TABLE_MAX_COLUMNS = 256 };

/* To read, not to change. */
typedef struct TgTable {
  char *path;
  char *text;
  TgDialect dialect;
  TgRows rows;        /* of data */
  TgRow names, units; /* with no cells and the line 0 if there is no such row */
  TgRows headings[2]; /* storage for those two, where they were split anew */
  int columns;
  int unnamed;                       /* columns before the first that the headings cover */
  int least;                         /* cells that a row must have */
  TgPattern pattern;                 /* of a block of numbers; 0 for records */
  unsigned short_end;                /* rows from this line on may have fewer cells */
  size_t commented, first_commented; /* comments that would be whole records, and the line of the first */
} TgTable;

typedef struct {
  const char *path, *encoding; /* the second may be NULL */
  const char *const *names;    /* those by which a header is known; the list ends with NULL */
  int first_line, last_line;   /* of a block of numbers, where the user gave them; otherwise 0 */
} TgTableSource;

/* A table whose cells may be text or empty. Its header is the row that holds most of the names, and at least
 * one. Every row below is a record with as many cells; there may be none. */
TgStatus TgReadRecords(TgTableSource source, TgTable **table);

/* A block of numbers as instruments save it: perhaps with no header, or with other matter above and below. A
 * damaged row stays in the block, so that checking or reading it fails. All is spelled by TgSpellInAscii. */
TgStatus TgReadBlock(TgTableSource source, TgTable **table);

void TgTableDestroy(TgTable *table);

/* A column's name as written, and its cell in the row of units; "" if it has none. */
const char *TgTableName(const TgTable *table, int column);
const char *TgTableUnit(const TgTable *table, int column);

/* The column with exactly this name, or else one that TgCellIsName takes for it; -1 if there is none. */
int TgTableFind(const TgTable *table, const char *name);
/* As TgTableFind, but a column that is missing or named twice is a failure. */
TgStatus TgTableRequire(const TgTable *table, const char *name, int *column);

/* The text, without its quotes and the blanks around them. "" for an empty cell, and for column -1. */
const char *TgTableCell(const TgTable *table, size_t row, int column);

/* Fails if the row has too few or too many cells for those up to column `last` to be in their places. */
TgStatus TgTableCheckRow(const TgTable *table, size_t row, int last);

/* A cell that must be a finite number, such as 1.5, 1,5 or 1.5D-3. */
TgStatus TgTableNumber(const TgTable *table, size_t row, int column, double *value);

/* Fails if a column's numbers mix decimal points and commas, or may have marks between thousands. Other
 * columns can show what a mark means: those for which in_use is true, or all if it is NULL. */
TgStatus TgTableCheckMarks(const TgTable *table, int column, const bool *in_use);

/* The same for a rectangle of like numbers, which ends before `bottom` and `right`. */
typedef struct {
  size_t top, bottom;
  int left, right;
} TgCells;
TgStatus TgTableCheckMarksOf(const TgTable *table, TgCells cells, const bool *in_use);

/* values[row] for every row, after TgTableCheckMarks and TgTableCheckRow. */
TgStatus TgTableNumbers(const TgTable *table, int column, double *values);

/* Puts "PATH, line N: " before the last error, and returns status. */
TgStatus TgTableBlame(TgStatus status, const TgTable *table, size_t row);

/* ---- For the layouts: those two, and a map's ---- */

/* Loads the text, from which the layout fills in the rest of the table. */
TgStatus TgTableRead(TgTableSource source, TgStatus (*layout)(TgTableSource, TgTable *), TgTable **table);
/* Sets the names and units, from the few rows before row `first`. The table's columns are those of the data.
 * With row_names, the headings may lack a cell for the first. */
TgStatus TgTableFindHeadings(TgTable *table, size_t first, const char *const *names, bool row_names);
/* As TgRowsKeep, within the limits of a table. */
TgStatus TgTableKeepRows(TgTable *table, size_t first, size_t end);

#endif
