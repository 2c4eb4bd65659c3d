#include "validate/api/result.h"

#include <stdlib.h>
#include <string.h>

#include "validate/api/arguments.h"

typedef char Text[TG_LONGEST_NAME + 1];

struct TgResult {
  TgNamedRow heading;
  size_t rows, room;
  void *columns[TG_MOST_NAMED]; /* each of doubles, or of Texts */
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
        realloc(result->columns[i], room * (HoldsText(result, i) ? sizeof(Text) : sizeof(double)));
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

TgStatus TgResultAppend(TgResult **place, const TgNamedRow *row)
{
  TgStatus status = *place ? TG_OK : TgResultBegin(place, row);
  TgResult *const result = *place;
  if (!status && result->rows == result->room) status = Grow(result);
  if (status) return status;
  for (int i = 0; i < result->heading.count; i++)
    if (HoldsText(result, i))
      memcpy((Text *)result->columns[i] + result->rows, row->values[i].text, sizeof(Text));
    else ((double *)result->columns[i])[result->rows] = row->values[i].number;
  result->rows++;
  return TG_OK;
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
  for (int i = 0; result && i < result->heading.count; i++) free(result->columns[i]);
  free(result);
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
  return TgFail(TG_BAD_INPUT, "there is no column %.60s, but there are %.900s", name,
                TgHeaderOf(&result->heading).text);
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
  *text = status ? NULL : (const char *)column + row * sizeof(Text);
  return status;
}
