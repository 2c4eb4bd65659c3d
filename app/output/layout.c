#include "app/output/layout.h"

#include "app/output/phrase.h"

#include <math.h>
#include <string.h>

enum { TITLE_LINE = 22, TITLE_SPACE = 8, KEY_LINE = 20, KEY_SAMPLE = 56, KEY_SPACE = 6 };
enum { LEAST_WIDTH = 140, LEAST_HEIGHT = 80 }; /* of a frame whose ticks can be read */

/* The mean width of a character. */
static const double TITLE_CHARACTER = 8.2, KEY_CHARACTER = 7;

/* The bytes of the title that go on its next line: up to a wide space if it can, or else to any space. */
static size_t LineLength(const char *title, int width)
{
  const int most = (int)fmin(width / TITLE_CHARACTER, TG_QUOTE_CHARACTERS);
  size_t end = 0, space = 0, wide_space = 0;
  for (int characters = 0; title[end] && characters < most && end + 4 < sizeof(TgPhrase); characters++) {
    end++;
    for (int i = 0; i < 3 && (title[end] & 0xc0) == 0x80; i++) end++;
    if (title[end] == ' ' && title[end - 1] != ' ') *(title[end + 1] == ' ' ? &wide_space : &space) = end;
  }
  return !title[end] ? end : wide_space ? wide_space : space ? space : end;
}

/* Returns its height. plot may be NULL. */
static int PrintTitle(TgPlot *plot, const char *title, int width)
{
  int lines = 0;
  for (; title && *title; lines++) {
    const size_t length = LineLength(title, width);
    if (plot)
      TgPlotPrint(plot, "set label %s at screen 0.5, 1 - %d / height center font ',15'\n",
                  TgPlotQuote(TgPhraseOf("%.*s", (int)length, title).text).text,
                  TITLE_LINE * lines + TITLE_LINE / 2 + TITLE_SPACE / 2);
    title += length + strspn(title + length, " ");
  }
  return lines ? TITLE_LINE * lines + TITLE_SPACE : 0;
}

/* A frame's height follows its width, within limits. */
static double Stretch(int width, int natural)
{
  return fmin(1.5, fmax(0.6, (double)width / natural));
}

/* A height of 0 is left to the frames. The zoom is 0 if they get too small. */
static TgPage PlaceFrames(const TgLayout *layout, int width, int height)
{
  const TgMargins margins = layout->margins;
  const int around_x = margins.left + margins.right, around_y = margins.top + margins.bottom;
  const int room = width - layout->indent - layout->beside;
  const int least = (int)fmax(LEAST_WIDTH, layout->columns > 1 ? 0.6 * layout->width : 0);
  TgPage page = {.width = width, .columns = layout->columns};
  while (!layout->rigid && page.columns > 1 && room / page.columns - around_x < least) page.columns--;
  const int rows = (layout->count + page.columns - 1) / page.columns, leads = layout->lead_height > 0;
  const int across = (int)fmax(1, floor(width / (KEY_SAMPLE + KEY_CHARACTER * layout->entry_characters)));
  page.key_rows = (layout->entries + across - 1) / across;
  page.step_x = room / page.columns;

  const int title = PrintTitle(NULL, layout->title, width);
  const int legend = page.key_rows ? KEY_LINE * page.key_rows + KEY_SPACE : 0;
  const int fixed = title + (rows + leads) * around_y + layout->below + legend;
  const double fill = (double)(height - fixed) / (rows * layout->height + layout->lead_height);
  const double stretch = height ? fill : Stretch(page.step_x - around_x, layout->width);
  const double lead_stretch = height ? fill : Stretch(room, layout->columns * (layout->width + around_x));
  page.lead = (TgBox){layout->indent + margins.left, title + margins.top, room - around_x,
                      (int)(lead_stretch * layout->lead_height)};
  page.cell = (TgBox){page.lead.left, page.lead.top + leads * (page.lead.height + around_y),
                      page.step_x - around_x, (int)(stretch * layout->height)};
  if (layout->count < page.columns) page.cell.left += (page.columns - layout->count) * page.step_x / 2;
  page.step_y = page.cell.height + around_y;
  page.height = height ? height : fixed + page.lead.height + rows * page.cell.height;
  page.legend = page.height - legend;
  page.zoom = page.cell.width >= fmin(LEAST_WIDTH, layout->width) &&
              page.cell.height >= fmin(LEAST_HEIGHT, 0.5 * layout->height);
  return page;
}

static TgPage FitPage(const TgLayout *layout, const TgFigureStyle *style)
{
  const int natural = layout->indent + layout->beside +
                      layout->columns * (layout->margins.left + layout->width + layout->margins.right);
  const double width = style->width > 0 ? style->width : natural;
  for (int wider = (int)lround(width);; wider += wider / 32) {
    TgPage page = PlaceFrames(layout, wider, (int)lround(style->height * wider / width));
    page.zoom *= width / wider;
    if (page.zoom > 0) return page;
  }
}

TgStatus TgPlotBegin(const TgDrawing *drawing, TgLayout layout, TgPlot **plot)
{
  if (drawing->style.title) layout.title = drawing->style.title;
  if (!layout.lead_height && layout.count < layout.columns) layout.columns = layout.count;
  const TgStatus status = TgPlotCreate(FitPage(&layout, &drawing->style), plot);
  if (status) return status;
  TgPlotPrint(*plot, "set multiplot\nset style data lines\n");
  if (PrintTitle(*plot, layout.title, (*plot)->page.width))
    TgPlotPrint(*plot,
                "unset tics\nunset border\nplot [0:1] [0:1] -1 notitle\nunset label\nset border 31 lw 0.8\n"
                "set tics\n");
  return TG_OK;
}

TgBox TgPlotPanel(TgPlot *plot, int index)
{
  const TgPage *page = &plot->page;
  TgBox box = index == TG_LEAD_PANEL ? page->lead : page->cell;
  if (index > 0) {
    box.left += index % page->columns * page->step_x;
    box.top += index / page->columns * page->step_y;
  }
  TgPlotPrint(plot, "set lmargin at screen %d / width\nset rmargin at screen %d / width\n", box.left,
              box.left + box.width);
  TgPlotPrint(plot, "set tmargin at screen 1 - %d / height\nset bmargin at screen 1 - %d / height\n", box.top,
              box.top + box.height);
  return box;
}

void TgPlotKey(TgPlot *plot, int left, int top, int rows)
{
  TgPlotPrint(plot, "set key at screen %d / width, 1 - %d / height left top vertical maxrows %d\n", left, top,
              rows);
}

void TgPlotBeginLegend(TgPlot *plot)
{
  TgPlotPrint(plot, "unset logscale\nunset tics\nunset border\nunset grid\nunset title\nunset xlabel\n"
                    "unset ylabel\nunset object\nunset label\nunset arrow\n");
  TgPlotPrint(plot,
              "set key at screen 0.5, 1 - %d / height center top vertical maxrows %d width 0 font ',12'\n",
              plot->page.legend, plot->page.key_rows);
  TgPlotPrint(plot, "plot [0:1] [0:1] -1 notitle");
}
