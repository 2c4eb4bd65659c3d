/* TgResult, the one type of results: a table with named columns, and perhaps further tables as its parts.
 * The library gives it, the store keeps it, the files hold it, and the pictures are drawn from it.
 *
 * A table is built row by row, and a name makes its column when it is first used:
 *
 *   TgResult *result = TgResultCreate();
 *   TgAddRow(result);
 *   TgPutNumber(result, "Q", Q);
 *   return TgResultFinish(&result, TG_OK);
 *
 * Building never fails on the way. If memory runs out the table remembers it, and TgResultFinish says so.
 * Every function takes NULL as a table with no rows, no columns and no parts.
 */
#ifndef TG_TEXT_RESULT_H
#define TG_TEXT_RESULT_H

#include "text/words.h"

/* ---- Reading ---- */

size_t TgRowCount(const TgResult *result);
size_t TgColumnCount(const TgResult *result);
const char *TgColumnName(const TgResult *result, size_t column);
bool TgHasColumn(const TgResult *result, const char *name);

/* A number for each row, or NULL if there is no such column. NaN stands for an empty cell, and for text. */
const double *TgNumbers(const TgResult *result, const char *name);

/* NaN, and "", for a cell that is not there. In a table that was read from CSV, every cell has its text. */
double TgCell(const TgResult *result, const char *name, size_t row);
const char *TgCellText(const TgResult *result, const char *name, size_t row);

/* NULL if there is no such part. */
const TgResult *TgPart(const TgResult *result, const char *name);

/* ---- Building ---- */

TgResult *TgResultCreate(void);

/* Its cells start empty. */
void TgAddRow(TgResult *result);

/* Makes an earlier row the one that TgPut writes to, until the next is added. */
void TgSelectRow(TgResult *result, size_t row);

/* Each sets a cell of the last row, and copies its arguments. With no row yet, it only makes the column. */
void TgPutNumber(TgResult *result, const char *name, double number);
void TgPutInteger(TgResult *result, const char *name, double number);
void TgPutFlag(TgResult *result, const char *name, double flag);
void TgPutText(TgResult *result, const char *name, const char *text);

/* Copies cells of another table's row. The lists are those of TgIsListed, and `only` is NULL for all. */
void TgPutCells(TgResult *result, const TgResult *from, size_t row, const char *only, const char *except);

/* Adds all rows of another table, but not its parts. */
void TgAddRows(TgResult *result, const TgResult *from, const char *except);

/* The part of that name, which is made if it is new. The result owns it. */
TgResult *TgMakePart(TgResult *result, const char *name);

/* Takes over a table, unless it is NULL, in place of any part of that name. */
void TgSetPart(TgResult *result, const char *name, TgResult *part);

/* Each adds a sentence to the part "notes", unless it is NULL. An aside, which is flagged there, only
 * explains a value that a brief summary does not show. */
void TgAddNote(TgResult *result, const char *note);
void TgAddAside(TgResult *result, const char *note);

/* Returns the status, or TG_FAILED if memory ran out. After any but TG_OK and TG_INACCURATE, *result is
 * destroyed and NULL. */
TgStatus TgResultFinish(TgResult **result, TgStatus status);

/* ---- CSV, which appears whole or not at all ---- */

/* A NULL result writes nothing. Numbers read back as the same double, and infinity is "inf". Text that a
 * spreadsheet would run as a formula gets an apostrophe before it. */
TgStatus TgWriteCsv(const char *folder, const char *name, const TgResult *result);

/* Reads only what TgWriteCsv writes; anything else is TG_BAD_INPUT, with the file and the line. A column
 * holds numbers if each of its cells is one, or empty. The caller destroys *result. */
TgStatus TgReadCsv(const char *folder, const char *name, TgResult **result);

#endif
