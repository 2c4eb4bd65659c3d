/* Any text, as a size, a list of panels and a title, is either refused or gives a page that holds its frames.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "app/plots/figure.h"
#include "fuzz.h"

static void CheckPage(const TgFigureStyle *style, const char *text)
{
  const TgAxis axis = {.range = {0, 1}};
  TgPanel panels[] = {{.x = axis, .y = axis, .next = &panels[1]},
                      {.x = axis, .y = axis, .next = &panels[2]},
                      {.x = axis, .y = axis}};
  TgTrace entry = {.name = {"an entry"}};
  const TgFigure figure = {.columns = 2, .width = 400, .height = 160, .panels = panels, .entries = &entry};
  TgScript script = {0};
  RequireOf(TgWriteScript(&figure, style, &script) == TG_OK, text);
  static const char right[] = "set rmargin at screen ", bottom[] = "set bmargin at screen 1 - ";
  int frames = 0;
  for (const char *at = script.text; (at = strstr(at + 1, right)); frames++)
    RequireOf(strtol(at + strlen(right), NULL, 10) < script.width &&
                  strtol(strstr(at, bottom) + strlen(bottom), NULL, 10) < script.height,
              text);
  RequireOf(frames == 3 && (style->width == 0 || fabs(script.zoom * script.width - style->width) < 1e-6),
            text);
  free(script.text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  char *text = calloc(size + 1, 1);
  if (!text) return 0;
  memcpy(text, data, size < TG_LONGEST_TITLE ? size : TG_LONGEST_TITLE);
  TgFigureStyle style = {.title = text};
  const TgStatus sized = TgFigureParseSize(text, &style), chosen = TgFigureParsePanels(text, &style);
  RequireOf((!sized || sized == TG_BAD_INPUT) && (!chosen || chosen == TG_BAD_INPUT), text);
  CheckPage(&style, text);
  free(text);
  return 0;
}
