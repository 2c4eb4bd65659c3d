/* What the text of one cell of a table stands for. */
#ifndef TG_TEXT_TABLE_CELL_H
#define TG_TEXT_TABLE_CELL_H

#include <stdbool.h>

typedef struct {
  char mark;      /* '.', ',' or none */
  bool grouped;   /* the mark could as well part thousands, as in 1,234 */
  int digits;     /* from the first that is not 0 */
  int last_place; /* the power of ten of the last digit written */
} TgNumberForm;

/* Whether the cell is a decimal number: with a point or a comma, marks between thousands if they can be
 * nothing else, and an exponent after E or D. form and value may be NULL. The value is infinite if it
 * overflows. */
bool TgCellNumber(const char *cell, TgNumberForm *form, double *value);

/* What the numbers of a column show of their rounding. Start from {0}. */
typedef struct {
  int finest_place, highest_place, most_digits;
} TgDigits;

void TgDigitsAdd(TgDigits *digits, const char *cell);
/* The step to which the largest of them are rounded; 0 if none was added. */
double TgDigitsResolution(TgDigits digits);

/* In any script: every byte beyond ASCII counts. */
bool TgIsLetter(char c);

/* Whether it is empty, or what programs write for no value: NaN, n/a, ---, #DIV/0! and the like. */
bool TgCellIsMissing(const char *cell);

/* Whether it is name, in any letter case, perhaps before a unit in brackets. */
bool TgCellIsName(const char *cell, const char *name);

/* As "Gap_mm" and "gap height" start with "gap". */
bool TgCellStartsWithWord(const char *cell, const char *word);

#define TG_LENGTH_SYMBOLS "m, cm, mm, um, nm, pm, angstrom, in, mil, uin"

/* Metres in the unit of length that it names, as in "mm", "[um]" or "Microns"; 0 if it is no such unit. */
double TgCellLengthUnit(const char *cell);
/* The way back: "mm" for 1e-3, and "" for 0. */
const char *TgLengthSymbol(double metres);

/* Whether it could stand in a row of units. */
bool TgCellIsUnit(const char *cell);

#endif
