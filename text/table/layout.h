/* Inside the table reader. rows.c splits text into rows of cells. records.c or block.c
 * picks the header and the data from those rows. table.c serves the cells. */
#ifndef TG_TEXT_TABLE_LAYOUT_H
#define TG_TEXT_TABLE_LAYOUT_H

#include "text/table/cell.h"
#include "text/table/table.h"

/* In the order of their trial. A delimiter of ' ' stands for any run of spaces and tabs. */
#define TG_DELIMITERS "\t;|, "

typedef struct {
  char delimiter;
  bool remarks; /* as instruments write: %, !, ; and // start comments too, and # one at the end of a line */
} TgDialect;

typedef struct {
  const char *source; /* where the row starts in the text */
  const char *cells;  /* one after another, each ended by NUL */
  uint32_t line;
  uint16_t count;  /* of cells; TG_TABLE_MAX_COLUMNS + 1 stands for any more */
  uint16_t filled; /* up to the last cell that is not empty */
  bool comment;    /* the cells are what follows the comment sign */
} TgRow;

/* The rows that are not blank. */
typedef struct {
  TgRow *row;
  size_t count;
  char *storage;
} TgRows;

/* Splits at most `most` rows, from text that starts at line 1. The caller frees them, also on failure. */
TgStatus TgRowsSplit(const char *text, TgDialect dialect, size_t most, TgRows *rows);
void TgRowsFree(TgRows *rows);

const char *TgRowCell(const TgRow *row, int column);
/* How many of its cells are one of the names. */
int TgRowCountNames(const TgRow *row, const char *const *names);
bool TgRowIsUnits(const TgRow *row);

/* A bit for each of the first cells of a row that is a number. */
typedef uint64_t TgPattern;
enum { TG_PATTERN_COLUMNS = 64 };
TgPattern TgPatternOf(const TgRow *row);

struct TgTable {
  char *path, *notes;
  TgDialect dialect;
  TgRows rows;
  TgRow names, units; /* with no cells if there is no such row */
  TgRows headings[2]; /* storage for those two, where they were split anew */
  int columns;
  int unnamed;                       /* columns before the first that the headings cover */
  int least;                         /* cells that a row must have */
  TgPattern pattern;                 /* of a block of numbers; 0 for records */
  uint32_t short_end;                /* rows from this line on may have fewer cells */
  size_t commented, first_commented; /* comments that would be whole records, and the line of the first */
};

/* Loads the text, from which the layout fills in all of the table but its path. */
typedef TgStatus (*TgTableLayout)(char *text, TgTableSource source, TgTable *table);
TgStatus TgTableRead(TgTableSource source, TgTableLayout layout, TgTable **table);

/* Keeps the rows from first to before end, less the comments. */
TgStatus TgTableKeepRows(TgTable *table, size_t first, size_t end);

#endif
