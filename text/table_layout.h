/* Inside the table reader: a file becomes text, the text becomes rows of cells, and a layout picks the header
 * and the data from those rows. */
#ifndef TG_TEXT_TABLE_LAYOUT_H
#define TG_TEXT_TABLE_LAYOUT_H

#include "text/table_rows.h"

typedef struct TgTable {
  char *path;
  TgDialect dialect;
  TgRows rows;
  TgRow names, units; /* with no cells if there is no such row */
  char *headings[2];  /* storage for those two, where they were split anew */
  char *notes;
  int columns;
  int unnamed;                       /* columns before the first that the headings cover */
  int least;                         /* cells that a row must have */
  TgPattern pattern;                 /* of a block of numbers; 0 for records */
  uint32_t short_end;                /* rows from this line on may have fewer cells */
  size_t commented, first_commented; /* comments that would be whole records, and the line of the first */
} TgTable;

/* Fills in all of the table but its path. */
typedef TgStatus (*TgTableLayout)(char *text, const char *const *names, TgTable *table);
TgStatus TgTableRead(const char *path, TgTableLayout layout, const char *const *names, TgTable **table);

/* Keeps the rows from first to before end, less the comments. */
TgStatus TgTableKeepRows(TgTable *table, size_t first, size_t end);

#endif
