/* The words of a formula: numbers and names, and what to say of anything else. Columns count from 1. */
#ifndef TG_GEOMETRY_FORMULA_WORDS_H
#define TG_GEOMETRY_FORMULA_WORDS_H

#include "geometry/formula.h"

/* Copies the text with ^ for **, pi for the Greek letter and - for the Unicode minus. columns[i] is where
 * plain[i] stood, in characters. Both need room for twice the text's bytes, and one more. */
void TgSpellPlainly(const char *text, char *plain, int *columns);

/* The length of the name, or of the unsigned decimal number, at the start of text; 0 if there is none. */
int TgNameLength(const char *text);
int TgNumberLength(const char *text);

/* The exact value of the number that starts text. */
TgStatus TgNumberRead(const char *text, int column, fmpq_t value);

/* False unless the name is x, pi or a function. */
bool TgNameLookUp(const char *name, int length, TgOperation *operation);

/* Each fails with a message that says what to write instead. */
TgStatus TgRefuseName(const char *name, int column);
TgStatus TgRefuseSymbol(const char *symbol, int column, const char *expected);

#endif
