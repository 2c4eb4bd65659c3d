#include "app/batch/slopes.h"

TgSlopes TgSlopesFit(int count, const TgCase *cases, const TgOutcome *outcomes, int row, int max_points)
{
  TgSlopeFit fit = {0};
  for (int i = 0; i < count && fit.points < max_points; i++)
    if (row < outcomes[i].row_count) TgSlopeFitAdd(&fit, cases[i].eps, &outcomes[i].rows[row]);
  return TgSlopeFitResult(&fit);
}
