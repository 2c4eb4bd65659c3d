/* Inside the table reader: which rows of a file are its block of numbers.
 *
 * A row's pattern tells which of its cells are numbers. The block runs from the first row with the commonest
 * pattern to the last, and takes in the damaged rows next to those, so that none passes for a title or a
 * footer.
 */
#ifndef TG_TEXT_TABLE_BLOCK_H
#define TG_TEXT_TABLE_BLOCK_H

#include "text/table_rows.h"

enum { TG_SAMPLE_ROWS = 5000 };

typedef struct {
  TgPattern pattern;
  int width;
  size_t first, end;
  size_t above; /* the headings end before this row */
} TgBlock;

TgPattern TgPatternOf(const TgRow *row);

static inline int TgCountNumbers(TgPattern pattern)
{
  return __builtin_popcountll(pattern);
}

/* NaN if the cell is no number. */
double TgRowNumber(const TgRow *row, int column);

/* One of the first TG_SAMPLE_ROWS rows must have two numbers, or for a single column one. */
TgBlock TgFindBlock(const TgRows *rows, const char *const *names, bool single_column);

#endif
