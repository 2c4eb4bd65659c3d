/* A row of results, each with its name. The same row becomes a line of a CSV file, a JSON object, or a row of
 * a TgResult, so that a name stands once. */
#ifndef TG_TEXT_NAMED_H
#define TG_TEXT_NAMED_H

#include "text/csv.h"
#include "text/json.h"

enum { TG_MOST_NAMED = 64, TG_LONGEST_NAME = 31 };

typedef struct {
  const char *name; /* a literal */
  TgColumnKind kind;
  double number; /* NaN where it does not apply, whatever the kind */
  char text[TG_LONGEST_NAME + 1];
} TgNamedValue;

/* Starts as {0}. */
typedef struct {
  int count;
  TgNamedValue values[TG_MOST_NAMED];
} TgNamedRow;

/* Each appends a value, or replaces the one of that name. A text is a short word. */
void TgNameNumber(TgNamedRow *row, const char *name, double number);
void TgNameInteger(TgNamedRow *row, const char *name, double number);
void TgNameFlag(TgNamedRow *row, const char *name, bool flag);
void TgNameText(TgNamedRow *row, const char *name, const char *text);

/* The names, with commas between. Any row of a table serves, such as one made of zeros. */
typedef struct {
  char text[TG_MOST_NAMED * (TG_LONGEST_NAME + 1)];
} TgNamedHeader;

TgNamedHeader TgHeaderOf(const TgNamedRow *row);

/* NaN becomes an empty cell, and null. The caller releases the object, which is NULL if memory ran out. */
void TgCsvNamed(TgCsv *csv, const TgNamedRow *row);
json_t *TgJsonNamed(const TgNamedRow *row);

#endif
