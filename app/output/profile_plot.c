#include "app/output/profile_plot.h"

#include "app/output/layout.h"
#include "app/output/phrase.h"
#include "app/output/plot_style.h"
#include "app/output/profile_tables.h"
#include "app/output/stored_table.h"
#include "text/file.h"
#include "text/json.h"
#include "text/unit.h"

#include <dirent.h>
#include <string.h>

enum { FEW_POINTS = 500 };

static TgStatus AddBlock(TgPlot *plot, const char *folder, const char *side, const char *stem, int count,
                         const char *const *columns)
{
  TgTable *table = NULL;
  TgStatus status = TgStoredTableRead(folder, TgPhraseOf("%s%s.csv", side, stem).text, "x", &table);
  TgPlotPrint(plot, "$%s << END\n", stem);
  for (size_t row = 0; !status && row < TgTableRows(table); row++) {
    double values[3] = {0};
    for (int i = 0; !status && i < count; i++) status = TgStoredNumber(table, row, columns[i], &values[i]);
    if (count == 3) values[2] = values[1] - values[2]; /* the residual, before printing rounds it away */
    TgPlotRow(plot, count, values);
  }
  TgPlotPrint(plot, "END\n");
  TgTableDestroy(table);
  return status;
}

/* Only a known unit reaches the script, whatever the record holds. */
static const char *Unit(const json_t *record, const char *key)
{
  const char *text = json_string_value(json_object_get(record, key));
  const char *symbol = TgLengthSymbol(text ? TgLengthUnit(text) : 0);
  return strcmp(symbol, "um") ? symbol : "µm";
}

static TgPhrase Label(const char *quantity, const char *unit)
{
  return *unit ? TgPhraseOf("%s (%s)", quantity, unit) : TgPhraseOf("%s", quantity);
}

static const char *Quantity(const json_t *record)
{
  const char *values = json_string_value(json_object_get(record, "values"));
  if (values && !strcmp(values, "y")) return "y";
  return values && !strcmp(values, "depth") ? "clearance + depth below the peak" : "gap";
}

static TgPhrase Title(const json_t *record, const char *side)
{
  const double cutoff = TgJsonNumberAt(record, "cutoff");
  const TgPhrase filter =
      cutoff > 0 ? TgPhraseOf(", cutoff %.4g %s", cutoff, Unit(record, "x_unit")) : TgPhraseOf(", no filter");
  const TgPhrase fit =
      TgJsonNumberAt(record, "vertices") > 0
          ? TgPhraseOf("a polygon of %.0f vertices", TgJsonNumberAt(record, "vertices"))
          : TgPhraseOf("Fourier modes to %.0f%s", TgJsonNumberAt(record, "modes"), filter.text);
  return TgPhraseOf("The %sprofile and its fitted wall: %s", *side ? "lower " : "", fit.text);
}

static void AddPanels(TgPlot *plot, const json_t *record)
{
  const char *gap_unit = Unit(record, "gap_unit");
  const TgPhrase data =
      TgPhraseOf("with %s lc rgb 0x%06x",
                 TgJsonNumberAt(record, "rows") <= FEW_POINTS ? "points pt 7 ps 0.5" : "lines lw 1",
                 TgCurveColour(1, 2));
  TgPlotLabelY(plot, TgPlotPanel(plot, TG_LEAD_PANEL), Label(Quantity(record), gap_unit).text);
  TgPlotPrint(plot,
              "unset key\nset autoscale xfix\nset offsets 0, 0, graph 0.03, graph 0.03\nset format x ''\n");
  TgPlotPrint(plot, "plot $profile_fit using 1:2 %s, $profile_wall lw 2 lc rgb 0x%06x\n", data.text,
              TgCurveColour(0, 2));

  const TgBox frame = TgPlotPanel(plot, 0);
  const double largest =
      TgJsonNumberAt(record, "residual_max") > 0 ? TgJsonNumberAt(record, "residual_max") : 1;
  TgPlotPrint(plot,
              "unset label\nunset offsets\nset xrange [GPVAL_X_MIN:GPVAL_X_MAX]\nset format x '%%g'\nset "
              "xlabel '%s' offset 0,0.4\n",
              Label("x", Unit(record, "x_unit")).text);
  TgPlotLinearAxis(plot, "y", (TgRange){-1.1 * largest, 1.1 * largest}, frame.height);
  TgPlotLabelY(plot, frame, Label("data − fit", gap_unit).text);
  TgPlotPrint(plot, "plot $profile_fit using 1:3 %s\n", data.text);
  TgPlotBeginLegend(plot);
  TgPlotPrint(plot, ", NaN %s title '%s', NaN lw 2 lc rgb 0x%06x title 'fitted wall'\n", data.text,
              TgJsonNumberAt(record, "tilt") != 0 ? "data, levelled" : "data", TgCurveColour(0, 2));
}

static TgStatus DrawFit(TgDrawing *drawing, const char *folder, const char *side)
{
  static const char *const points[] = {"x", "data", "fit"}, *const wall[] = {"x", "gap"};
  json_t *record = NULL;
  TgPlot *plot = NULL;
  TgStatus status =
      TgJsonRead(folder, TgPhraseOf("%sprofile_fit.json", side).text, &record) ? TG_BAD_INPUT : TG_OK;
  const TgPhrase title = Title(record, side);
  if (!status)
    status = TgPlotBegin(drawing,
                         (TgLayout){.title = title.text,
                                    .count = 1,
                                    .columns = 1,
                                    .width = 710,
                                    .height = 130,
                                    .lead_height = 280,
                                    .margins = {80, 30, 20, 8},
                                    .below = 44,
                                    .entries = 2,
                                    .entry_characters = 14},
                         &plot);
  if (!status) status = AddBlock(plot, folder, side, "profile_fit", 3, points);
  if (!status) status = AddBlock(plot, folder, side, "profile_wall", 2, wall);
  if (!status) AddPanels(plot, record);
  json_decref(record);
  return TgPlotSave(drawing, plot, status, folder, TgPhraseOf("%sprofile_fit", side).text);
}

static TgStatus DrawIfStored(TgDrawing *drawing, const char *folder, int *drawn)
{
  TgStatus status = TG_OK;
  for (int i = 0; !status && i < TG_PROFILE_SIDES; i++) {
    if (!TgHasProfileFit(folder, tg_profile_sides[i])) continue;
    ++*drawn;
    status = DrawFit(drawing, folder, tg_profile_sides[i]);
  }
  return status;
}

TgStatus TgDrawProfileFits(const char *folder)
{
  TgDrawing drawing = {0};
  return TgDrawingFinish(&drawing, DrawIfStored(&drawing, folder, &(int){0}));
}

TgStatus TgDrawStoredProfiles(TgDrawing *drawing, const char *folder, int *drawn)
{
  *drawn = 0;
  TgStatus status = DrawIfStored(drawing, folder, drawn);
  const TgPath parent = TgPathJoin(folder, "profiles");
  DIR *listing = opendir(parent.text);
  if (!listing) return status;
  for (const struct dirent *entry; !status && (entry = readdir(listing));)
    if (entry->d_name[0] != '.')
      status = DrawIfStored(drawing, TgPathJoin(parent.text, entry->d_name).text, drawn);
  (void)closedir(listing);
  return status;
}

static void AddSection(TgDocument *document, const char *folder, const char *side)
{
  json_t *record = NULL;
  if (!TgHasProfileFit(folder, side) ||
      TgJsonRead(folder, TgPhraseOf("%sprofile_fit.json", side).text, &record))
    return;
  const char *x_unit = Unit(record, "x_unit"), *gap_unit = Unit(record, "gap_unit");
  TgDocumentAdd(document, TG_BLOCK_HEADING, "The %sprofile", *side ? "lower " : "");
  TgDocumentAddFigure(document, *side ? "bottom_profile_fit" : "profile_fit",
                      "Every error and bound in this report is for the fitted wall, not for the data.");
  TgDocumentAddHeader(document,
                      TgPhraseOf("rows|%s|%s|%s|%s", Label("period", x_unit).text,
                                 Label("smallest gap", gap_unit).text, Label("largest gap", gap_unit).text,
                                 Label("rms residual", gap_unit).text)
                          .text);
  static const char *const keys[] = {"rows", "period", "gap_min", "gap_max", "residual_rms"};
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
    TgDocumentAdd(document, TG_BLOCK_CELL, "%.7g", TgJsonNumberAt(record, keys[i]));
  TgDocumentEndRow(document);
  json_decref(record);
}

void TgAddProfileSection(TgDocument *document, const char *folder)
{
  for (int i = 0; i < TG_PROFILE_SIDES; i++) AddSection(document, folder, tg_profile_sides[i]);
}
