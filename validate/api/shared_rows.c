#include "validate/api/shared_rows.h"

#include "base/status.h"
#include "expansion/series.h"
#include "validate/answers.h"
#include "validate/api/result.h"

void TgNameFields(TgNamedRow *row, const TgChannel *channel, double x, double s, TgFields fields)
{
  double b, h;
  TgChannelTaylor(channel, x, 1, &b, &h);
  TgNameNumber(row, "x", x);
  TgNameNumber(row, "s", s);
  TgNameNumber(row, "y", b + s * h);
  TgNameNumber(row, "u", fields.u);
  TgNameNumber(row, "v", fields.v);
  TgNameNumber(row, "omega", fields.omega);
  TgNameNumber(row, "p", fields.p);
}

TgStatus TgResultAddReynoldsSi(TgResult **result, TgSeries *series, TgScales scales, double eps)
{
  if (scales.viscosity == 0)
    return TgFail(TG_BAD_INPUT, "results in SI need -viscosity, and walls with lengths");
  TgQuantities quantities;
  double p_norm = 0;
  TgStatus status = TgSeriesQuantities(series, eps, 0, &quantities);
  if (!status) status = TgReynoldsPressureNorm(series, &p_norm);
  if (status) return status;
  TgNamedRow row = {0};
  TgNameNumber(&row, "eps", eps);
  TgNameModel(&row, 0);
  TgNameSiQuantities(&row, TgSeriesChannel(series), scales, eps, &quantities, p_norm);
  return TgResultAppend(result, &row);
}
