#include "app/output/plot_style.h"

#include "app/output/phrase.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BAR_SPACE = 10, BAR_WIDTH = 13, LABEL_DISTANCE = 60, LABEL_EDGE = 11, MOST_TICKS = 8 };

unsigned TgBlendColours(int count, const unsigned *stops, double t)
{
  const int stop = (int)fmin(count - 2, t * (count - 1));
  const double share = t * (count - 1) - stop;
  unsigned colour = 0;
  for (unsigned shift = 0; shift < 24; shift += 8)
    colour |= (unsigned)lround((1 - share) * (stops[stop] >> shift & 0xffU) +
                               share * (stops[stop + 1] >> shift & 0xffU))
              << shift;
  return colour;
}

unsigned TgCurveColour(int index, int count)
{
  static const unsigned okabe_ito[] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0x222222, 0xe69f00, 0x56b4e9};
  if (count <= (int)(sizeof okabe_ito / sizeof *okabe_ito)) return okabe_ito[index];
  static const unsigned viridis[] = {0x440154, 0x3e4a89, 0x26828e, 0x35b779,
                                     0xbdc81e}; /* without its pale end */
  return TgBlendColours(sizeof viridis / sizeof *viridis, viridis, index / (count - 1.0));
}

int TgCurveMarker(int index)
{
  static const int filled[] = {7, 5, 9, 13, 11, 15};
  return filled[index % (int)(sizeof filled / sizeof *filled)];
}

/* Labels at most about eight powers of ten, or four side by side. */
static void TickDecades(TgPlot *plot, const char *axis, double low, double high)
{
  static const int steps[] = {1, 2, 3, 4, 5, 10, 20, 25, 50, 100, 200};
  const int *step = steps;
  while (high - low > (*axis == 'x' ? 4 : 8) * *step) step++;
  for (int n = (int)floor(low); n <= high; n++) {
    if (n % *step == 0)
      TgPlotPrint(plot, "set %stics add ('10^{%s%d}' 1e%d)\n", axis, n < 0 ? "−" : "", n < 0 ? -n : n, n);
    else if (*step <= 5) TgPlotPrint(plot, "set %stics add ('' 1e%d 1)\n", axis, n);
    for (int digit = 2; digit <= 9 && high - low <= 5; digit++)
      TgPlotPrint(plot, "set %stics add ('' %de%d 1)\n", axis, digit, n);
  }
}

/* For less than two decades: labels 1, 2 and 5 times a power of ten, and more in a shorter span. */
static void TickDigits(TgPlot *plot, const char *axis, double low, double high)
{
  for (int n = (int)floor(low); n <= high; n++)
    for (int digit = 1; digit <= 9; digit++) {
      const bool labelled = digit <= 2 || digit == 5 || (high - low < 1.4 && digit == 3) ||
                            (high - low < 0.7 && (digit == 4 || digit == 7));
      const double value = digit * pow(10, n);
      if (!labelled) TgPlotPrint(plot, "set %stics add ('' %g 1)\n", axis, value);
      else if (n >= -3 && n <= 3) TgPlotPrint(plot, "set %stics add ('%g' %g)\n", axis, value, value);
      else
        TgPlotPrint(plot, "set %stics add ('%d×10^{%s%d}' %g)\n", axis, digit, n < 0 ? "−" : "",
                    n < 0 ? -n : n, value);
    }
}

void TgPlotLogAxis(TgPlot *plot, const char *axis, TgRange range)
{
  if (range.low > range.high) range = (TgRange){0.1, 10};
  const double span = log10(range.high) - log10(range.low), least_span = 0.5;
  const double margin = fmax(fmin(0.04 * span, 4), (least_span - span) / 2);
  const double low = log10(range.low) - margin, high = log10(range.high) + margin;
  TgPlotPrint(plot, "set %srange [%.6g:%.6g]\nset logscale %s\n", axis, pow(10, low), pow(10, high), axis);
  TgPlotPrint(plot, "set %stics ('' 1e-307)\n", axis);
  if (high - low < 2) TickDigits(plot, axis, low, high);
  else TickDecades(plot, axis, low, high);
}

/* A round step that puts three to six ticks on a span. */
static double TickStep(double span)
{
  const double decade = pow(10, floor(log10(span / 6))), least = span / 6 / decade;
  return decade * (least <= 1 ? 1 : least <= 2 ? 2 : least <= 5 ? 5 : 10);
}

/* Very large and very small numbers lose their power of ten to a label above the axis. */
void TgPlotLinearAxis(TgPlot *plot, const char *axis, TgRange range, int pixels)
{
  const double span = range.high - range.low, size = fmax(fabs(range.low), fabs(range.high));
  const double room =
      *axis == 'x' ? 30 + 12 * fmax(1, log10(size / span) + fabs(log10(size))) : 26; /* of a tick */
  const double step = TickStep(span * fmin(1.3, fmax(0.85, 6 * room / pixels)));
  const int power = *axis == 'y' && (size < 0.01 || size >= 1e4) ? (int)floor(log10(size)) : 0;
  TgPlotPrint(plot, "unset logscale %s\nset %srange [%.15g:%.15g]\nset %stics ('' %.15g)\n", axis, axis,
              range.low, range.high, axis, range.low - span);
  for (int i = 0; i <= MOST_TICKS; i++) {
    const double value = step * (ceil(range.low / step - 1e-6) + i);
    if (value <= range.high + 1e-6 * step)
      TgPlotPrint(plot, "set %stics add ('%s%.10g' %.15g)\n", axis, value < 0 ? "−" : "",
                  fabs(value) / pow(10, power), fmin(value, range.high));
  }
  if (power)
    TgPlotPrint(plot, "set label '×10^{%s%d}' at graph 0, 1 right offset 0,0.9 font ',12'\n",
                power < 0 ? "−" : "", abs(power));
}

TgRange TgRangePadded(TgRange range)
{
  if (range.low > range.high) return (TgRange){-1, 1};
  const double size = fmax(fabs(range.low), fabs(range.high));
  const double margin = range.high - range.low > 1e-4 * size ? 0.04 * (range.high - range.low)
                        : isnormal(size)                     ? 0.1 * size
                                                             : 1;
  return (TgRange){range.low - margin, range.high + margin};
}

void TgPlotLabelYWith(TgPlot *plot, TgBox frame, const char *literal, bool rotated)
{
  TgPlotPrint(plot, "set label %s at screen %d / width, graph 0.5 center%s\n", literal,
              (int)fmax(LABEL_EDGE, frame.left - LABEL_DISTANCE + !rotated * LABEL_EDGE),
              rotated ? " rotate by 90" : "");
}

void TgPlotLabelY(TgPlot *plot, TgBox frame, const char *text)
{
  TgPlotLabelYWith(plot, frame, TgPhraseOf("'%s'", text).text, strcmp(text, "{/:Italic y}") != 0);
}

void TgPlotOrderEntry(TgPlot *plot, int order, int index, int count)
{
  TgPlotPrint(plot, ", NaN with points pt %d ps 0.55 lc rgb 0x%06x title '%s%d'", TgCurveMarker(index),
              TgCurveColour(index, count), count <= 7 || !index ? "order " : "", order);
}

void TgPlotWalls(TgPlot *plot, TgRange y)
{
  for (int column = 2; column <= 3; column++)
    TgPlotPrint(
        plot,
        ", $wall using 1:%d:(%.12g) with filledcurves fs solid noborder fc rgb '#c9c9c9', $wall using "
        "1:%d with lines lc rgb 'black' lw 1.2",
        column, column == 2 ? y.high : y.low, column);
}

/* Each band is painted up to the top, so that no seam shows. */
void TgPlotColourBar(TgPlot *plot, TgBox frame, int bands, const unsigned *colours)
{
  const int left = frame.left + frame.width + BAR_SPACE;
  for (int band = 0; band <= bands; band++) {
    TgPlotPrint(
        plot,
        "set object %d rectangle from screen %d / width, graph %g to screen %d / width, graph 1 noclip ",
        band + 1, left, band < bands ? (double)band / bands : 0, left + BAR_WIDTH);
    if (band < bands) TgPlotPrint(plot, "fs solid noborder fc rgb 0x%06x\n", colours[band]);
    else TgPlotPrint(plot, "fs empty border lc rgb 'black' lw 0.8\n");
  }
}

void TgPlotBarLabel(TgPlot *plot, TgBox frame, double share, const char *text)
{
  TgPlotPrint(plot, "set label '%s' at screen %d / width, graph %g font ',12'\n", text,
              frame.left + frame.width + BAR_SPACE + BAR_WIDTH + 4, share);
}
