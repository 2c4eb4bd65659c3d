#include "app/output/plot_style.h"

#include <math.h>

/* Between the stops of the viridis map, without its pale end. */
static unsigned RampColour(double t)
{
  static const double stops[][3] = {
      {68, 1, 84}, {62, 74, 137}, {38, 130, 142}, {53, 183, 121}, {189, 200, 30}};
  const int stop = t >= 1 ? 3 : (int)(4 * t);
  const double share = 4 * t - stop;
  unsigned colour = 0;
  for (int c = 0; c < 3; c++)
    colour = 256 * colour + (unsigned)lround((1 - share) * stops[stop][c] + share * stops[stop + 1][c]);
  return colour;
}

unsigned TgCurveColour(int index, int count)
{
  static const unsigned okabe_ito[] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0x222222, 0xe69f00, 0x56b4e9};
  if (count <= (int)(sizeof okabe_ito / sizeof *okabe_ito)) return okabe_ito[index];
  return RampColour(index / (count - 1.0));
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

double TgTickStep(double span)
{
  const double decade = pow(10, floor(log10(span / 6))), least = span / 6 / decade;
  return decade * (least <= 2 ? 2 : least <= 5 ? 5 : 10);
}

void TgPlotPanel(TgPlot *plot, TgBox box)
{
  TgPlotPrint(plot, "set lmargin at screen %d / width\nset rmargin at screen %d / width\n", box.left,
              box.left + box.width);
  TgPlotPrint(plot, "set tmargin at screen 1 - %d / height\nset bmargin at screen 1 - %d / height\n", box.top,
              box.top + box.height);
}

void TgPlotKey(TgPlot *plot, int left, int top, int rows)
{
  TgPlotPrint(plot, "set key at screen %d / width, 1 - %d / height left top vertical maxrows %d\n", left, top,
              rows);
}

void TgPlotBeginPanels(TgPlot *plot, const char *title)
{
  TgPlotPrint(plot, "set multiplot title %s font ',15'\n", TgPlotQuote(title).text);
}

void TgPlotBeginLegend(TgPlot *plot, int top, int rows)
{
  TgPlotPrint(plot, "unset logscale\nunset tics\nunset border\nunset grid\nunset title\nunset xlabel\nunset "
                    "ylabel\nunset object\nunset label\n");
  TgPlotPrint(plot,
              "set key at screen 0.5, 1 - %d / height center top vertical maxrows %d width 0 font ',12'\n",
              top, rows);
  TgPlotPrint(plot, "plot [0:1] [0:1] -1 notitle");
}

void TgPlotOrderEntry(TgPlot *plot, int order, int index, int count)
{
  TgPlotPrint(plot, ", NaN with points pt %d ps 0.55 lc rgb 0x%06x title '%s%d'", TgCurveMarker(index),
              TgCurveColour(index, count), count <= 7 || !index ? "order " : "", order);
}
