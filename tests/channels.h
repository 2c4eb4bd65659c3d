/* For tests on random channels: the series of a gap above a wall. */
#ifndef TG_TESTS_CHANNELS_H
#define TG_TESTS_CHANNELS_H

#include "check.h"
#include "expansion/series.h"

static inline TgSeries *Series(const char *bottom_formula, const char *gap_formula, TgDrive drive)
{
  TgCurve *bottom, *gap;
  TgChannel channel;
  TgSeries *series;
  assert_ok(TgCurveOfFormula(TG_CURVE_WALL, bottom_formula, 0, NULL, &bottom));
  assert_ok(TgGapCreateFormula(gap_formula, &gap));
  assert_ok(TgChannelAbove(bottom, gap, drive, &channel));
  assert_ok(TgSeriesOfChannel(&channel, &series));
  TgChannelRelease(&channel);
  TgCurveRelease(bottom);
  TgCurveRelease(gap);
  return series;
}

#endif
