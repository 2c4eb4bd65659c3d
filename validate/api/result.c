#include "validate/api/result.h"

#include <stdlib.h>
#include <string.h>

#include "validate/api/arguments.h"

enum { MOST_PARTS = 8 };

struct TgResult {
  TgNamedRow heading;
  size_t rows, room;
  void *columns[TG_MOST_NAMED]; /* each of doubles, or of strings that it owns */
  const char *part_names[MOST_PARTS];
  TgResult *parts[MOST_PARTS];
};

static bool HoldsText(const TgResult *result, int column)
{
  return result->heading.values[column].kind == TG_COLUMN_TEXT;
}

static TgStatus Grow(TgResult *result)
{
  const size_t room = 2 * result->room + 1;
  for (int i = 0; i < result->heading.count; i++) {
    void *const column =
        realloc(result->columns[i], room * (HoldsText(result, i) ? sizeof(char *) : sizeof(double)));
    if (!column) return TgOutOfMemory();
    result->columns[i] = column;
  }
  result->room = room;
  return TG_OK;
}

TgStatus TgResultBegin(TgResult **result, const TgNamedRow *row)
{
  *result = calloc(1, sizeof **result);
  if (!*result) return TgOutOfMemory();
  (*result)->heading = *row;
  return Grow(*result);
}

/* last, unless NULL, is the text of the last column. */
static TgStatus Append(TgResult **place, const TgNamedRow *row, const char *last)
{
  TgStatus status = *place ? TG_OK : TgResultBegin(place, row);
  TgResult *const result = *place;
  if (!status && result->rows == result->room) status = Grow(result);
  if (status) return status;
  for (int i = 0; i < result->heading.count; i++) {
    if (!HoldsText(result, i)) {
      ((double *)result->columns[i])[result->rows] = row->values[i].number;
      continue;
    }
    char *const text = strdup(last && i == row->count - 1 ? last : row->values[i].text);
    ((char **)result->columns[i])[result->rows] = text;
    if (!text) status = TgOutOfMemory();
  }
  result->rows++;
  return status;
}

TgStatus TgResultAppend(TgResult **result, const TgNamedRow *row)
{
  return Append(result, row, NULL);
}

TgStatus TgResultAppendText(TgResult **result, TgNamedRow row, const char *name, const char *text)
{
  TgNameText(&row, name, "");
  return Append(result, &row, text);
}

TgResult **TgResultPlace(TgResult *result, const char *name)
{
  int i = 0;
  while (i < MOST_PARTS - 1 && result->parts[i] && strcmp(result->part_names[i], name) != 0) i++;
  result->part_names[i] = name;
  return &result->parts[i];
}

TgStatus TgResultNote(TgResult *result, const char *note)
{
  return note ? TgResultAppendText(TgResultPlace(result, "notes"), (TgNamedRow){0}, "note", note) : TG_OK;
}

TgStatus TgResultFinish(TgResult **result, TgStatus status)
{
  if (status == TG_OK || (status == TG_INACCURATE && *result)) return status;
  TgResultDestroy(*result);
  *result = NULL;
  return status == TG_INACCURATE ? TG_FAILED : status;
}

void TgResultDestroy(TgResult *result)
{
  if (!result) return;
  for (int i = 0; i < result->heading.count; i++) {
    for (size_t row = 0; HoldsText(result, i) && row < result->rows; row++)
      free(((char **)result->columns[i])[row]);
    free(result->columns[i]);
  }
  for (int i = 0; i < MOST_PARTS; i++) TgResultDestroy(result->parts[i]);
  free(result);
}

TgStatus TgResultPart(const TgResult *result, size_t index, const char **name, const TgResult **part)
{
  if (!result || !name || !part) return TgRefuseNull();
  *part = index < MOST_PARTS ? result->parts[index] : NULL;
  *name = *part ? result->part_names[index] : NULL;
  return TG_OK;
}

TgStatus TgResultSize(const TgResult *result, size_t *rows, size_t *columns)
{
  if (!result || !rows || !columns) return TgRefuseNull();
  *rows = result->rows;
  *columns = (size_t)result->heading.count;
  return TG_OK;
}

TgStatus TgResultColumn(const TgResult *result, size_t index, const char **name, TgColumnKind *kind)
{
  if (!result || !name || !kind) return TgRefuseNull();
  if (index >= (size_t)result->heading.count)
    return TgFail(TG_BAD_INPUT, "column %zu: the result has %d, counted from 0", index,
                  result->heading.count);
  *name = result->heading.values[index].name;
  *kind = result->heading.values[index].kind;
  return TG_OK;
}

static TgStatus Find(const TgResult *result, const char *name, bool is_text, const void **column)
{
  for (int i = 0; i < result->heading.count; i++) {
    if (strcmp(result->heading.values[i].name, name) != 0) continue;
    *column = result->columns[i];
    if (HoldsText(result, i) == is_text) return TG_OK;
    return TgFail(TG_BAD_INPUT, "the column %s holds %s", name,
                  is_text ? "numbers; use TgResultNumbers" : "text; use TgResultText");
  }
  const char *note = NULL;
  for (int i = 0; i < MOST_PARTS; i++)
    if (result->parts[i] && !strcmp(result->part_names[i], "notes"))
      note = *(char **)result->parts[i]->columns[0];
  return TgFail(TG_BAD_INPUT, "there is no column %.60s, but there are %.600s%s%.300s", name,
                TgHeaderOf(&result->heading).text, note ? ". " : "", note ? note : "");
}

TgStatus TgResultNumbers(const TgResult *result, const char *name, const double **values)
{
  if (!result || !name || !values) return TgRefuseNull();
  const void *column = NULL;
  const TgStatus status = Find(result, name, false, &column);
  *values = status ? NULL : column;
  return status;
}

TgStatus TgResultText(const TgResult *result, const char *name, size_t row, const char **text)
{
  if (!result || !name || !text) return TgRefuseNull();
  const void *column = NULL;
  TgStatus status = Find(result, name, true, &column);
  if (!status && row >= result->rows)
    status = TgFail(TG_BAD_INPUT, "row %zu: the result has %zu, counted from 0", row, result->rows);
  *text = status ? NULL : ((char *const *)column)[row];
  return status;
}
