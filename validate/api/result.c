#include "validate/api/result.h"

#include "base/status.h"

static void Put(TgResult *result, const TgNamedRow *row)
{
  for (const TgNamedValue *value = row->values; value < row->values + row->count; value++)
    if (value->kind == TG_COLUMN_TEXT) TgPutText(result, value->name, value->text);
    else if (value->kind == TG_COLUMN_FLAG) TgPutFlag(result, value->name, value->number);
    else if (value->kind == TG_COLUMN_INTEGER) TgPutInteger(result, value->name, value->number);
    else TgPutNumber(result, value->name, value->number);
}

TgStatus TgResultBegin(TgResult **result, const TgNamedRow *row)
{
  *result = TgResultCreate();
  Put(*result, row);
  return *result ? TG_OK : TgOutOfMemory();
}

TgStatus TgResultAppend(TgResult **result, const TgNamedRow *row)
{
  if (!*result) *result = TgResultCreate();
  TgAddRow(*result);
  Put(*result, row);
  return *result ? TG_OK : TgOutOfMemory();
}

TgStatus TgResultAppendText(TgResult **result, TgNamedRow row, const char *name, const char *text)
{
  const TgStatus status = TgResultAppend(result, &row);
  TgPutText(*result, name, text);
  return status;
}

TgStatus TgResultNote(TgResult *result, const char *note)
{
  TgAddNote(result, note);
  return TG_OK;
}
