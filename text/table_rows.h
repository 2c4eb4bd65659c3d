/* Inside the table reader: text as rows of cells. */
#ifndef TG_TEXT_TABLE_ROWS_H
#define TG_TEXT_TABLE_ROWS_H

#include "base/status.h"
#include "text/table_limits.h"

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
  bool remarks; /* as instruments write: %, !, ; and // start comments too, and # one at the end of a line */
} TgDialect;

/* A bit for each of the first cells of a row that is a number. */
typedef uint64_t TgPattern;
enum { TG_PATTERN_COLUMNS = 64 };

/* Splits at most `most` rows, from text that starts at line 1. The caller frees them, also on failure. */
TgStatus TgRowsSplit(const char *text, TgDialect dialect, size_t most, TgRows *rows);
void TgRowsFree(TgRows *rows);

const char *TgRowCell(const TgRow *row, int column);
/* How many of names it holds. */
int TgRowCountNames(const TgRow *row, const char *const *names);
bool TgRowIsUnits(const TgRow *row);

#endif
