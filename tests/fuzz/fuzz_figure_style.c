/* Any text, as a size, a list of panels and a title, is either refused or gives a page that holds its frames.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "app/output/layout.h"
#include "fuzz.h"

static void CheckPage(TgDrawing *drawing, const char *text)
{
  TgPanel panels[] = {{TG_PANEL_P, TG_PANEL_OF_STOKES}, {TG_PANEL_P, 2}, {TG_PANEL_OMEGA, TG_MAX_ORDER}};
  const int count = TgChoosePanels(drawing, 3, panels);
  const TgLayout layout = {
      .count = count, .columns = 2, .width = 400, .height = 160, .margins = {70, 70, 26, 44}, .entries = 5};
  TgPlot *plot = NULL;
  RequireOf(count > 0 && TgPlotBegin(drawing, layout, &plot) == TG_OK, text);
  const TgBox last = TgPlotPanel(plot, count - 1);
  RequireOf(last.left + last.width < plot->page.width && last.top + last.height < plot->page.legend, text);
  RequireOf(drawing->style.width == 0 ||
                fabs(plot->page.zoom * plot->page.width - drawing->style.width) < 1e-6,
            text);
  TgPlotDestroy(plot);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  char *text = calloc(size + 1, 1);
  if (!text) return 0;
  memcpy(text, data, size < TG_LONGEST_TITLE ? size : TG_LONGEST_TITLE);
  TgDrawing drawing = {.style.title = text};
  const TgStatus sized = TgFigureParseSize(text, &drawing.style),
                 chosen = TgFigureParsePanels(text, &drawing.style);
  RequireOf((!sized || sized == TG_BAD_INPUT) && (!chosen || chosen == TG_BAD_INPUT), text);
  CheckPage(&drawing, text);
  free(text);
  return 0;
}
