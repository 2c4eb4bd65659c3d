/* What a TgResult holds, for the files that make it from CSV and JSON. */
#ifndef TG_TEXT_RESULT_PRIVATE_H
#define TG_TEXT_RESULT_PRIVATE_H

#include "text/result.h"

typedef struct {
  const char *name;
  TgColumnKind kind;
  double *numbers;    /* one for each row */
  const char **texts; /* the same, or NULL while no cell has a text */
} TgColumn;

typedef struct {
  const char *name;
  TgResult *table;
} TgNamedPart;

struct TgResult {
  size_t rows, row_room;
  size_t selected; /* the row that is being written */
  TgColumn *columns;
  size_t column_count, column_room;
  size_t expected; /* the column after the last that was written, which is likely the next */
  TgNamedPart *parts;
  size_t part_count, part_room;
  char **strings; /* the memory of all names and texts */
  size_t string_count, string_room;
  bool is_broken; /* memory ran out */
};

/* The result frees the string, at once if this fails. Returns it, or NULL. */
char *TgResultOwn(TgResult *result, char *string);

/* Sets a cell of the selected row. The text is borrowed, and may be NULL. */
void TgPutCell(TgResult *result, const char *name, TgColumnKind kind, double number, const char *text);

#endif
