/* Inside the table reader: a file becomes text, the text becomes rows of cells, and a layout picks the header
 * and the data from those rows. */
#ifndef TG_TEXT_TABLE_LAYOUT_H
#define TG_TEXT_TABLE_LAYOUT_H

#include "text/table.h"

/* A delimiter of ' ' stands for any run of spaces and tabs. */
#define TG_DELIMITERS "\t;|, "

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

typedef struct {
  char delimiter;
  bool remarks; /* whether %, !, ; and // start comments too, and # one at the end of a line */
} TgDialect;

struct TgTable {
  char *path;
  TgDialect dialect;
  TgRows rows;
  TgRow names, units; /* with no cells if there is no such row */
  char *headings[2];  /* storage for those two, where they were split anew */
  int columns;
};

/* The file as UTF-8 with \n for every line end. The caller frees *text. */
TgStatus TgTableLoadText(const char *path, char **text);

/* Splits at most `most` rows, from text that starts at line 1. The caller frees them, also on failure. */
TgStatus TgRowsSplit(const char *text, TgDialect dialect, size_t most, TgRows *rows);
void TgRowsFree(TgRows *rows);

const char *TgRowCell(const TgRow *row, int column);
/* How many of names it holds. */
int TgRowCountNames(const TgRow *row, const char *const *names);
bool TgRowIsUnits(const TgRow *row);

/* Each fills in all of the table but its path. */
TgStatus TgLayOutRecords(const char *text, const char *const *names, TgTable *table);
TgStatus TgLayOutNumbers(const char *text, const char *const *names, TgTable *table);

/* Keeps the rows from first to before end, less the comments. Fails on one that has fewer cells than `least`,
 * or more than the table has columns. */
TgStatus TgTableKeepRows(TgTable *table, size_t first, size_t end, int least);

#endif
