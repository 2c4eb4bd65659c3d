#include "app/output/channel_text.h"

#include <math.h>

void TgRecordWalls(json_t *record, const TgChannel *channel)
{
  json_object_set_new(record, "gap", TgJsonText(TgCurveFormula(channel->gap)));
  if (!channel->bottom) return;
  json_object_set_new(record, "bottom", TgJsonText(TgCurveFormula(channel->bottom)));
  json_object_set_new(record, "top", TgJsonText(TgCurveFormula(channel->top)));
}

TgNumberText TgFormatLimit(double limit)
{
  const double unit = pow(10, floor(log10(limit)) - 3);
  return TgFormatRounded(isnormal(unit) ? floor(limit / unit) * unit : limit, 4);
}
