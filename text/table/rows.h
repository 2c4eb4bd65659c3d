/* Text as rows of cells. */
#ifndef TG_TEXT_TABLE_ROWS_H
#define TG_TEXT_TABLE_ROWS_H

#include "text/status.h"
#include "text/table/cell.h"

typedef struct {
  char delimiter;
  bool remarks; /* as instruments write: %, !, ; and // start comments too, and # one at the end of a line */
  bool keeps_empty; /* a row of delimiters alone is not blank */
} TgDialect;

typedef struct {
  const char *source; /* where the row starts in the text */
  const char *cells;  /* one after another, each ended by NUL */
  unsigned line;
  int count, filled; /* of cells; the second up to the last that is not empty */
  bool comment;      /* the cells are what follows the comment sign */
} TgRow;

/* The rows that are not blank. */
typedef struct {
  TgRow *row;
  size_t count;
  char *storage;
} TgRows;

/* Splits at most `most` rows, from text that starts at line 1. The caller frees them, also on failure. */
TgStatus TgRowsSplit(const char *text, TgDialect dialect, size_t most, TgRows *rows);
/* Keeps those from first to before end, less the comments. */
void TgRowsKeep(TgRows *rows, size_t first, size_t end);
void TgRowsFree(TgRows *rows);

/* The delimiter that finds the numbers in the first `most` rows of an instrument's text. */
TgStatus TgChooseDelimiter(const char *text, size_t most, char *delimiter);

/* "" beyond the row's ends. */
const char *TgRowCell(const TgRow *row, int column);
/* NaN if the cell is no number. */
double TgRowNumber(const TgRow *row, int column);
/* How many of its cells are one of the names. */
int TgRowCountNames(const TgRow *row, const char *const *names);
bool TgRowIsUnits(const TgRow *row);

/* A bit for each of the first cells of a row that is a number. */
typedef uint64_t TgPattern;
enum { TG_PATTERN_COLUMNS = 64 };
TgPattern TgPatternOf(const TgRow *row);

/* What the cells of a row hold. Those that are empty, or only dashes, count for nothing. */
typedef struct {
  int values, words; /* a value is a number, or a word for a missing one */
  bool run_together; /* a word is several numbers, so the delimiter is wrong */
} TgCensus;

TgCensus TgCensusOf(const TgRow *row);
/* How much it looks like data: 2 for a row of several values, 1 for a value alone, and else 0. */
int TgDataWeight(const TgRow *row);

#endif
