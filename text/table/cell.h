/* What the text of one cell of a table stands for. */
#ifndef TG_TEXT_TABLE_CELL_H
#define TG_TEXT_TABLE_CELL_H

#include "text/words.h"

/* In the order of their trial. A delimiter of ' ' stands for any run of spaces and tabs. */
#define TG_DELIMITERS "\t;|, "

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

/* The same for a number that a unit may follow, as in "0,2 mm". Returns the unit, which may be "", or NULL.
 */
const char *TgCellQuantity(const char *cell, TgNumberForm *form, double *value);

/* In any script: every byte beyond ASCII counts. */
bool TgIsLetter(char c);

/* Whether it is empty, or what programs write for no value: NaN, n/a, ---, #DIV/0! and the like. */
bool TgCellIsMissing(const char *cell);

/* Whether it is name, in any letter case, perhaps before brackets or a unit of length: "Gap (a)", "gap_um".
 */
bool TgCellIsName(const char *cell, const char *name);

/* "Gap_mm" and "gap height" start with the word "gap", and "mean gap" has it. */
bool TgCellStartsWithWord(const char *cell, const char *word);
bool TgCellHasWord(const char *cell, const char *word);

/* The next run of letters, if there is one before the line's end. A capital after a small letter starts a
 * word, as in "gapUm". */
bool TgNextWord(const char **text, TgPhrase *word);

/* Numbers with a delimiter between them, such as "5 1". */
bool TgCellIsRunTogether(const char *cell);
/* Whether it could stand in a row of units. */
bool TgCellIsUnit(const char *cell);

#endif
